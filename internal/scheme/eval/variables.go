package eval

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/suggest"
)

func checkOptions(def *syntax.Definition, options map[string]string) error {
	for name, value := range options {
		i := slices.IndexFunc(def.Options, func(o syntax.Option) bool { return o.Name == name })
		if i < 0 {
			var names []string
			for _, o := range def.Options {
				names = append(names, o.Name)
			}
			list := cmp.Or(strings.Join(names, ", "), "none")
			return fmt.Errorf("%s has no option %q%s; its options: %s", def.Name, name, suggest.Hint(name, names), list)
		}
		if values := def.Options[i].Values; len(values) > 0 && value != "" && !slices.Contains(values, value) {
			return fmt.Errorf("option %s is %q; use one of %s", name, value, strings.Join(values, ", "))
		}
	}
	return nil
}

func (e *evaluator) option(name string) string {
	i := slices.IndexFunc(e.def.Options, func(o syntax.Option) bool { return o.Name == name })
	return cmp.Or(e.params.Options[name], e.def.Options[i].Default)
}

func (e *evaluator) supplied(variable string) bool {
	return taint.Len(e.params.Variables[variable]) > 0
}

// known reports whether the user has given a variable, or what it is made from.
func (e *evaluator) known(name string) bool {
	if e.supplied(name) {
		return true
	}
	declared, _ := e.def.Variable(name)
	if declared.Default == nil {
		return false
	}
	_, known := e.tentative(declared.Default)
	return known
}

func (e *evaluator) variable(name string) Text {
	declared, _ := e.def.Variable(name)
	value := e.params.Variables[name]
	switch {
	case hasHole(value):
		e.missing = append(e.missing, name)
	case taint.Len(value) > 0:
	case declared.Default != nil:
		value = e.byDefault(declared)
	case !declared.Optional || slices.Contains(e.required, name):
		return e.lack(name)
	}
	// A variable for a public key may hold the private one too.
	if declared.Secret || declared.Key != "" {
		return conceal(value)
	}
	return value
}

// conceal spares the copy if there is nothing left to mask.
func conceal(value Text) Text {
	for span := range taint.All(value) {
		if !span.Secret {
			return taint.Conceal(value)
		}
	}
	return value
}

func (e *evaluator) lack(name string) Text {
	e.missing = append(e.missing, name)
	return taint.Unknown(name)
}

// byDefault asks for the variable itself if a key turns out not to hold it.
func (e *evaluator) byDefault(declared syntax.Variable) Text {
	before := e.err
	e.err = nil
	value := e.value(declared.Default)
	absent, isAbsent := errors.AsType[*funcs.AbsentError](e.err)
	if key, isKey := errors.AsType[*KeyError](e.err); isKey && isAbsent {
		e.reason = key.Variable + " " + absent.Lack
		e.err = nil
		value = e.lack(declared.Name)
	}
	e.err = cmp.Or(before, e.err)
	return value
}

// signs reports whether this message is signed at all. If it is, the variables
// that signing needs stop being optional.
func (e *evaluator) signs() bool {
	if !e.signed || !e.applies(e.def.SignWhen) {
		return false
	}
	for _, v := range e.def.Variables {
		if v.ToSign && !slices.Contains(e.required, v.Name) {
			e.required = append(e.required, v.Name)
		}
	}
	return true
}

// unused lists the variables that were given and that the scheme does not have.
// It warns of each that looks like a misspelling of one that was not given.
func (e *evaluator) unused() []string {
	var extra []string
	for name := range maps.Keys(e.params.Variables) {
		if _, declared := e.def.Variable(name); !declared {
			extra = append(extra, name)
		}
	}
	if len(extra) == 0 {
		return nil
	}
	var absent []string
	for _, v := range e.def.Variables {
		if !e.supplied(v.Name) {
			absent = append(absent, v.Name)
		}
	}
	slices.Sort(extra)
	for _, name := range extra {
		if hint := suggest.Hint(name, absent); hint != "" {
			e.warn("%s has no variable %q%s, so that value was not checked", e.def.Name, name, hint)
		}
	}
	return extra
}
