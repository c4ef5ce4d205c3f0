package soapui

import (
	"fmt"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/groovy"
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
	// declared names the properties as the file does, in order.
	declared []string
	// inheritedProfile names the authorisation that its requests may inherit.
	inheritedProfile string
	handlerScripts   map[*element]*groovyScript
	// test is the enclosing test case, if there is one.
	test *testCase
}

func (p *project) newScope(parent *scope, kind string, holder *collections.Folder) *scope {
	s := &scope{
		project:        p,
		parent:         parent,
		kind:           kind,
		holder:         holder,
		variables:      map[string]string{},
		taken:          map[string]bool{},
		handlerScripts: map[*element]*groovyScript{},
	}
	if parent != nil && parent.holder == holder {
		s.taken = parent.taken
		s.test = parent.test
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
		name := imported.Unique(imported.Spell(hint), "_", s.taken)
		above := s.parent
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
	s.declared = nil
	for _, property := range source.all("properties", "property") {
		s.declared = append(s.declared, property.word("name"))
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

func inheritedProfile(source *element, parent *scope) string {
	own := source.word("environmentSpec", "entry", "authProfile")
	if (own == "" || own == "Inherit From Parent") && parent != nil {
		return parent.inheritedProfile
	}
	return own
}

// visible returns the scopes in which ${name} looks, in order.
func (s *scope) visible() []*scope {
	var scopes []*scope
	if s.test != nil {
		scopes = append([]*scope{s.test.context}, s.test.propertySteps...)
	}
	for above := s; above != nil; above = above.parent {
		scopes = append(scopes, above)
	}
	return scopes
}

// context returns the scope of what scripts put in the context.
func (s *scope) context() *scope {
	if s.test == nil {
		return s
	}
	return s.test.context
}

// inContext returns the variable for context.name, which also finds those of properties steps.
func (s *scope) inContext(property string) string {
	for _, candidate := range s.visible() {
		if name := candidate.variables[strings.ToLower(property)]; name != "" && candidate.kind == "" {
			return name
		}
	}
	return s.context().variable(property)
}

// savedValue returns the value that a variable has in the file.
func (s *scope) savedValue(name string) string {
	for above := s; above != nil; above = above.parent {
		if value, found := imported.Lookup(above.holder.Variables, name); found {
			return value
		}
	}
	return ""
}

// search finds a property that is given without its scope.
func (s *scope) search(property string) string {
	for _, candidate := range s.visible() {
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
		start, end := groovy.NextExpansion(text)
		if end == 0 {
			return b.String() + placeholder.Escape(text)
		}
		if before, escaped := strings.CutSuffix(text[:start], "$"); escaped {
			b.WriteString(placeholder.Escape(before + text[start:end]))
		} else {
			b.WriteString(placeholder.Escape(before) + s.expansion(text[start+2:end-1], where))
		}
		text = text[end:]
	}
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
		if text, ok := s.test.stepProperty(parts[0], parts[1], strings.Join(parts[2:], ""), ""); ok {
			return text
		}
	}
	if len(parts) > 1 && !isScoped && !strings.Contains(inner, "${") && s.test.step(parts[0]) == nil {
		return s.hole(inner, fmt.Sprintf("a property of %q, which is not a step of this test case", parts[0]))
	}
	return s.hole(inner, "a property expansion that could not be converted")
}

// hole returns a variable without a value. A request that uses one is held back.
// The same expansion always gets the same one.
func (s *scope) hole(expansion, what string) string {
	if s.holes[expansion] == "" {
		name := s.named("Project").unused("unconverted")
		s.holes[expansion] = name
		s.gaps[name] = fmt.Sprintf("%s, now the variable %s: ${%.200s}", what, name, script.WithoutSecrets(expansion, script.Groovy))
	}
	return imported.Ref(s.holes[expansion])
}
