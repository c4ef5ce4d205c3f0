package language

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
)

// concat makes text if it can, and otherwise runs each stretch of text together
// before it makes bytes of it.
func (p *printer) concat(pieces []code) code {
	isBytes := func(c code) bool { return c.kind == ir.Bytes }
	isText := func(c code) bool { return c.kind != ir.Bytes }
	if !slices.ContainsFunc(pieces, isBytes) || p.StringsHoldBytes && (slices.ContainsFunc(pieces, isText) || !p.Has("concat_bytes")) {
		return p.concatText(pieces)
	}
	var runs []code
	textual := true
	binary := false
	for len(pieces) > 0 {
		end := slices.IndexFunc(pieces, isBytes)
		switch end {
		case 0:
			runs = append(runs, pieces[0])
			textual = textual && pieces[0].textual
			binary = binary || pieces[0].binary
			end = 1
		case -1:
			end = len(pieces)
			fallthrough
		default:
			runs = append(runs, p.concatText(pieces[:end]))
		}
		pieces = pieces[end:]
	}
	whole := p.apply("concat_bytes", runs...)
	whole.textual = textual
	whole.binary = binary
	return whole
}

func (p *printer) concatText(pieces []code) code {
	texts := make([]code, len(pieces))
	for i, piece := range pieces {
		texts[i] = p.convert(piece, ir.Text)
	}
	if len(texts) == 1 {
		return texts[0]
	}
	if interpolated, ok := p.interpolate(texts); ok {
		return interpolated
	}
	return p.apply("concat", texts...)
}

// interpolate writes one string, if the pieces are short text and plain names.
func (p *printer) interpolate(pieces []code) (code, bool) {
	const longest = 72
	style := p.Interpolation
	if style == nil {
		return code{}, false
	}
	var inside strings.Builder
	var literals int
	for _, piece := range pieces {
		switch {
		case piece.literal != nil:
			escaped, ok := style.escape(*piece.literal, p.ASCIIOnly)
			if !ok {
				return code{}, false
			}
			inside.WriteString(escaped)
			literals++
		case piece.variable != "" && style.Variable != "":
			fmt.Fprintf(&inside, style.Variable, piece.variable)
		case isPlainName(piece.source) && style.Hole != "":
			fmt.Fprintf(&inside, style.Hole, piece.source)
		default:
			return code{}, false
		}
	}
	// Where an operator joins text, names alone read better with it.
	hasOperator := p.Wrap.Operator != ""
	if literals == len(pieces) || hasOperator && (literals == 0 || inside.Len() > longest) {
		return code{}, false
	}
	return code{source: p.atoms.add(style.Open + inside.String() + style.Close), kind: ir.Text}, true
}

// isPlainName accepts a variable, or a member of one.
func isPlainName(source string) bool {
	return !strings.ContainsFunc(source, func(r rune) bool { return r > 'z' || !isNameByte(byte(r)) && !strings.ContainsRune(".$->", r) })
}

// join builds a list, and adds to it under each condition.
func (p *printer) join(e *ir.Join) code {
	head := slices.IndexFunc(e.Items, func(item ir.Item) bool { return item.When != nil })
	if head < 0 {
		head = len(e.Items)
	}
	var items []code
	for _, item := range e.Items[:head] {
		items = append(items, p.value(item.Value))
	}
	separator := p.literal(e.Separator)
	hasBytes := slices.ContainsFunc(items, func(c code) bool { return c.kind == ir.Bytes })
	if head == len(e.Items) && hasBytes && !p.StringsHoldBytes {
		return p.concat(interleave(items, separator))
	}
	if head == len(e.Items) && (e.Held || p.HoldLists) {
		return p.apply("join", p.declare(p.listName(e), p.apply("list", items...), false), separator)
	}
	if head == len(e.Items) && p.Has("join_all") {
		return p.apply("join_all", append([]code{separator}, items...)...)
	}
	if head == len(e.Items) {
		return p.apply("join", p.apply("list", items...), separator)
	}
	list := p.declare(p.listName(e), p.apply("growing_list", items...), false)
	for rest := e.Items[head:]; len(rest) > 0; {
		// Neighbours under one condition are added together.
		when := rest[0].When
		var run []ir.Expr
		for len(rest) > 0 && reflect.DeepEqual(rest[0].When, when) {
			run = append(run, rest[0].Value)
			rest = rest[1:]
		}
		p.when(when, func() { p.statement(p.apply("append", append([]code{list}, p.all(run)...)...)) })
	}
	return p.apply("join", list, separator)
}

func (p *printer) listName(e *ir.Join) string {
	name := cmp.Or(e.Name, "parts")
	if p.locals.given[name] {
		name = strings.TrimSuffix(p.wish, " part") + " " + name
	}
	return p.locals.fresh(name)
}

func (p *printer) collect(e *ir.Collect) code {
	items := p.value(e.List)
	list := p.declare(p.locals.fresh("pieces"), p.apply("growing_list"), false)
	p.each(e.Item, items, func() {
		defer p.suggest("piece")()
		p.statement(p.apply("append", list, p.value(ir.Cat(e.Value, ir.Literal(e.End)))))
	})
	return p.apply("join", list, p.literal(e.Separator))
}

func interleave(items []code, separator code) []code {
	var pieces []code
	for i, item := range items {
		if i > 0 {
			pieces = append(pieces, separator)
		}
		pieces = append(pieces, item)
	}
	return pieces
}
