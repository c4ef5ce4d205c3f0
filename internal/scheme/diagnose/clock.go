package diagnose

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// judgeTime says what is wrong with the time that a request states.
func judgeTime(vendor string, sent stamp, signedAt, now time.Time, tolerance time.Duration) []Cause {
	var causes []Cause
	if corrected, unit := inOtherUnit(sent, signedAt); unit != "" {
		expected, cure := "seconds", "Divide it, and drop the fraction."
		if sent.clock.Pattern == syntax.UnixMilli {
			expected, cure = "milliseconds", "Convert it."
		}
		causes = append(causes, Cause{Time, fmt.Sprintf("The time is in %s; %s expects %s. %s", unit, vendor, expected, cure)})
		signedAt = corrected
	}
	ahead := signedAt.Sub(now)
	if ahead.Abs() <= tolerance {
		return causes
	}
	message := fmt.Sprintf("The signature has expired: it is %s old, and the tolerance is %s. Sign each request just before sending it, and check the sender's clock.", span(ahead), span(tolerance))
	isUnix := strings.Contains(sent.clock.Pattern, "%s") // it has no zone, so an old one is just old
	switch zone := ahead.Round(15 * time.Minute); {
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
