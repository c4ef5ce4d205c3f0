package literal

import (
	"strconv"
	"strings"
)

type parser struct {
	text       string
	at, depth  int
	powerShell bool
	// php is set once a key is followed by =>. In single quotes, \n is then two characters.
	php bool
}

func (p *parser) rest() string { return p.text[p.at:] }

func (p *parser) peek() byte {
	if p.at >= len(p.text) {
		return 0
	}
	return p.text[p.at]
}

func (p *parser) take(prefix string) bool {
	found := strings.HasPrefix(p.rest(), prefix)
	if found {
		p.at += len(prefix)
	}
	return found
}

func (p *parser) skip(characters string) {
	p.at = len(p.text) - len(strings.TrimLeft(p.rest(), characters))
}

func (p *parser) skipTo(characters string) {
	end := strings.IndexAny(p.rest(), characters)
	if end < 0 {
		end = len(p.rest())
	}
	p.at += end
}

func (p *parser) skipBlankAndComments(also string) {
	for {
		p.skip(" \t\r\n\u00a0" + also)
		if !p.take("//") && !p.take("# ") {
			return
		}
		p.skipTo("\n")
	}
}

// value reads one value. A word that may be a key ends at a colon or an equals sign.
func (p *parser) value(mayBeKey bool) *Value {
	if p.depth >= maxDepth {
		return nil
	}
	p.depth++
	defer func() { p.depth-- }()
	p.skipBlankAndComments("")
	start := p.at
	var v *Value
	switch {
	case p.atString():
		v = p.joinedStrings()
	case p.take("@{"), p.take("{"):
		v = p.list('}')
	case p.take("["):
		v = p.bracketed(mayBeKey)
	case p.take("@("), p.take("("):
		v = p.list(')')
		if v != nil && len(v.Members) == 1 && v.Members[0].Name == "" {
			v = v.Members[0].Value
		}
	default:
		v = p.word(mayBeKey)
	}
	if v != nil {
		v.Source = p.text[start:p.at]
	}
	return v
}

// bracketed reads a list, or a type in brackets and the value that follows it.
func (p *parser) bracketed(mayBeKey bool) *Value {
	v := p.list(']')
	if v != nil && (strings.HasPrefix(p.rest(), " {") || p.powerShell && p.take("::")) {
		return p.value(mayBeKey)
	}
	return v
}

func (p *parser) list(closer byte) *Value {
	list := &Value{Kind: List}
	for {
		p.skipBlankAndComments(",;")
		if p.take(string(closer)) {
			return list
		}
		member := p.member()
		if member.Value == nil {
			return nil
		}
		list.add(member)
	}
}

// add drops the name of a member that PHP has only numbered.
func (v *Value) add(member Member) {
	if member.Name == strconv.Itoa(len(v.Members)) {
		member.Name = ""
	}
	v.Members = append(v.Members, member)
}

func (p *parser) member() Member {
	start := p.at
	member := Member{Value: p.value(true)}
	if member.Value == nil {
		return member
	}
	p.skip(" \t")
	if arrow := p.take("=>"); arrow || p.take(":") || p.take("=") {
		p.php = p.php || arrow
		member.Name = member.Value.Scalar()
		if member.Value.Kind == Word {
			member.Name = strings.TrimPrefix(member.Name, ":") // a Ruby symbol
		}
		start = p.at
		member.Value = p.value(false)
	}
	if member.Value != nil {
		member.Value = p.finishExpression(member.Value, start)
	}
	return member
}

// finishExpression reads on to the end of a member. If more is done to v there,
// the result is not known.
func (p *parser) finishExpression(v *Value, start int) *Value {
	for {
		p.skip(" \t\r")
		rest := p.rest()
		if rest == "" {
			return nil
		}
		if strings.IndexByte(",;\n)]}", rest[0]) >= 0 || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "# ") {
			return v
		}
		more := p.value(false)
		if more == nil {
			return nil
		}
		if more.Text != ".encode" {
			source := strings.TrimSpace(p.text[start:p.at])
			v = &Value{Kind: Word, Text: source, Source: source}
		}
	}
}

// word reads a name, a number or a call. A name before a bracket is the type of
// what follows, as in Headers { … }.
func (p *parser) word(mayBeKey bool) *Value {
	start := p.at
	ends := ",;\n()[]{}\"'"
	if mayBeKey {
		p.take(":")
		ends += ":="
	}
	p.skipTo(ends)
	name := strings.TrimSpace(p.text[start:p.at])
	if p.at == start {
		return nil
	}
	switch {
	case p.take("("):
		return p.call(strings.TrimPrefix(name, "new "), mayBeKey)
	case p.peek() == '{', strings.HasPrefix(p.text[p.at-1:], " ["):
		return p.value(mayBeKey)
	}
	return &Value{Kind: Word, Text: name}
}

func (p *parser) call(name string, mayBeKey bool) *Value {
	call := p.list(')')
	switch {
	case call == nil, strings.EqualFold(name, "array"):
	case strings.HasPrefix(p.rest(), " {"): // as in Map(2) { … }
		return p.value(mayBeKey)
	default:
		call.Kind = Call
		call.Text = name
	}
	return call
}
