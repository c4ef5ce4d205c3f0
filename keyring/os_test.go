package keyring

import (
	"context"
	"strings"
	"testing"
	"time"
)

// textProvider is a keyring as strict as any real one: it ignores the case of
// accounts and keeps only text.
type textProvider struct {
	entries   map[string]string
	forgetful bool
}

func (p *textProvider) get(account string) (string, error) {
	value, found := p.entries[strings.ToLower(account)]
	if !found {
		return "", ErrNotSet
	}
	return value, nil
}

func (p *textProvider) set(account, value string) error {
	if !p.forgetful {
		p.entries[strings.ToLower(account)], _, _ = strings.Cut(strings.ToValidUTF8(value, "?"), "\x00")
	}
	return nil
}

func (p *textProvider) remove(account string) error {
	_, err := p.get(account)
	delete(p.entries, strings.ToLower(account))
	return err
}

func newTextStore() (Store, *textProvider) {
	p := &textProvider{entries: map[string]string{}}
	return osStore{provider: p, timeout: time.Minute}, p
}

func TestOSOverAKeyringOfText(t *testing.T) {
	store, _ := newTextStore()
	checkStore(t, store)
}

func TestSetThatStoresNothingFails(t *testing.T) {
	store, p := newTextStore()
	mustSet(t, store, apiKey, "old")
	p.forgetful = true
	for _, key := range []Key{apiKey, {Name: "new"}} {
		wantError(t, store.Set(t.Context(), key, NewSecret("new")), ErrUnavailable, "did not keep")
	}
}

func TestSizeLimitIsNamed(t *testing.T) {
	store, _ := newTextStore()
	largest := strings.Repeat("x", maxStored)
	mustSet(t, store, apiKey, largest)
	wantError(t, store.Set(t.Context(), apiKey, NewSecret(largest+"x")), ErrTooLarge, "the limit is")
	wantValue(t, store, apiKey, largest)
}

func TestCancelledSetWritesNothing(t *testing.T) {
	store, p := newTextStore()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	wantError(t, store.Set(ctx, apiKey, NewSecret("v")), context.Canceled, "")
	if len(p.entries) != 0 {
		t.Errorf("stored %v", p.entries)
	}
}
