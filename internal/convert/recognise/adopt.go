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
	s.used = s.draft.Used()
	s.guardKeys()
	proved := s.adoptWatched()
	var donors, rest []imported.Level
	for level := range s.draft.Levels() {
		if level.Request == nil || level.Signing.Scheme != "" || level.Request.HeldBack != "" {
			continue
		}
		switch found := s.byRequest[level.Request]; {
		case found == nil:
			rest = append(rest, level)
		case found.vendor != nil && !expectsRefusal(level.Request, found.vendor):
			s.adopt(site{Level: level, vendor: found.vendor, script: found})
			donors = append(donors, level)
		}
	}
	s.adoptUnscripted(s.lend(proved, rest), donors)
	s.guardComputed()
	s.dropUnusedAuth()
	s.reportScripts(donors)
	s.defineScriptValues(donors)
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
		if at.donor == nil || !s.unsigned[r] {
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
			imported.Define(&r.Signing.With, in.Name, at.borrow(input{name: in.Name}))
		}
		return true
	})
}

func (s *Signers) adoptUnscripted(levels, donors []imported.Level) {
	byEndpoint := map[string]*imported.Level{}
	for i, donor := range slices.Backward(donors) {
		byEndpoint[imported.Endpoint(donor.Request.URL)] = &donors[i]
	}
	guessed := map[string]bool{}
	for _, level := range levels {
		r := level.Request
		at := site{Level: level, vendor: byShape(r, s.address(level)), donor: byEndpoint[imported.Endpoint(r.URL)]}
		if at.donor != nil {
			lent := s.adopted[at.donor.Request]
			if at.vendor == nil && s.unsigned[r] && (at.authorization() == "" || lent.owns("authorization")) {
				at.vendor = lent
			} else if at.vendor != lent {
				at.donor = nil
			}
		}
		if at.vendor == nil || expectsRefusal(r, at.vendor) {
			continue
		}
		if at.donor == nil && !guessed[at.vendor.scheme] {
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
	r, v := at.Request, at.vendor
	r.Signing = collections.Signing{Scheme: v.scheme}
	s.adopted[r] = v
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
		if q.option != "" && (imported.Header(r, q.mark) != nil || at.script != nil && at.script.has(q.mark)) {
			r.Signing.Options = append(r.Signing.Options, collections.Variable{Name: q.option, Value: q.value})
		}
	}
	switch {
	case at.script != nil:
		at.script.applyTo(r)
		if v.fixedText {
			s.compareFixedText(at)
		}
	case at.donor != nil:
		r.Signing.Options = slices.Clone(at.donor.Signing.Options)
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

// applyTo carries over what a script does besides signing.
func (f *signingScript) applyTo(r *collections.Request) {
	for _, h := range f.headers {
		if h.known && !f.vendor.owns(h.name) {
			imported.DefaultHeader(r, h.name, h.value)
		}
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
			if r.Auth = (collections.Auth{}); takenOver(r, effectiveAuth(level)) {
				r.Auth.Type = collections.AuthNone
			}
		}
	}
}

// reportScripts says what the scripts did that their schemes do not.
func (s *Signers) reportScripts(signed []imported.Level) {
	used, warned := s.draft.Used(), map[string]bool{}
	for _, f := range s.scripts {
		for _, q := range f.vendor.quirks {
			if q.warning != "" && f.has(q.mark) && !warned[q.warning] {
				warned[q.warning] = true
				s.draft.Warn(f.where, "%s", q.warning)
			}
		}
		for _, h := range f.headers {
			if !h.known && !f.vendor.owns(h.name) {
				s.draft.Skip(f.where, "the script also sets the header %s, which %s does not", h.name, f.vendor.scheme)
			}
		}
		if f.Steers() || slices.ContainsFunc([]string{"sendrequest(", ".run(", "body.update(", "setrequestcontent("}, f.has) {
			s.draft.Skip(f.where, "what the script does besides signing: it changes a body, or sends or chooses requests")
		}
		for _, set := range f.sets {
			if s.leftover[set.name] = true; used[set.name] && !set.known {
				s.draft.Skip(f.where, "the script also works out %s, which requests still use; give it a value", set.name)
			}
		}
		if !slices.ContainsFunc(signed, func(l imported.Level) bool { return s.byRequest[l.Request] == f }) {
			s.draft.Skip(f.where, "the script signs as %s does, but no request depends on it", f.vendor.scheme)
		}
	}
}

// defineScriptValues gives requests what their scripts set for other uses than the signature.
func (s *Signers) defineScriptValues(signed []imported.Level) {
	for _, level := range signed {
		for _, set := range s.byRequest[level.Request].sets {
			if set.known && set.value != imported.Ref(set.name) && slices.Contains(level.Uses(), set.name) {
				imported.Define(&level.Variables, set.name, set.value)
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
