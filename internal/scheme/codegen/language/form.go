package language

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"text/template"

	"sigpost/internal/scheme/codegen/ir"
)

// code is a printed expression.
type code struct {
	source string
	kind   ir.Kind
	// binary is set for bytes that are not text. textual is set for text that
	// this language passes about as bytes.
	binary  bool
	textual bool
	// checked is set if source also gives an error, so it must stand alone.
	checked bool
	// variable is the name, if source is only a variable.
	variable string
	// literal is the text, if source is only a string.
	literal *string
	// noun is a name for it, should it need a variable.
	noun string
}

// values are what a template is given, by the names of the form's parameters.
type values map[string]any

// A template prints a slot for each argument, so that the operators beside the
// slot can be read before the argument is put in.
const (
	slotStart = "\x02"
	slotEnd   = "\x03"
)

func (p *printer) slot(c code) string {
	p.slots = append(p.slots, c.source)
	return slotStart + strconv.Itoa(len(p.slots)-1) + slotEnd
}

func (p *printer) refuse(what string) {
	p.fail(&Refusal{Language: p.Title, What: what})
}

func (p *printer) fail(err error) { p.err = cmp.Or(p.err, err) }

// apply prints a form.
func (p *printer) apply(name string, args ...code) code { return p.applyAs(name, name, name, args) }

// applyAs prints the spelling under key, which takes what one form takes and gives
// what another gives.
func (p *printer) applyAs(key, taker, giver string, args []code) code {
	result, known := ir.Forms()[giver]
	spelling, spelt := p.Forms[key]
	if !known || !spelt {
		p.refuse(cmp.Or(result.About, "the function "+giver))
		return code{kind: cmp.Or(result.Gives, ir.Text)}
	}
	c := code{
		source:  p.render(key, p.bind(taker, args)),
		kind:    cmp.Or(spelling.Gives, result.Gives),
		binary:  result.Binary,
		checked: spelling.Checked,
	}
	switch c.kind {
	case ir.Body:
		c.kind = p.body
	case ir.Same:
		c.kind = args[0].kind
		c.binary = args[0].binary
	case ir.Bytes:
		c.textual = result.Gives == ir.Text
	}
	c.noun = result.Noun
	if giver != "variable" {
		c.variable = p.variableIn(c)
	}
	return c
}

// variableIn returns the name, if a form has come out as nothing but a variable.
func (p *printer) variableIn(c code) string {
	name := strings.TrimFunc(c.source, func(r rune) bool { return r > 'z' || !isNameByte(byte(r)) })
	if name == "" || name[0] <= '9' || strings.ContainsAny(name, ".->") || !isPlainName(name) || p.reference(name, c).source != c.source {
		return ""
	}
	return name
}

func (p *printer) bind(form string, args []code) values {
	bound := values{}
	for i, param := range ir.Forms()[form].Takes {
		switch {
		case param.Rest:
			var rest arguments
			for _, arg := range args[min(i, len(args)):] {
				rest = append(rest, p.argument(arg, param))
			}
			bound[param.Name] = rest
		case i >= len(args):
			p.fail(fmt.Errorf("the form %s is given no %s", form, param.Name))
		case param.Kind == ir.Fixed:
			bound[param.Name] = args[i].source
		default:
			bound[param.Name] = p.argument(args[i], param)
		}
	}
	return bound
}

func (p *printer) render(key string, given values) string {
	parsed, found := p.templates[key]
	if !found {
		var err error
		parsed, err = template.New(key).Option("missingkey=error").Funcs(p.templateFuncs()).Parse(p.Forms[key].Code)
		if err != nil {
			p.fail(err)
			return ""
		}
		p.templates[key] = parsed
	}
	var skeleton strings.Builder
	if err := parsed.Execute(&skeleton, given); err != nil {
		p.fail(err)
	}
	return p.fillSlots(skeleton.String())
}

func (p *printer) fillSlots(rest string) string {
	var b strings.Builder
	for {
		before, slot, found := strings.Cut(rest, slotStart)
		b.WriteString(before)
		if !found {
			return b.String()
		}
		number, after, _ := strings.Cut(slot, slotEnd)
		index, _ := strconv.Atoi(number)
		b.WriteString(p.operand(before, p.slots[index], after))
		rest = after
	}
}

func (p *printer) templateFuncs() template.FuncMap {
	return template.FuncMap{
		// spell looks a word up in one of the language's tables.
		"spell": func(table, word string) string {
			spelt, found := p.Words[table][word]
			if !found {
				p.refuse("the " + table + " " + word)
			}
			return spelt
		},
		// within reports whether the code is in "sign", "verify", "open" or "example".
		"within": func(function string) bool { return p.function == function },
		// nested reports whether the statement is inside a block.
		"nested": func() bool { return p.depth > 0 },
		// rawBody reports whether a body is held as bytes.
		"rawBody": func() bool { return p.body == ir.Bytes },
		"upper":   strings.ToUpper,
		"has":     strings.Contains,
		"indent":  func(depth int, text string) string { return indent(text, strings.Repeat(p.Indent, depth)) },
		"comment": func(text string) string {
			return strings.Join(p.commentLines(text), "\n")
		},
	}
}

func indent(text, margin string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		if line != "" {
			lines[i] = margin + line
		}
	}
	return strings.Join(lines, "\n")
}

// convert gives a value the kind that is wanted, where there is a way.
func (p *printer) convert(c code, want ir.Kind) code {
	switch {
	case c.kind == want:
		return c
	case want == ir.Bool && (c.kind == ir.Text || c.kind == ir.Bytes):
		return p.apply("present", c)
	case want != ir.Text && want != ir.Bytes:
		return c
	case c.kind == ir.Bool:
		return p.convert(p.choose("", c, p.constant("true"), p.constant("")), want)
	case want == ir.Bytes && c.kind == ir.Text:
		return p.encode(c)
	case want == ir.Text && c.kind == ir.Bytes:
		return p.decode(c)
	}
	return c
}

func (p *printer) encode(text code) code {
	encoded := p.apply("utf8", text)
	encoded.textual = true
	return encoded
}

func (p *printer) decode(data code) code {
	if data.binary && !p.StringsHoldBytes {
		p.refuse("a scheme that treats bytes which are not UTF-8 as text")
	}
	return p.settle(p.apply("from_utf8", data), "text")
}
