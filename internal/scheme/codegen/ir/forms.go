package ir

import (
	_ "embed"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"
)

// Kind is a type of value. Those with no constant here, such as "url", are never
// converted: they only pass from one form to another.
type Kind string

// The kinds that the printer converts between, and those that it treats apart.
const (
	Text  Kind = "text"
	Bytes Kind = "bytes"
	Bool  Kind = "bool"
	// List is a list of texts.
	List Kind = "list"
	// Pairs is a list of names and values.
	Pairs Kind = "pairs"
	// Fixed is a [Word] or a [Number], which a form's template gets as it is.
	Fixed Kind = "fixed"
	// Any is taken without conversion.
	Any Kind = "any"
	// Same is the kind of the first argument, and Body is how a body is held.
	Same Kind = "same"
	Body Kind = "body"
)

// Form is something that every language must spell, or else refuse.
type Form struct {
	Takes []Param
	// Gives is empty for a statement.
	Gives Kind
	// Fails is set if some input stops the program.
	Fails bool
	// Binary is set if the result is not text, whatever the input.
	Binary bool
	// ASCII is set if the result is ASCII, whatever the input.
	ASCII bool
	// Cuts is set if the result is made only of pieces of the arguments.
	Cuts bool
	// About names the form in a refusal, unless it is a function of that name.
	About string
	// Noun names a variable that holds the result.
	Noun string
	// Optional is set if the printer has another way to write it.
	Optional bool
}

// Param is a parameter, which forms.yaml writes as "name kind" or, for any number
// of arguments, "name kind...".
type Param struct {
	Name string
	Kind Kind
	Rest bool
}

// UnmarshalText reads a parameter.
func (p *Param) UnmarshalText(text []byte) error {
	name, kind, _ := strings.Cut(string(text), " ")
	kind, rest := strings.CutSuffix(kind, "...")
	*p = Param{Name: name, Kind: Kind(kind), Rest: rest}
	return nil
}

//go:embed forms.yaml
var formsFile []byte

// Forms returns every form by its name.
var Forms = sync.OnceValue(func() map[string]Form {
	var forms map[string]Form
	if err := yaml.Unmarshal(formsFile, &forms); err != nil {
		panic("forms.yaml: " + err.Error())
	}
	return forms
})
