package recognise

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// Adopt gives each signed request its scheme, once every file is read. Each
// input is mapped to its variable on the request itself; see [Settle].
func (s *Signers) Adopt() {
	s.guardKeys()
	proved := s.adoptWatched()
	var rest []imported.Level
	for level := range s.draft.Levels() {
		if level.Request != nil && level.Signing.Scheme == "" && level.Request.HeldBack == "" {
			rest = append(rest, level)
		}
	}
	s.adoptUnscripted(s.lend(proved, rest))
	s.guardComputed()
	s.dropUnusedAuth()
	used := s.draft.Used()
	s.draft.Undefine(func(v collections.Variable) bool { return s.leftover[v.Name] && !used[v.Name] })
}

// lend signs the requests that may borrow as others to their endpoint are signed,
// and returns the rest.
func (s *Signers) lend(donors, levels []imported.Level) []imported.Level {
	byEndpoint := map[string]*imported.Level{}
	for i, donor := range slices.Backward(donors) {
		byEndpoint[imported.Endpoint(donor.Request.URL)] = &donors[i]
	}
	return slices.DeleteFunc(levels, func(level imported.Level) bool {
		r := level.Request
		at := site{Level: level, donor: byEndpoint[imported.Endpoint(r.URL)]}
		// What a script was proved to do for this endpoint is surer than a guess from headers.
		shape := byShape(r, s.address(level))
		if at.donor == nil || !s.unsigned[r] && shape == nil || shape != nil && expectsRefusal(r, shape) {
			return false
		}
		writes := s.writes[at.donor.Request]
		if at.authorization() != "" && !writes("Authorization") {
			return false
		}
		s.writes[r] = writes
		r.Headers = slices.DeleteFunc(r.Headers, func(h collections.Field) bool { return writes(h.Name) })
		r.Signing = collections.Signing{Scheme: at.donor.Signing.Scheme, Options: slices.Clone(at.donor.Signing.Options)}
		for _, in := range at.donor.Signing.With {
			imported.Define(&r.Signing.With, in.Name, at.borrow(in.Value))
		}
		return true
	})
}

func (s *Signers) adoptUnscripted(levels []imported.Level) {
	guessed := map[string]bool{}
	for _, level := range levels {
		r := level.Request
		at := site{Level: level, vendor: byShape(r, s.address(level))}
		if at.vendor == nil || expectsRefusal(r, at.vendor) {
			continue
		}
		if !guessed[at.vendor.scheme] {
			guessed[at.vendor.scheme] = true
			s.draft.Warn(s.draft.Where(r), "this request, and any like it, is signed with %s, going by its headers or host", at.vendor.scheme)
		}
		s.adopt(at)
	}
}

// address returns a request's URL with the variables of its endpoint filled in.
func (s *Signers) address(level imported.Level) string {
	endpoint := imported.Endpoint(level.Request.URL)
	return imported.Rewrite(endpoint, imported.Same, func(name string) string {
		value, _ := imported.Lookup(s.visible(level), name)
		return value
	}) + level.Request.URL[len(endpoint):]
}

func (s *Signers) adopt(at site) {
	r := at.Request
	v := at.vendor
	r.Signing = collections.Signing{Scheme: v.scheme}
	s.writes[r] = v.owns
	for _, in := range v.inputs {
		name := s.variableFor(at, in)
		if in.secret {
			s.draft.MarkSecret(name)
		}
		if in.carrier == inQuery {
			pointQueryAt(r, name)
		}
		r.Signing.With = append(r.Signing.With, collections.Variable{Name: in.name, Value: name})
	}
	for _, q := range v.quirks {
		if imported.Header(r, q.header) != nil {
			r.Signing.Options = append(r.Signing.Options, collections.Variable{Name: q.option, Value: q.value})
		}
	}
	s.dropStale(r, v)
	s.liftKeyInPath(r)
}

// liftKeyInPath takes an API key out of the URL, if the request's scheme has one there.
func (s *Signers) liftKeyInPath(r *collections.Request) {
	v := findVendor(func(v *vendor) bool { return v.scheme == r.Signing.Scheme && v.keyInPath != nil })
	if v == nil {
		return
	}
	if span := v.keyInPath.FindStringSubmatchIndex(r.URL); span != nil {
		r.URL = r.URL[:span[2]] + s.draft.Lift("api_key", r.URL[span[2]:span[3]]) + r.URL[span[3]:]
	}
}

func (s *Signers) dropStale(r *collections.Request, v *vendor) {
	r.Headers = slices.DeleteFunc(r.Headers, func(h collections.Field) bool {
		if !v.owns(h.Name) {
			return false
		}
		imported.Rewrite(h.Value, imported.Same, func(name string) string {
			s.leftover[name] = true
			return ""
		})
		return true
	})
}

// dropUnusedAuth removes auth that the schemes below it have taken over.
func (s *Signers) dropUnusedAuth() {
	takenOver := func(r *collections.Request, auth collections.Auth) bool {
		name, _ := authHeader(auth)
		return s.writes[r] != nil && name != "" && s.writes[r](name)
	}
	for level := range s.draft.Levels() {
		switch r := level.Request; {
		case r == nil:
			requests := level.Folder.Requests()
			if len(requests) > 0 && !slices.ContainsFunc(requests, func(r *collections.Request) bool { return !takenOver(r, level.Auth) }) {
				level.Auth = collections.Auth{}
			}
		case takenOver(r, effectiveAuth(level)):
			r.Auth = collections.Auth{}
			if takenOver(r, effectiveAuth(level)) {
				r.Auth.Type = collections.AuthNone
			}
		}
	}
}

func isAPIKey(name string) bool { return strings.EqualFold(name, strings.TrimPrefix(inQuery, "?")) }

// pointQueryAt makes the API key parameter, if the request has one, a reference.
func pointQueryAt(r *collections.Request, variable string) {
	r.URL = imported.RewriteQuery(r.URL, func(parameter string) string {
		if name, _, _ := strings.Cut(parameter, "="); isAPIKey(name) {
			return name + "=" + imported.Ref(variable)
		}
		return parameter
	})
	r.Query = slices.DeleteFunc(r.Query, func(f collections.Field) bool { return isAPIKey(f.Name) && f.Disabled })
	for i, f := range r.Query {
		if isAPIKey(f.Name) {
			r.Query[i].Value = imported.Ref(variable)
		}
	}
}
