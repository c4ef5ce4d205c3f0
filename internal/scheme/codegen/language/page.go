package language

import (
	"cmp"
	"go/format"
	"net/http"
	"slices"
	"strings"
	"text/template"

	"sigpost/internal/scheme/codegen/ir"
)

// page is what program.tmpl is given.
type page struct {
	// About is the opening comment.
	About string
	// File is the name that the file should have.
	File    string
	Imports []string
	// Credentials are those that any of the functions reads.
	Credentials []*field
	// A function is nil if the program does not have it.
	Sign   *function
	Verify *function
	Open   *function
	// RawBody is set if a body is held as bytes, and BodyType is its type.
	RawBody  bool
	BodyType string
	// Tolerance is in seconds, and 0 if a message has no time.
	Tolerance int64
	Example   example
	// Helpers is the source of those that the program mentions.
	Helpers string
}

type field struct {
	Name string
	// About is plain text, for the template function "comment".
	About    string
	Optional bool
	// Value is the example's expression for it.
	Value string
}

type function struct {
	Body string
	// Credentials are those that it reads, and Locals the variables it declares.
	Credentials []*field
	Locals      []string
	// Clock is set if it reads the parameter now.
	Clock bool
	// Nonce is the expression that makes a new one, if it reads the parameter nonce.
	Nonce string
}

type example struct {
	// Setup is the statements that come first, if any.
	Setup   string
	Method  string
	URL     string
	Headers []header
	Body    string
	// HasBody is false if Body is the empty text.
	HasBody bool
	// TakesBody is set if it has a body or a method that usually does, HasType if it
	// has a Content-Type, and IsHead if its method is HEAD.
	TakesBody bool
	HasType   bool
	IsHead    bool
	// OwnTransport is set if it has a header such as Host, or a body on a GET,
	// which some clients will not send.
	OwnTransport bool
}

type header struct {
	Name  string
	Value string
	// Line is "Name: value", for a language whose forms have "header_line".
	Line string
}

// Printed is a finished program.
type Printed struct {
	Source string
	// File is the name that it should have.
	File string
	// Libraries says what it needs beyond the language itself.
	Libraries []string
}

// Print writes a program. If the language cannot express it, the error is a [*Refusal].
func (l *Language) Print(program *ir.Program) (Printed, error) {
	p := &printer{Language: l, templates: map[string]*template.Template{}, fields: map[string]*field{}}
	pg := p.compose(program)
	// The first layout shows which helpers and imports the second must have.
	mentioned := p.layOut(pg)
	pg.Helpers = p.helpersFor(mentioned)
	pg.Imports = p.importsFor(mentioned + "\n" + pg.Helpers)
	libraries := p.librariesFor(pg.Imports)
	pg.About = p.about(slices.Concat(program.About, libraries))
	source := p.atoms.expand(wrapper{l, &p.atoms}.all(p.layOut(pg)))
	if p.err != nil {
		return Printed{}, p.err
	}
	printed := Printed{Source: source, File: pg.File, Libraries: libraries}
	if !l.Gofmt {
		return printed, nil
	}
	formatted, err := format.Source([]byte(source))
	printed.Source = string(formatted)
	return printed, err
}

func (p *printer) compose(program *ir.Program) *page {
	pg := &page{Tolerance: program.Tolerance, File: p.File}
	if program.Example.URL == nil {
		pg.File = p.VerifierFile
	}
	p.body = p.Body
	if program.RawBody {
		p.body = p.RawBody
	}
	pg.RawBody = p.body == ir.Bytes
	pg.BodyType = p.Types[p.body]
	names := p.newNamer(p.Fields)
	for _, credential := range program.Credentials {
		p.fields[credential.Name] = &field{Name: names.fresh(credential.Name), About: credential.About, Optional: credential.Optional}
	}
	used := ir.Nodes{}
	pg.Sign = p.functionOf("sign", program.Sign, program, used)
	pg.Verify = p.functionOf("verify", program.Verify, program, used)
	pg.Open = p.functionOf("open", program.Open, program, used)
	pg.Credentials = p.fieldsIn(program, used)
	pg.Example = p.exampleOf(program, used)
	return pg
}

func (p *printer) begin(name string) {
	p.function = name
	p.lines = nil
	p.declared = nil
	p.scope = map[*ir.Shared]code{}
	p.variables = map[*ir.Var]code{}
	p.locals = p.newNamer(p.Locals)
	// Where a credential is a plain variable, no other may have its name.
	for original, f := range p.fields {
		if p.credential(ir.Credential(original)).variable != "" {
			p.locals.taken[f.Name] = true
		}
	}
}

func (p *printer) functionOf(name string, source *ir.Function, program *ir.Program, everUsed ir.Nodes) *function {
	if source == nil {
		return nil
	}
	body, used := ir.Prune(source.Body)
	p.begin(name)
	p.assigned = ir.Assigned(body)
	p.statements(body)
	f := &function{
		Body:        strings.Join(trimBlank(p.lines), "\n"),
		Credentials: p.fieldsIn(program, used),
		Locals:      distinct(p.declared),
		Clock:       used.Calls("now"),
	}
	if used.Calls("nonce") {
		f.Nonce = p.value(source.Nonce).source
	}
	for e := range used {
		everUsed[e] = true
	}
	return f
}

