package diagnose

import (
	"slices"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

// graph is a scheme worked out for one request: conditions are settled, and each
// node knows its value. A mistake edits a few nodes, and only what lies above
// them is computed again.
type graph struct {
	def     *syntax.Definition
	reading syntax.Reading
	// fresh computes steps anew even if the request states their value.
	fresh bool
	// nodes has each node after its inputs.
	nodes  []*node
	shared map[syntax.Expr]*node
}

type node struct {
	id      int
	expr    syntax.Expr
	formula formula
	value   taint.Text
	// role is the input that the value is a form of. An inner node hands its role
	// on to the function that edits it, so mistakes go to the outer one.
	role  syntax.Input
	inner bool
	// label is set on a part of a join.
	label string
	// omitted holds the parts of a join that this request has no call for.
	omitted []omittedPart
	// stated is set if value is the request's word, which formula may not bear out.
	stated bool
	// keyed is set if a secret went into the value, and hidden if the value would
	// then help to forge a signature.
	keyed, hidden bool
}

type omittedPart struct {
	part     *node
	position int
}

// queryMark is the role of a "?" that a scheme writes only before a query.
const queryMark syntax.Input = "?"

func newGraph(def *syntax.Definition, reading syntax.Reading, fresh bool) *graph {
	return &graph{def: def, reading: reading, fresh: fresh, shared: map[syntax.Expr]*node{}}
}

func (g *graph) add(x syntax.Expr, r formula) *node {
	n := &node{id: len(g.nodes), expr: x, formula: r}
	n.keyed = slices.ContainsFunc(r.inputs, func(input *node) bool { return input.keyed })
	value, err := r.compute(r.values(func(input *node) taint.Text { return input.value }), (*formula).joinLabelled)
	if err != nil {
		value = taint.Unknown(syntax.Name(x))
	}
	n.value = value
	g.nodes = append(g.nodes, n)
	return n
}

func (g *graph) leaf(x syntax.Expr, value taint.Text, role syntax.Input) *node {
	n := g.add(x, formula{fixed: value})
	n.role = role
	return n
}

func (g *graph) literal(text string) *node {
	return g.leaf(syntax.Literal(text), taint.Plain(text), "")
}

func (g *graph) holds(condition syntax.Expr) bool {
	return condition == nil || taint.Len(g.reading.Value(condition)) > 0
}

func (g *graph) build(x syntax.Expr) *node {
	switch x := x.(type) {
	case syntax.StepRef:
		if g.shared[x] == nil {
			g.shared[x] = g.step(x)
		}
		return g.shared[x]
	case syntax.Input:
		if x == syntax.PlainBody && signedBody(g.def) == syntax.PlainBody {
			return g.leaf(x, g.reading.Value(x), syntax.Body)
		}
		return g.leaf(x, g.reading.Value(x), x)
	case syntax.VariableRef:
		n := g.leaf(x, g.reading.Value(x), "")
		variable, _ := g.def.Variable(string(x))
		n.keyed = variable.Secret
		return n
	case *syntax.Template:
		return g.add(x, formula{inputs: g.buildAll(x.Pieces)})
	case *syntax.Join:
		return g.join(x)
	case *syntax.Loop:
		return g.loop(x)
	case *syntax.Call:
		if x.Func.Kind == funcs.Special {
			return g.special(x)
		}
		if !slices.ContainsFunc(x.Args, g.def.IsKey) {
			return g.call(x)
		}
	}
	return g.leaf(x, g.reading.Value(x), "")
}

// signedBody tells whether it is the body as sent that is signed, or what is inside it.
func signedBody(def *syntax.Definition) syntax.Input {
	const signature = syntax.StepRef(syntax.SignatureStep)
	if def.MadeFrom(signature, syntax.PlainBody) && !def.MadeFrom(signature, syntax.Body) {
		return syntax.PlainBody
	}
	return syntax.Body
}

func (g *graph) buildAll(list []syntax.Expr) []*node {
	nodes := make([]*node, len(list))
	for i, x := range list {
		nodes[i] = g.build(x)
	}
	return nodes
}

func (g *graph) step(ref syntax.StepRef) *node {
	step := g.def.Step(string(ref))
	sent, stated := g.reading.Sent[ref]
	if stated && step.AsSent || !g.holds(step.When) {
		return g.leaf(ref, sent, "")
	}
	n := g.build(step.Value)
	if stated && !g.fresh {
		n = g.add(ref, formula{inputs: []*node{n}})
		n.value, n.stated = sent, true
	}
	n.hidden = n.hidden || step.Secret
	return n
}

func (g *graph) call(x *syntax.Call) *node {
	n := g.add(x, formula{inputs: g.buildAll(x.Args), fn: x.Func})
	n.hidden = n.keyed && isDigest(n)
	input := n.formula.inputs[0]
	keepsRole := x.Func.Kind == funcs.Editing && !x.Func.Has(funcs.Extracts)
	if keepsRole && input.role != syntax.Body {
		n.role, input.inner = input.role, true
	}
	return n
}

// special follows the branch that this request takes.
func (g *graph) special(x *syntax.Call) *node {
	var taken, other syntax.Expr
	switch name := x.Func.Name; {
	case name == "if" && g.holds(x.Args[0]):
		taken, other = x.Args[1], x.Args[2]
	case name == "if":
		taken, other = x.Args[2], x.Args[1]
	case name == "or" && g.holds(x.Args[0]):
		taken, other = x.Args[0], x.Args[1]
	case name == "and" && x.Args[0] == syntax.Expr(syntax.Query):
		return g.leaf(x, g.reading.Value(x), queryMark)
	case name == "or", name == "and" && g.holds(x.Args[0]):
		return g.build(x.Args[1])
	default:
		return g.leaf(x, g.reading.Value(x), "")
	}
	n := g.build(taken)
	// Fixed text or an option that stands in for the body or the path plays its role.
	for _, role := range []syntax.Input{syntax.Body, syntax.Path} {
		if n.role == "" && len(n.formula.inputs) == 0 && g.yields(other, role) {
			n.role = role
		}
	}
	return n
}

// yields reports whether an input goes into a value, and does not only decide between others.
func (g *graph) yields(x syntax.Expr, input syntax.Input) bool {
	switch x := x.(type) {
	case syntax.StepRef:
		return g.yields(g.def.Step(string(x)).Value, input)
	case *syntax.Call:
		if x.Func.Name == "if" {
			return g.yields(x.Args[1], input) || g.yields(x.Args[2], input)
		}
	}
	return g.def.MadeFrom(x, input)
}

// loop has a part for each item. If a mistake changes the list that they come
// from, such as the members of the body, the loop is run again instead.
func (g *graph) loop(x *syntax.Loop) *node {
	unrolled := g.join(g.reading.Unroll(x))
	if !g.def.MadeFrom(x.List, syntax.Body) && !g.def.MadeFrom(x.List, syntax.Query) || g.reading.Sent[x.List] != (taint.Text{}) {
		return unrolled
	}
	list := g.build(x.List)
	again := func(parts taint.Text, lists []taint.Text) (taint.Text, error) {
		if lists[0].Reveal() == list.value.Reveal() {
			return parts, nil
		}
		changed := *x
		changed.List = syntax.Literal(lists[0].Reveal())
		return taint.Derive(lists[0], g.reading.Value(&changed).Reveal()), nil
	}
	return g.add(nil, formula{inputs: []*node{unrolled, list}, fn: &funcs.Func{Kind: funcs.Special, Apply: again}})
}

func (g *graph) join(x *syntax.Join) *node {
	r := formula{separator: x.Separator, end: x.End}
	var omitted []omittedPart
	for _, part := range g.reading.Parts(x) {
		r.inputs = append(r.inputs, g.part(x, part, part.Value))
	}
	for position, part := range x.Parts {
		if x.Form == syntax.Plain && !g.holds(part.When) {
			omitted = append(omitted, omittedPart{g.part(x, part, g.unconditional(part.Value)), position - len(omitted)})
		}
	}
	if x.Form == syntax.JSON {
		r.separator = ","
		return g.add(nil, formula{inputs: []*node{g.literal("{"), g.add(x, r), g.literal("}")}})
	}
	n := g.add(x, r)
	n.omitted = omitted
	return n
}

// unconditional writes out the steps that a part needs and that do not apply.
func (g *graph) unconditional(x syntax.Expr) syntax.Expr {
	switch x := x.(type) {
	case syntax.StepRef:
		if step := g.def.Step(string(x)); !g.holds(step.When) && !step.Secret {
			return step.Value
		}
	case *syntax.Template:
		pieces := make([]syntax.Expr, len(x.Pieces))
		for i, piece := range x.Pieces {
			pieces[i] = g.unconditional(piece)
		}
		return &syntax.Template{Pieces: pieces}
	}
	return x
}

func (g *graph) part(join *syntax.Join, part syntax.Part, value syntax.Expr) *node {
	inputs := []*node{g.build(value)}
	if join.Form == syntax.JSON {
		name := jsondoc.Quote(part.Label) + ":"
		if part.Bare {
			inputs = []*node{g.literal(name), inputs[0]}
		} else {
			escaped := g.add(nil, formula{inputs: inputs, fn: funcs.Lookup("json_escape")})
			inputs = []*node{g.literal(name + `"`), escaped, g.literal(`"`)}
		}
	}
	n := g.add(nil, formula{inputs: inputs})
	n.label = part.Label
	return n
}

// where returns the nodes that match accepts.
func (g *graph) where(match func(*node) bool) []*node {
	return slices.DeleteFunc(slices.Clone(g.nodes), func(n *node) bool { return !match(n) })
}

// sites returns the outer nodes that have any of the roles.
func (g *graph) sites(roles ...syntax.Input) []*node {
	return g.where(func(n *node) bool { return !n.inner && slices.Contains(roles, n.role) })
}

func (n *node) is(kind funcs.Kind) bool { return n.formula.fn != nil && n.formula.fn.Kind == kind }

func isDigest(n *node) bool { return n.is(funcs.Hashing) || n.is(funcs.Keyed) }

// isHeader reports whether n is the value of a header, or the lines of several.
func isHeader(n *node) bool {
	call, isCall := n.expr.(*syntax.Call)
	return isCall && (call.Func.Name == "header" || call.Func.Name == "header_lines")
}

func isSecret(n *node) bool {
	_, isVariable := n.expr.(syntax.VariableRef)
	return isVariable && n.keyed
}

func hasHole(text taint.Text) bool {
	_, found := taint.FirstUnknown(text)
	return found
}
