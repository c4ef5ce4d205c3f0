package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/secret/taint"
)

// mistake is one way to get a signature wrong.
type mistake struct {
	// kind is empty if the edits only follow what the request states elsewhere.
	kind    Kind
	message func() string
	edits   []edit
	// group is shared by mistakes that exclude one another.
	group string
	// stage orders two mistakes at one node: a body is laid out before it gets
	// a last line ending, and encoded after both.
	stage stage
	// rare mistakes come in hundreds, and are not paired.
	rare bool
	// A latent mistake is paired even if it changes nothing alone: a body has no
	// line endings to get wrong until it is indented.
	latent bool
	// A blind mistake gives the same signature whatever the body was.
	blind bool
}

type stage int

const (
	composing stage = iota
	finishing
	endingLines
	encoding
)

// edit changes a copy of a node's formula. It must not write to the formula's slices.
type edit struct {
	at    *node
	apply func(*formula)
}

func (m *mistake) edited(n *node) bool {
	return slices.ContainsFunc(m.edits, func(e edit) bool { return e.at == n })
}

// altering edits nodes so that their values go through a change.
func altering(c change, nodes ...*node) []edit {
	edits := make([]edit, len(nodes))
	for i, n := range nodes {
		edits[i] = edit{n, func(r *formula) { r.after = append(slices.Clip(r.after), c) }}
	}
	return edits
}

// setting edits nodes to have a fixed value.
func setting(value taint.Text, nodes ...*node) []edit {
	return altering(func(taint.Text) taint.Text { return value }, nodes...)
}

// skipping edits a call to pass its input on unchanged.
func skipping(n *node) []edit {
	return []edit{{n, func(r *formula) { r.fn, r.inputs = nil, r.inputs[:1] }}}
}

// calling edits a call to use another function.
func calling(fn *funcs.Func, n *node) []edit {
	return []edit{{n, func(r *formula) {
		if r.fn != nil {
			r.fn = fn
		}
	}}}
}

// whole makes a change of the whole text. If any of it was secret, all of it is.
func whole(f func(string) string) change {
	return func(text taint.Text) taint.Text {
		before := text.Reveal()
		if after := f(before); after != before {
			return taint.Derive(text, after)
		}
		return text
	}
}

// spanwise makes a change that keeps labels and secrets where they are.
func spanwise(f func(string) string) change {
	return func(text taint.Text) taint.Text { return taint.Map(text, f) }
}

func replacing(from, to string) change {
	return spanwise(func(s string) string { return strings.ReplaceAll(s, from, to) })
}

// substituting is [replacing] for text that may run across spans.
func substituting(from, to string) change {
	return whole(func(s string) string { return strings.ReplaceAll(s, from, to) })
}

func appending(suffix string) change {
	return func(text taint.Text) taint.Text { return taint.Concat(text, taint.Plain(suffix)) }
}

func prepending(prefix string) change {
	return func(text taint.Text) taint.Text { return taint.Concat(taint.Plain(prefix), text) }
}

// applying makes a change of one of the language's functions. Text that the
// function refuses stays as it is.
func applying(name string, args ...string) change {
	fn := funcs.Lookup(name)
	texts := make([]taint.Text, len(args))
	for i, arg := range args {
		texts[i] = taint.Plain(arg)
	}
	return func(text taint.Text) taint.Text {
		if out, err := fn.Apply(text, texts); err == nil {
			return out
		}
		return text
	}
}

func chain(changes ...change) change {
	return func(text taint.Text) taint.Text {
		for _, c := range changes {
			text = c(text)
		}
		return text
	}
}

// revise sets r to n's formula as the mistakes leave it.
func (r *formula) revise(n *node, mistakes ...*mistake) {
	*r = n.formula
	for _, m := range mistakes {
		for _, e := range m.edits {
			if e.at == n {
				e.apply(r)
			}
		}
	}
}

// reach returns, by id, which nodes the mistakes bear on.
func (g *graph) reach(mistakes ...*mistake) []bool {
	touched := make([]bool, len(g.nodes))
	for _, m := range mistakes {
		for _, e := range m.edits {
			touched[e.at.id] = true
		}
	}
	for _, n := range g.nodes {
		for _, input := range n.formula.inputs {
			touched[n.id] = touched[n.id] || touched[input.id]
		}
	}
	return touched
}

// show computes a node for people to see: with labels, and with whatever would
// help to forge a signature masked.
func (g *graph) show(root *node, mistakes ...*mistake) taint.Text {
	mistakes = slices.SortedStableFunc(slices.Values(mistakes), func(a, b *mistake) int { return cmp.Compare(a.stage, b.stage) })
	touched, done := g.reach(mistakes...), map[*node]taint.Text{}
	var valueOf func(*node) taint.Text
	valueOf = func(n *node) taint.Text {
		value, found := done[n]
		if found {
			return value
		}
		var r formula
		r.revise(n, mistakes...)
		value, err := r.compute(r.values(valueOf), (*formula).joinLabelled)
		// The computed value has labels, so it is shown if it is the stated one.
		if err != nil || n.stated && !touched[n.id] && value.Reveal() != n.value.Reveal() {
			value = n.value
		}
		if n.hidden {
			value = taint.Conceal(value)
		}
		done[n] = value
		return value
	}
	return valueOf(root)
}
