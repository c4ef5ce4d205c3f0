package diagnose

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/lang"
	"sigpost/internal/taint"
)

// recipe makes a node's value: fn of the inputs, or else the inputs joined, or
// else the fixed text. Then come the changes in after.
type recipe struct {
	inputs         []*node
	fn             *lang.Func
	separator, end string
	fixed          taint.Text
	after          []change
}

type change func(taint.Text) taint.Text

func (r *recipe) cook(valueOf func(*node) taint.Text, labelled bool) (taint.Text, error) {
	value, err := r.combine(valueOf, labelled)
	for _, change := range r.after {
		value = change(value)
	}
	return value, err
}

func (r *recipe) combine(valueOf func(*node) taint.Text, labelled bool) (taint.Text, error) {
	if len(r.inputs) == 0 {
		return r.fixed, nil
	}
	values := make([]taint.Text, 0, 2*len(r.inputs))
	var separator taint.Text
	if r.separator != "" {
		separator = taint.Plain(r.separator)
	}
	for i, input := range r.inputs {
		value := valueOf(input)
		if r.fn != nil {
			if name, hole := taint.FirstUnknown(value); hole && (i > 0 || !r.fn.KeepsHoles) {
				return taint.Unknown(name), nil
			}
			values = append(values, value)
			continue
		}
		if i == len(r.inputs)-1 {
			if separator = (taint.Text{}); r.end != "" {
				separator = taint.Plain(r.end)
			}
		}
		if labelled && input.label != "" {
			values = append(values, taint.Label(taint.Concat(value, separator), input.label))
		} else if values = append(values, value); separator != (taint.Text{}) {
			values = append(values, separator)
		}
	}
	if r.fn != nil {
		return r.fn.Apply(values[0], values[1:])
	}
	return taint.Concat(values...), nil
}

// mistake is one way to get a signature wrong.
type mistake struct {
	// Cause has no Kind if the edits only follow what the request states elsewhere.
	Cause
	edits []edit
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
}

type stage int

const (
	composing stage = iota
	finishing
	endingLines
	encoding
)

// edit changes a copy of a node's recipe. It must not write to the recipe's slices.
type edit struct {
	at    *node
	apply func(*recipe)
}

// altering edits nodes so that their values go through a change.
func altering(c change, nodes ...*node) []edit {
	edits := make([]edit, len(nodes))
	for i, n := range nodes {
		edits[i] = edit{n, func(r *recipe) { r.after = append(slices.Clip(r.after), c) }}
	}
	return edits
}

// setting edits nodes to have a fixed value.
func setting(value taint.Text, nodes ...*node) []edit {
	return altering(func(taint.Text) taint.Text { return value }, nodes...)
}

// skipping edits a call to pass its input on unchanged.
func skipping(n *node) []edit {
	return []edit{{n, func(r *recipe) { r.fn, r.inputs = nil, r.inputs[:1] }}}
}

// calling edits a call to use another function.
func calling(fn *lang.Func, n *node) []edit {
	return []edit{{n, func(r *recipe) {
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

func appending(suffix string) change {
	return func(text taint.Text) taint.Text { return taint.Concat(text, taint.Plain(suffix)) }
}

func prepending(prefix string) change {
	return func(text taint.Text) taint.Text { return taint.Concat(taint.Plain(prefix), text) }
}

// applying makes a change of one of the language's functions. Text that the
// function refuses stays as it is.
func applying(name string, args ...string) change {
	fn := lang.Lookup(name)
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

// recipeWith returns n's recipe as the mistakes leave it.
func recipeWith(n *node, mistakes ...*mistake) recipe {
	r := n.recipe
	for _, m := range mistakes {
		for _, e := range m.edits {
			if e.at == n {
				e.apply(&r)
			}
		}
	}
	return r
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
		for _, input := range n.recipe.inputs {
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
		r := recipeWith(n, mistakes...)
		value, err := r.cook(valueOf, true)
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
