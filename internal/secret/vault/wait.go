package vault

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"sigpost/keyring"
)

const (
	// unattendedWait is for a script, where nobody will answer an unlock prompt.
	unattendedWait = 5 * time.Second
	attendedWait   = 2 * time.Minute
	// noticeAfter is longer than a keyring that is unlocked takes.
	noticeAfter = time.Second
)

// WaitingNotice is what to tell someone for whom the vault waits.
const WaitingNotice = "Waiting for the system keyring. If it asks you to unlock it, do so"

var errStoppedWaiting = fmt.Errorf("%w: you stopped waiting for it; unlock it and try again", keyring.ErrUnavailable)

// Attend says that a person is there, who may need a while at the keyring's
// unlock prompt. notify is called, from any goroutine, with true once a call has
// taken a second, and with false when it ends. It must not block.
func (v *Vault) Attend(notify func(waiting bool)) {
	v.keyring.wait.mu.Lock()
	defer v.keyring.wait.mu.Unlock()
	v.keyring.wait.notify = notify
}

// StopWaiting makes the keyring unavailable to the call that waits for it, if any.
func (v *Vault) StopWaiting() {
	v.keyring.wait.mu.Lock()
	defer v.keyring.wait.mu.Unlock()
	if stop := v.keyring.wait.stop; stop != nil {
		stop(errStoppedWaiting)
	}
}

// waiter bounds one call to the keyring at a time.
type waiter struct {
	mu     sync.Mutex
	notify func(waiting bool)
	stop   context.CancelCauseFunc
}

func (w *waiter) run(ctx context.Context, call func(context.Context) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	w.mu.Lock()
	w.stop = stop
	notify := w.notify
	w.mu.Unlock()

	limit := unattendedWait
	if notify != nil {
		limit = attendedWait
		defer announceIfSlow(notify)()
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	err := call(ctx)
	if errors.Is(err, context.Canceled) && errors.Is(context.Cause(ctx), errStoppedWaiting) {
		return errStoppedWaiting
	}
	return err
}

func announceIfSlow(notify func(waiting bool)) (end func()) {
	announced := make(chan struct{})
	timer := time.AfterFunc(noticeAfter, func() {
		notify(true)
		close(announced)
	})
	return func() {
		if !timer.Stop() {
			<-announced
			notify(false)
		}
	}
}
