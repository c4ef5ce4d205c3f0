package language

import (
	"cmp"
	"strings"

	"sigpost/internal/scheme/codegen/ir"
)

// argument is what a template sees of an expression. Printing it converts it to
// the kind that the form takes; its methods choose otherwise.
type argument struct {
	p     *printer
	value code
	want  ir.Kind
	name  string
}

func (p *printer) argument(value code, param ir.Param) *argument {
	a := &argument{p: p, value: value, want: param.Kind, name: cmp.Or(value.noun, param.Name)}
	if a.want == ir.Body {
		a.want = p.body
	}
	return a
}

func (a *argument) String() string { return a.p.slot(a.p.convert(a.value, a.want)) }

// Text converts to text.
func (a *argument) Text() string { return a.p.slot(a.p.convert(a.value, ir.Text)) }

// Bytes converts to bytes.
func (a *argument) Bytes() string { return a.p.slot(a.p.convert(a.value, ir.Bytes)) }

// AsIs is for a function that takes text and bytes alike.
func (a *argument) AsIs() string {
	if a.value.kind == ir.Bool {
		return a.Text()
	}
	return a.p.slot(a.value)
}

// IsBytes reports whether AsIs gives bytes.
func (a *argument) IsBytes() bool { return a.value.kind == ir.Bytes }

// Is reports whether the argument is this very text.
func (a *argument) Is(text string) bool { return a.value.literal != nil && *a.value.literal == text }

// Lower is the argument in lower case, for the name of a header.
func (a *argument) Lower() string {
	if a.value.literal != nil {
		return a.p.slot(a.p.literal(strings.ToLower(*a.value.literal)))
	}
	return a.p.slot(a.p.apply("lower", a.value))
}

// Name is the bare name of a variable that holds the argument, which is declared
// if there is none.
func (a *argument) Name() string {
	a.value = a.p.convert(a.value, a.want)
	if a.value.variable == "" {
		a.value = a.p.declare(a.p.locals.fresh(a.name), a.value, false)
	}
	return a.value.variable
}

// Held is the argument in a variable, for a template that uses it twice.
func (a *argument) Held() string {
	a.Name()
	return a.String()
}

// BytesName is Name for a variable that is sure to be held as bytes.
func (a *argument) BytesName() string {
	a.value = a.p.convert(a.value, ir.Bytes)
	a.value.textual = false
	return a.Name()
}

// Operand is the argument in brackets, if it has any operator in it.
func (a *argument) Operand() string {
	c := a.p.convert(a.value, a.want)
	c.source = a.p.operand("", c.source, ".")
	return a.p.slot(c)
}

// Key is the argument as the key of an object: bare if it is a plain word.
func (a *argument) Key() string {
	if text := a.value.literal; text != nil && identifier(*text, "snake", nil) == strings.ToLower(*text) {
		return a.p.slot(word(a.p.atoms.add(*text)))
	}
	return a.String()
}

// IsASCIILiteral reports whether the argument is a string with only ASCII in it.
func (a *argument) IsASCIILiteral() bool {
	return a.value.literal != nil && !strings.ContainsFunc(*a.value.literal, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' })
}

// Lacks reports whether the argument is a string without this text.
func (a *argument) Lacks(text string) bool {
	return a.value.literal != nil && !strings.Contains(*a.value.literal, text)
}

// Mentions reports whether the argument's own source has this text.
func (a *argument) Mentions(text string) bool { return strings.Contains(a.value.source, text) }

// arguments are those of a parameter that takes any number.
type arguments []*argument

func (list arguments) String() string {
	if len(list) == 0 {
		return ""
	}
	return list.Join(list[0].p.Separator)
}

// Join prints them with other text between.
func (list arguments) Join(separator string) string {
	printed := make([]string, len(list))
	for i, a := range list {
		printed[i] = a.String()
	}
	return strings.Join(printed, separator)
}

// More prints them after other arguments.
func (list arguments) More() string {
	if len(list) == 0 {
		return ""
	}
	return list[0].p.Separator + list.String()
}

// Many reports whether there are two or more.
func (list arguments) Many() bool { return len(list) > 1 }
