package recognise

import (
	"reflect"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
)

// Canonicalise renames the variables that hold a built-in scheme's inputs after
// those inputs, where the name is free. The names in keep are known outside the draft, and stay.
func (s *Signers) Canonicalise(keep map[string]bool) {
	d := s.draft
	taken := d.Names()
	defined := d.Values() // any other is in an environment that the user has yet to import
	renames := map[string]string{}
	for level := range d.Levels() {
		if s.IsDerived(level.Signing.Scheme) {
			continue
		}
		for _, in := range level.Signing.With {
			if !taken[in.Name] && !keep[in.Name] && !keep[in.Value] && renames[in.Value] == "" && !isInput(in.Value) && len(defined[in.Value]) > 0 {
				renames[in.Value], taken[in.Name] = in.Name, true
			}
		}
	}
	d.Rename(renames)
}

func isInput(name string) bool {
	return findVendor(func(v *vendor) bool {
		return slices.ContainsFunc(v.inputs, func(in input) bool { return in.name == name })
	}) != nil
}

// MatchInputs renames an environment's variables after the inputs of the scheme
// that an earlier import gave a collection, whose variables are known.
func MatchInputs(d *imported.Draft, scheme string, known map[string]bool) {
	v := findVendor(func(v *vendor) bool { return v.scheme == scheme })
	if v == nil {
		return
	}
	names, renames := d.Names(), map[string]string{}
	for _, in := range v.inputs {
		var matches []string
		for name := range names {
			if !known[name] && in.isCalled(name) {
				matches = append(matches, name)
			}
		}
		if len(matches) == 1 && !names[in.name] {
			renames[matches[0]] = in.name
			d.Warn("environment", "%s was taken for the %s of %s, and renamed", matches[0], in.name, scheme)
		}
	}
	d.Rename(renames)
}

// Settle writes each signing once, on the highest folder where most requests
// share it and the rest are unsigned. It drops mappings that change nothing.
func Settle(folder *collections.Folder) {
	for level := range imported.Levels(collections.Item{Folder: folder}) {
		level.Signing.With = slices.DeleteFunc(level.Signing.With, func(in collections.Variable) bool { return in.Name == in.Value })
	}
	hoist(folder)
}

func hoist(folder *collections.Folder) {
	requests := folder.Requests()
	signed := slices.DeleteFunc(slices.Clone(requests), func(r *collections.Request) bool { return r.Signing.Scheme == "" })
	differs := func(r *collections.Request) bool { return !reflect.DeepEqual(r.Signing, signed[0].Signing) }
	if 2*len(signed) <= len(requests) || slices.ContainsFunc(signed, differs) {
		for _, item := range folder.Items {
			if item.Folder != nil {
				hoist(item.Folder)
			}
		}
		return
	}
	folder.Signing = signed[0].Signing
	for _, r := range requests {
		if r.Signing.Scheme == "" {
			r.Signing.Scheme = collections.NoScheme
		} else {
			r.Signing = collections.Signing{}
		}
	}
}
