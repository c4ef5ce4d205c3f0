package learn

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/detect"
)

var writtenTime = sync.OnceValue(func() *regexp.Regexp {
	const zone = `(?:Z| GMT| UTC| ?[+-]\d\d:?\d\d)?`
	return regexp.MustCompile(`[A-Z][a-z]{2}, \d\d [A-Z][a-z]{2} \d{4} \d\d:\d\d:\d\d` + zone +
		`|\b20\d\d[-/]?\d\d[-/]?\d\d[T ]?\d\d:?\d\d:?\d\d(?:\.\d{6}|\.?\d{3})?` + zone + `|\b1\d{9}(?:\d{6}|\.?\d{3})?\b`)
})

// readTime returns a time and the clock that spells it so.
func readTime(text string) (time.Time, syntax.Clock, bool) {
	if text[0] == '1' {
		digits := strings.Replace(text, ".", "", 1)
		number, _ := strconv.ParseInt((digits + "000000")[:16], 10, 64)
		pattern := map[int]string{10: syntax.Unix, 13: syntax.UnixMilli, 14: "%s.%L", 16: syntax.UnixMicro}[len(text)]
		return time.UnixMicro(number).UTC(), syntax.Clock{Pattern: pattern}, true
	}
	directives := strings.NewReplacer("2006", "%Y", "01", "%m", "02", "%d", "15", "%H", "04", "%M", "05", "%S",
		".000000", ".%f", ".000", ".%L", "Mon", "%a", "Jan", "%b", "-07:00", "%Z", "-0700", "%z")
	for _, layout := range layouts() {
		at, err := time.Parse(layout, text)
		_, offset := at.Zone()
		clock := syntax.Clock{Pattern: directives.Replace(layout), Zone: time.Duration(offset) * time.Second}
		if err == nil && clock.Format(at) == text {
			return at.UTC(), clock, true
		}
	}
	const compact = "20060102150405"
	if at, err := time.Parse(compact+".000", text[:len(compact)]+"."+text[len(compact):]); err == nil {
		return at, syntax.Clock{Pattern: "%Y%m%d%H%M%S%L"}, true
	}
	return time.Time{}, syntax.Clock{}, false
}

func layouts() []string {
	var all []string
	for _, moment := range []string{
		"2006-01-02T15:04:05", "2006-01-02 15:04:05", "20060102T150405", "20060102150405", "2006/01/02 15:04:05", "Mon, 02 Jan 2006 15:04:05",
	} {
		for _, fraction := range []string{"", ".000", ".000000"} {
			for _, zone := range []string{"", "Z", " GMT", " UTC", "-07:00", "-0700", " -0700"} {
				all = append(all, moment+fraction+zone)
			}
		}
	}
	return all
}

// findTime finds when the example was signed, and how it says so. A time in the
// body is left to the user, who types it there.
func (e *example) findTime() {
	type reading struct {
		at    time.Time
		clock syntax.Clock
		rank  int
	}
	var all []reading
	for _, f := range e.fields {
		isBeside := f.is(e.signatures[0].Place)
		isNamed := detect.HasWord(detect.Words(f.Name), "timestamp ts t nonce") || f.In == schemefile.InHeaders && !isIDName(f.Name)
		if !isBeside && (!isNamed || f.In == schemefile.InBody) {
			continue
		}
		rank := 1
		if isBeside || !strings.EqualFold(f.Name, "Date") { // which a client may add by itself
			rank = 0
		}
		for _, layer := range f.layers() {
			for _, text := range writtenTime().FindAllString(layer, -1) {
				if at, clock, ok := readTime(text); ok {
					all = append(all, reading{at, clock, rank})
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b reading) int {
		if a.rank != b.rank {
			return a.rank - b.rank
		}
		// A later time is an expiry. Within a second, the finer tells more.
		if apart := a.at.Unix() - b.at.Unix(); apart != 0 {
			return int(max(-1, min(1, apart)))
		}
		return a.clock.Coarseness() - b.clock.Coarseness()
	})
	for _, r := range all {
		if e.Time.IsZero() {
			e.Time = r.at
		}
		if r.clock.Format(e.Time) == r.clock.Format(r.at) && !slices.Contains(e.clocks, r.clock) {
			e.clocks = append(e.clocks, r.clock)
		}
	}
}

func (e *example) isTime(text string) bool {
	return slices.ContainsFunc(e.clocks, func(clock syntax.Clock) bool { return clock.Format(e.Time) == text })
}