func distinct(names []string) []string {
	var kept []string
	for _, name := range names {
		if !slices.Contains(kept, name) {
			kept = append(kept, name)
		}
	}
	return kept
}

func (p *printer) fieldsIn(program *ir.Program, used ir.Nodes) []*field {
	var fields []*field
	for _, credential := range program.Credentials {
		if used[ir.Credential(credential.Name)] {
			fields = append(fields, p.fields[credential.Name])
		}
	}
	return fields
}

func (p *printer) exampleOf(program *ir.Program, used ir.Nodes) example {
	source := program.Example
	p.begin("example")
	p.statements(source.Setup)
	for _, credential := range program.Credentials {
		if used[ir.Credential(credential.Name)] {
			p.fields[credential.Name].Value = p.as(credential.Value, ir.Text).source
		}
	}
	var ex example
	if source.URL != nil {
		ex.Method = p.literal(source.Method).source
		ex.URL = p.as(source.URL, ir.Text).source
		ex.Body = p.as(source.Body, p.body).source
		ex.HasBody = source.Body != ir.Literal("")
		ex.TakesBody = ex.HasBody || slices.Contains([]string{"POST", "PUT", "PATCH"}, source.Method)
		ex.IsHead = source.Method == http.MethodHead
		ex.OwnTransport = ex.HasBody && (ex.IsHead || source.Method == http.MethodGet)
	}
	for _, h := range source.Headers {
		name := strings.ToLower(h.Name)
		ex.HasType = ex.HasType || name == "content-type"
		ex.OwnTransport = ex.OwnTransport || slices.Contains([]string{"host", "connection", "expect", "upgrade"}, name)
		ex.Headers = append(ex.Headers, p.headerOf(h))
	}
	ex.Setup = strings.Join(trimBlank(p.lines), "\n")
	return ex
}

func (p *printer) headerOf(h ir.Header) header {
	if p.Has("header_line") {
		return header{Line: p.value(ir.Apply("header_line", ir.Cat(ir.Literal(h.Name+": "), h.Value))).source}
	}
	return header{Name: p.literal(h.Name).source, Value: p.as(h.Value, ir.Text).source}
}

func (p *printer) about(paragraphs []string) string {
	var blocks []string
	for _, paragraph := range paragraphs {
		blocks = append(blocks, strings.Join(p.commentLines(paragraph), "\n"))
	}
	return strings.Join(blocks, "\n"+p.Comment+"\n")
}

func (p *printer) layOut(pg *page) string {
	layout, err := template.New(p.Name).Funcs(p.templateFuncs()).Parse(p.layout)
	if err != nil {
		p.fail(err)
		return ""
	}
	var b strings.Builder
	p.fail(layout.Execute(&b, pg))
	return b.String()
}

// helpersFor returns the helpers that source mentions, and those that they mention,
// in the order of the language's file.
func (p *printer) helpersFor(source string) string {
	bodies := map[string]string{}
	for _, helper := range p.helpers {
		bodies[helper.Name] = strings.TrimRight(string(helper.Data), "\n")
	}
	needed := map[string]bool{}
	for pending := []string{source}; len(pending) > 0; pending = pending[1:] {
		for name := range mentions(pending[0]) {
			if body, isHelper := bodies[name]; isHelper && !needed[name] {
				needed[name] = true
				pending = append(pending, body)
			}
		}
	}
	var chosen []string
	for _, helper := range p.helpers {
		if needed[helper.Name] {
			chosen = append(chosen, keepLayout(bodies[helper.Name]))
		}
	}
	return strings.Join(chosen, cmp.Or(p.BetweenHelpers, "\n\n"))
}

func keepLayout(source string) string {
	lines := strings.Split(source, "\n")
	for i, line := range lines {
		if line != "" {
			lines[i] += asWritten
		}
	}
	return strings.Join(lines, "\n")
}

func (p *printer) importsFor(source string) []string {
	var lines []string
	for name := range mentions(source) {
		if line, found := p.Imports[name]; found {
			lines = append(lines, line)
		}
	}
	slices.SortFunc(lines, func(a, b string) int {
		return cmp.Compare(strings.TrimSuffix(a, p.Terminator), strings.TrimSuffix(b, p.Terminator))
	})
	return p.merged(slices.Compact(lines))
}

// merged puts the names that come from one module on one line.
func (p *printer) merged(imports []string) []string {
	if p.MergeImports == "" {
		return imports
	}
	var plain, named []string
	for _, line := range imports {
		module, name, found := strings.Cut(line, p.MergeImports)
		switch last := len(named) - 1; {
		case !found:
			plain = append(plain, line)
		case last >= 0 && strings.HasPrefix(named[last], module+p.MergeImports):
			named[last] += ", " + name
		default:
			named = append(named, line)
		}
	}
	return append(plain, named...)
}

func (p *printer) librariesFor(imports []string) []string {
	var libraries []string
	for start, sentence := range p.Libraries {
		if slices.ContainsFunc(imports, func(line string) bool { return strings.HasPrefix(line, start) }) {
			libraries = append(libraries, sentence)
		}
	}
	slices.Sort(libraries)
	return libraries
}
