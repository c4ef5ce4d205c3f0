package cli

import (
	"context"
	"errors"
	"time"
)

// tuiOptions and tuiRun stand for tui.Options and tui.Run until that package exists.
type tuiOptions struct {
	Dir, Environment, Scheme, Nonce string
	Variables, SchemeOptions        map[string]string
	Time                            time.Time
	Timeout                         time.Duration
	Demo, Present                   bool
}

func tuiRun(context.Context, tuiOptions) error { return errors.New("this build has no composer") }
