package syntax

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"
)

// Clock is the time of signing as text: "now | add('2m') | unix" is one Clock.
type Clock struct {
	// Pattern is text with % directives; see [Clock.Pieces].
	Pattern string
	Offset  time.Duration
	// Zone is the distance from UTC.
	Zone time.Duration
	// Name is set on a second clock, which a sender may read at another moment.
	Name string
	// Deadline is set on a time after which the message is void. The sender chooses it.
	Deadline bool
}

// Main reports whether c tells the time of signing itself.
func (c Clock) Main() bool { return c.Name == "" && !c.Deadline }

// The patterns that have names in the language.
const (
	Unix      = "%s"
	UnixMilli = "%s%L"
	UnixMicro = "%s%f"
	ISO8601   = "%Y-%m-%dT%H:%M:%SZ"
	ISOMilli  = "%Y-%m-%dT%H:%M:%S.%LZ"
	HTTPDate  = "%a, %d %b %Y %H:%M:%S GMT"
)

var namedPatterns = [...]struct{ name, pattern, does string }{
	{"unix", Unix, "Unix seconds"},
	{"unix_ms", UnixMilli, "Unix milliseconds"},
	{"unix_us", UnixMicro, "Unix microseconds"},
	{"iso8601", ISO8601, "ISO 8601"},
	{"iso8601_ms", ISOMilli, "ISO 8601 with milliseconds"},
	{"http_date", HTTPDate, "an HTTP date"},
}

// directives are the letters that may follow a %, finest first: microseconds,
// milliseconds, Unix seconds, second, minute, hour, day, weekday name, month,
// month name, year, and the zone as +0800 or +08:00.
const directives = "fLsSMHdambYzZ"

// Pieces yields the pattern in order: a directive's letter and "", or 0 and
// literal text.
func (c Clock) Pieces() iter.Seq2[byte, string] {
	return func(yield func(byte, string) bool) {
		for rest := c.Pattern; rest != ""; {
			var directive byte
			literal, _, _ := strings.Cut(rest, "%")
			size := len(literal)
			switch {
			case size > 0:
			case len(rest) == 1:
				directive = '%' // dangling: check refuses it
				size = 1
			case rest[1] == '%':
				literal = "%"
				size = 2
			default:
				directive = rest[1]
				size = 2
			}
			if !yield(directive, literal) {
				return
			}
			rest = rest[size:]
		}
	}
}

func (c Clock) check() error {
	for directive, literal := range c.Pieces() {
		if literal == "" && strings.IndexByte(directives, directive) < 0 {
			return fmt.Errorf("unknown time directive %%%c; use %%Y %%m %%d %%H %%M %%S %%L %%f %%s %%a %%b %%z %%Z or %%%%", directive)
		}
	}
	return nil
}

// Coarseness orders clocks: the lower, the more of the time one tells.
func (c Clock) Coarseness() int {
	finest := len(directives)
	for directive := range c.Pieces() {
		if directive != 0 {
			finest = min(finest, strings.IndexByte(directives, directive))
		}
	}
	return finest
}

func (c Clock) describe() string {
	text := "now"
	if c.Offset != 0 {
		text += fmt.Sprintf(" %+gs", c.Offset.Seconds())
	}
	if c.Zone != 0 {
		text += " at UTC" + Clock{Pattern: "%Z", Zone: c.Zone}.Format(time.Time{})
	}
	for _, named := range namedPatterns {
		if named.pattern == c.Pattern {
			return text + " as " + named.does
		}
	}
	return text + " as " + c.Pattern
}

func goLayout(directive byte) string {
	const letters = "YmdHMSabzZ"
	return [...]string{"2006", "01", "02", "15", "04", "05", "Mon", "Jan", "-0700", "-07:00"}[strings.IndexByte(letters, directive)]
}

// Format writes the time of signing.
func (c Clock) Format(now time.Time) string {
	t := now.Add(c.Offset).UTC()
	if c.Zone != 0 {
		t = t.In(time.FixedZone("", int(c.Zone.Seconds())))
	}
	out := make([]byte, 0, 64)
	if c.Pattern == HTTPDate {
		return string(t.AppendFormat(out, "Mon, 02 Jan 2006 15:04:05 GMT"))
	}
	for directive, literal := range c.Pieces() {
		switch directive {
		case 0:
			out = append(out, literal...)
		case 's':
			out = strconv.AppendInt(out, t.Unix(), 10)
		case 'L':
			out = fmt.Appendf(out, "%03d", t.Nanosecond()/1e6)
		case 'f':
			out = fmt.Appendf(out, "%06d", t.Nanosecond()/1e3)
		default:
			out = t.AppendFormat(out, goLayout(directive))
		}
	}
	return string(out)
}
