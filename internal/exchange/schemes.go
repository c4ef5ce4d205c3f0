package exchange

import (
	"context"
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/suggest"
)

// schemeFile is a scheme that was read from a file, or why it could not be.
type schemeFile struct {
	path    string
	scheme  *eval.Scheme
	problem *Problem
}

func readScheme(path string, read func(string) ([]byte, error)) schemeFile {
	file := schemeFile{path: path}
	source, err := read(path)
	if err != nil {
		file.problem = newProblem(BrokenScheme, path, "cannot read the scheme %v", err)
		return file
	}
	if file.scheme, err = eval.Parse(source); err != nil {
		located := &collections.FileError{Path: path, Err: err}
		if fault, ok := errors.AsType[*yamldoc.Error](err); ok {
			located.Line, located.Err = fault.Line, errors.New(fault.Message)
		}
		file.problem = newProblem(BrokenScheme, path, "%v", located)
		file.problem.Line = located.Line
	}
	return file
}

func readSchemeFolder(c *collections.Collection) *loaded {
	paths, err := filenames.SchemeFiles(c.Dir)
	folder := &loaded{err: err}
	for _, path := range paths {
		folder.schemes = append(folder.schemes, readScheme(path, c.ReadFile))
	}
	return folder
}

// ownSchemes returns nil until the collection's schemes are loaded.
func (st *state) ownSchemes() []schemeFile {
	if folder := st.cached(SchemesNeed()); folder != nil {
		return folder.schemes
	}
	return nil
}

// SchemeNames lists the built-in schemes and, once [SchemesNeed] is loaded, the
// collection's own by their files' names.
func (s *Session) SchemeNames() []string { return s.current.Load().schemeNames() }

func (st *state) schemeNames() []string {
	names := eval.BuiltinNames()
	for _, file := range st.ownSchemes() {
		names = append(names, filenames.Stem(file.path))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// named prefers a file of that name, then a built-in scheme, then a file that
// declares the name: a copy of a built-in one, saved under another name and not
// yet edited, must not take its place.
func (st *state) named(name string) (schemeFile, bool) {
	own := st.ownSchemes()
	for _, file := range own {
		if file.path == name || filenames.Stem(file.path) == name {
			return file, true
		}
	}
	if scheme, err := eval.Builtin(name); err == nil {
		return schemeFile{scheme: scheme}, true
	}
	for _, file := range own {
		if file.scheme != nil && file.scheme.Name() == name {
			return file, true
		}
	}
	return schemeFile{}, false
}

// scheme finds a scheme. Only the user, never a collection, may name a file
// outside it.
func (x *expander) scheme(name string, byUser bool) (file schemeFile) {
	if byUser && (filenames.IsYAML(name) || strings.ContainsAny(name, `/\`)) {
		if entry := x.await(Need{kind: needSchemeFile, path: name}); entry != nil {
			file = entry.schemes[0]
		}
	} else {
		folder := &loaded{}
		if x.collection.Dir != "" {
			folder = x.await(SchemesNeed())
		}
		if folder != nil && folder.err != nil {
			x.fail(BrokenScheme, filenames.Schemes, "cannot read %v", folder.err)
		}
		var found bool
		if file, found = x.named(name); !found && folder != nil {
			names := x.schemeNames()
			x.fail(UnknownScheme, name, "unknown scheme %q%s; there are %s", name, suggest.Hint(name, names), strings.Join(names, ", "))
		}
	}
	if file.problem != nil {
		x.problems.add(file.problem)
	}
	return file
}

// Scheme loads a scheme by its name or file, and reads no secret.
func (s *Session) Scheme(ctx context.Context, name string) (*eval.Scheme, error) {
	for {
		x := newExpander(&scope{state: s.current.Load()}, TimeAndSeed{})
		file := x.scheme(name, true)
		if len(x.needs) == 0 {
			return file.scheme, x.problems.Err()
		}
		if err := s.Load(ctx, x.needs); err != nil {
			return nil, err
		}
	}
}
