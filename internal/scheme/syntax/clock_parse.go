package syntax

import (
	"strconv"
	"strings"
	"time"
)

// Parse is the inverse of Format: it returns the time of signing. It also takes
// the variants that real SDKs send: UTC for GMT, a one-digit day, and any
// fraction or zone in an ISO 8601 time.
func (c Clock) Parse(text string) (time.Time, bool) {
	var layouts []string
	switch c.Pattern {
	case HTTPDate:
		layouts = []string{"Mon, 2 Jan 2006 15:04:05 GMT", "Mon, 2 Jan 2006 15:04:05 UTC", "Mon, 2 Jan 2006 15:04:05 -0700"}
	case ISO8601, ISOMilli:
		layouts = []string{time.RFC3339}
	default:
		t, ok := c.scan(text)
		if utc, isZulu := strings.CutSuffix(text, "Z"); isZulu && strings.HasSuffix(c.Pattern, "%Z") {
			t, ok = c.scan(utc + "+00:00")
		}
		return t.Add(-c.Offset), ok
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil {
			return t.Add(-c.Offset - c.Zone).UTC(), true
		}
	}
	return time.Time{}, false
}

// scan cuts text into the pattern's fields, and leaves their meaning to package time.
func (c Clock) scan(text string) (time.Time, bool) {
	var layout, value, seconds string
	var fraction time.Duration
	// Every piece but %s has a fixed width, so %s gets what they leave.
	secondsWidth := len(text) - len(Clock{Pattern: c.Pattern}.Format(time.Unix(0, 0))) + len("0")
	for directive, literal := range c.Pieces() {
		width := len(literal)
		if directive == 's' {
			width = secondsWidth
		} else if directive != 0 {
			width = len(Clock{Pattern: "%" + string(directive)}.Format(time.Unix(0, 0)))
		}
		if width <= 0 || width > len(text) || !strings.HasPrefix(text, literal) {
			return time.Time{}, false
		}
		field := text[:width]
		text = text[width:]
		switch directive {
		case 0:
		case 's':
			seconds = field
		case 'L', 'f':
			micros, err := strconv.ParseUint((field + "000")[:6], 10, 32)
			if err != nil {
				return time.Time{}, false
			}
			fraction = time.Duration(micros) * time.Microsecond
		default:
			layout += goLayout(directive) + "|"
			value += field + "|"
		}
	}
	if seconds != "" {
		n, err := strconv.ParseUint(seconds, 10, 55)
		return time.Unix(int64(n), int64(fraction)).UTC(), err == nil && text == ""
	}
	t, err := time.ParseInLocation(layout, value, time.FixedZone("", int(c.Zone.Seconds())))
	return t.Add(fraction).UTC(), err == nil && text == ""
}
