package groovy

import (
	"strings"
	"time"
)

// moment is a Date, a Calendar, or one of the classes of java.time.
type moment struct {
	time.Time
	class string
}

// period is a length of time.
type period struct {
	months   int
	duration time.Duration
}

// UnitLength returns how long a unit such as DAYS or minute is. Months and years have no one length.
func UnitLength(unit string) (time.Duration, bool) {
	const day = 24 * time.Hour
	switch strings.TrimSuffix(strings.ToLower(unit), "s") {
	case "nano":
		return time.Nanosecond, true
	case "milli", "millisecond":
		return time.Millisecond, true
	case "second":
		return time.Second, true
	case "minute":
		return time.Minute, true
	case "hour", "hour_of_day":
		return time.Hour, true
	case "day", "date", "day_of_month", "day_of_year", "day_of_week":
		return day, true
	case "week", "week_of_year":
		return 7 * day, true
	}
	return 0, false
}

func periodOf(unit string, count int64) (period, bool) {
	switch strings.TrimSuffix(strings.ToLower(unit), "s") {
	case "month":
		return period{months: int(count)}, true
	case "year":
		return period{months: 12 * int(count)}, true
	}
	size, known := UnitLength(unit)
	return period{duration: time.Duration(count) * size}, known
}

func (m *machine) period(unit value, count int64) period {
	p, known := periodOf(m.show(unit), count)
	if !known {
		m.lacks("this unit of time")
	}
	return p
}

func (p period) className() string { return "Duration" }

func (p period) negated() period { return period{-p.months, -p.duration} }

func (p period) invoke(c *call) value {
	switch c.name {
	case "plus":
		other := argument[period](c, 0)
		return period{p.months + other.months, p.duration + other.duration}
	case "getAgo":
		return c.now("Date").shifted(p.negated())
	case "getFrom":
		return &fixed{class: "From", members: map[string]value{"Now": c.now("Date").shifted(p)}}
	case "toMillis", "toMilliseconds":
		return p.duration.Milliseconds()
	case "getSeconds", "toSeconds":
		return int64(p.duration / time.Second)
	}
	return unknown
}

func (m *machine) now(class string) *moment {
	return (&moment{Time: m.run.Now().Truncate(time.Millisecond)}).as(class)
}

func (m *machine) toMoment(v value) *moment {
	if t, ok := v.(*moment); ok {
		return t
	}
	return &moment{time.UnixMilli(m.toLong(v)).UTC(), "Date"}
}

func (t *moment) as(class string) *moment {
	switch class {
	case "Date", "Instant":
		return &moment{t.UTC(), class}
	case "LocalDate":
		return &moment{time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC), class}
	case "LocalDateTime", "LocalTime":
		return &moment{t.movedTo(time.UTC), class}
	}
	return &moment{t.Time, class}
}

// movedTo returns the same time of day in another zone.
func (t *moment) movedTo(in *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), in)
}

func (t *moment) shifted(p period) *moment {
	moved := t.AddDate(0, p.months, 0)
	if moved.Day() != t.Day() { // Java stops at the month's end
		moved = moved.AddDate(0, 0, -moved.Day())
	}
	return &moment{moved.Add(p.duration), t.class}
}

func (t *moment) text(m *machine) string {
	clock := t.Format("15:04:05") + fraction(t.Time)
	if t.class != "Instant" && t.Second() == 0 && t.Nanosecond() == 0 {
		clock = t.Format("15:04")
	}
	date := t.Format(time.DateOnly)
	switch t.class {
	case "Date":
		return t.Format("Mon Jan 02 15:04:05 MST 2006")
	case "LocalDate":
		return date
	case "LocalTime":
		return clock
	case "LocalDateTime":
		return date + "T" + clock
	case "Instant", "OffsetDateTime":
		return date + "T" + clock + t.Format("Z07:00")
	case "ZonedDateTime":
		if name := t.Location().String(); !strings.ContainsAny(name[:1], "Z+-") {
			return date + "T" + clock + t.Format("Z07:00") + "[" + name + "]"
		}
		return date + "T" + clock + t.Format("Z07:00")
	}
	m.lacks("%s.toString()", t.class)
	return ""
}

func (t *moment) className() string { return t.class }

func (t *moment) invoke(c *call) value {
	for _, group := range []func(*call) value{t.read, t.convert, t.shift} {
		if result := group(c); result != unknown {
			return result
		}
	}
	return unknown
}

