// Package script reads the JavaScript and Groovy in imported files, far enough
// to tell where a value comes from. It never runs them.
package script

import (
	"iter"
	"slices"
	"strconv"
	"strings"
)

// Language is a script's syntax.
type Language int

// The languages of Postman and SoapUI.
const (
	JavaScript Language = iota
	Groovy
)

// A script past these limits, such as a pasted library, is not looked into.
const (
	maxTokens  = 20_000
	maxNesting = 50
)

// Host connects a script to the variables of the tool that ran it.
type Host interface {
	// Variable returns the collection's name for the variable that owner holds.
	Variable(owner Chain, name string) string
	// Expand rewrites the tool's references in text as {{name}}.
	Expand(text string) string
}

// Script is a parsed script.
type Script struct {
	Statements []Statement
	// Code is the script in lower case, without comments and spacing.
	Code string

	language Language
	host     Host
	tokens   Expr
	locals   map[string][]Statement // the assignments to each name
	unread   bool
	fuel     int // steps left for the value being worked out
}

// Statement is a simple statement, or the head of a block.
type Statement struct {
	Line int
	// Local is the name that Expr is assigned to, if it is.
	Local string
	Expr  Expr
	// Guards holds the heads of the enclosing blocks, outermost first.
	Guards []Expr
	// Opens is whether a block follows.
	Opens bool
}

// Parse reads source. What it cannot make sense of becomes a statement that
// matches nothing.
func Parse(source string, language Language, host Host) *Script {
	s := &Script{language: language, host: host, tokens: scan(source, language), locals: map[string][]Statement{}}
	s.Code = strings.ToLower(s.tokens.String())
	if len(s.tokens) > maxTokens || s.tokens.depth() > maxNesting {
		s.Statements, s.tokens, s.unread = []Statement{{Line: 1}}, nil, true
		return s
	}
	s.splitStatements()
	return s
}

func (s *Script) splitStatements() {
	var guards []Expr
	start, depth := 0, 0
	flush := func(end, next int, opens bool) {
		s.add(s.tokens[start:end], guards, opens)
		start, depth = next, 0
	}
	for i, t := range s.tokens {
		if i > start && depth <= 0 && endsStatement(s.tokens[start:i], t) {
			flush(i, i, false)
		}
		switch {
		case t.is("{") && i > start && s.tokens[i-1].is(")", "=>", "else", "try", "finally", "do", "each"):
			head := s.tokens[start:i]
			flush(i, i+1, true)
			guards = append(slices.Clip(guards), head)
		case t.is("}") && depth <= 0:
			flush(i, i+1, false)
			guards = guards[:max(0, len(guards)-1)]
		case t.is(";") && depth <= 0:
			flush(i, i+1, false)
		default:
			depth += t.nesting()
		}
	}
	flush(len(s.tokens), 0, false)
}

// endsStatement reports whether a line break before next ends the statement.
func endsStatement(statement Expr, next token) bool {
	last := statement[len(statement)-1]
	if next.line == last.line || next.is(".", "?.", "+", "{", "||", "&&", "?", ":") {
		return false
	}
	isBareHead := statement[0].is("if", "for", "while") && statement.closing(1) == len(statement)-1 || last.is("else")
	return !isBareHead && (last.kind != symbol || last.is(")", "]", "}", "++", "*"))
}

func (s *Script) add(e Expr, guards []Expr, opens bool) {
	if !slices.ContainsFunc(e, func(t token) bool { return t.kind != symbol }) {
		return
	}
	parts := []Expr{e}
	if e[0].is("var", "let", "const") {
		parts = nil
		for _, declaration := range e[1:].Split(",") {
			if len(declaration) > 1 { // it has a value
				parts = append(parts, destructure(declaration)...)
			}
		}
	}
	for _, part := range parts {
		statement := Statement{Line: e[0].line, Expr: part, Guards: guards, Opens: opens}
		if name, value := cutAssignment(part); name != "" {
			statement.Local, statement.Expr = name, value
			s.locals[name] = append(s.locals[name], statement)
		}
		s.Statements = append(s.Statements, statement)
	}
}

