// Package asking puts the service's questions to the user as dialogs.
package asking

import (
	"context"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/tui/internal/ui"
)

// Asker is the composer's [service.Asker].
type Asker struct {
	// Learn, if set, is told of a request before any of it is shown.
	Learn func(*exchange.Signed)

	shell *ui.Shell
}

// New returns an asker that opens its dialogs in shell.
func New(shell *ui.Shell) *Asker { return &Asker{shell: shell} }

// hold keeps keys that were typed ahead waiting while a job works, and lets them
// through while it waits for an answer. Only Update touches it.
type hold struct {
	shell   *ui.Shell
	release func()
}

type holdKey struct{}

func (h *hold) take() {
	if h != nil {
		finish := h.shell.Holding(func() ui.Then { return nil })
		h.release = func() { finish()() }
	}
}

func (h *hold) drop() {
	if h != nil {
		h.release()
	}
}

// Do is [ui.Shell.Hold] for work that may ask the user something. The work must
// give the service the context that it is given.
func Do(ctx context.Context, shell *ui.Shell, work func(context.Context) ui.Then) {
	keys := &hold{shell: shell}
	keys.take()
	shell.Go(func() ui.Then {
		then := work(context.WithValue(ctx, holdKey{}, keys))
		return func() {
			keys.drop()
			if then != nil {
				then()
			}
		}
	})
}

// Failed shows an error and reports whether there was one. That the user
// declined needs no telling.
func Failed(shell *ui.Shell, err error) bool {
	if errors.Is(err, service.ErrDeclined) {
		shell.Notice = ui.Notice{}
		return true
	}
	return shell.Failed(err)
}

// await opens a dialog in Update, and waits until it calls answer or decline.
func await[T any](ctx context.Context, shell *ui.Shell, open func(answer func(T), decline func())) (T, error) {
	type reply struct {
		value T
		err   error
	}
	replies := make(chan reply, 1)
	keys, _ := ctx.Value(holdKey{}).(*hold)
	send := func(r reply) {
		if ctx.Err() == nil {
			keys.take()
		}
		replies <- r
	}
	shell.Post(func() {
		keys.drop()
		shell.Notice = ui.Notice{}
		open(func(value T) { send(reply{value: value}) }, func() { send(reply{err: service.ErrDeclined}) })
	})
	select {
	case r := <-replies:
		return r.value, r.err
	case <-ctx.Done():
		var none T
		return none, ctx.Err()
	}
}

// Cause is an error as a sentence, without its cure for the command line.
func Cause(err error) string {
	cause, _, _ := strings.Cut(err.Error(), "; ")
	return Sentence(cause)
}

// Sentence turns an error's text into one.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}
