//go:build unix && !linux

package e2e

import (
	"errors"
	"syscall"
	"testing"
)

func isolation(string) *syscall.SysProcAttr { return nil }

func mountMemory(string, int) error { return errors.ErrUnsupported }

func canMount(*testing.T) bool { return false }