// destructure spells "{a, b: c} = value" as "a = value.a" and "c = value.b".
func destructure(e Expr) []Expr {
	sides := e.Split("=")
	if len(sides) != 2 || len(sides[1]) == 0 {
		return []Expr{e}
	}
	members, ok := sides[0].Inside("{")
	if !ok || len(members)*len(sides[1]) > maxTokens {
		return []Expr{e}
	}
	var parts []Expr
	for _, member := range members.Split(",") {
		if len(member) != 1 && (len(member) != 3 || !member[1].is(":")) {
			return []Expr{e}
		}
		at := e[len(e)-1].index
		selector := Expr{{kind: symbol, text: ".", index: at}, {kind: word, text: member[0].text, index: at}}
		parts = append(parts, slices.Concat(member[len(member)-1:], e[len(sides[0]):], selector))
	}
	return parts
}

// cutAssignment reads "[type] name = value". The value of "name += more" is
// given with its operator, which makes it unknown.
func cutAssignment(e Expr) (name string, value Expr) {
	at := slices.IndexFunc(e, func(t token) bool { return t.kind != word && !t.is("[", "]") })
	switch {
	case at < 1 || at == len(e)-1 || e[at-1].kind != word || e[0].is("else"):
		return "", nil
	case e[at].is("="):
		return e[at-1].text, e[at+1:]
	case e[at].is("+="):
		return e[at-1].text, e[at:]
	}
	return "", nil
}

// Assigned returns what a local name holds where e is, or nil if that is not certain.
func (s *Script) Assigned(name string, e Expr) Expr {
	assignments := s.locals[name]
	if len(assignments) == 1 {
		return assignments[0].Expr
	}
	for _, a := range slices.Backward(assignments) {
		if len(e) == 0 || a.Expr[len(a.Expr)-1].index >= e[0].index {
			continue
		}
		if slices.ContainsFunc(a.Guards, func(head Expr) bool { return head[0].is("if", "else", "for", "while", "catch") }) {
			return nil
		}
		return a.Expr
	}
	return nil
}

// Calls yields every call in the script, however deeply it is nested, with the
// names that lead to it.
func (s *Script) Calls() iter.Seq[Chain] {
	return func(yield func(Chain) bool) {
		for i := 1; i < len(s.tokens); i++ {
			if !s.tokens[i].is("(") || s.tokens[i-1].kind != word {
				continue
			}
			start, end := i-1, s.tokens.closing(i)
			for start >= 2 && s.tokens[start-1].is(".") && s.tokens[start-2].kind == word {
				start -= 2
			}
			if end < 0 || end+1 < len(s.tokens) && s.tokens[end+1].is("{") {
				continue // a declaration
			}
			if !yield(s.tokens[start : end+1].Chain()) {
				return
			}
		}
	}
}

// Steers reports whether the script chooses which requests are sent.
func (s *Script) Steers() bool {
	return slices.ContainsFunc([]string{"nextrequest(", "skiprequest(", "gotostep", "runteststep", "setdisabled("},
		func(mark string) bool { return strings.Contains(s.Code, mark) })
}

// IsInert reports whether leaving the statement out changes no request.
func (st Statement) IsInert() bool {
	if len(st.Expr) == 0 {
		return false
	}
	chain := st.Expr.Chain()
	return st.Expr.Starts("import", "println", "log.info", "log.debug", "log.warn", "log.error") || len(st.Expr) == 2 && st.Expr[0].is("def") ||
		len(chain) > 0 && slices.Contains([]string{"console", "log", "require"}, chain[0].Name)
}

// Convert offers each statement that has an effect of its own, and names the
// lines of those that were declined, such as "lines 2, 5-7". If none is taken,
// it names them all.
func (s *Script) Convert(take func(Statement) bool) (lost string) {
	if s.unread {
		return "all of it, since it is too large or too deeply nested to read"
	}
	var all, declined []int
	taken := false
	for _, st := range s.Statements {
		switch all = append(all, st.Line); {
		case st.IsInert(), st.Local != "", st.Opens && st.Expr.Starts("pm.test", "if", "else", "try", "catch", "finally"):
		case take(st):
			taken = true
		default:
			declined = append(declined, st.Line)
		}
	}
	if !taken {
		declined = all
	}
	if len(declined) == 0 {
		return ""
	}
	return lines(declined)
}

func lines(numbers []int) string {
	numbers = slices.Compact(numbers)
	var spans []string
	for i := 0; i < len(numbers); i++ {
		span, start := strconv.Itoa(numbers[i]), i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > start {
			span += "-" + strconv.Itoa(numbers[i])
		}
		spans = append(spans, span)
	}
	if len(numbers) == 1 {
		return "line " + spans[0]
	}
	return "lines " + strings.Join(spans, ", ")
}
