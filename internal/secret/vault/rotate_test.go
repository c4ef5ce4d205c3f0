package vault

import (
	"fmt"
	"testing"
	"time"

	"sigpost/keyring"
)

func (r *rig) rotate(v *Vault, next string) error {
	return v.Rotate(r.Context(), key, keyring.NewSecret(next))
}

func (r *rig) previousIs(v *Vault, want string, wantExpiry time.Time) {
	r.Helper()
	got, expiry, err := v.Previous(r.Context(), key)
	if err != nil || got.Reveal() != want || !expiry.Equal(wantExpiry) {
		r.Fatalf("previous is %q until %v, %v; want %q until %v", got.Reveal(), expiry, err, want, wantExpiry)
	}
}

func (r *rig) noPrevious(v *Vault) {
	r.Helper()
	_, _, err := v.Previous(r.Context(), key)
	r.is(err, keyring.ErrNotSet)
}

func TestPreviousSecretLastsADay(t *testing.T) {
	r := newRig(t)
	v := r.start()
	r.is(r.rotate(v, "two"), keyring.ErrNotSet)
	r.is(r.set(v, "one\xff"), nil)
	r.noPrevious(v)
	r.is(r.rotate(v, "two"), nil)
	if r.rotate(v, "two") == nil {
		t.Error("rotated to the same value")
	}
	expiry := r.now.Add(24 * time.Hour)

	v = r.start()
	r.holds(v, "two")
	r.now = expiry.Add(-time.Second)
	r.previousIs(v, "one\xff", expiry)
	r.now = expiry
	r.noPrevious(v)
	_, err := r.keyring.Get(t.Context(), previousKey(key))
	r.is(err, keyring.ErrNotSet)
}

func TestDeleteTakesThePreviousSecretToo(t *testing.T) {
	r := newRig(t)
	v := r.start()
	r.is(r.set(v, "one"), nil)
	r.is(r.rotate(v, "two"), nil)
	r.is(v.Delete(t.Context(), key), nil)
	r.is(r.set(v, "three"), nil)
	r.noPrevious(v)
}

func TestRotationStaysInTheStoreThatHasTheSecret(t *testing.T) {
	r := newRig(t)
	r.createFile()
	t.Setenv("SIGPOST_PASSPHRASE", "pw")
	r.is(r.set(r.file, "one"), nil)
	r.is(r.rotate(r.start(), "two"), nil)
	r.holds(r.file, "two")
	r.is(r.getError(r.keyring), keyring.ErrNotSet)
	r.previousIs(r.start(), "one", r.now.Add(Grace))
}

func TestFailedRotationLosesNothing(t *testing.T) {
	for failing := 1; failing <= 3; failing++ {
		t.Run(fmt.Sprint("write ", failing), func(t *testing.T) {
			r := newRig(t)
			v := r.start()
			r.is(r.set(v, "one"), nil)
			r.is(r.rotate(v, "two"), nil)
			firstExpiry := r.now.Add(Grace)
			r.now = r.now.Add(time.Hour)
			writes := 0
			r.keyring.before = func(operation string, _ keyring.Key) error {
				if operation == "set" {
					writes++
				}
				if writes >= failing {
					return errHanging
				}
				return nil
			}
			err := r.rotate(v, "three")
			r.keyring.failWith(nil)
			v = r.start()
			if failing == 3 { // only the tidying up failed
				r.is(err, nil)
				r.holds(v, "three")
				r.previousIs(v, "two", r.now.Add(Grace))
				return
			}
			r.is(err, errHanging)
			r.holds(v, "two")
			r.previousIs(v, "one", firstExpiry)
		})
	}
}
