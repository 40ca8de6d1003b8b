package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
	"testing"
)

// isolation gives the role that mounts a disk namespaces of its own, so that the
// disk is seen by no other process and ends with this one.
func isolation(role string) *syscall.SysProcAttr {
	if role != "tiny disk" {
		return nil
	}
	return &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
}

func mountMemory(dir string, size int) error {
	return syscall.Mount("tmpfs", dir, "tmpfs", 0, fmt.Sprint("size=", size))
}

func canMount(t *testing.T) bool {
	trial := exec.CommandContext(t.Context(), os.Args[0], "version", "--data", t.TempDir())
	trial.Env, trial.SysProcAttr = append(os.Environ(), roleVariable+"=tiny disk"), isolation("tiny disk")
	return trial.Run() == nil
}
