package keyring

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// partsFormat is the entry of a secret that is split over several. No Base64
// holds a star, so it cannot be taken for a value.
const partsFormat = encodedPrefix + "*parts %s %d"

// splitting stores a value that is too large for one entry, such as a 4096-bit
// key on Windows, in several. The first entry is written last, so a failure
// part-way leaves the old value whole.
type splitting struct {
	provider
	entrySize int
}

// parts says where the pieces of one value are. The zero value has none.
type parts struct {
	generation string
	count      int
}

func (p parts) account(first string, i int) string {
	return fmt.Sprintf("%s/%s.%d", first, p.generation, i+1)
}

func parseParts(stored string) parts {
	var p parts
	_, err := fmt.Sscanf(stored, partsFormat, &p.generation, &p.count)
	if err != nil || p.count > maxStored {
		return parts{}
	}
	return p
}

func (s splitting) get(account string) (string, error) {
	stored, err := s.provider.get(account)
	p := parseParts(stored)
	if err != nil || p.count < 1 {
		return stored, err
	}
	var whole strings.Builder
	for i := range p.count {
		piece, err := s.provider.get(p.account(account, i))
		if errors.Is(err, ErrNotSet) {
			return "", errDamagedEntry
		}
		if err != nil {
			return "", err
		}
		whole.WriteString(piece)
	}
	return whole.String(), nil
}

func (s splitting) set(account, value string) error {
	old, err := s.partsOf(account)
	if err != nil {
		return err
	}
	var written parts
	if len(value) > s.entrySize {
		written, err = s.writeParts(account, value)
		value = fmt.Sprintf(partsFormat, written.generation, written.count)
	}
	if err == nil {
		err = s.provider.set(account, value)
	}
	// Only the entry itself shows whether a write took effect.
	current, readErr := s.partsOf(account)
	for _, unused := range []parts{old, written} {
		if readErr == nil && unused != current {
			_ = s.removeParts(account, unused) // what is left behind is never read
		}
	}
	return err
}

func (s splitting) writeParts(account, value string) (parts, error) {
	p := parts{generation: strings.ToLower(rand.Text()[:8])}
	for piece := range slices.Chunk([]byte(value), s.entrySize) {
		if err := s.provider.set(p.account(account, p.count), string(piece)); err != nil {
			return p, err
		}
		p.count++
	}
	return p, nil
}

func (s splitting) remove(account string) error {
	p, err := s.partsOf(account)
	if err == nil {
		err = s.removeParts(account, p)
	}
	if err != nil {
		return err
	}
	return s.provider.remove(account)
}

func (s splitting) partsOf(account string) (parts, error) {
	stored, err := s.provider.get(account)
	if errors.Is(err, ErrNotSet) {
		return parts{}, nil
	}
	return parseParts(stored), err
}

func (s splitting) removeParts(account string, p parts) error {
	for i := range p.count {
		if err := s.provider.remove(p.account(account, i)); err != nil && !errors.Is(err, ErrNotSet) {
			return err
		}
	}
	return nil
}
