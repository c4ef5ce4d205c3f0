package script

import (
	"slices"
	"strings"
)

// Named is a value that a script gives a name to, or reads by name.
type Named struct {
	Name string
	// Value is a literal, or holds {{name}} references.
	Value string
}

// Names returns the locals, object members and variables whose origin is known.
func (s *Script) Names() []Named {
	var names []Named
	add := func(name string, e Expr) {
		if value, ok := s.Value(firstChoice(e)); ok {
			names = append(names, Named{name, value})
		}
	}
	for _, statement := range s.Statements {
		if statement.Local != "" {
			add(statement.Local, statement.Expr)
		}
	}
	for i := 2; i+1 < len(s.tokens); i++ {
		if s.tokens[i].is(":") && s.tokens[i-2].is("{", "[", ",") {
			add(s.tokens[i-1].text, s.tokens[i+1:].memberValue())
		}
	}
	for call := range s.Calls() {
		if name, value, ok := s.Setting(call); ok {
			add(name, value)
		} else if name, ok := s.read(call, call.Last().Arg(0)); ok {
			names = append(names, Named{name, "{{" + name + "}}"})
		}
	}
	return names
}

// memberValue returns the start of e, up to the comma or bracket that ends a
// member of an object. A long one is of no interest.
func (e Expr) memberValue() Expr {
	const longest = 60
	depth := 0
	for i, t := range e[:min(len(e), longest)] {
		if depth += t.nesting(); depth < 0 || depth == 0 && t.is(",") {
			return e[:i]
		}
	}
	return nil
}

// firstChoice drops the fallbacks of a || b.
func firstChoice(e Expr) Expr {
	if choices := e.Split("||", "??", "?:"); len(choices) > 0 {
		return choices[0]
	}
	return e
}

// Key returns the origin of the key that the script gives to an HMAC.
func (s *Script) Key() (string, bool) {
	for call := range s.Calls() {
		var key Expr
		switch last := call.Last(); {
		case last.Name == "SecretKeySpec":
			key = last.Arg(0)
		case strings.HasPrefix(last.Name, "HmacSHA"), last.Name == "createHmac", last.Name == "importKey",
			strings.HasSuffix(call.Path(), "HMAC.create"):
			key = last.Arg(1)
		}
		s.fuel = maxSteps
		if origin, ok := s.origin(key); ok {
			return origin, true
		}
	}
	return "", false
}

// origin is like value, but looks through decoding and function parameters.
func (s *Script) origin(e Expr) (string, bool) {
	if e = firstChoice(e); len(e) == 0 || s.fuel < 0 {
		return "", false
	}
	if len(e) > 2 && e[0].kind == text && e[1].is(".") {
		e = e[:1]
	}
	chain := e.Chain()
	if len(chain) > 0 {
		if argument := s.argumentFor(chain[0].Name, e); argument != nil {
			s.fuel--
			return s.origin(argument)
		}
	}
	if value, ok := s.value(e); ok || len(chain) == 0 {
		return value, ok
	}
	for end := len(chain); end > 1; end-- {
		if name, ok := s.read(chain[:end], e); ok {
			return "{{" + name + "}}", true
		}
	}
	if last := chain.Last(); slices.Contains([]string{"parse", "decode", "from", "encode", "atob", "decodeBase64"}, last.Name) && last.Args != nil {
		return s.origin(last.Arg(0))
	}
	return s.origin(s.Assigned(chain[0].Name, e))
}

// argumentFor returns what is passed for a parameter of the function around e.
func (s *Script) argumentFor(parameter string, e Expr) Expr {
	for _, statement := range s.Statements {
		body := statement.Expr
		if len(body) == 0 || e[0].index < body[0].index || e[0].index > body[len(body)-1].index {
			continue
		}
		for _, head := range statement.Guards {
			function, position := declares(head, parameter)
			if position < 0 {
				continue
			}
			for call := range s.Calls() {
				if call.Last().Name == function {
					return call.Last().Arg(position)
				}
			}
		}
	}
	return nil
}

// declares returns the function that head declares and a parameter's place, or -1.
func declares(head Expr, parameter string) (function string, position int) {
	open := slices.IndexFunc(head, func(t token) bool { return t.is("(") })
	if open < 1 || head.closing(open) < 0 || head[0].is("if", "for", "while") {
		return "", -1
	}
	if function, _ = cutAssignment(head); function == "" {
		function = head[open-1].text
	}
	return function, slices.IndexFunc(head[open+1:head.closing(open)].Split(","), func(p Expr) bool {
		return len(p) > 0 && p[len(p)-1].is(parameter)
	})
}
