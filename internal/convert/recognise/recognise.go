// Package recognise gives imported requests their schemes. A request that a script
// signs gets the scheme that package derive proves against that script. One with
// no script may be recognised by its headers or its host.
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
	"sigpost/internal/secret/detect"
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
	// untraced holds the variables that are read by a script whose key was not found.
	untraced []string
	// unsigned holds requests that take the signing of others to their endpoint.
	unsigned map[*collections.Request]bool
	// first holds the first variable that was chosen, by scheme and input.
	first map[[2]string]string
	// leftover holds the variables that scripts set, or that fed a dropped header.
	leftover map[string]bool
}

// New returns an empty set for a draft.
func New(d *imported.Draft) *Signers {
	return &Signers{
		Code:     map[string]string{},
		draft:    d,
		writes:   map[*collections.Request]func(string) bool{},
		unsigned: map[*collections.Request]bool{},
		first:    map[[2]string]string{},
		leftover: map[string]bool{},
	}
}

// Inspect looks for secrets in a script by reading it.
func (s *Signers) Inspect(code *script.Script) {
	key, _ := code.Key()
	s.draft.Conceal(hmacKey, key)
	if name, isRef := imported.OnlyRef(key); isRef {
		s.draft.MarkSecret(name)
	}
	isUntraced := key == "" && MaySign(world.Script{Source: code.Code})
	for _, named := range code.Names() {
		if named.Name != "key" || script.LooksLikeKey(named.Value) { // else it is mostly the name of a header
			s.draft.Conceal(named.Name, named.Value)
		}
		if name, isRef := imported.OnlyRef(named.Value); isRef && isUntraced {
			s.untraced = append(s.untraced, name)
		}
	}
}

// guardKeys declares secret whatever looks like a key and is read only by a
// signing script whose key could not be traced.
func (s *Signers) guardKeys() {
	values := s.draft.Values()
	used := s.draft.Used()
	for _, name := range s.untraced {
		if !used[name] && slices.ContainsFunc(values[name], detect.LooksRandom) {
			s.draft.MarkSecret(name)
		}
	}
}

// Borrow lets a request that no script runs before be signed as the others to
// its endpoint are.
func (s *Signers) Borrow(r *collections.Request) { s.unsigned[r] = true }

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
