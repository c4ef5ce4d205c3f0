package soapui

import (
	"math"
	"slices"
	"strings"
	"time"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/groovy"
	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/placeholder"
)

// The symbols for the time and for random numbers.
type (
	// moment is now, shifted. It is spoilt by a change that is not understood.
	moment struct {
		class    string
		shift    time.Duration
		isSpoilt bool
	}
	// timeFormat has a Java pattern, which is empty once it is spoilt.
	timeFormat struct {
		pattern string
		zone    symbol
	}
	// epoch is Unix time. Seconds have a fraction until they are cut.
	epoch struct {
		shift, unit time.Duration
		hasFraction bool
	}
	period time.Duration
	// chance is a random number from least, up to but not including least + span.
	chance struct {
		least, span int64
		isWhole     bool
		// isFloored marks a whole number that is still a double, and would be written with ".0".
		isFloored bool
	}
	// anyInt is nextInt() with no bound.
	anyInt struct{ isPositive bool }
)

const (
	uuidText template = "{{$uuid}}"
	// fractionText is Math.random() as it is written.
	fractionText template = "0.{{$random 16 0-9}}"
)

// isUTC reports whether a value is the time zone UTC, by either of its names.
func isUTC(s symbol) bool { return s == thing("UTC") || s == thing("GMT") }

func dynamicText(v dynamic.Value) (string, bool) { return imported.Ref(v.Name()), v.Name() != "" }

func asTemplate(text string, known bool) symbol {
	if !known {
		return nil
	}
	return template(text)
}

func timeText(pattern string, shift time.Duration) (string, bool) {
	if !strings.Contains(pattern, "%") {
		return "", false
	}
	return dynamicText(dynamic.Value{Kind: dynamic.Time, Clock: syntax.Clock{Pattern: pattern, Offset: shift}})
}

// drawnText writes a time or a random number as a dynamic value.
func drawnText(s symbol) (string, bool) {
	switch s := s.(type) {
	case *moment:
		patterns := map[string]string{"Instant": syntax.ISOMilli, "LocalDate": "%Y-%m-%d", "LocalDateTime": "%Y-%m-%dT%H:%M:%S.%L"}
		if !s.isSpoilt {
			return timeText(patterns[s.class], s.shift)
		}
	case epoch:
		if s.unit == time.Millisecond {
			return timeText(syntax.UnixMilli, s.shift)
		}
		if !s.hasFraction {
			return timeText(syntax.Unix, s.shift)
		}
	case anyInt:
		return rangeText(0, dynamic.MaxInt)
	case chance:
		if s.isWhole {
			return rangeText(s.least, s.least+s.span-1)
		}
		if s == (chance{span: 1}) {
			return string(fractionText), true
		}
	}
	return "", false
}

// isDrawn reports whether a text differs on each send.
func isDrawn(text string, kinds ...dynamic.Kind) bool {
	for ref := range placeholder.All(text) {
		if v, ok := dynamic.Parse(ref.Name); ok && v.Kind != dynamic.Braces && (kinds == nil || slices.Contains(kinds, v.Kind)) {
			return true
		}
	}
	return false
}

func isRandom(s symbol) bool {
	switch s := s.(type) {
	case chance, anyInt:
		return true
	case template:
		return isDrawn(string(s), dynamic.Number, dynamic.Text)
	}
	return false
}

func truncated(s symbol) symbol {
	switch s := s.(type) {
	case whole, anyInt, part:
		return s
	case chance:
		s.isWhole = true
		return s
	case epoch:
		s.hasFraction = false
		return s
	}
	return nil
}

// asInt is truncated, for a value that an int can hold.
func asInt(s symbol) symbol {
	switch s := s.(type) {
	case epoch:
		if s.unit != time.Second {
			return nil
		}
	case chance:
		if s.least+s.span-1 > math.MaxInt32 {
			return nil
		}
	}
	return truncated(s)
}

func periodOf(unit string, count whole) symbol {
	size, known := groovy.UnitLength(unit)
	if !known || math.Abs(float64(count)*float64(size)) > math.MaxInt64/4 {
		return nil
	}
	return period(time.Duration(count) * size)
}

func arithmetic(operator string, left, right symbol) symbol {
	const largest = 1 << 60
	n, isWhole := right.(whole)
	if _, swap := left.(whole); swap && !isWhole && (operator == "+" || operator == "*") {
		if _, isChance := right.(chance); isChance {
			return arithmetic(operator, right, left)
		}
	}
	if at, ok := left.(*moment); ok && (operator == "+" || operator == "-") {
		return at.shifted(map[string]string{"+": "plus", "-": "minus"}[operator], []symbol{right})
	}
	if operator == "-" {
		operator = "+"
		n = -n
	}
	fits := func(a int64) bool { return math.Abs(float64(a))*max(1, math.Abs(float64(n))) < largest }
	if !isWhole || !fits(1) {
		return nil
	}
	switch left := left.(type) {
	case whole:
		if operator == "+" && fits(0) {
			return left + n
		}
		if operator == "*" && fits(int64(left)) {
			return left * n
		}
	case epoch:
		return left.operate(operator, n)
	case anyInt:
		if operator == "%" && left.isPositive && n > 0 {
			return chance{span: int64(n), isWhole: true}
		}
	case chance:
		if operator == "+" {
			left.least += int64(n)
			return left
		}
		if operator == "*" && n > 0 && !left.isWhole && !left.isFloored && fits(left.least+left.span) {
			return chance{least: left.least * int64(n), span: left.span * int64(n)}
		}
	}
	return nil
}

