package eval

import (
	"cmp"
	"slices"
	"strings"
)

// Entry describes a scheme in a list.
type Entry struct {
	Name, Title, Vendor, About string
	// Checked and CheckedAgainst say what it was tested against.
	Checked, CheckedAgainst string
	// Callback is set if only the vendor sends these messages.
	Callback bool
}

// Entry describes the scheme. One with no vendor goes under its own title.
func (s *Scheme) Entry() Entry {
	return Entry{
		Name:           s.def.Name,
		Title:          s.def.Title,
		Vendor:         s.Vendor(),
		About:          s.def.About,
		Checked:        s.def.Checked,
		CheckedAgainst: s.def.CheckedAgainst,
		Callback:       s.def.Callback,
	}
}

// Catalog lists the built-in schemes by vendor. The first call reads them all.
func Catalog() []Entry {
	var entries []Entry
	for _, name := range BuiltinNames() {
		if scheme, err := Builtin(name); err == nil { // a test makes sure of that
			entries = append(entries, scheme.Entry())
		}
	}
	SortByVendor(entries)
	return entries
}

// SortByVendor sorts entries by vendor, and then by name.
func SortByVendor(entries []Entry) {
	slices.SortStableFunc(entries, func(a, b Entry) int {
		return cmp.Or(strings.Compare(strings.ToLower(a.Vendor), strings.ToLower(b.Vendor)), strings.Compare(a.Name, b.Name))
	})
}

// Search returns the entries that have every word in their name, title, vendor or
// description, in any case.
func Search(entries []Entry, words string) []Entry {
	wanted := strings.Fields(strings.ToLower(words))
	return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool {
		text := strings.ToLower(strings.Join([]string{e.Name, e.Title, e.Vendor, e.About}, " "))
		return slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(text, word) })
	})
}
