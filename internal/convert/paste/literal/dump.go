package literal

import (
	"strconv"
	"strings"
)

// startsDump reports whether text starts as PHP's print_r or var_dump prints an array.
func startsDump(text string) bool {
	first, rest, _ := strings.Cut(text[:min(len(text), 400)], "\n")
	first = strings.TrimSpace(first)
	if first == "Array" || strings.HasSuffix(first, " Object") {
		return strings.HasPrefix(strings.TrimSpace(rest), "(")
	}
	return strings.HasSuffix(first, ") {") && (strings.HasPrefix(first, "array(") || strings.HasPrefix(first, "object("))
}

func readDump(text string) (*Value, int) {
	p := parser{text: text}
	return p.dump(), p.at
}

func (p *parser) dump() *Value {
	if p.depth >= maxDepth {
		return nil
	}
	p.depth++
	defer func() { p.depth-- }()
	start := p.at
	p.skipTo("\n")
	p.skip(" \t\r\n")
	printed := p.take("(")
	list := &Value{Kind: List}
	for {
		p.skip(" \t\r\n")
		if p.take(")") || p.take("}") {
			list.Source = p.text[start:p.at]
			return list
		}
		member := p.dumpMember(printed)
		if member.Value == nil {
			return nil
		}
		list.add(member)
	}
}

func (p *parser) dumpMember(printed bool) Member {
	if !p.take("[") {
		return Member{}
	}
	start := p.at
	p.skipTo("]\n")
	name, _, _ := strings.Cut(p.text[start:p.at], ":") // a property has its visibility there
	member := Member{Name: strings.Trim(name, `"`)}
	p.skip("] ")
	if !p.take("=>") {
		return Member{}
	}
	if printed {
		p.take(" ")
	} else {
		p.skip(" \t\r\n")
	}
	switch {
	case startsDump(p.rest()):
		member.Value = p.dump()
	case printed:
		member.Value = p.printedText()
	default:
		member.Value = p.dumpedScalar()
	}
	return member
}

// printedText reads a value of print_r, which has no quotes and may have many lines.
func (p *parser) printedText() *Value {
	start := p.at
	p.skipTo("\n")
	for p.at < len(p.text) {
		line, _, _ := strings.Cut(p.rest()[1:], "\n")
		trimmed := strings.TrimSpace(line)
		if trimmed == ")" || strings.HasPrefix(trimmed, "[") && strings.Contains(trimmed, "] =>") {
			break
		}
		p.at += 1 + len(line)
	}
	text := strings.TrimSuffix(p.text[start:p.at], "\r")
	return &Value{Kind: Text, Text: text, Source: text}
}

// dumpedScalar reads a value of var_dump, such as string(2) "ab" or int(3).
func (p *parser) dumpedScalar() *Value {
	start := p.at
	p.skipTo("\r\n")
	line := p.text[start:p.at]
	kind, rest, _ := strings.Cut(line, "(")
	inner, _, _ := strings.Cut(rest, ")")
	if kind != "string" {
		return &Value{Kind: Word, Text: inner, Source: line}
	}
	from := start + len(`string() "`) + len(inner)
	size, err := strconv.Atoi(inner)
	if err == nil && size >= 0 && size < len(p.text)-from && p.text[from+size] == '"' {
		p.at = from + size + 1
	}
	if from >= p.at {
		return nil
	}
	return &Value{Kind: Text, Text: p.text[from : p.at-1], Source: p.text[start:p.at]}
}
