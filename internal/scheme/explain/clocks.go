package explain

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"sigpost/internal/scheme/syntax"
)

// farthestShift bounds how far from the present a time in a text can be.
const farthestShift = 400 * 24 * time.Hour

// clocks returns the terms that tell the time, shifted as far as any time in the
// sample's text is.
func (c *catalog) clocks(s sample) []*Term {
	terms := c.family("now", func() []*Term { return clockTerms(0) })
	for _, shift := range shiftsIn(s.text, s.Time) {
		terms = append(terms[:len(terms):len(terms)], c.family("now"+shift.String(), func() []*Term { return clockTerms(shift) })...)
	}
	return terms
}

// ClockTerm returns the term that tells the time.
func ClockTerm(clock syntax.Clock) *Term {
	t := source(FromClock, "", "time", func(o *Observation) string { return clock.Format(o.Time) })
	t.Clock = clock
	t.chance = true
	if clock.Offset != 0 {
		t.cost++
	}
	return t
}

func clockTerms(shift time.Duration) []*Term {
	patterns := []string{
		syntax.Unix, syntax.UnixMilli, syntax.ISO8601, syntax.ISOMilli, syntax.HTTPDate,
		"%Y", "%m", "%d", "%H", "%M", "%S", "%L", "%a", "%b",
	}
	var terms []*Term
	for _, pattern := range patterns {
		terms = append(terms, ClockTerm(syntax.Clock{Pattern: pattern, Offset: shift}))
	}
	for _, t := range terms[6:11] {
		terms = append(terms, t.Then(call("trim_prefix", "0")))
	}
	return append(terms, each(terms[2:6], calls("url_encode"), calls("lower"), form{call("last", "2")})...)
}

var writtenTime = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`20\d\d(?:\D?\d\d){2}(?:(?:\D|%3A)?\d\d){3}|\d\d [A-Z][a-z]{2} 20\d\d \d\d:\d\d:\d\d`)
})

// shiftsIn returns how far from now the times in a text are, in whole seconds.
func shiftsIn(text string, now time.Time) []time.Duration {
	const unixDigits, mostShifts = 10, 4
	var shifts []time.Duration
	add := func(at time.Time) {
		shift := at.Sub(now.Truncate(time.Second))
		if shift != 0 && shift.Abs() < farthestShift && len(shifts) < mostShifts {
			shifts = append(shifts, shift)
		}
	}
	for i := 0; i+unixDigits <= len(text); i++ {
		if text[i] != '1' && text[i] != '2' {
			continue
		}
		if seconds, err := strconv.ParseInt(text[i:i+unixDigits], 10, 64); err == nil {
			add(time.Unix(seconds, 0))
		}
	}
	for _, written := range writtenTime().FindAllString(text, -1) {
		digits := strings.Join(strings.FieldsFunc(strings.ReplaceAll(written, "%3A", ""), func(r rune) bool { return r < '0' || r > '9' }), "")
		if at, err := time.Parse("20060102150405", digits); err == nil {
			add(at)
		} else if at, err := time.Parse("02 Jan 2006 15:04:05", written); err == nil {
			add(at)
		}
	}
	return shifts
}

func clockExpr(clock syntax.Clock) string {
	expr := "now"
	if clock.Offset != 0 {
		expr += fmt.Sprintf(" | add('%ds')", int64(clock.Offset.Seconds()))
	}
	if clock.Zone != 0 {
		expr += " | zone('" + syntax.Clock{Pattern: "%Z", Zone: clock.Zone}.Format(time.Time{}) + "')"
	}
	names := map[string]string{
		syntax.Unix:      "unix",
		syntax.UnixMilli: "unix_ms",
		syntax.UnixMicro: "unix_us",
		syntax.ISO8601:   "iso8601",
		syntax.ISOMilli:  "iso8601_ms",
		syntax.HTTPDate:  "http_date",
	}
	if name, named := names[clock.Pattern]; named {
		return expr + " | " + name
	}
	return expr + " | format(" + Quote(clock.Pattern) + ")"
}

// joinClocks makes one time of the year, month and so on that stand in a row.
func joinClocks(text Text) Text {
	var joined Text
	for i := 0; i < len(text); i++ {
		if !isTimePart(text[i]) {
			joined = append(joined, text[i])
			continue
		}
		first := text[i]
		clock := first.Value.Clock
		for {
			between, next := "", i+1
			if next < len(text) && text[next].IsFixed() && text[next].When == first.When && isTimeMark(text[next].Fixed) {
				between = text[next].Fixed
				next++
			}
			if next >= len(text) || !isTimePart(text[next]) || text[next].When != first.When || !follows(clock, text[next].Value.Clock) {
				break
			}
			// A shift of some hours may leave the date as it is in every observation.
			clock.Pattern += strings.ReplaceAll(between, "%", "%%") + text[next].Value.Clock.Pattern
			if shift := text[next].Value.Clock.Offset; shift != 0 {
				clock.Offset = shift
			}
			i = next
		}
		var rest string
		if i+1 < len(text) && text[i+1].IsFixed() && text[i+1].When == first.When && strings.Contains(clock.Pattern, "%S") {
			zone := zoneAtStart(text[i+1].Fixed)
			clock.Pattern += zone
			rest = text[i+1].Fixed[len(zone):]
			i++
		}
		joined = append(joined, Piece{Value: ClockTerm(clock), When: first.When})
		if rest != "" {
			joined = append(joined, Piece{Fixed: rest, When: first.When})
		}
	}
	return joined
}

func isTimePart(p Piece) bool {
	return p.Value != nil && p.Value.Origin == FromClock && len(p.Value.Calls) == 0 && len(p.Value.Clock.Pattern) == 2 && p.Value.Clock.Pattern != syntax.Unix
}

func isTimeMark(text string) bool {
	return text == "%3A" || len(text) <= 2 && strings.Trim(text, "-:/., T") == ""
}

// follows reports whether a part can continue a time.
func follows(time, part syntax.Clock) bool {
	return !strings.Contains(time.Pattern, part.Pattern) && (time.Offset == part.Offset || time.Offset == 0 || part.Offset == 0)
}

var zoneText = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:\.0+)?(?:Z| GMT| UTC| ?[+-]\d\d:?\d\d)?`)
})

func zoneAtStart(text string) string { return zoneText().FindString(text) }
