package codegen

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/scheme/codegen/ir"
	"sigpost/internal/scheme/syntax"
)

// clock formats a time. A zone is a shift whose name is known already.
func (u *unit) clock(clock syntax.Clock, now ir.Expr) ir.Expr {
	exact := shifted(now, clock.Offset)
	local := shifted(now, clock.Offset+clock.Zone)
	switch {
	case clock.Pattern == syntax.Unix:
		return ir.Apply("unix", exact)
	case clock.Pattern == syntax.UnixMilli:
		return ir.Apply("unix_ms", exact)
	case clock.Pattern == syntax.HTTPDate && u.lang.Has("http_date"):
		return ir.Apply("http_date", local)
	case clock.Pattern == syntax.ISOMilli && u.lang.Has("iso8601_ms"):
		return ir.Apply("iso8601_ms", local)
	}
	var pieces []ir.Expr
	var pattern string
	flush := func() {
		if pattern != "" {
			pieces = append(pieces, &ir.Clock{Time: local, Pattern: pattern})
		}
		pattern = ""
	}
	for directive, literal := range clock.Pieces() {
		switch directive {
		case 0:
			pattern += strings.ReplaceAll(literal, "%", "%%")
		case 'z', 'Z':
			flush()
			pieces = append(pieces, ir.Literal(syntax.Clock{Pattern: "%" + string(directive), Zone: clock.Zone}.Format(time.Time{})))
		case 's':
			flush()
			pieces = append(pieces, ir.Apply("unix", exact))
		default:
			pattern += "%" + string(directive)
		}
	}
	flush()
	return ir.Cat(pieces...)
}

func shifted(now ir.Expr, by time.Duration) ir.Expr {
	switch {
	case by == 0:
		return now
	case by%time.Second == 0:
		return ir.Apply("add_seconds", now, ir.Number(by/time.Second))
	}
	return ir.Apply("add_milliseconds", now, ir.Number(by.Milliseconds()))
}

// parseClock returns the time of signing that a text gives.
func (f *function) parseClock(clock syntax.Clock, text ir.Expr, field string) ir.Expr {
	switch clock.Pattern {
	case syntax.Unix:
		return shifted(ir.Apply("from_unix", text), -clock.Offset)
	case syntax.UnixMilli:
		return shifted(ir.Apply("from_unix_ms", text), -clock.Offset)
	case syntax.UnixMicro:
		groups := f.let("digits", applyTo("match", text, "([0-9]+)[0-9]{3}", field))
		return shifted(ir.Apply("from_unix_ms", ir.Apply("group", groups, ir.Number(1))), -clock.Offset)
	case syntax.HTTPDate:
		return shifted(ir.Apply("from_http_date", text), -clock.Offset-clock.Zone)
	case syntax.ISO8601, syntax.ISOMilli:
		return shifted(ir.Apply("from_iso8601", text), -clock.Offset-clock.Zone)
	}
	return shifted(ir.Apply("from_iso8601", f.asISO8601(clock, text, field)), -clock.Offset)
}

// asISO8601 puts the fields of a time in the order that every language can read.
func (f *function) asISO8601(clock syntax.Clock, text ir.Expr, field string) ir.Expr {
	widths := map[byte]int{'Y': 4, 'm': 2, 'd': 2, 'H': 2, 'M': 2, 'S': 2, 'L': 3, 'f': 6}
	var pattern string
	index := map[byte]ir.Number{}
	count := ir.Number(0)
	for directive, literal := range clock.Pieces() {
		switch width, isDigits := widths[directive]; {
		case directive == 0:
			pattern += regexp.QuoteMeta(literal)
			continue
		case isDigits:
			pattern += "([0-9]{" + strconv.Itoa(width) + "})"
		case directive == 'Z':
			pattern += "(Z|[-+][0-9]{2}:[0-9]{2})"
		default:
			return f.refuse("a verifier of a time with %%%c in it", directive)
		}
		count++
		index[directive] = count
	}
	groups := f.let("digits", applyTo("match", text, pattern, field))
	zone := syntax.Clock{Pattern: "%Z", Zone: clock.Zone}.Format(time.Time{})
	var pieces []ir.Expr
	for directive, literal := range (syntax.Clock{Pattern: "%Y-%m-%dT%H:%M:%S%Z"}).Pieces() {
		missing := map[byte]string{0: literal, 'H': "00", 'M': "00", 'S': "00", 'Z': zone}
		if at, found := index[directive]; found {
			pieces = append(pieces, ir.Apply("group", groups, at))
		} else if text, optional := missing[directive]; optional {
			pieces = append(pieces, ir.Literal(text))
		} else {
			return f.refuse("a verifier of a time with no date in it")
		}
	}
	return ir.Cat(pieces...)
}

func (u *unit) nonce(shape syntax.Nonce) ir.Expr {
	if shape.Alphabet == "" {
		return ir.Apply("uuid")
	}
	return ir.Apply("random_text", ir.Literal(shape.Alphabet), ir.Number(shape.Length))
}
