package diagnose

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// usualTolerance is when a time is worth a note, if the scheme has no limit.
const usualTolerance = 15 * time.Minute

func (q *inquiry) tolerance() time.Duration { return cmp.Or(q.Params.Tolerance, q.def.Tolerance) }

// hasMalformedTime reports whether the most exact time cannot be read. A coarser
// one, such as the day alone, then says nothing about the request's age.
func hasMalformedTime(a *attempt) bool {
	stamps := stampsOf(a.reading)
	if len(stamps) == 0 {
		return false
	}
	_, ok := stamps[0].clock.Parse(stamps[0].text)
	return !ok
}

// addTime judges the time that the request states. Its age is a cause only if
// nothing else is left unexplained, and is otherwise a note.
func (j *judgement) addTime() {
	a := j.attempt
	stamps := stampsOf(a.reading)
	if len(stamps) == 0 || a.verified.Time.IsZero() || hasMalformedTime(a) {
		return
	}
	_, unit := inOtherUnit(stamps[0], a.verified.Time)
	causes := judgeTime(j.vendor, stamps[0], a.verified.Time, a.params.Time, cmp.Or(j.tolerance(), usualTolerance))
	isFault := j.stands(eval.FaultTime)
	switch {
	case len(causes) == 0 && isFault:
		i := slices.IndexFunc(j.standing, func(p eval.Problem) bool { return p.Fault == eval.FaultTime })
		j.Causes = append(j.Causes, Cause{Time, sentence(j.standing[i].Message) + " Sign each request just before sending it."})
	case len(causes) == 0:
	case isFault && (j.reproduced || j.unchecked || unit != ""), unit != "" && !j.reproduced && len(j.Doubts) == 0:
		j.Causes = append(j.Causes, causes...)
	case isFault:
		j.Notes = append(j.Notes, "The time is wrong too. "+causes[0].Message)
	case j.tolerance() == 0:
		j.Notes = append(j.Notes, j.timeNote(causes[0]))
	}
}

func (j *judgement) timeNote(cause Cause) string {
	if strings.Contains(cause.Message, "tolerance") {
		cause.Message = fmt.Sprintf("The time is %s the present.", apart(j.attempt.verified.Time.Sub(j.attempt.params.Time)))
	}
	why := "The scheme sets no tolerance"
	if j.def.ToleranceUnpublished {
		why = j.vendor + " publishes no tolerance"
	}
	return fmt.Sprintf("%s %s, so the time was not held against the request.", cause.Message, why)
}

// hasWeekYear reports whether a date is right but for its year, in a week that has two.
func hasWeekYear(signedAt, now time.Time, tolerance time.Duration) bool {
	years := signedAt.Year() - now.Year()
	nearNewYear := now.YearDay() >= 359 && years == 1 || now.YearDay() <= 3 && years == -1
	return nearNewYear && signedAt.AddDate(-years, 0, 0).Sub(now).Abs() <= tolerance
}

// judgeTime says what is wrong with the time that a request states.
func judgeTime(vendor string, sent stamp, signedAt, now time.Time, tolerance time.Duration) []Cause {
	var causes []Cause
	if corrected, unit := inOtherUnit(sent, signedAt); unit != "" {
		expected := "seconds. Divide it, and drop the fraction."
		if sent.clock.Pattern == syntax.UnixMilli {
			expected = "milliseconds. Convert it."
		}
		causes = append(causes, Cause{Time, fmt.Sprintf("The time is in %s; %s expects %s", unit, vendor, expected)})
		signedAt = corrected
	}
	ahead := signedAt.Sub(now)
	if ahead.Abs() <= tolerance {
		return causes
	}
	message := fmt.Sprintf("The signature has expired: it is %s old, and the tolerance is %s. "+
		"Sign each request just before sending it, and check the sender's clock.", span(ahead), span(tolerance))
	isUnix := strings.Contains(sent.clock.Pattern, "%s") // it has no zone, so an old one is just old
	switch zone := ahead.Round(15 * time.Minute); {
	case !isUnix && hasWeekYear(signedAt, now, tolerance):
		const weekYear = "The year is %d, not %d, but the clock is right: the format has YYYY, the year of the week. Write yyyy."
		message = fmt.Sprintf(weekYear, signedAt.Year(), now.Year())
	case !isUnix && zone == -12*time.Hour && (ahead-zone).Abs() <= 2*time.Minute && now.UTC().Hour() > 12:
		message = "The time is 12h before the present, as a 12-hour clock gives. Write HH in the format, not hh. " +
			"If the request really is that old, it has only expired."
	case isZone(zone) && (ahead-zone).Abs() <= 2*time.Minute && (zone > 0 || !isUnix):
		message = fmt.Sprintf("The time is %s the present, which looks like local time labelled GMT. Format it in UTC.", apart(zone))
		if zone < 0 {
			message += " If the request really is that old, it has only expired."
		}
	case ahead > 0:
		message = fmt.Sprintf("The time is %s in the future, and the tolerance is %s. Set the sender's clock.", span(ahead), span(tolerance))
	}
	return append(causes, Cause{Time, message})
}

