package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"time"
)

// process is this program again, in a role.
type process struct {
	name    string
	command *exec.Cmd
	stdin   io.Closer
	says    *json.Decoder
}

func spawn(ctx context.Context, r role) (*process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(r)
	if err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, self)
	command.Env, command.Stderr = append(os.Environ(), roleVariable+"="+string(text)), os.Stderr
	stdin, err := command.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	return &process{r.Name, command, stdin, json.NewDecoder(stdout)}, command.Start()
}

// stop ends the process, and reads its last words unless lastWords is nil.
func (p *process) stop(lastWords any) error {
	defer time.AfterFunc(patience, func() { _ = p.command.Process.Kill() }).Stop()
	err := p.stdin.Close()
	if lastWords != nil {
		err = errors.Join(err, p.says.Decode(lastWords))
	}
	if err = errors.Join(err, p.command.Wait()); err != nil {
		return fmt.Errorf("stopping %s: %w", p.name, err)
	}
	return nil
}

// usage is what a process has used so far.
type usage struct {
	cpu    time.Duration
	peakMB float64
}

// usageOf reads /proc, because the peak that wait4 reports starts from the parent's.
func usageOf(pid int) (usage, error) {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if err != nil {
		return usage{}, err
	}
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	if err != nil {
		return usage{}, err
	}
	// The fields after the name, which may hold spaces, start with the third.
	// Times are the 14th and 15th, in hundredths of a second.
	fields := bytes.Fields(stat[bytes.LastIndexByte(stat, ')')+1:])
	_, peak, _ := bytes.Cut(status, []byte("VmHWM:"))
	var user, system, kibibytes int64
	if _, err := fmt.Sscan(fmt.Sprintf("%s %s %s", fields[11], fields[12], peak), &user, &system, &kibibytes); err != nil {
		return usage{}, fmt.Errorf("process %d has ended, or /proc is not as expected: %w", pid, err)
	}
	return usage{time.Duration(user+system) * 10 * time.Millisecond, float64(kibibytes) * 1024 / 1e6}, nil
}
