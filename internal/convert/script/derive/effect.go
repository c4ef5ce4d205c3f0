package derive

import (
	"maps"
	"slices"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/text/placeholder"
)

// effect is what the scripts did to the file's own request.
type effect struct {
	own      []*trial
	changes  []change
	settings []Setting
	// signs is set if a hash went into the request. Computed names a place whose
	// value is not just variables, the time and fixed text.
	signs    bool
	computed string

	explainer    *explain.Explainer
	observations []*explain.Observation
}

// change is a place that the scripts filled or changed.
type change struct {
	entry
	// template is its value, if isPlain.
	template         string
	isPlain, isHash  bool
	wasThere, isLast bool
}

func (s *subject) effectOf(own []*trial) *effect {
	e := &effect{own: own}
	names := s.inputs(own[0])
	for _, name := range s.referenced(s.template) {
		if !s.set[name] && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	for _, d := range s.cast.randomness.drawn {
		names = append(names, d.name)
	}
	mapTexts(s.template, func(text string) string {
		for ref := range placeholder.All(text) {
			if value, isDynamic := dynamic.Parse(ref.Name); isDynamic && value.Kind == dynamic.Text {
				names = append(names, ref.Name)
			}
		}
		return text
	})
	for _, t := range own[:2] {
		o := &explain.Observation{Time: t.take.time(), Variables: map[string]string{}}
		for _, name := range names {
			o.Variables[name], _ = s.lookupIn(t, name)
		}
		e.observations = append(e.observations, o)
	}
	e.explainer = explain.New(e.observations, explain.Options{Variables: names, OnlyValues: true})

	const longestPlain = 200 // beside an RSA signature, which could be in any spelling
	usesRSA := len(s.cast.privateKeys) > 0
	before := own[0].before.entries()
	after := own[0].after.entries()
	for _, changed := range own[0].changes() {
		c := change{entry: changed, isHash: explain.Mentions(changed.value, own[0].operations)}
		_, c.wasThere = find(before, c.place)
		c.template, c.isPlain = e.templateOf(func(t *trial) string {
			found, _ := find(t.after.entries(), c.place)
			return found.value
		})
		// A hash of the request is the same in every take, but is no fixed text.
		c.isPlain = c.isPlain && !c.isHash && (!usesRSA || len(c.value) <= longestPlain)
		e.signs = e.signs || c.isHash
		if !c.isPlain && e.computed == "" {
			e.computed = c.String()
		}
		e.changes = append(e.changes, c)
	}
	e.markLast(after)
	for _, name := range slices.Sorted(maps.Keys(own[0].result.Set)) {
		setting := Setting{Name: name, IsHash: explain.Mentions(own[0].result.Set[name], own[0].operations)}
		if !setting.IsHash {
			setting.Value, setting.IsKnown = e.templateOf(func(t *trial) string { return t.result.Set[name] })
		}
		setting.Alone = imported.Rewrite(setting.Value, imported.Same, s.cast.randomness.definition)
		if strings.Contains(setting.Alone, "{{"+literalPrefix) {
			setting.Alone = ""
		}
		e.settings = append(e.settings, setting)
	}
	return e
}

// markLast finds the changed parameters that have no unchanged one after them.
func (e *effect) markLast(after []entry) {
	for _, parameter := range slices.Backward(after) {
		if parameter.kind != inQuery {
			continue
		}
		at := slices.IndexFunc(e.changes, func(c change) bool { return c.is(parameter.place) })
		if at < 0 || !e.changes[at].isOwned() {
			return
		}
		e.changes[at].isLast = true
	}
}

// lookupIn returns a variable, a literal or a drawn value, as it was before a trial.
func (s *subject) lookupIn(t *trial, name string) (string, bool) {
	for _, d := range s.cast.randomness.drawn {
		if d.name == name {
			return d.in(t), true
		}
	}
	if l := s.cast.literal(name); l != nil {
		return l.value(t.take), true
	}
	return t.lookup(name)
}

// templateOf writes a text of each trial as fixed text and references, if it can.
func (e *effect) templateOf(textOf func(*trial) string) (string, bool) {
	texts := map[*explain.Observation]string{}
	for i, o := range e.observations {
		texts[o] = textOf(e.own[i])
	}
	text, err := e.explainer.Text("", texts)
	if err != nil {
		return "", false
	}
	var b strings.Builder
	for _, piece := range text {
		if piece.IsFixed() {
			b.WriteString(placeholder.Escape(piece.Fixed))
			continue
		}
		name := referenceTo(piece.Value)
		if name == "" {
			return "", false
		}
		b.WriteString(imported.Ref(name))
	}
	return b.String(), true
}

// referenceTo returns the variable that gives a term's value, or "".
func referenceTo(term *explain.Term) string {
	switch {
	case len(term.Calls) > 0:
		return ""
	case term.Origin == explain.FromVariable:
		return term.Source
	case term.Origin == explain.FromClock:
		return dynamic.Value{Kind: dynamic.Time, Clock: term.Clock}.Name()
	}
	return ""
}

// isOwned reports whether a scheme writes the place. Whatever else a script
// changes stays in the request, where the user can edit it.
func (c change) isOwned() bool {
	name, _ := strings.CutPrefix(strings.TrimSuffix(c.template, "}}"), "{{")
	value, _ := dynamic.Parse(name)
	isTimed := value.Kind == dynamic.Time && value.Clock.Offset == 0 && strings.ContainsAny(value.Clock.Pattern, "sS")
	switch c.kind {
	case inHeader:
		return !c.isPlain || !strings.Contains(c.template, "{{random_id") && c.template != ""
	case inQuery:
		return !c.isPlain || !c.wasThere || isTimed
	case inMember:
		return !c.isPlain || !c.wasThere && strings.Contains(c.template, "{{")
	}
	return false
}

// owned returns the changes that a scheme is to make.
func (e *effect) owned() []change {
	builtWhole := structured(e.own[0].before.body) == nil
	return slices.DeleteFunc(slices.Clone(e.changes), func(c change) bool {
		return !c.isOwned() || c.kind == inMember && c.isPlain && builtWhole
	})
}
