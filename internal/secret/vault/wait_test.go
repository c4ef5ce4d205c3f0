package vault

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"sigpost/keyring"
)

// promptingKeyring answers once a person has typed its password.
type promptingKeyring struct {
	keyring.Store
	typing time.Duration
}

func (k promptingKeyring) Get(ctx context.Context, _ keyring.Key) (keyring.Secret, error) {
	select {
	case <-time.After(k.typing):
		return keyring.NewSecret("unlocked"), nil
	case <-ctx.Done():
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return keyring.Secret{}, ctx.Err()
	}
	return keyring.Secret{}, errHanging
}

func TestWaitingAtAnUnlockPrompt(t *testing.T) {
	for name, c := range map[string]struct {
		attended, stop bool
		typing         time.Duration
		want           error
		notices        []bool
	}{
		"a person takes a minute": {attended: true, typing: time.Minute, notices: []bool{true, false}},
		"it is unlocked already":  {attended: true, typing: time.Millisecond},
		"the person gives up":     {attended: true, stop: true, typing: time.Minute, want: errStoppedWaiting, notices: []bool{true, false}},
		"a script does not wait":  {typing: time.Minute, want: errHanging},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			synctest.Test(t, func(t *testing.T) {
				v := New(Options{Keyring: promptingKeyring{r.keyring, c.typing}})
				var notices []bool
				if c.attended {
					v.Attend(func(waiting bool) { notices = append(notices, waiting) })
				}
				if c.stop {
					time.AfterFunc(20*time.Second, v.StopWaiting)
				}
				_, err := v.Get(t.Context(), key)
				if !errors.Is(err, c.want) || !slices.Equal(notices, c.notices) {
					t.Errorf("got %v after the notices %v", err, notices)
				}
			})
		})
	}
}
