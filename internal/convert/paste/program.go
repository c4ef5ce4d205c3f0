package paste

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/convert/paste/literal"
)

type programPatterns struct{ addsHeader, method, variable, yamlHeaders *regexp.Regexp }

var programs = sync.OnceValue(func() programPatterns {
	return programPatterns{
		addsHeader:  regexp.MustCompile(`(?i)(?:headers?(?:\.(?:add|set|put|append|TryAddWithoutValidation))?|RequestProperty)\(\s*["']`),
		method:      regexp.MustCompile(`(?i)(?:["']|Method\.?|Http|[.:])(` + methodNames + `)["'(,) ]`),
		variable:    regexp.MustCompile(`^([A-Z][A-Z0-9_]+)(?:=|: | => |\t)(.*)`),
		yamlHeaders: regexp.MustCompile(`(?m)^ +headers:\r?\n +(?:- )?[\w"'-]+:`),
	}
})

// readBuilder reads a program in any language that adds the headers one call at a
// time. The URL and the body are those of its strings that look like them.
func (s *scanner) readBuilder() *draft {
	const longestProgram = 64 << 10
	text := s.text[:min(len(s.text), longestProgram)]
	d := &draft{form: formCall, line: 1}
	var values []string
	for _, at := range programs().addsHeader.FindAllStringIndex(text, maxHeaders) {
		call, _ := literal.Read("f" + text[at[0]+strings.IndexByte(text[at[0]:], '('):])
		if call != nil && len(call.Members) == 2 {
			d.addHeaderValue(call.Members[0].Value.Scalar(), call.Members[1].Value)
			values = append(values, call.Members[1].Value.Text)
		}
	}
	if len(d.fields) == 0 {
		return nil
	}
	if match := programs().method.FindStringSubmatch(text); match != nil {
		d.method = strings.ToUpper(match[1])
	}
	for _, quoted := range stringsIn(text) {
		switch {
		case slices.Contains(values, quoted):
		case isAbsolute(quoted):
			d.setTarget(quoted)
		case d.body.text == "" && (startsJSON(quoted) || startsXML(quoted) || isForm(quoted)):
			d.body = pastedBody{text: quoted, bounded: true}
		}
	}
	// The program may add to any of these in ways that are not read.
	const reason = "the paste shows a program, and not the request that it sent"
	d.doubt(Headers, Altered, reason)
	if d.method != http.MethodGet {
		d.doubt(Body, Altered, reason)
	}
	return d
}

func stringsIn(text string) []string {
	var found []string
	for at := 0; at < len(text); at++ {
		if !strings.ContainsAny(text[at:at+1], "\"'`") {
			continue
		}
		value, size := literal.Read(text[at:])
		if value != nil && value.Kind == literal.Text {
			found = append(found, value.Text)
		}
		at += max(0, size-1)
	}
	return found
}

// readEnvironment reads the variables that a server gives a CGI program, one to a line.
func (s *scanner) readEnvironment() *draft {
	variables := &literal.Value{Kind: literal.List}
	end := 0
	for i, line := range s.lines[:min(len(s.lines), maxHeaders)] {
		if match := programs().variable.FindStringSubmatch(strings.TrimSpace(line)); match != nil {
			value := &literal.Value{Kind: literal.Text, Text: unquoted(match[2])}
			variables.Members = append(variables.Members, literal.Member{Name: match[1], Value: value})
			end = s.starts[i] + len(line)
		}
	}
	if variables.Get("REQUEST_METHOD") == nil {
		return nil
	}
	d := &draft{form: formStructure, line: 1}
	d.addServerVariables(variables)
	s.readFollowingBody([]*draft{d}, s.text[end:])
	return d
}

// readYAML reads a recording such as VCR's.
func (s *scanner) readYAML() []*draft {
	const longest = 1 << 20
	var root yaml.Node
	if len(s.text) > longest || !strings.Contains(s.text, " headers:") || !programs().yamlHeaders.MatchString(s.text) {
		return nil
	}
	if yaml.Unmarshal([]byte(s.text), &root) != nil || len(root.Content) == 0 {
		return nil
	}
	drafts := draftsIn(valueOfYAML(root.Content[0]), draft{})
	for _, d := range drafts {
		d.line = 1
	}
	return slices.DeleteFunc(drafts, func(d *draft) bool { return !isComplete(d) })
}

// valueOfYAML follows no aliases, so it is no larger than the text.
func valueOfYAML(node *yaml.Node) *literal.Value {
	if node.Kind == yaml.ScalarNode && node.Tag != "!!null" {
		return &literal.Value{Kind: literal.Text, Text: node.Value}
	}
	if len(node.Content) == 0 {
		return &literal.Value{Kind: literal.Word, Text: "null"}
	}
	value := &literal.Value{Kind: literal.List}
	for i := 0; i < len(node.Content); i++ {
		name := ""
		if node.Kind == yaml.MappingNode {
			name = node.Content[i].Value
			i++
		}
		value.Members = append(value.Members, literal.Member{Name: name, Value: valueOfYAML(node.Content[i])})
	}
	// Ruby's VCR writes a body as its encoding and its string.
	if text := value.Get("string"); text != nil && value.Get("encoding") != nil {
		return text
	}
	return value
}
