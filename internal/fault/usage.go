package fault

import (
	"errors"
	"fmt"
)

// ErrUsage marks a mistake in a flag, an argument or a setting, for errors.Is.
var ErrUsage = errors.New("bad usage")

type usage struct{ error }

func (u usage) Unwrap() []error { return []error{u.error, ErrUsage} }

// Usagef makes an ErrUsage with its own text.
func Usagef(format string, args ...any) error { return usage{fmt.Errorf(format, args...)} }
