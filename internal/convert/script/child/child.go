// Package child runs imported scripts in a process of their own, which has caps
// on time and memory, no environment, and no way to open a file or a socket.
//
// The process is this program again. Any program that links this package can
// serve as one, so tests and programs that embed the composer need no set-up.
package child

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"sigpost/internal/convert/script/world"
)

// The time that one run may take. It shrinks once several runs have used it up,
// so that a file full of endless loops is still imported promptly.
const (
	timeLimit      = 3 * time.Second
	shortTimeLimit = 500 * time.Millisecond
	patience       = 2
	// startLimit allows for a slow disk or a virus scanner.
	startLimit = 20 * time.Second
)

// Runner runs worlds one after another. The zero value is ready, and starts no
// process until it is used.
type Runner struct {
	// TimeLimit replaces the usual limit if it is not zero.
	TimeLimit time.Duration

	process  *process
	timeouts int
}

type process struct {
	command *exec.Cmd
	input   *gob.Encoder
	output  *gob.Decoder
	stderr  head
}

// Run returns what a world's scripts did. A script that is stopped gives a
// result that says so. An error means that ctx ended or no process could start.
func (r *Runner) Run(ctx context.Context, w *world.World) (*world.Result, error) {
	if r.process == nil {
		started, err := start(ctx)
		if err != nil {
			return nil, fmt.Errorf("cannot start a process for scripts: %w", err)
		}
		r.process = started
	}
	p := r.process
	result := &world.Result{}
	err := p.within(ctx, r.limit(), func() error {
		if err := p.input.Encode(w); err != nil {
			return err
		}
		return p.output.Decode(result)
	})
	if err == nil {
		return result, nil
	}
	r.Close()
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	stop := p.lastWords()
	if errors.Is(err, context.DeadlineExceeded) {
		stop = &world.Stop{Cause: world.TooSlow, Detail: "it was stopped after " + r.limit().String()}
		r.timeouts++
	}
	return &world.Result{Request: w.Request.Clone(), Stop: stop}, nil
}

func (r *Runner) limit() time.Duration {
	switch {
	case r.TimeLimit != 0:
		return r.TimeLimit
	case r.timeouts >= patience:
		return shortTimeLimit
	}
	return timeLimit
}

// Close ends the process, if there is one.
func (r *Runner) Close() {
	if r.process != nil {
		r.process.end()
		r.process = nil
	}
}

func start(ctx context.Context) (*process, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	p := &process{command: exec.Command(self, serveArgument)}
	p.command.Env = []string{serveVariable + "=1", "TZ=UTC"}
	p.command.Stderr = &p.stderr
	input, err := p.command.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := p.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	p.input = gob.NewEncoder(input)
	p.output = gob.NewDecoder(output)
	var ready bool
	if err := p.within(ctx, startLimit, func() error { return p.output.Decode(&ready) }); err != nil {
		p.end()
		return nil, err
	}
	return p, nil
}

// within kills the process if work outlasts the limit or ctx.
func (p *process) within(ctx context.Context, limit time.Duration, work func() error) error {
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	spare := context.AfterFunc(ctx, func() { _ = p.command.Process.Kill() })
	err := work()
	if !spare() {
		return ctx.Err()
	}
	return err
}

func (p *process) end() {
	_ = p.command.Process.Kill() // it may have ended already
	_ = p.command.Wait()
}

// lastWords says why a process that has ended did so.
func (p *process) lastWords() *world.Stop {
	for _, sign := range []string{outOfMemory, "cannot allocate", "stack overflow", "stack exceeds"} {
		if bytes.Contains(p.stderr.kept, []byte(sign)) {
			return &world.Stop{Cause: world.TooLarge, Detail: fmt.Sprintf("the limit is %d MiB", memoryLimit>>20)}
		}
	}
	return &world.Stop{Cause: world.Failed, Detail: "its process ended"}
}

// head keeps the start of what is written to it.
type head struct{ kept []byte }

func (h *head) Write(b []byte) (int, error) {
	const most = 4096
	h.kept = append(h.kept, b[:min(len(b), most-len(h.kept))]...)
	return len(b), nil
}
