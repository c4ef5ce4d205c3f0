package groovy

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
)

var specifier = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`%(?:(\d{1,3})\$)?([-#+ 0,<]*)(\d{0,6})(?:\.(\d{1,3}))?([tT]?.?)`)
})

// directive is one % of a format.
type directive struct {
	flags, verb      string
	width, precision int
}

// format is Java's String.format.
func (m *machine) format(pattern string, args []value) string {
	var out builder
	from, next, current := 0, 0, -1
	for _, at := range specifier().FindAllStringSubmatchIndex(pattern, -1) {
		group := func(n int) string { return pattern[max(at[2*n], 0):max(at[2*n+1], 0)] }
		out.add(m, pattern[from:at[0]])
		from = at[1]
		d := directive{flags: group(2), verb: group(5), precision: -1}
		d.width, _ = strconv.Atoi(group(3))
		if group(4) != "" {
			d.precision, _ = strconv.Atoi(group(4))
		}
		switch position, _ := strconv.Atoi(group(1)); {
		case d.verb == "%":
			out.add(m, "%")
			continue
		case d.verb == "n":
			out.add(m, "\n")
			continue
		case position > 0:
			current = position - 1
		case !strings.Contains(d.flags, "<"):
			current = next
			next++
		}
		if current < 0 || current >= len(args) {
			m.throw("MissingFormatArgumentException", "")
		}
		out.add(m, m.widen(d, m.formatOne(d, args[current])))
	}
	return string(out.text) + pattern[from:]
}

func (m *machine) widen(d directive, text string) string {
	switch {
	case strings.Contains(d.flags, "-"):
		return text + m.pad(text, d.width, " ")
	case strings.Contains(d.flags, "0"):
		digits := strings.TrimLeft(text, "+-")
		return text[:len(text)-len(digits)] + m.pad(text, d.width, "0") + digits
	}
	return m.pad(text, d.width, " ") + text
}

func (m *machine) formatOne(d directive, v value) string {
	switch {
	case d.verb == "S" || d.verb == "X":
		d.verb = strings.ToLower(d.verb)
		return strings.ToUpper(m.formatOne(d, v))
	case d.verb == "s" && d.precision >= 0:
		return m.show(m.method(m.show(v), "take", int32(d.precision)))
	case d.verb == "s" || v == nil:
		return m.show(v)
	case d.verb == "b":
		return m.show(v != false)
	case d.verb == "c":
		return string(rune(m.toLong(asCharacter(v))))
	case len(d.verb) == 2 && d.verb[0] == 't':
		return m.formatTimePart(d.verb[1], m.toMoment(v))
	case rankOf(v) == notNumber || (d.verb == "f") != (rankOf(v) > rankBig):
		m.throw("IllegalFormatConversionException", "%%%s of %s", d.verb, typeName(v))
	}
	return m.formatNumber(d, v)
}

func (m *machine) formatNumber(d directive, v value) string {
	var text string
	switch d.verb {
	case "d":
		text = m.show(v)
	case "f":
		if d.precision < 0 {
			d.precision = 6
		}
		text = m.rescale(m.toDecimal(v), d.precision, "HALF_UP").plain()
	case "x":
		text = m.toBig(v).Text(16)
		if rankOf(v) != rankBig {
			text = strconv.FormatUint(unsigned(m.toLong(v), typeName(v)), 16)
		}
	}
	if text == "" || strings.ContainsAny(d.flags, "# ") {
		m.lacks("the format %%%s%s", d.flags, d.verb)
	}
	digits, isNegative := strings.CutPrefix(text, "-")
	if whole, fraction, _ := strings.Cut(digits, "."); strings.Contains(d.flags, ",") {
		digits = strings.TrimSuffix(grouped(whole)+"."+fraction, ".")
	}
	switch {
	case isNegative:
		return "-" + digits
	case strings.Contains(d.flags, "+"):
		return "+" + digits
	}
	return digits
}

func (m *machine) formatTimePart(letter byte, t *moment) string {
	const patterns = " Y yyyy y yy m MM d dd H HH M mm S ss L SSS F yyyy-MM-dd T HH:mm:ss z Z b MMM a EEE "
	switch letter {
	case 's':
		return m.show(t.Unix())
	case 'Q':
		return m.show(t.UnixMilli())
	}
	fields := strings.Fields(patterns)
	for i := 0; i < len(fields); i += 2 {
		if fields[i][0] == letter {
			return m.formatTime(t.Time, fields[i+1], false)
		}
	}
	m.lacks("the format %%t%c", letter)
	return ""
}

// newFormatter is java.util.Formatter, which gathers what it formats.
func newFormatter(into *builder) value {
	formatter := &helper{class: "Formatter"}
	formatter.methods = func(c *call) value {
		switch c.name {
		case "format":
			into.add(c.machine, c.show(c.onStringClass()))
			return formatter
		case "toString", "close", "flush":
			return into.invoke(c)
		}
		return unknown
	}
	return formatter
}
