package collections

import (
	"slices"
	"strings"

	"sigpost/internal/store/filenames"
)

// Settings are what applies to a request once inheritance is done.
type Settings struct {
	// Headers are the enabled ones, those from farther levels first.
	Headers []Field
	// Signing.Scheme is empty if the request is not signed.
	Signing Signing
	// Auth is zero if there is none.
	Auth Auth
}

// Settings merges the collection's defaults, the folders' and r's own. The
// request need not be saved. A header replaces farther ones of that name in any
// case, even when it is disabled. Signing options and With merge by name, but
// start afresh where the scheme changes.
//
// If a _folder.yaml above r is broken, the settings cannot be known, and its
// [*FileError] is returned.
func (c *Collection) Settings(r *Request) (Settings, error) {
	for _, problem := range c.Problems {
		dir := filenames.Parent(problem.Path)
		above := dir == "" || strings.HasPrefix(r.Path, dir+"/")
		if above && filenames.Stem(problem.Path) == filenames.Stem(filenames.FolderFile) {
			return Settings{}, problem
		}
	}
	var s Settings
	s.apply(c.Defaults)
	for _, folder := range c.Ancestors(r.Path) {
		s.apply(folder.Defaults)
	}
	s.apply(r.Defaults)
	if s.Signing.Scheme == NoScheme {
		s.Signing = Signing{}
	}
	if s.Auth.Type == AuthNone {
		s.Auth = Auth{}
	}
	return s, nil
}

func (s *Settings) apply(nearer Defaults) {
	replaced := make(map[string]bool, len(nearer.Headers))
	for _, header := range nearer.Headers {
		replaced[strings.ToLower(header.Name)] = true
	}
	s.Headers = slices.DeleteFunc(s.Headers, func(inherited Field) bool { return replaced[strings.ToLower(inherited.Name)] })
	for _, header := range nearer.Headers {
		if !header.Disabled {
			s.Headers = append(s.Headers, header)
		}
	}
	if scheme := nearer.Signing.Scheme; scheme != "" {
		if s.Signing.Scheme != "" && s.Signing.Scheme != scheme {
			s.Signing = Signing{}
		}
		s.Signing.Scheme = scheme
	}
	s.Signing.Options = override(s.Signing.Options, nearer.Signing.Options)
	s.Signing.With = override(s.Signing.With, nearer.Signing.With)
	if nearer.Auth.Type != AuthInherit {
		s.Auth = nearer.Auth
	}
}

func override(merged, nearer []Variable) []Variable {
	places := make(map[string]int, len(merged))
	for i, variable := range merged {
		places[variable.Name] = i
	}
	for _, variable := range nearer {
		if i, inherited := places[variable.Name]; inherited {
			merged[i] = variable
		} else {
			merged = append(merged, variable)
		}
	}
	return merged
}
