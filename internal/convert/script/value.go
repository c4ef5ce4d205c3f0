package script

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/text/placeholder"
)

// Limits on working out one value, which may refer to others many times over.
const (
	maxSteps = 200
	maxValue = 1 << 20
)

type dynamic struct {
	code *regexp.Regexp
	name string
}

var dynamics = sync.OnceValue(func() []dynamic {
	const now = `(Date\.now\(\)|\(?newDate\(\)\)?\.getTime\(\)|moment\(\)\.valueOf\(\))`
	whole := func(code string) *regexp.Regexp { return regexp.MustCompile(`^(` + code + `)(\.toString\(\))?$`) }
	return []dynamic{
		{whole(now), "$timestampMs"},
		{whole(`Math\.(floor|round)\(` + now + `/1000\)|moment\(\)\.unix\(\)`), "$timestamp"},
		{whole(`\(?newDate\(\)\)?\.toISOString\(\)|moment\(\)\.toISOString\(\)`), "$isoTimestamp"},
		{whole(`moment\(\)\.format\("YYYY-MM-DD"\)`), "$date"},
		{whole(`crypto\.randomUUID\(\)|(uuid|require\("uuid"\))(\.v4)?\(\)|uuidv4\(\)`), "$uuid"},
	}
})

var interpolation = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\$\{[^{}]*\}|\$[A-Za-z_]\w*`) })

// Value returns e as text with {{name}} references, if it is built only from
// literals, the host's variables, the time and random IDs.
func (s *Script) Value(e Expr) (string, bool) {
	s.fuel = maxSteps
	return s.value(e)
}

func (s *Script) value(e Expr) (string, bool) {
	if s.fuel--; s.fuel < 0 || len(e) == 0 {
		return "", false
	}
	if inner, ok := e.Inside("("); ok {
		return s.value(inner)
	}
	if choices := e.Split("||"); len(choices) > 1 { // the same variable, from several scopes
		first, ok := s.value(choices[0])
		return first, ok && !slices.ContainsFunc(choices[1:], func(other Expr) bool {
			value, known := s.value(other)
			return !known || value != first && value != ""
		})
	}
	if terms := e.Split("+"); len(terms) > 1 {
		return s.join(terms)
	}
	code := e.String()
	for _, d := range dynamics() {
		if d.code.MatchString(code) {
			return "{{" + d.name + "}}", true
		}
	}
	switch t := e[len(e)-1]; {
	case len(e) == 1 && t.kind == text && s.language == Groovy && !strings.Contains(t.text, "${#"):
		return placeholder.Escape(t.text), true // a key may well hold "${" by chance
	case len(e) == 1 && t.kind == text:
		return s.host.Expand(t.text), true
	case len(e) == 1 && t.kind == template:
		return s.interpolate(t)
	case len(e) == 1 && t.is("true", "false", "null"), t.kind == number && (len(e) == 1 || len(e) == 2 && e[0].is("-")):
		return code, true
	}
	return s.chainValue(e.Chain(), e)
}

// join concatenates terms. Without a string among them, + may be arithmetic.
func (s *Script) join(terms []Expr) (string, bool) {
	joined := ""
	for _, term := range terms {
		value, ok := s.value(term)
		if joined += value; !ok || len(joined) > maxValue {
			return "", false
		}
	}
	return joined, slices.ContainsFunc(terms[:2], func(e Expr) bool { return e[0].kind == text || e[0].kind == template })
}

func (s *Script) interpolate(t token) (string, bool) {
	known := true
	value := interpolation().ReplaceAllStringFunc(t.text, func(match string) string {
		if s.language == JavaScript && match[1] != '{' {
			return match
		}
		inner := scan(strings.Trim(match, "${}"), s.language)
		for i := range inner {
			inner[i].index = t.index
		}
		value, ok := s.value(inner)
		known = known && ok
		return value
	})
	return value, known && len(value) <= maxValue
}

func (s *Script) chainValue(chain Chain, at Expr) (string, bool) {
	for len(chain) > 1 && slices.Contains([]string{"toString", "trim"}, chain.Last().Name) && len(chain.Last().Args) == 0 {
		chain = chain[:len(chain)-1]
	}
	last := chain.Last()
	switch path := chain.Path(); {
	case len(chain) == 1 && !last.IsCall:
		return s.value(s.Assigned(last.Name, at))
	case path == "String" || path == "String.valueOf" || last.Name == "replaceIn":
		return s.value(last.Arg(0))
	case path == "context.expand" && len(last.Arg(0)) == 1 && last.Arg(0)[0].kind != word:
		return s.host.Expand(last.Arg(0)[0].text), true
	}
	if name, ok := s.read(chain, at); ok {
		return "{{" + name + "}}", true
	}
	return s.value(s.member(chain, at))
}

// member returns what name.key holds, if name is a local given an object literal.
func (s *Script) member(chain Chain, at Expr) Expr {
	if len(chain) != 2 || chain[1].IsCall {
		return nil
	}
	object := s.Assigned(chain[0].Name, at)
	members, ok := object.Inside("{")
	if !ok {
		members, _ = object.Inside("[") // Groovy's
	}
	for _, member := range members.Split(",") {
		if len(member) > 2 && member[0].text == chain[1].Name && member[1].is(":") {
			return member[2:]
		}
	}
	return nil
}

// read returns the variable that a chain reads.
func (s *Script) read(chain Chain, at Expr) (string, bool) {
	if len(chain) < 2 {
		return "", false
	}
	owner, last := chain[:len(chain)-1], chain.Last()
	if !last.IsCall && slices.Contains([]string{"environment", "globals", "data"}, owner.Path()) && s.locals[owner.Path()] == nil {
		return s.host.Variable(owner, last.Name), true
	}
	name, named := last.Arg(0).Text()
	if owner = s.expandOwner(owner, at); named && accesses(owner, last.Name, "get") {
		return s.host.Variable(owner, name), true
	}
	return "", false
}

// expandOwner replaces a local that stands for a store of variables.
func (s *Script) expandOwner(owner Chain, at Expr) Chain {
	if assigned := s.Assigned(owner[0].Name, at).Chain(); assigned != nil {
		return append(assigned, owner[1:]...)
	}
	return owner
}

// accesses reports whether a method gets or sets one of the host's variables.
func accesses(owner Chain, method, verb string) bool {
	what, ok := strings.CutPrefix(method, verb)
	stores := []string{"pm.environment", "pm.variables", "pm.globals", "pm.collectionVariables", "pm.iterationData", "pm.vault"}
	return ok && (what == "" && slices.Contains(stores, owner.Path()) || what == "Property" && owner.Path() == "context" ||
		slices.Contains([]string{"EnvironmentVariable", "GlobalVariable", "PropertyValue"}, what))
}

// Setting returns the variable that a call sets, and the value it is given.
func (s *Script) Setting(chain Chain) (name string, value Expr, ok bool) {
	last := chain.Last()
	name, named := last.Arg(0).Text()
	if len(chain) < 2 || len(last.Args) != 2 || !named {
		return "", nil, false
	}
	owner := s.expandOwner(chain[:len(chain)-1], last.Args[0])
	if !accesses(owner, last.Name, "set") {
		return "", nil, false
	}
	return s.host.Variable(owner, name), last.Args[1], true
}

// HeaderSetting returns the request header that a call sets, and its value.
func HeaderSetting(chain Chain) (name string, value Expr, ok bool) {
	last := chain.Last()
	methods := []string{"pm.request.headers.add", "pm.request.headers.upsert", "pm.request.addHeader", "pm.request.upsertHeader"}
	if !slices.Contains(methods, chain.Path()) {
		return "", nil, false
	}
	if len(last.Args) == 2 {
		name, ok = last.Args[0].Text()
		return name, last.Args[1], ok
	}
	object, _ := last.Arg(0).Inside("{")
	for _, member := range object.Split(",") {
		switch {
		case len(member) < 3:
		case member[0].text == "key" || member[0].text == "name":
			name, ok = member[2:].Text()
		case member[0].text == "value":
			value = member[2:]
		}
	}
	return name, value, ok
}
