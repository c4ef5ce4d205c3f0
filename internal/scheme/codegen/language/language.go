// Package language prints a program of package ir in a programming language.
//
// No Go code here knows any language. A language is a folder under languages/:
//
//   - language.yaml has its names, its quoting, its imports, and a template for
//     each form of ir/forms.yaml. [Language] describes the keys.
//   - helpers.txtar has the functions that forms call, as plain source.
//   - program.tmpl lays out the file. [page] describes what it is given.
//
// Templates are those of text/template. Brackets are put round an argument where
// the operators beside it call for them, long lines are broken, and a helper or an
// import is included if the program mentions it, so a template says none of that.
// A form that a language lacks is a [*Refusal].
package language

import (
	"bytes"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"sync"

	"github.com/rogpeppe/go-internal/txtar"
	"go.yaml.in/yaml/v3"

	"sigpost/internal/scheme/codegen/ir"
)

//go:embed languages
var files embed.FS

// Info is what a front end shows of a language.
type Info struct {
	// Name is the folder's, and the word after --as.
	Name  string `yaml:"-"`
	Title string
	// File and VerifierFile are the names to suggest.
	File         string
	VerifierFile string `yaml:"verifier_file"`
}

// Language is the content of a language.yaml.
type Language struct {
	Info `yaml:",inline"`

	Indent  string
	Comment string
	// Terminator ends a simple statement.
	Terminator string
	// Separator goes between arguments; the default is a comma and a space.
	Separator string
	// Group puts an expression in brackets; the default is "(%s)".
	Group string
	// Operators limits the operators that are recognised, for a language in which
	// the others are ordinary words.
	Operators []string
	Wrap      Wrap
	// BetweenHelpers replaces the one blank line between two helpers.
	BetweenHelpers string `yaml:"between_helpers"`
	// HoldLists is set if a list that is joined reads better in a variable.
	HoldLists bool `yaml:"hold_lists"`
	// Gofmt lays the result out as gofmt does.
	Gofmt bool

	// Locals and Fields are "snake", "camel" or "pascal".
	Locals string
	Fields string
	// Initialisms lists, with spaces between, the words that keep to one case in a name.
	Initialisms string
	// Reserved lists, with spaces between, the names that a variable may not have.
	// Those of helpers and imports need not be listed.
	Reserved string
	// Rename gives a variable another name than the translator's.
	Rename map[string]string
	Types  map[ir.Kind]string

	// Body is how a request's body is held, unless it has to be bytes.
	Body ir.Kind
	// RawBody is how a body is held that has to be exact; the default is bytes.
	RawBody ir.Kind `yaml:"raw_body"`
	// StringsHoldBytes is set if a string can hold any bytes.
	StringsHoldBytes bool `yaml:"strings_hold_bytes"`
	// ASCIIOnly is set if the encoding of a source file depends on the machine.
	ASCIIOnly bool `yaml:"ascii_only"`
	// AnyHeader is set if the example can send a header that is not ASCII.
	AnyHeader bool `yaml:"any_header"`
	// Strings are the ways to quote text. The one that needs fewest escapes is used.
	Strings []Quoting
	// Interpolation is the way to quote text that has variables in it, if there is one.
	Interpolation *Quoting

	// TimeLayout spells the directives of a time, and the letters that may be in one.
	TimeLayout map[string]string `yaml:"time_layout"`
	// Words are the tables that the template function "spell" looks in.
	Words map[string]map[string]string
	// Imports gives the line that a name needs. A name that ends in a dot counts
	// only where the program has that dot too.
	Imports map[string]string
	// MergeImports is the text up to which neighbouring imports are alike, if they can share a line.
	MergeImports string `yaml:"merge_imports"`
	// Libraries says, by the start of an import line, what must be installed for it.
	Libraries map[string]string
	Forms     map[string]Spelling

	helpers []txtar.File
	layout  string
}

// Spelling is how a language writes a form. In the file it may be the code alone.
//
// The key "a | b" spells b applied to the result of a, with the parameters of a.
// The key "a bytes" spells a for a value of that kind, where a is "let", "set" or
// "variable".
type Spelling struct {
	Code string
	// Checked is set if the code gives an error to be checked, and does not throw it.
	Checked bool
	// Gives replaces the form's own kind of result.
	Gives ir.Kind
}

// UnmarshalYAML reads either shape.
func (s *Spelling) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		s.Code = node.Value
		return nil
	}
	type plain Spelling
	return node.Decode((*plain)(s))
}

// Refusal says what a language cannot express.
type Refusal struct {
	Language string
	What     string
}

func (r *Refusal) Error() string {
	return fmt.Sprintf("%s cannot be exported as %s", r.What, r.Language)
}

// All lists the languages by name.
func All() []Info {
	folders, _ := fs.ReadDir(files, "languages") // it is embedded
	var all []Info
	for _, folder := range folders {
		all = append(all, readInfo(folder.Name()))
	}
	return all
}

// readInfo reads only the first paragraph, so that listing the languages is quick.
func readInfo(name string) Info {
	data, _ := files.ReadFile(path.Join("languages", name, "language.yaml"))
	head, _, _ := bytes.Cut(data, []byte("\n\n"))
	info := Info{Name: name}
	_ = yaml.Unmarshal(head, &info) // Load reports a fault in the file
	return info
}

// loaded holds each language once it has been read.
var loaded sync.Map

// Load reads the language of that name. The result is shared, and must not be changed.
func Load(name string) (*Language, error) {
	if l, found := loaded.Load(name); found {
		return l.(*Language), nil
	}
	folder, err := fs.Sub(files, path.Join("languages", name))
	if err != nil {
		return nil, err
	}
	l, err := read(name, folder)
	if err == nil {
		loaded.Store(name, l)
	}
	return l, err
}

func read(name string, folder fs.FS) (*Language, error) {
	var contents [3][]byte
	for i, file := range []string{"language.yaml", "helpers.txtar", "program.tmpl"} {
		data, err := fs.ReadFile(folder, file)
		if err != nil {
			return nil, fmt.Errorf("language %s: %w", name, err)
		}
		contents[i] = data
	}
	l := &Language{
		Info:      Info{Name: name},
		Separator: ", ",
		Group:     "(%s)",
		Body:      ir.Text,
		RawBody:   ir.Bytes,
		helpers:   txtar.Parse(contents[1]).Files,
		layout:    string(contents[2]),
	}
	decoder := yaml.NewDecoder(bytes.NewReader(contents[0]))
	decoder.KnownFields(true)
	if err := decoder.Decode(l); err != nil {
		return nil, fmt.Errorf("language %s: %w", name, err)
	}
	return l, nil
}

// Has reports whether the language spells a form.
func (l *Language) Has(form string) bool {
	_, found := l.Forms[form]
	return found
}
