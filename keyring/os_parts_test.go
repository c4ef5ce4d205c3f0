package keyring

import (
	"errors"
	"strings"
	"testing"
	"time"
)

// smallProvider has the entry size of Windows, and fails after some writes.
type smallProvider struct {
	*textProvider
	writesLeft int
}

var errFull = errors.New("full")

func (p *smallProvider) set(account, value string) error {
	p.writesLeft--
	if len(value) > 2560 || p.writesLeft < 0 {
		return errFull
	}
	return p.textProvider.set(account, value)
}

func newSmallStore() (Store, *smallProvider) {
	p := &smallProvider{textProvider: &textProvider{entries: map[string]string{}}, writesLeft: 1000}
	return osStore{provider: splitting{p, 2560}, timeout: time.Minute}, p
}

func TestALargeKeyFitsAKeyringOfSmallEntries(t *testing.T) {
	store, p := newSmallStore()
	for _, value := range []string{strings.Repeat("k\n", 1700), strings.Repeat("\x00é", 4000), "small", strings.Repeat("x", 2561)} {
		mustSet(t, store, apiKey, value)
		wantValue(t, store, apiKey, value)
	}
	if len(p.entries) != 3 {
		t.Errorf("%d entries are kept for a value of two parts", len(p.entries))
	}
	if err := store.Delete(t.Context(), apiKey); err != nil || len(p.entries) != 0 {
		t.Errorf("deleting left %d entries: %v", len(p.entries), err)
	}
}

func TestAWriteThatFailsPartWayKeepsTheOldValue(t *testing.T) {
	old := strings.Repeat("o", 6000)
	for writes := range 4 {
		store, p := newSmallStore()
		mustSet(t, store, apiKey, old)
		p.writesLeft = writes
		wantError(t, store.Set(t.Context(), apiKey, NewSecret(strings.Repeat("n", 6000))), errFull, "")
		wantValue(t, store, apiKey, old)
		if len(p.entries) != 4 {
			t.Errorf("after %d writes, %d entries are kept", writes, len(p.entries))
		}
	}
}

// The entries are a stored format. Never change them.
func TestSplitEntriesAsTheyWereFirstStored(t *testing.T) {
	store, p := newSmallStore()
	p.entries = map[string]string{
		"5b0c1f6e/test/api_key":            "sigpost-base64:*parts abcd2345 2",
		"5b0c1f6e/test/api_key/abcd2345.1": "first half, ",
		"5b0c1f6e/test/api_key/abcd2345.2": "second half",
	}
	wantValue(t, store, apiKey, "first half, second half")
	delete(p.entries, "5b0c1f6e/test/api_key/abcd2345.2")
	_, err := store.Get(t.Context(), apiKey)
	wantError(t, err, errDamagedEntry, "set it again")
}
