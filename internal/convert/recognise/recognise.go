// Package recognise recognises signing scripts and signed requests in imported
// files, and puts the built-in scheme in their place.
package recognise

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/derive"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/schemefile"
)

// Signers gathers the signing scripts of an import.
type Signers struct {
	// Run runs scripts. If it is nil none is run, and a request that a script
	// signs is held back.
	Run func(*world.World) (*world.Result, error)
	// TakenSchemes names the schemes that the collection has already.
	TakenSchemes []string
	// Code holds the variables whose values are scripts, from every file so far.
	Code map[string]string

	draft   *imported.Draft
	deriver *derive.Deriver
	watched []watched
	levels  map[*collections.Request]imported.Level
	files   []*schemefile.File
	// writes says which headers a request's scheme has taken over.
	writes map[*collections.Request]func(header string) bool
	// byRequest holds the script that signs a request. Its vendor is nil if it
	// was not recognised.
	byRequest map[*collections.Request]*signingScript
	scripts   []*signingScript
	untraced  []*signingScript // recognised or not, whose key was not found
	// used holds the variables that requests refer to, before any is adopted.
	used    map[string]bool
	adopted map[*collections.Request]*vendor
	// unsigned holds requests that take the signing of others to their endpoint.
	unsigned map[*collections.Request]bool
	first    map[[2]string]string // the first variable chosen, by scheme and input
	leftover map[string]bool      // variables that fed the dropped headers
}

type signingScript struct {
	*script.Script
	where  string
	vendor *vendor
	// marked is the text that marks are looked for in.
	marked string
	key    string
	names  []script.Named
	// sets and headers hold what the script gives to variables and headers.
	sets, headers []assignment
}

type assignment struct {
	name, value string
	known       bool
}

// New returns an empty set for a draft.
func New(d *imported.Draft) *Signers {
	return &Signers{
		Code:   map[string]string{},
		writes: map[*collections.Request]func(string) bool{},
		draft:  d, byRequest: map[*collections.Request]*signingScript{}, unsigned: map[*collections.Request]bool{},
		adopted: map[*collections.Request]*vendor{}, first: map[[2]string]string{}, leftover: map[string]bool{},
	}
}

// Inspect looks for secrets in a script by reading it.
func (s *Signers) Inspect(code *script.Script) {
	found := s.inspect(code)
	if found.key == "" && MaySign(world.Script{Source: code.Code}) {
		s.untraced = append(s.untraced, found)
	}
}

func (s *Signers) inspect(code *script.Script) *signingScript {
	found := &signingScript{Script: code, marked: code.Code, names: code.Names()}
	for _, named := range found.names {
		if named.Name != "key" || script.LooksLikeKey(named.Value) { // else it is mostly the name of a header
			s.draft.Conceal(named.Name, named.Value)
		}
	}
	found.key, _ = code.Key()
	s.draft.Conceal(hmacKey, found.key)
	if name, ok := imported.OnlyRef(found.key); ok {
		s.draft.MarkSecret(name)
	}
	return found
}

// Offer shows a script and the requests that it runs before. If it is a signing
// script, Offer answers for it in the report and returns true. Of several
// scripts for one request, the last offered counts.
func (s *Signers) Offer(code *script.Script, where string, scope []*collections.Request) bool {
	found := s.inspect(code)
	found.where = where
	if !slices.ContainsFunc([]string{"hmac", "sha256", "sha-256", "sha512", "xv2:"}, found.has) {
		return false
	}
	for _, r := range scope {
		for _, h := range r.Headers {
			if name := " " + strings.ToLower(h.Name); !h.Disabled && !strings.Contains(found.marked[len(code.Code):], name) {
				found.marked += name
			}
		}
	}
	if found.key == "" {
		s.untraced = append(s.untraced, found)
	}
	if found.vendor = findVendor(func(v *vendor) bool { return all(v.marks, found.has) }); found.vendor == nil {
		return s.offerUnknown(found, scope)
	}
	found.readAssignments()
	s.scripts = append(s.scripts, found)
	for _, r := range found.signs(scope) {
		s.byRequest[r] = found
	}
	return true
}

