package recognise

import (
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/derive"
)

func (s *Signers) findingFor(r *collections.Request) *derive.Finding {
	at := slices.IndexFunc(s.watched, func(w watched) bool { return w.Request == r })
	if at < 0 || s.watched[at].Err != nil {
		return &derive.Finding{}
	}
	return s.watched[at].Finding
}

// Carried returns the value that a watched request is to define for a variable, if any.
func (s *Signers) Carried(r *collections.Request, name string) string {
	variables := s.findingFor(r).Edits.Variables
	value, _ := imported.Lookup(variables, name)
	return imported.Rewrite(value, imported.Same, func(inner string) string {
		if drawn, found := imported.Lookup(variables, inner); found {
			return drawn
		}
		return imported.Ref(inner)
	})
}

// CarriedUses returns the variables that a watched request is to use, itself or in its scheme.
func (s *Signers) CarriedUses(r *collections.Request) map[string]bool {
	finding := s.findingFor(r)
	if finding.Edits.IsEmpty() && finding.Scheme == nil {
		return nil
	}
	edited := r.Clone()
	finding.Edits.Apply(edited)
	used := (&imported.Draft{Root: &collections.Folder{Items: []collections.Item{{Request: edited}}}}).Used()
	if finding.Scheme != nil {
		for _, input := range finding.Scheme.Inputs {
			used[input.Value] = true
		}
	}
	return used
}
