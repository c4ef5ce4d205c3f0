package service

import (
	"context"
	"slices"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemetest"
	"sigpost/internal/store/filenames"
)

// Scheme is one vendor's way to sign.
type Scheme = eval.Scheme

// VectorResult is the outcome of one of the tests in a scheme's file.
type VectorResult = schemetest.Result

// RunVectors runs the tests in a scheme's file.
func RunVectors(scheme *Scheme) []VectorResult { return schemetest.Run(scheme) }

// FoundScheme is a scheme under the name that requests call it by.
type FoundScheme struct {
	Name string
	// File is empty for a built-in scheme.
	File string
	// Scheme is nil if its file has an error, which is then in Err.
	Scheme *Scheme
	Err    error
}

// SchemeNames lists the built-in schemes and the collection's own, and parses none.
func (s *Service) SchemeNames(ctx context.Context) []string {
	if s.Collection().Dir != "" {
		_ = s.session.Load(ctx, []exchange.Need{exchange.SchemesNeed()}) // it fails only when the command is ending
	}
	return s.session.SchemeNames()
}

// FindSchemes returns, sorted by name, the schemes that have every one of the
// words in their name, title, vendor or description.
func (s *Service) FindSchemes(ctx context.Context, words string) ([]FoundScheme, error) {
	var files []string
	if dir := s.Collection().Dir; dir != "" {
		var err error
		files, err = filenames.SchemeFiles(dir)
		if err != nil {
			return nil, FromHere(dir, err)
		}
	}
	var all []FoundScheme
	for _, name := range s.SchemeNames(ctx) {
		found := FoundScheme{Name: name}
		found.Scheme, found.Err = s.session.Scheme(ctx, name)
		if i := slices.IndexFunc(files, func(path string) bool { return filenames.Stem(path) == name }); i >= 0 {
			found.File = files[i]
		}
		var entry eval.Entry
		if found.Err == nil {
			entry = found.Scheme.Entry()
		}
		entry.Name = name
		if len(eval.Search([]eval.Entry{entry}, words)) > 0 {
			all = append(all, found)
		}
	}
	return all, nil
}