// isZone reports whether some place keeps its clocks this far from UTC.
func isZone(offset time.Duration) bool {
	switch offset.Minutes() {
	case -210, -150, 210, 270, 330, 345, 390, 525, 570, 630, 765, 825:
		return true
	}
	return offset != 0 && offset%time.Hour == 0 && offset >= -12*time.Hour && offset <= 14*time.Hour
}

// inOtherUnit tells by its length that a Unix time is in the wrong unit, and
// returns the moment that was meant. The unit is "" if it is the right one.
func inOtherUnit(sent stamp, signedAt time.Time) (meant time.Time, unit string) {
	if sent.clock.Pattern != syntax.Unix && sent.clock.Pattern != syntax.UnixMilli {
		return signedAt, ""
	}
	for _, form := range []struct {
		digits        int
		pattern, unit string
	}{{10, syntax.Unix, "seconds"}, {13, syntax.UnixMilli, "milliseconds"}, {16, syntax.UnixMicro, "microseconds"}} {
		meant, ok := syntax.Clock{Pattern: form.pattern, Offset: sent.clock.Offset}.Parse(sent.text)
		if ok && len(sent.text) == form.digits && form.pattern != sent.clock.Pattern {
			return meant, form.unit
		}
	}
	return signedAt, ""
}

// span words the size of a duration, such as "5h30m" or "12 days".
func span(d time.Duration) string {
	const day = 24 * time.Hour
	switch d = d.Abs(); {
	case d > 100*365*day:
		return "centuries"
	case d >= 2*day:
		return fmt.Sprintf("%d days", d/day)
	case d >= time.Second:
		d = d.Round(time.Second)
	}
	text := strings.Replace(d.String(), "m0s", "m", 1)
	return strings.Replace(text, "h0m", "h", 1)
}

// Drift is how far the local clock is ahead of a server's.
type Drift time.Duration

// ClockDrift compares a response's Date header with the local time at which it arrived.
func ClockDrift(date string, received time.Time) (drift Drift, known bool) {
	server, err := http.ParseTime(strings.TrimSpace(date))
	if err != nil {
		if server, known = (syntax.Clock{Pattern: syntax.HTTPDate}).Parse(strings.TrimSpace(date)); !known {
			return 0, false
		}
	}
	return Drift(received.Truncate(time.Second).Sub(server)), true
}

// Explain says in a sentence how far off the clock is, or returns "" if it is
// close. The scheme, which may be nil, gives the tolerance.
func (d Drift) Explain(scheme *eval.Scheme) string {
	const noise = 3 * time.Second // a Date has whole seconds, and takes time to arrive
	size, direction := time.Duration(d).Abs(), "ahead of"
	if size <= noise {
		return ""
	}
	if d < 0 {
		direction = "behind"
	}
	text := fmt.Sprintf("This computer's clock is %s %s the server's", span(size), direction)
	switch {
	case scheme == nil || scheme.Tolerance() == 0:
		return text + "."
	case size > scheme.Tolerance():
		return fmt.Sprintf("%s, and %s allows %s. Set the clock.", text, vendorOf(scheme), span(scheme.Tolerance()))
	}
	return fmt.Sprintf("%s, within the %s that %s allows.", text, span(scheme.Tolerance()), vendorOf(scheme))
}
