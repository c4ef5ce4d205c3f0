package soapui

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/placeholder"
)

// scope is something that holds properties: the project, a suite, a case or a
// properties step. SoapUI keeps their names apart, and a collection lets the
// nearest win, so a name that would hide another gets a number.
type scope struct {
	*project
	parent *scope
	kind   string // as in ${#TestCase#name}
	holder *collections.Folder
	// variables maps a property's name, in lower case as SoapUI matches it, to ours.
	variables map[string]string
	// taken holds our names in this folder.
	taken map[string]bool
	// test is the enclosing test case, if there is one.
	test *testCase
}

func (p *project) newScope(parent *scope, kind string, holder *collections.Folder) *scope {
	s := &scope{project: p, parent: parent, kind: kind, holder: holder, variables: map[string]string{}, taken: map[string]bool{}}
	if parent != nil && parent.holder == holder {
		s.taken, s.test = parent.taken, parent.test
	}
	return s
}

// variable returns our name for one of this scope's properties.
func (s *scope) variable(property string) string {
	key := strings.ToLower(property)
	if s.variables[key] == "" {
		s.variables[key] = s.unused(property)
	}
	return s.variables[key]
}

// unused returns a name that hides none in this scope or above.
func (s *scope) unused(hint string) string {
	for {
		name, above := imported.Unique(imported.Spell(hint), "_", s.taken), s.parent
		for above != nil && (above.holder == s.holder || !above.taken[name]) {
			above = above.parent
		}
		if above == nil {
			return name
		}
	}
}

// declare names the properties of source, so that they can refer to one another.
func (s *scope) declare(source *element) {
	for _, property := range source.all("properties", "property") {
		s.variable(property.word("name"))
	}
}

func (s *scope) define(source *element, where string) {
	s.declare(source)
	for _, property := range source.all("properties", "property") {
		imported.Define(&s.holder.Variables, s.variable(property.word("name")), s.propertyValue(property, where))
	}
}

// propertyValue takes a "${" in the middle of a credential for part of it.
func (s *scope) propertyValue(property *element, where string) string {
	value := property.text("value")
	if detect.IsSecretName(property.word("name")) && !strings.Contains(" "+value, " ${") && !strings.Contains(value, "${#") {
		return placeholder.Escape(value)
	}
	return s.expand(value, where)
}

// named returns the enclosing scope of a kind, or else the project's.
func (s *scope) named(kind string) *scope {
	for s.parent != nil && !strings.EqualFold(s.kind, kind) {
		s = s.parent
	}
	return s
}

// search finds a property that is given without its scope.
func (s *scope) search(property string) string {
	var scopes []*scope
	if s.test != nil {
		scopes = slices.Clone(s.test.propertySteps)
	}
	for above := s; above != nil; above = above.parent {
		scopes = append(scopes, above)
	}
	for _, candidate := range scopes {
		if name := candidate.variables[strings.ToLower(property)]; name != "" {
			return name
		}
	}
	return s.variable(property)
}

// expand rewrites ${...} as {{name}}, and escapes any {{name}} that was there.
func (s *scope) expand(text, where string) string {
	var b strings.Builder
	for {
		start := strings.Index(text, "${")
		end := closingBrace(text, start)
		if end < 0 {
			return b.String() + placeholder.Escape(text)
		}
		if before, escaped := strings.CutSuffix(text[:start], "$"); escaped {
			b.WriteString(placeholder.Escape(before + text[start:end+1]))
		} else {
			b.WriteString(placeholder.Escape(before) + s.expansion(text[start+2:end], where))
		}
		text = text[end+1:]
	}
}

func closingBrace(text string, start int) int {
	for i, depth := start, 0; start >= 0 && i < len(text); i++ {
		switch text[i] {
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

// expansion converts what is inside one ${...}.
func (s *scope) expansion(inner, where string) string {
	if code, ok := strings.CutPrefix(inner, "="); ok {
		return s.inlineScript(code, where)
	}
	scoped, isScoped := strings.CutPrefix(inner, "#")
	parts := strings.SplitN(scoped, "#", 3)
	switch {
	case strings.Contains(inner, "${"):
	case strings.HasPrefix(inner, "#["): // a path to another test case
	case len(parts) == 1:
		return imported.Ref(s.search(scoped))
	case isScoped && len(parts) == 2:
		return imported.Ref(s.named(parts[0]).variable(parts[1]))
	case !isScoped && s.test != nil:
		if name, ok := s.test.stepProperty(parts[0], parts[1], strings.Join(parts[2:], "")); ok {
			return imported.Ref(name)
		}
	}
	if len(parts) > 1 && !isScoped && !strings.Contains(inner, "${") && s.test.step(parts[0]) == nil {
		return s.hole(where, inner, fmt.Sprintf("a property of %q, which is not a step of this test case", parts[0]))
	}
	return s.hole(where, inner, "a property expansion that is nested, or reads part of a request or property")
}

func (s *scope) inlineScript(code, where string) string {
	if !s.inScript { // one that expands another could go on for ever
		s.inScript = true
		defer func() { s.inScript = false }()
		parsed := s.parse(code, where)
		if statements := slices.DeleteFunc(slices.Clone(parsed.Statements), script.Statement.IsInert); len(statements) == 1 {
			if value, ok := parsed.Value(statements[0].Expr); ok {
				return value
			}
		}
	}
	return s.hole(where, "="+code, "an inline Groovy expression")
}

// hole returns a variable without a value, which stops a request from being
// sent with a piece missing. The same expansion always gets the same one.
func (s *scope) hole(where, expansion, what string) string {
	if s.holes[expansion] == "" {
		s.holes[expansion] = imported.Unique("unconverted", "_", s.holeNames)
	}
	s.gaps = append(s.gaps, gap{s.holes[expansion], where, what})
	return imported.Ref(s.holes[expansion])
}
