package explain

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// Call is a function of the scheme language, with fixed arguments.
type Call struct {
	Name string
	Args []string
}

func call(name string, args ...string) Call { return Call{Name: name, Args: args} }

// String spells the call as a scheme does.
func (c Call) String() string {
	if len(c.Args) == 0 {
		return c.Name
	}
	args := make([]string, len(c.Args))
	for i, arg := range c.Args {
		args[i] = Quote(arg)
		if isNumber := arg != "" && strings.Trim(arg, "0123456789") == ""; isNumber && i == 0 && funcs.Lookup(c.Name).Counts {
			args[i] = arg
		}
	}
	return c.Name + "(" + strings.Join(args, ", ") + ")"
}

// apply reports false if the function refuses its input.
func (c Call) apply(input string) (string, bool) {
	f := funcs.Lookup(c.Name)
	args := make([]taint.Text, len(c.Args))
	for i, arg := range c.Args {
		args[i] = taint.Plain(arg)
	}
	output, err := f.Apply(taint.Plain(input), args)
	return output.Reveal(), err == nil
}

// Pipe returns an expression with calls after it.
func Pipe(expr string, calls []Call) string {
	for _, c := range calls {
		expr += " | " + c.String()
	}
	return expr
}

// Quote spells fixed text for use inside an expression.
func Quote(text string) string {
	var b strings.Builder
	for _, c := range []byte(text) {
		switch at := strings.IndexByte("\n\r\t\x00\\'", c); {
		case at >= 0:
			b.WriteString(`\` + string(`nrt0\'`[at]))
		case c == '{' || c == '}':
			b.Write([]byte{c, c})
		default:
			b.WriteByte(c)
		}
	}
	return "'" + b.String() + "'"
}

// Origin is where a known value comes from.
type Origin int

// The origins.
const (
	FromRequest Origin = iota
	FromVariable
	FromNonce
	FromClock
)

// Term is a known value: something that a scheme can read, piped through calls.
type Term struct {
	Origin Origin
	// Source is what is read, such as "path" or a variable's name. It is empty for the clock.
	Source string
	Calls  []Call
	Clock  syntax.Clock
	// Label says what it is, for people.
	Label string

	// within holds the terms that Source is made of, if it is a template.
	within []*Term
	cost   int
	// chance is set for a term so short or so cut up that it may fit by chance. It
	// is used only where its value varies.
	chance  bool
	compute func(*Observation) (string, bool)
	known   map[*Observation]outcome
}

type outcome struct {
	text string
	ok   bool
}

// Expr spells the term as a scheme does.
func (t *Term) Expr() string {
	if t.Origin == FromClock {
		return Pipe(clockExpr(t.Clock), t.Calls)
	}
	return Pipe(t.Source, t.Calls)
}

// Value returns the term's value, or false if one of its calls refuses.
func (t *Term) Value(o *Observation) (string, bool) {
	result, found := t.known[o]
	if !found {
		result.text, result.ok = t.compute(o)
		if t.known == nil {
			t.known = map[*Observation]outcome{}
		}
		t.known[o] = result
	}
	return result.text, result.ok
}

// What an explanation costs. The cheapest is the likeliest and the easiest to read.
const (
	byteCost     = 3
	termCost     = 4
	callCost     = 2
	resultCost   = 6
	encodingCost = 16
	// branchCost is for each stretch that only some shapes have.
	branchCost = 20
)

func source(origin Origin, expr, label string, read func(*Observation) string) *Term {
	return &Term{
		Origin:  origin,
		Source:  expr,
		Label:   label,
		cost:    termCost,
		compute: func(o *Observation) (string, bool) { return read(o), true },
	}
}

// Then returns the term piped through more calls.
func (t *Term) Then(calls ...Call) *Term {
	if len(calls) == 0 {
		return t
	}
	next := *t
	next.Calls = slices.Concat(t.Calls, calls)
	next.cost += callCost * len(calls)
	next.known = nil
	next.compute = func(o *Observation) (string, bool) {
		text, ok := t.Value(o)
		if !ok {
			return "", false
		}
		return applyAll(text, calls)
	}
	return &next
}

// Apply pipes a text through calls. It returns "" if one refuses.
func Apply(text string, calls ...Call) string {
	result, _ := applyAll(text, calls)
	return result
}

func applyAll(text string, calls []Call) (string, bool) {
	for _, c := range calls {
		var ok bool
		text, ok = c.apply(text)
		if !ok {
			return "", false
		}
	}
	return text, true
}

// Labelled returns the term under another label.
func (t *Term) Labelled(label string) *Term {
	renamed := *t
	renamed.Label = label
	return &renamed
}

func (t *Term) costing(more int) *Term {
	t.cost += more
	return t
}

func (t *Term) byChance() *Term {
	t.chance = true
	return t
}

// form is a row of calls.
type form = []Call

// each returns every term in every form.
func each(terms []*Term, forms ...form) []*Term {
	var all []*Term
	for _, t := range terms {
		for _, f := range forms {
			all = append(all, t.Then(f...))
		}
	}
	return all
}

// calls reads a form whose calls have no arguments.
func calls(names string) form {
	var f form
	for name := range strings.FieldsSeq(names) {
		f = append(f, call(name))
	}
	return f
}

// asComponent turns strict URL encoding into that of encodeURIComponent.
func asComponent(encode string) form {
	f := calls(encode)
	for _, pair := range [][]string{{"%21", "!"}, {"%27", "'"}, {"%28", "("}, {"%29", ")"}, {"%2A", "*"}} {
		f = append(f, call("replace", pair...))
	}
	return f
}
