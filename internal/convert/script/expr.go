package script

import (
	"strconv"
	"strings"
)

// Expr is a run of tokens: a statement, or a part of one.
type Expr []token

// Link is one step of a chain such as a.b(c)[0].
type Link struct {
	// Name is an identifier, or an index that is a number or a string.
	Name    string
	IsIndex bool // Name is a number in brackets
	IsCall  bool
	Args    []Expr
}

// Chain is a name followed by members, indexes and calls.
type Chain []Link

// String returns the tokens without the space between them.
func (e Expr) String() string {
	var b strings.Builder
	for _, t := range e {
		if t.kind == text || t.kind == template {
			b.WriteString(strconv.Quote(t.text))
		} else {
			b.WriteString(t.text)
		}
	}
	return b.String()
}

// Text returns the content of a lone string.
func (e Expr) Text() (string, bool) {
	if len(e) != 1 || e[0].kind != text {
		return "", false
	}
	return e[0].text, true
}

// Pattern returns a lone regular expression in Go's syntax.
func (e Expr) Pattern() (string, bool) {
	if len(e) != 1 || e[0].kind != pattern {
		return "", false
	}
	end := strings.LastIndex(e[0].text, "/")
	if end == 0 {
		return "", false
	}
	source := strings.ReplaceAll(e[0].text[1:end], `\/`, "/")
	if flags := strings.NewReplacer("g", "", "u", "", "y", "").Replace(e[0].text[end+1:]); flags != "" {
		source = "(?" + flags + ")" + source
	}
	return source, true
}

// Inside returns what lies in a pair of brackets that enclose all of e.
func (e Expr) Inside(opening string) (Expr, bool) {
	if len(e) < 2 || !e[0].is(opening) || e.closing(0) != len(e)-1 {
		return nil, false
	}
	return e[1 : len(e)-1], true
}

// closing returns the place of the bracket that closes the one at start, or -1.
func (e Expr) closing(start int) int {
	depth := 0
	for i := start; i < len(e); i++ {
		if depth += e[i].nesting(); depth == 0 {
			return i
		}
	}
	return -1
}

func (e Expr) depth() (deepest int) {
	depth := 0
	for _, t := range e {
		depth = max(0, depth+t.nesting())
		deepest = max(deepest, depth)
	}
	return deepest
}

func (t token) nesting() int {
	switch {
	case t.is("(", "[", "{"):
		return 1
	case t.is(")", "]", "}"):
		return -1
	}
	return 0
}

// Split cuts e at each of the operators that is outside all brackets.
func (e Expr) Split(operators ...string) []Expr {
	if len(e) == 0 {
		return nil
	}
	var parts []Expr
	depth, start := 0, 0
	for i, t := range e {
		if depth += t.nesting(); depth == 0 && t.is(operators...) {
			parts, start = append(parts, e[start:i]), i+1
		}
	}
	return append(parts, e[start:])
}

// Chain returns e as a chain, or nil if it is anything else.
func (e Expr) Chain() Chain {
	if len(e) > 1 && e[0].is("new", "await") {
		e = e[1:]
	}
	if len(e) == 0 || e[0].kind != word {
		return nil
	}
	chain := Chain{{Name: e[0].text}}
	for i := 1; i < len(e); i++ {
		if e[i].is(".", "?.") && i+1 < len(e) && e[i+1].kind == word {
			i++
			chain = append(chain, Link{Name: e[i].text})
			continue
		}
		end := e.closing(i)
		switch last := &chain[len(chain)-1]; {
		case end > i && e[i].is("(") && !last.IsCall:
			last.IsCall, last.Args = true, e[i+1:end].Split(",")
		case end == i+2 && e[i].is("[") && (e[i+1].kind == text || e[i+1].kind == number):
			chain = append(chain, Link{Name: e[i+1].text, IsIndex: e[i+1].kind == number})
		default:
			return nil
		}
		i = end
	}
	return chain
}

// Path returns the names joined by dots.
func (c Chain) Path() string {
	names := make([]string, len(c))
	for i, link := range c {
		names[i] = link.Name
	}
	return strings.Join(names, ".")
}

// Cut returns the links after a dotted path, and whether c starts with it.
func (c Chain) Cut(path string) (Chain, bool) {
	n := strings.Count(path, ".") + 1
	if len(c) < n || c[:n].Path() != path {
		return nil, false
	}
	return c[n:], true
}

// Last returns the final link, which is empty for an empty chain.
func (c Chain) Last() Link {
	if len(c) == 0 {
		return Link{}
	}
	return c[len(c)-1]
}

// Arg returns an argument of a call, or nil.
func (l Link) Arg(i int) Expr {
	if i >= len(l.Args) {
		return nil
	}
	return l.Args[i]
}

// Starts reports whether e begins with one of the dotted names.
func (e Expr) Starts(names ...string) bool {
	for _, name := range names {
		if n := 2*strings.Count(name, ".") + 1; len(e) >= n && e[:n].String() == name {
			return true
		}
	}
	return false
}
