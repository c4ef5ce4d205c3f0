package diagnose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

const readOnce = "Read the clock once, and use that same text in both places."

// stamp is a time that the request states.
type stamp struct {
	clock syntax.Clock
	text  string
}

// stampsOf returns the most exact first.
func stampsOf(reading syntax.Reading) []stamp {
	var stamps []stamp
	for x, text := range reading.Sent {
		if clock, isClock := x.(syntax.Clock); isClock && !clock.Deadline {
			stamps = append(stamps, stamp{clock, text.Reveal()})
		}
	}
	slices.SortFunc(stamps, func(a, b stamp) int {
		return cmp.Or(
			strings.Compare(a.clock.Name, b.clock.Name),
			a.clock.Coarseness()-b.clock.Coarseness(),
			cmp.Compare(a.clock.Offset, b.clock.Offset),
			strings.Compare(a.text, b.text),
		)
	})
	return stamps
}

// addTime covers a signed time that is not the one sent. What is wrong with the
// time that was sent needs no search: see [judgeTime].
func (c *catalog) addTime() {
	stamps := stampsOf(c.reading)
	if len(stamps) == 0 || c.signedAt.IsZero() {
		return
	}
	f, sent := c.family(Time, "time", composing), stamps[0]
	clocks := c.where(func(n *node) bool { _, isClock := n.expr.(syntax.Clock); return isClock })
	headers := c.where(func(n *node) bool { return isHeader(n) && strings.Contains(n.value.Reveal(), sent.text) })
	if len(clocks)+len(headers) == 0 {
		return
	}
	exact := slices.DeleteFunc(slices.Clone(clocks), func(n *node) bool { return n.expr != syntax.Expr(sent.clock) })
	signedAs := func(f family, text, format string, args ...any) {
		edits := setting(taint.Plain(text), exact...)
		f.add(edits, format, args...)
		if len(headers) > 0 {
			f.add(slices.Concat(edits, altering(replacing(sent.text, text), headers...)), format, args...)
		}
	}
	shifted := func(by time.Duration) string {
		text := sent.clock.Format(c.signedAt.Add(by))
		if strings.HasSuffix(sent.text, " UTC") {
			return strings.Replace(text, " GMT", " UTC", 1)
		}
		return text
	}

	const twice = "The clock was read twice: the signed time is %s the one sent. " + readOnce
	for _, by := range steps(time.Second, 3) {
		signedAs(f, shifted(by), twice, apart(by))
	}
	for _, other := range c.otherForms(sent) {
		signedAs(f, other.text, "The time was signed %s. %s", other.how, readOnce)
	}

	for _, by := range steps(time.Second, 120) {
		signedAs(f.rarely(), shifted(by), twice, apart(by))
	}
	for _, by := range steps(15*time.Minute, 14*4) {
		signedAs(f.rarely(), shifted(by), "Local time was signed and labelled GMT: it is %s the time sent. Use UTC in both places.", apart(by))
	}
	if strings.Contains(sent.clock.Pattern, "%L") {
		for _, by := range steps(time.Millisecond, 500) {
			signedAs(f.rarely(), shifted(by), twice, apart(by))
		}
	} else if finer, found := map[string]string{syntax.Unix: syntax.UnixMilli, syntax.ISO8601: syntax.ISOMilli}[sent.clock.Pattern]; found {
		for ms := range time.Duration(1000) {
			signedAs(f.rarely(), syntax.Clock{Pattern: finer}.Format(c.signedAt.Truncate(time.Second).Add(ms*time.Millisecond)),
				"The time was signed in milliseconds, but sent in seconds. "+readOnce)
		}
	}
}

type timeForm struct{ text, how string }

// otherForms lists the same moment as other text.
func (c *catalog) otherForms(sent stamp) []timeForm {
	at := c.signedAt
	var forms []timeForm
	if corrected, unit := inOtherUnit(sent, at); unit != "" {
		at = corrected
	}
	for _, form := range []struct{ pattern, how string }{
		{syntax.Unix, "in seconds"},
		{syntax.UnixMilli, "in milliseconds"},
		{syntax.ISO8601, "in ISO 8601 without milliseconds"},
		{syntax.ISOMilli, "in ISO 8601 with milliseconds"},
		{syntax.HTTPDate, "as a date that ends in GMT"},
		{strings.Replace(syntax.HTTPDate, "GMT", "UTC", 1), "as a date that ends in UTC"},
	} {
		forms = append(forms, timeForm{syntax.Clock{Pattern: form.pattern}.Format(at), form.how + ", but sent as " + brief(taint.Plain(sent.text))})
	}
	forms = append(forms, paddings(sent, at)...)
	for _, output := range c.def.Outputs {
		value, found := c.request.Header(output.Name)
		if _, isTime := sent.clock.Parse(value.Reveal()); found && isTime && len(output.Also) > 0 {
			forms = append(forms, timeForm{value.Reveal(), fmt.Sprintf("as %s has it, but %s wins over that header", output.Name, output.Also[0])})
		}
	}
	return forms
}

// paddings lists what a date's format gives with one letter wrong.
func paddings(sent stamp, at time.Time) []timeForm {
	at = at.UTC().Add(sent.clock.Zone)
	var forms []timeForm
	add := func(directive, written, how string) {
		clock := sent.clock
		clock.Pattern = strings.Replace(clock.Pattern, directive, written, 1)
		if clock != sent.clock {
			text := clock.Format(at.Add(-sent.clock.Zone))
			forms = append(forms, timeForm{text, fmt.Sprintf("%s, as %s, but sent as %s", how, text, brief(taint.Plain(sent.text)))})
		}
	}
	add("%d", fmt.Sprint(at.Day()), "with no 0 before the day")
	add("%d", fmt.Sprintf("%2d", at.Day()), "with a space for the 0 before the day")
	add("%d", fmt.Sprintf("%02d", at.Day()), "with a 0 before the day")
	add("%m", fmt.Sprint(int(at.Month())), "with no 0 before the month")
	add("%H", fmt.Sprint(at.Hour()), "with no 0 before the hour")
	add("%H", at.Format("03"), "on a 12-hour clock")
	add("%Y", fmt.Sprint(weekYear(at)), "with the week's year (YYYY for yyyy)")
	add("GMT", "+0000", "with +0000 for GMT")
	return forms
}

// weekYear is what Java's YYYY gives around New Year: the year in which the week ends.
func weekYear(at time.Time) int {
	if year, _ := at.ISOWeek(); year < at.Year() {
		return year
	}
	return at.AddDate(0, 0, 6-int(at.Weekday())).Year()
}

// steps returns -1, 1, -2, 2 and so on times a unit.
func steps(unit time.Duration, count int) []time.Duration {
	var list []time.Duration
	for i := range time.Duration(count) {
		list = append(list, -(i+1)*unit, (i+1)*unit)
	}
	return list
}

func apart(by time.Duration) string {
	if by < 0 {
		return span(by) + " before"
	}
	return span(by) + " after"
}
