// Package tui is sigpost's composer: a full-screen terminal program in which a
// request is edited beside its live signature, sent, and its response read.
package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/app"
)

// Options say what the composer opens. The zero value opens the collection in
// the working directory, or offers to make one.
type Options struct {
	// Dir is a collection's directory, or one inside it.
	Dir string
	// Environment is empty for the one last used, or else the first.
	Environment string
	// Variables win over every other definition.
	Variables map[string]string
	// Scheme, a name or a file, replaces every request's own.
	Scheme        string
	SchemeOptions map[string]string
	// Time starts the clock frozen there; Nonce replaces the random one.
	Time  time.Time
	Nonce string
	// Timeout bounds each send; the default is 30 seconds.
	Timeout time.Duration
	// Demo opens a sample collection and a sandbox in place of Dir.
	Demo bool
	// Present starts in presenter mode, which masks keys and card data too.
	Present bool
}

// Run shows the composer on the terminal until the user quits or ctx ends.
// However it ends, a panic included, the terminal is restored and unsaved edits
// are kept as drafts.
func Run(ctx context.Context, options Options) error {
	// The renderer builds a megabyte of character widths when it first meets a
	// border. Starting that now takes it off the way to the first frame.
	go ansi.StringWidthWc("─")
	return run(ctx, options, func(model tea.Model) tea.Model { return model })
}

// run lets a test put a model of its own round the real one.
func run(ctx context.Context, options Options, wrap func(tea.Model) tea.Model) error {
	ctx, stop := signal.NotifyContext(ctx, syscall.SIGHUP, syscall.SIGTERM)
	defer stop()
	model := app.New(ctx, app.Config{
		Dir: options.Dir, Demo: options.Demo, Present: options.Present,
		Settings: service.Settings{
			Environment: options.Environment, Vars: options.Variables, Environ: os.Environ(),
			Scheme: options.Scheme, SchemeOptions: options.SchemeOptions,
			Time: options.Time, Nonce: options.Nonce, Timeout: options.Timeout,
		},
	})
	_, err := tea.NewProgram(wrap(model), tea.WithContext(ctx), tea.WithFPS(120)).Run()
	fmt.Fprint(os.Stderr, printable.Block(model.Close()))
	if ctx.Err() != nil || errors.Is(err, tea.ErrInterrupted) {
		err = nil
	}
	return errors.Join(err, model.Err)
}