func (t *moment) read(c *call) value {
	switch c.name {
	case "toString":
		return t.text(c.machine)
	case "format":
		if !is[string](c.peek(0)) {
			return c.method(c.arg(0), "format", t)
		}
		if c.has(1) {
			return c.formatTime(t.In(c.zone(1)), c.text(0), false)
		}
		return c.formatTime(t.Time, c.text(0), t.class != "Date" && t.class != "Calendar")
	case "toGMTString":
		return t.Format("2 Jan 2006 15:04:05 GMT")
	case "getTime":
		if t.class == "Calendar" {
			return t.as("Date")
		}
		return t.UnixMilli()
	case "getTimeInMillis", "toEpochMilli":
		return t.UnixMilli()
	case "getEpochSecond", "toEpochSecond":
		if c.has(0) {
			return t.movedTo(c.zone(0)).Unix()
		}
		return t.Unix()
	case "before", "isBefore":
		return t.Before(c.toMoment(c.arg(0)).Time)
	case "after", "isAfter":
		return t.After(c.toMoment(c.arg(0)).Time)
	case "get", "getAt":
		return t.field(c.show(c.arg(0)))
	case "getYear":
		if t.class == "Date" {
			return int32(t.Year() - 1900)
		}
		return t.field("YEAR")
	case "getMonthValue":
		return int32(t.Month())
	case "getDayOfMonth", "getDate":
		return t.field("DATE")
	case "getHour", "getHours":
		return t.field("HOUR_OF_DAY")
	case "getMinute", "getMinutes", "getSecond", "getSeconds":
		return t.field(strings.ToUpper(c.name[len("get"):len("getMinute")]))
	case "getNano":
		return int32(t.Nanosecond())
	}
	return unknown
}

// field is Calendar's get.
func (t *moment) field(name string) value {
	n, found := map[string]int{
		"YEAR":         t.Year(),
		"MONTH":        int(t.Month()) - 1,
		"DATE":         t.Day(),
		"DAY_OF_MONTH": t.Day(),
		"DAY_OF_YEAR":  t.YearDay(),
		"DAY_OF_WEEK":  int(t.Weekday()) + 1,
		"HOUR":         t.Hour() % 12,
		"HOUR_OF_DAY":  t.Hour(),
		"MINUTE":       t.Minute(),
		"SECOND":       t.Second(),
		"MILLISECOND":  t.Nanosecond() / 1e6,
	}[name]
	if !found {
		return unknown
	}
	return int32(n)
}

func (t *moment) convert(c *call) value {
	isLocal := strings.HasPrefix(t.class, "Local")
	switch c.name {
	case "toInstant":
		if isLocal {
			return &moment{t.movedTo(c.zone(0)).UTC(), "Instant"}
		}
		return t.as("Instant")
	case "toLocalDate", "toLocalDateTime", "toOffsetDateTime", "toZonedDateTime", "toCalendar", "toDate":
		return t.as(strings.TrimPrefix(c.name, "to"))
	case "atZone", "atOffset", "atStartOfDay":
		class := "ZonedDateTime"
		if c.name == "atOffset" {
			class = "OffsetDateTime"
		}
		switch {
		case !c.has(0):
			return t.as("LocalDateTime")
		case isLocal:
			return &moment{t.movedTo(c.zone(0)), class}
		}
		return &moment{t.In(c.zone(0)), class}
	case "withZoneSameInstant", "withOffsetSameInstant":
		return &moment{t.In(c.zone(0)), t.class}
	case "truncatedTo":
		local := moment{Time: t.movedTo(time.UTC).Truncate(c.period(c.arg(0), 1).duration)}
		return &moment{local.movedTo(t.Location()), t.class}
	case "withNano":
		return &moment{t.Truncate(time.Second).Add(time.Duration(c.int(0))), t.class}
	case "clone":
		return t.as(t.class)
	case "clearTime":
		t.Time = t.as("LocalDate").movedTo(t.Location())
		return t
	case "setTime", "setTimeInMillis":
		t.Time = c.toMoment(c.notNull(0)).In(t.Location())
		return nil
	case "setTimeZone":
		t.Time = t.In(c.zone(0))
		return nil
	}
	return unknown
}

func (t *moment) shift(c *call) value {
	switch c.name {
	case "add":
		t.Time = t.shifted(c.period(c.arg(0), c.long(1))).Time
		return nil
	case "set":
		if now, known := t.field(c.show(c.arg(0))).(int32); known {
			t.Time = t.shifted(c.period(c.arg(0), c.long(1)-int64(now))).Time
			return nil
		}
	case "next":
		return t.shifted(c.period("day", 1))
	case "previous":
		return t.shifted(c.period("day", -1))
	}
	unit, isPlus := strings.CutPrefix(c.name, "plus")
	unit, isMinus := strings.CutPrefix(unit, "minus")
	if !isPlus && !isMinus {
		return unknown
	}
	var by period
	switch {
	case is[period](c.peek(0)):
		by = argument[period](c, 0)
	case c.has(1):
		by = c.period(c.arg(1), c.long(0))
	case unit == "":
		by = c.period("day", c.long(0))
	default:
		by = c.period(unit, c.long(0))
	}
	if isMinus {
		by = by.negated()
	}
	return t.shifted(by)
}
