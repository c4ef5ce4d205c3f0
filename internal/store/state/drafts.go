package state

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
)

// Draft is an edit that has not been saved to the collection.
//
// A Store owns at most one draft of a request, and changes or removes it only
// while it is as that Store last saw it. So two instances that edit one request
// end up with a draft each.
type Draft struct {
	// Path is the request's, relative to the collection, with forward slashes.
	Path string
	// Base is the revision of the request's file that the edit began from.
	Base    collections.Revision
	Content []byte
	Saved   time.Time
	// Rival marks a draft that this Store does not own. It stays until it is
	// passed to DiscardDraft, so let the user choose.
	Rival bool

	ref draftRef
}

// draftRef is a draft's file, and a digest of what was last seen in it.
type draftRef struct{ file, sum string }

type draftRecord struct {
	header
	Path    exactText            `json:"path"`
	Base    collections.Revision `json:"base"`
	Saved   time.Time            `json:"saved"`
	Content []byte               `json:"content"`
}

// Drafts returns every draft, newest first, and an error for each file that
// cannot be read, which is left as it is.
//
// The first call resumes earlier work: the Store comes to own the newest draft
// of each request, which the caller is to put in the editor.
func (s *Store) Drafts() (drafts []Draft, problems []error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	drafts, problems = s.readDrafts()
	for i, d := range drafts {
		if _, taken := s.owned[d.Path]; !taken && !s.resumed {
			s.owned[d.Path] = d.ref
		}
		drafts[i].Rival = s.owned[d.Path] != d.ref
	}
	s.resumed = true
	return drafts, problems
}

// PutDraft keeps an edit in place of this Store's last draft of that request.
// Once it has returned, the draft survives a crash.
func (s *Store) PutDraft(path string, base collections.Revision, content []byte) error {
	if path == "" {
		return errors.New("a draft needs the path of its request")
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.write(s.draftsDir(), func() error {
		ref := s.owned[path]
		if !ref.unchanged() {
			ref.file = filepath.Join(s.draftsDir(), strings.ToLower(rand.Text())+".json")
		}
		ref, err := writeDraft(ref.file, Draft{Path: path, Base: base, Content: content, Saved: time.Now()})
		if err == nil {
			s.owned[path] = ref
		}
		return err
	})
}

// RemoveDraft removes this Store's draft of a request, if it has one.
func (s *Store) RemoveDraft(path string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.remove(s.owned[path]); err != nil {
		return err
	}
	delete(s.owned, path)
	return nil
}

// DiscardDraft removes a draft that Drafts returned, unless it has changed since.
func (s *Store) DiscardDraft(d Draft) error { return s.remove(d.ref) }

// RenameDrafts makes drafts follow a request, or a folder of them, that has
// been renamed or moved. None is overwritten.
func (s *Store) RenameDrafts(from, to string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if from == to || isMissing(s.draftsDir()) {
		return nil
	}
	return s.write(s.draftsDir(), func() error {
		drafts, _ := s.readDrafts() // Drafts reports those that cannot be read
		for _, d := range drafts {
			if d.Path != from && !strings.HasPrefix(d.Path, from+"/") {
				continue
			}
			if err := s.move(d, to+d.Path[len(from):]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (s *Store) move(d Draft, to string) error {
	from := d.Path
	d.Path = to
	ref, err := writeDraft(d.ref.file, d)
	if err == nil && s.owned[from] == d.ref {
		delete(s.owned, from)
		s.owned[to] = ref
	}
	return err
}

func (s *Store) remove(ref draftRef) error {
	if ref.file == "" || isMissing(ref.file) {
		return nil
	}
	return s.write(s.draftsDir(), func() error {
		if !ref.unchanged() {
			return nil
		}
		return os.Remove(ref.file)
	})
}

func (s *Store) draftsDir() string { return filepath.Join(s.dir, "drafts") }

func (s *Store) readDrafts() (drafts []Draft, problems []error) {
	entries, err := os.ReadDir(s.draftsDir())
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		problems = append(problems, err)
	}
	for _, entry := range entries {
		// Any other name is a write that is under way or was cut short.
		if filepath.Ext(entry.Name()) != ".json" {
			continue
		}
		d, err := readDraft(filepath.Join(s.draftsDir(), entry.Name()))
		if err == nil {
			drafts = append(drafts, d)
		} else if !errors.Is(err, fs.ErrNotExist) {
			problems = append(problems, fmt.Errorf("cannot restore a draft: %w", err))
		}
	}
	slices.SortStableFunc(drafts, func(a, b Draft) int { return b.Saved.Compare(a.Saved) })
	return drafts, problems
}

func readDraft(file string) (Draft, error) {
	var r draftRecord
	sum, err := load(file, &r)
	if err == nil && r.Path == "" {
		err = fmt.Errorf("%s: %w", file, errDamaged)
	}
	return Draft{Path: string(r.Path), Base: r.Base, Content: r.Content, Saved: r.Saved, ref: draftRef{file, sum}}, err
}

func writeDraft(file string, d Draft) (draftRef, error) {
	sum, err := save(file, draftRecord{currentHeader(), exactText(d.Path), d.Base, d.Saved.UTC(), d.Content})
	return draftRef{file, sum}, err
}

func (r draftRef) unchanged() bool {
	if r.file == "" {
		return false
	}
	data, err := readFile(r.file, maxRecordSize)
	return err == nil && digest(data) == r.sum
}
