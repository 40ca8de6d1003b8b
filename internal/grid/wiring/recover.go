package wiring

import (
	"fmt"
	"log/slog"
	"runtime/debug"
)

// Recover, when deferred, turns a panic into *err and logs its stack, so that one
// bad run does not end a process that others share.
func Recover(log *slog.Logger, err *error) {
	if cause := recover(); cause != nil {
		log.Error("recovered from a panic", "panic", cause, "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v; this is a bug in nestgrid", cause)
	}
}
