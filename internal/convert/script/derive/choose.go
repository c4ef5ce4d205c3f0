package derive

import (
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/scheme/syntax"
)

// Choice is what takes the place of a script: a built-in scheme, or a file.
type Choice struct {
	// Builtin is the built-in scheme's name. If it is empty, File is set.
	Builtin string
	Options []collections.Variable
	// File is shared by the choices that come to the same scheme.
	File *schemefile.File
	// Inputs maps each input (Name) to the variable or literal that holds it (Value).
	Inputs []collections.Variable
	// Headers lists those that the built-in scheme writes, so that requests need not.
	Headers []string
}

// Choose settles each scheme that was derived, once every request has been
// watched. A built-in one that passes the same proof takes its place. Failing
// that, so does the fullest derived one that passes it: a copy of a script that
// spells out an empty body says less than one that spells out a full one.
func (d *Deriver) Choose() map[*Scheme]Choice {
	fullestFirst := slices.Clone(d.schemes)
	slices.SortStableFunc(fullestFirst, func(a, b *Scheme) int { return b.fullness() - a.fullness() })
	choices := map[*Scheme]Choice{}
	var kept []*Scheme
	for _, scheme := range fullestFirst {
		if choice, found := scheme.builtin(); found {
			choices[scheme] = choice
			continue
		}
		at := slices.IndexFunc(kept, scheme.givesWayTo)
		if at < 0 {
			at = len(kept)
			kept = append(kept, scheme)
		}
		choices[scheme] = Choice{File: kept[at].File, Inputs: scheme.Inputs}
	}
	return choices
}

// fullness counts what a scheme reads from the request, less what it refuses.
func (s *Scheme) fullness() int {
	count := -len(s.File.Refusals)
	for piece := range s.pieces {
		if piece.Value != nil {
			count += 4 + len(piece.Value.Source)/6
		}
	}
	return count
}

func (s *Scheme) givesWayTo(other *Scheme) bool {
	if s.formula == other.formula {
		return true
	}
	hasSameInputs := slices.Equal(s.File.Variables, other.File.Variables) && s.File.Nonce == other.File.Nonce
	return hasSameInputs && !slices.ContainsFunc(s.evidence, func(e evidence) bool { return e.check(other.parsed, s.Inputs, nil) != nil })
}

func (s *Scheme) builtin() (Choice, bool) {
	for _, name := range eval.BuiltinNames() {
		candidate, err := eval.Builtin(name)
		// One that encrypts may pass on bodies that have nothing to encrypt.
		if err != nil || candidate.Definition().Encrypt != nil || !s.hasOutputsOf(candidate.Definition()) {
			continue
		}
		if choice, found := s.fit(candidate); found {
			return choice, true
		}
	}
	return Choice{}, false
}

// hasOutputsOf reports whether a definition writes every place that the scheme does.
func (s *Scheme) hasOutputsOf(definition *syntax.Definition) bool {
	return !slices.ContainsFunc(s.File.Outputs, func(own schemefile.Output) bool {
		return !slices.ContainsFunc(definition.AllOutputs(), func(output syntax.Output) bool { return strings.EqualFold(output.Name, own.Name) })
	})
}

// fit looks for the inputs and options with which a built-in scheme passes the proof.
func (s *Scheme) fit(candidate *eval.Scheme) (Choice, bool) {
	choice := Choice{Builtin: candidate.Name()}
	all := slices.Clone(s.evidence)
	for _, output := range candidate.Definition().Outputs {
		at := place{inHeader, output.Name}
		if output.InQuery {
			at.kind = inQuery
		}
		if output.Default {
			continue
		}
		if !output.InQuery {
			choice.Headers = append(choice.Headers, output.Name)
		}
		for i := range all {
			all[i].input = all[i].input.without(at)
		}
	}
	for _, options := range optionSets(candidate.Options()) {
		for inputs := range s.inputSets(candidate.Variables()) {
			if slices.ContainsFunc(all, func(e evidence) bool { return e.check(candidate, inputs, options) != nil }) {
				continue
			}
			choice.Inputs = slices.Clone(inputs)
			for _, name := range slices.Sorted(maps.Keys(options)) {
				choice.Options = append(choice.Options, collections.Variable{Name: name, Value: options[name]})
			}
			return choice, true
		}
	}
	return Choice{}, false
}

// optionSets lists the ways to set the options that have a list of values.
func optionSets(options []eval.Option) []map[string]string {
	const most = 16
	sets := []map[string]string{{}}
	for _, option := range options {
		for _, set := range sets {
			for _, value := range option.Values {
				if value != option.Default && len(sets) < most {
					other := maps.Clone(set)
					other[option.Name] = value
					sets = append(sets, other)
				}
			}
		}
	}
	return sets
}

// inputSets yields the ways to give a scheme's inputs the variables that all the
// evidence has.
func (s *Scheme) inputSets(variables []eval.Variable) func(func([]collections.Variable) bool) {
	const mostSets = 400
	var names []string
	for _, input := range s.Inputs {
		names = append(names, input.Value)
	}
	for _, name := range slices.Sorted(maps.Keys(s.evidence[0].values)) {
		lacks := func(e evidence) bool { return e.values[name] == "" }
		if !slices.Contains(names, name) && !slices.ContainsFunc(s.evidence, lacks) {
			names = append(names, name)
		}
	}
	return func(yield func([]collections.Variable) bool) {
		count := 0
		var extend func(chosen []collections.Variable, rest []eval.Variable) bool
		extend = func(chosen []collections.Variable, rest []eval.Variable) bool {
			if len(rest) == 0 {
				count++
				return count <= mostSets && yield(chosen)
			}
			if rest[0].Optional && !extend(chosen, rest[1:]) {
				return false
			}
			for _, name := range names {
				isTaken := slices.ContainsFunc(chosen, func(v collections.Variable) bool { return v.Value == name })
				if !isTaken && !extend(append(slices.Clip(chosen), collections.Variable{Name: rest[0].Name, Value: name}), rest[1:]) {
					return false
				}
			}
			return true
		}
		extend(nil, variables)
	}
}