func (s *Signers) offerUnknown(found *signingScript, scope []*collections.Request) bool {
	if !found.has("hmac") && !found.has("sign") {
		return false
	}
	s.draft.Skip(found.where, "the script signs in a way that no built-in scheme does, so none of it is kept and its requests are not signed; "+
		"write a scheme file for it (`sigpost schemes show NAME` prints one to start from)")
	for _, r := range scope {
		if s.byRequest[r] == nil {
			s.byRequest[r] = found
		}
	}
	return true
}

// Borrow lets a request that no script runs before be signed as the others to
// its endpoint are.
func (s *Signers) Borrow(r *collections.Request) { s.unsigned[r] = true }

func (f *signingScript) has(mark string) bool { return strings.Contains(f.marked, mark) }

func (f *signingScript) readAssignments() {
	for call := range f.Calls() {
		if name, e, ok := f.Setting(call); ok {
			value, known := f.Value(e)
			f.sets = append(f.sets, assignment{name, value, known})
		} else if name, e, ok := script.HeaderSetting(call); ok {
			value, known := f.Value(e)
			f.headers = append(f.headers, assignment{name, value, known})
		}
	}
}

// signs returns the requests that send what the script works out.
func (f *signingScript) signs(scope []*collections.Request) []*collections.Request {
	carriers := slices.DeleteFunc(slices.Clone(scope), func(r *collections.Request) bool { return !f.vendor.isCarriedBy(r) })
	if len(carriers) == 0 || slices.ContainsFunc(f.headers, func(h assignment) bool { return f.vendor.isSignature(h.name) }) {
		return scope
	}
	return carriers
}

func (v *vendor) isSignature(header string) bool {
	return slices.Contains(v.signatures, strings.ToLower(header))
}

func (v *vendor) owns(header string) bool {
	return v.isSignature(header) || slices.Contains(v.stale, strings.ToLower(header))
}

func (v *vendor) isCarriedBy(r *collections.Request) bool {
	return slices.ContainsFunc(v.signatures, func(name string) bool { return imported.Header(r, name) != nil })
}

// tellingAlone is how many telling headers identify a scheme even where the
// signature's own is left out, as it is in collections made from a description.
const tellingAlone = 3

// byShape recognises a request that is signed by something outside the file.
func byShape(r *collections.Request, address string) *vendor {
	has := func(name string) bool { return imported.Header(r, name) != nil }
	return findVendor(func(v *vendor) bool {
		if h := imported.Header(r, "Authorization"); h != nil && v.isSignature(h.Name) && strings.HasPrefix(h.Value, "Bearer ") {
			return false // the vendor's other way to authenticate
		}
		return len(v.telling) > 0 && (v.isCarriedBy(r) || len(v.telling) >= tellingAlone) && all(v.telling, has) ||
			v.address != nil && v.address.MatchString(address) && (v.isCarriedBy(r) || !has("authorization"))
	})
}

// expectsRefusal reports whether a test step sends a bad signature on purpose.
func expectsRefusal(r *collections.Request, v *vendor) bool {
	for _, name := range v.signatures {
		if h := imported.Header(r, name); h != nil && strings.Contains(h.Value, "{{") {
			return false
		}
	}
	return slices.ContainsFunc(r.Checks, func(c collections.Check) bool {
		return c.Source == collections.FromStatus && !c.Not && (c.Want == "401" || c.Want == "403")
	})
}

func findVendor(matches func(*vendor) bool) *vendor {
	for i := range vendors() {
		if v := &vendors()[i]; matches(v) {
			return v
		}
	}
	return nil
}

func all(list []string, holds func(string) bool) bool {
	return !slices.ContainsFunc(list, func(item string) bool { return !holds(item) })
}

// Unsigned returns the requests that no script offered so far signs.
func (s *Signers) Unsigned(requests []*collections.Request) []*collections.Request {
	return slices.DeleteFunc(slices.Clone(requests), func(r *collections.Request) bool { return s.byRequest[r] != nil })
}