func (e epoch) operate(operator string, n whole) symbol {
	switch {
	case operator == "+" && math.Abs(float64(n)*float64(e.unit)) < math.MaxInt64/4:
		e.shift += time.Duration(n) * e.unit
		return e
	case operator == "/" && n == 1000 && e.unit == time.Millisecond:
		return epoch{shift: e.shift, unit: time.Second, hasFraction: true}
	}
	return nil
}

// draw has the calls that read the clock or draw a random value.
func (r *reader) draw(c invocation) symbol {
	switch target := c.target.(type) {
	case thing:
		if result := drawRandom(target, c); result != nil {
			return result
		}
		return readClock(target, c)
	case *moment:
		return target.call(c, r.isCertain)
	case *timeFormat:
		switch {
		case c.name == "format":
			return target.format(c.arg(0))
		case c.name == "withZone" && isUTC(c.arg(0)):
			return &timeFormat{target.pattern, c.arg(0)}
		case c.name == "setTimeZone" && isUTC(c.arg(0)) && r.isCertain:
			target.zone = c.arg(0)
			return done{}
		}
	case chance, epoch, anyInt:
		switch c.name {
		case "intValue", "toInteger":
			return asInt(target)
		case "longValue", "toLong":
			return truncated(target)
		case "intdiv":
			return truncated(arithmetic("/", target, c.arg(0)))
		case "round", "abs":
			return drawRandom("Math", invocation{name: c.name, args: append([]symbol{target}, c.args...)})
		}
	}
	return nil
}

func readClock(class thing, c invocation) symbol {
	text, isFixed := fixedText(c.arg(0))
	isHere := len(c.args) == 0 || len(c.args) == 1 && isUTC(c.arg(0))
	switch method := string(class) + "." + c.name; method {
	case "System.currentTimeMillis":
		return epoch{unit: time.Millisecond}
	case "Date.new", "Calendar.getInstance", "GregorianCalendar.new", "GregorianCalendar.getInstance",
		"Instant.now", "LocalDate.now", "LocalDateTime.now", "ZonedDateTime.now", "OffsetDateTime.now":
		if since, ok := c.arg(0).(epoch); ok && class == "Date" && since.unit == time.Millisecond {
			return &moment{class: "Date", shift: since.shift}
		}
		if isHere {
			return &moment{class: strings.TrimPrefix(string(class), "Gregorian")}
		}
	case "SimpleDateFormat.new", "DateTimeFormatter.ofPattern":
		if isFixed && (len(c.args) == 1 || slices.Contains([]symbol{thing("US"), thing("ENGLISH"), thing("ROOT")}, c.arg(1))) {
			return &timeFormat{pattern: text}
		}
	case "TimeZone.getTimeZone", "ZoneId.of":
		if isUTC(thing(text)) {
			return thing(text)
		}
	}
	return nil
}

func (f *timeFormat) format(s symbol) symbol {
	at, isMoment := s.(*moment)
	zone, _ := f.zone.(thing)
	pattern, known := groovy.Strftime(f.pattern, string(zone))
	if !isMoment || at.isSpoilt || !known {
		return nil
	}
	return asTemplate(timeText(pattern, at.shift))
}

func (m *moment) call(c invocation, isCertain bool) symbol {
	if m.isSpoilt {
		return nil
	}
	switch c.name {
	case "format":
		if format, ok := c.arg(0).(*timeFormat); ok {
			return format.format(m)
		}
		if pattern, _ := fixedText(c.arg(0)); len(c.args) == 1 || isUTC(c.arg(1)) {
			return (&timeFormat{pattern, c.arg(1)}).format(m)
		}
	case "getTime":
		if m.class == "Calendar" {
			return &moment{class: "Date", shift: m.shift}
		}
		return epoch{shift: m.shift, unit: time.Millisecond}
	case "getTimeInMillis", "toEpochMilli":
		return epoch{shift: m.shift, unit: time.Millisecond}
	case "getEpochSecond", "toEpochSecond":
		return epoch{shift: m.shift, unit: time.Second}
	case "toInstant":
		return &moment{class: "Instant", shift: m.shift}
	case "setTime":
		if other, ok := c.arg(0).(*moment); ok && isCertain {
			m.shift = other.shift
			m.isSpoilt = other.isSpoilt
			return done{}
		}
	case "add":
		if later, ok := m.shifted("plus", []symbol{c.arg(1), c.arg(0)}).(*moment); ok && isCertain {
			m.shift = later.shift
			return done{}
		}
	}
	return m.shifted(c.name, c.args)
}

// shifted has plus and minus in all their forms. Months and years are not known, having no one length.
func (m *moment) shifted(method string, args []symbol) symbol {
	unit, isPlus := strings.CutPrefix(method, "plus")
	unit, isMinus := strings.CutPrefix(unit, "minus")
	if !isPlus && !isMinus || len(args) == 0 || m.isSpoilt {
		return nil
	}
	by := args[0]
	if count, isCount := by.(whole); isCount {
		if named, ok := args[len(args)-1].(thing); ok {
			unit = string(named)
		} else if unit == "" && len(args) == 1 {
			unit = "day"
		}
		by = periodOf(unit, count)
	}
	length, known := by.(period)
	if !known {
		return nil
	}
	if isMinus {
		length = -length
	}
	return &moment{class: m.class, shift: m.shift + time.Duration(length)}
}

// spoil allows for a call that may have changed a calendar or a format.
func spoil(c invocation) {
	isReading := strings.HasPrefix(c.name, "get") || slices.Contains([]string{"format", "parse", "toString"}, c.name)
	if isReading {
		return
	}
	if format, ok := c.target.(*timeFormat); ok {
		format.pattern = ""
	}
	for _, s := range append([]symbol{c.target}, c.args...) {
		if at, ok := s.(*moment); ok && (at.class == "Calendar" || at.class == "Date" && s == c.target) {
			at.isSpoilt = true
		}
	}
}
