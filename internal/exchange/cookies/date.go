package cookies

import (
	"strconv"
	"strings"
	"time"
	"unicode"
)

// date gathers the parts of a cookie's date, in whatever order they come.
type date struct {
	clock   []int
	day     int
	month   time.Month
	year    int
	hasYear bool
}

// parseDate follows section 5.1.1, since servers write dates in many ways.
func parseDate(text string) (time.Time, bool) {
	var d date
	isDelimiter := func(c rune) bool { return c != ':' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }
	for word := range strings.FieldsFuncSeq(text, isDelimiter) {
		d.read(word)
	}
	switch {
	case d.clock == nil || d.month == 0 || !d.hasYear:
		return time.Time{}, false
	case d.year < 70:
		d.year += 2000
	case d.year < 100:
		d.year += 1900
	}
	at := time.Date(d.year, d.month, d.day, d.clock[0], d.clock[1], d.clock[2], 0, time.UTC)
	// A part that is out of range has spilt into its neighbour.
	return at, d.year > 1600 && at.Day() == d.day && at.Hour() == d.clock[0] && at.Minute() == d.clock[1]
}

func (d *date) read(word string) {
	number, digits := leadingNumber(word)
	switch {
	case d.clock == nil && clockIn(word) != nil:
		d.clock = clockIn(word)
	case d.day == 0 && digits >= 1 && digits <= 2:
		d.day = number
	case d.month == 0 && monthIn(word) != 0:
		d.month = monthIn(word)
	case !d.hasYear && digits >= 2 && digits <= 4:
		d.year = number
		d.hasYear = true
	}
}

func leadingNumber(word string) (number, digits int) {
	digits = len(word) - len(strings.TrimLeft(word, "0123456789"))
	number, _ = strconv.Atoi(word[:digits]) // the caller looks at digits first
	return number, digits
}

// clockIn returns the hour, minute and second, or nil.
func clockIn(word string) []int {
	var clock []int
	for _, field := range strings.SplitN(word, ":", 3) {
		number, digits := leadingNumber(field)
		if digits >= 1 && digits <= 2 {
			clock = append(clock, number)
		}
	}
	if len(clock) < 3 {
		return nil
	}
	return clock
}

func monthIn(word string) time.Month {
	for month := time.January; month <= time.December && len(word) >= 3; month++ {
		if strings.EqualFold(word[:3], month.String()[:3]) {
			return month
		}
	}
	return 0
}
