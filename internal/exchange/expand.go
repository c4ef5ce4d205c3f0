package exchange

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/printable"
)

// Limits on variables that refer to variables.
const (
	maxDepth    = 64
	maxExpanded = 32 << 20
	// spanCost counts a span against maxExpanded, since empty ones multiply too.
	spanCost = 64
)

// expander fills in the variables of one request, and gathers what is wrong
// with it or missing along the way.
type expander struct {
	*scope
	seed     TimeAndSeed
	values   map[string]Variable
	drawn    map[spot]int
	open     []string // the variables being expanded, outermost first
	expanded int
	// oauth is set once the access token has been used, and inGrant while the
	// settings that fetch it are filled in.
	oauth   *oauth
	inGrant bool

	secrets  []Variable
	needs    []Need
	problems Problems
	warnings []string
}

func newExpander(sc *scope, seed TimeAndSeed) *expander {
	return &expander{scope: sc, seed: seed, values: map[string]Variable{}, drawn: map[spot]int{}}
}

func (x *expander) fail(kind ProblemKind, name, format string, args ...any) {
	x.problems.add(newProblem(kind, name, format, args...))
}

func (x *expander) warn(format string, args ...any) {
	warning := printable.Line(fmt.Sprintf(format, args...))
	if !slices.Contains(x.warnings, warning) {
		x.warnings = append(x.warnings, warning)
	}
}

func (x *expander) require(need Need) {
	if !slices.Contains(x.needs, need) {
		x.needs = append(x.needs, need)
	}
}

// await returns what was loaded for a need, or else asks for it and returns nil.
func (x *expander) await(need Need) *loaded {
	entry := x.cached(need)
	if entry == nil {
		x.require(need)
		x.fail(Loading, need.path, "reading %s", need)
	}
	return entry
}

// file returns the content of a file, or a hole.
func (x *expander) file(path taint.Text) taint.Text {
	if hasHole(path) {
		return path
	}
	if taint.HasSecret(path) {
		x.fail(BadFile, path.String(), "the file name %s holds a secret; use a plain variable", path)
		return taint.Unknown(path.String())
	}
	entry := x.await(Need{kind: needFile, path: path.Reveal()})
	if entry != nil && entry.err == nil {
		return taint.Plain(entry.content)
	}
	if entry != nil {
		x.fail(BadFile, path.Reveal(), "cannot read %v", entry.err)
	}
	return taint.Unknown(path.Reveal())
}

// expand fills in the variables of text, which is the part of the request that
// site names.
func (x *expander) expand(site, text string) taint.Text { return x.expandAs(site, text, nil) }

// expandAs passes each variable's value through encode, if that is not nil.
func (x *expander) expandAs(site, text string, encode func(string) string) taint.Text {
	var b builder
	from := 0
	for ref := range placeholder.All(text) {
		if from == 0 {
			b.plain.Grow(len(text) + 128)
		}
		b.write(text[from:ref.Start])
		from = ref.End
		value := x.reference(site, ref.Name)
		if x.expanded += taint.Len(value) + spanCost*taint.Count(value); x.expanded > maxExpanded {
			x.fail(ExpansionLimit, "", "variables expand to more than %d MiB; look for ones that repeat one another", maxExpanded>>20)
			b.add(taint.Unknown(ref.Name))
			break
		}
		if encode != nil {
			value = taint.Map(value, encode)
		}
		b.add(value)
	}
	if from == 0 {
		return taint.Plain(text)
	}
	b.write(text[from:])
	return b.text()
}

func (x *expander) reference(site, name string) taint.Text {
	value, isDynamic := dynamic.Parse(name)
	if !isDynamic {
		return x.variable(name).Value
	}
	at := spot{site, name}
	x.drawn[at]++
	return taint.Plain(value.Draw(x.seed.Time, x.seed.random(at, x.drawn[at])))
}

// variable evaluates a variable once, so that it has one value throughout.
func (x *expander) variable(name string) Variable {
	if v, done := x.values[name]; done {
		return v
	}
	if problem := x.endless(name); problem != nil {
		x.problems.add(problem)
		return Variable{Name: name, Value: taint.Unknown(name), Problem: problem}
	}
	s := source{Variable: Variable{Name: name}}
	if !strings.HasPrefix(name, "$") {
		s = x.find(name)
	}
	if s.warning != "" {
		x.warn("%s", s.warning)
	}
	switch {
	case s.Origin == "":
		s.Value, s.Problem = taint.Unknown(name), x.missing(s)
	case s.Origin == FromOAuth:
		s.Variable = x.accessToken()
	case s.expand:
		x.open = append(x.open, name)
		s.Value = x.expand("variable "+name, s.Value.Reveal())
		x.open = x.open[:len(x.open)-1]
	}
	if s.Secret {
		s.Value = taint.Conceal(s.Value)
		if !hasHole(s.Value) {
			x.secrets = append(x.secrets, s.Variable)
		}
	}
	x.values[name] = s.Variable
	return s.Variable
}

func (x *expander) endless(name string) *Problem {
	if i := slices.Index(x.open, name); i >= 0 {
		return newProblem(VariableCycle, name, "variables refer to each other without end (%s → %s); give one of them a value",
			strings.Join(x.open[i:], " → "), name)
	}
	if len(x.open) >= maxDepth {
		return newProblem(ExpansionLimit, "", "variables under %s are nested more than %d deep; shorten the chain", x.open[0], maxDepth)
	}
	return nil
}

// missing records why a variable has no value.
func (x *expander) missing(s source) *Problem {
	if s.pending {
		x.require(x.secretNeed(s.Name))
	}
	if s.Problem == nil && len(x.problems) >= maxProblems {
		return newProblem(UnknownVariable, s.Name, "unknown variable %q", s.Name) // a suggestion is slow
	}
	if s.Problem == nil {
		s.Problem = x.unknown(s.Name)
	}
	x.problems.add(s.Problem)
	return s.Problem
}

func hasHole(text taint.Text) bool {
	_, found := taint.FirstUnknown(text)
	return found
}

// builder joins text, and runs plain stretches together so that a large body
// has few spans however many variables are in it.
type builder struct {
	plain strings.Builder
	// flushed is how much of plain is in pieces already.
	flushed int
	pieces  []taint.Text
}

func (b *builder) write(text string) { b.plain.WriteString(text) }

func (b *builder) add(text taint.Text) {
	if taint.HasSecret(text) || hasHole(text) {
		b.flush()
		b.pieces = append(b.pieces, text)
	} else {
		b.write(text.Reveal())
	}
}

func (b *builder) flush() {
	if b.plain.Len() > b.flushed {
		b.pieces = append(b.pieces, taint.Plain(b.plain.String()[b.flushed:]))
		b.flushed = b.plain.Len()
	}
}

func (b *builder) text() taint.Text {
	b.flush()
	return taint.Concat(b.pieces...)
}
