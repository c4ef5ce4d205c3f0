package groovy

import (
	"strings"
	"time"
)

func (c *call) onTimeClass(class string) value {
	switch class {
	case "Date", "Timestamp":
		return c.onDateClass()
	case "Calendar", "GregorianCalendar":
		if c.name == "getInstance" || c.name == "new" {
			return &moment{c.now("Calendar").In(c.zone(0)), "Calendar"}
		}
	case "Instant", "LocalDate", "LocalTime", "LocalDateTime", "ZonedDateTime", "OffsetDateTime":
		return c.onModernClass(class)
	case "DateTimeFormatter":
		if c.name == "ofPattern" {
			c.locale(1)
			return &timeFormat{pattern: c.text(0), isModern: true}
		}
	case "TimeZone", "ZoneId", "ZoneOffset", "Clock":
		return c.onZoneClass()
	case "Duration", "Period":
		if unit, ok := strings.CutPrefix(c.name, "of"); ok {
			return c.period(unit, c.long(0))
		}
	}
	return unknown
}

func (c *call) onZoneClass() value {
	switch c.name {
	case "getTimeZone", "of":
		return c.zoneNamed(c.show(c.arg(0)))
	case "ofHours":
		return c.zoneNamed(c.format("%+03d:00", c.rest(0)))
	case "getDefault", "systemDefault":
		return c.zoneNamed("UTC")
	case "systemUTC":
		return c.zoneNamed("Z")
	case "setDefault":
		if _, offset := (time.Time{}).In(c.zone(0)).Zone(); offset == 0 {
			return nil
		}
	}
	return unknown
}

func (c *call) onDateClass() value {
	switch c.name {
	case "new", "from":
		if !c.has(0) {
			return c.now("Date")
		}
		return c.toMoment(c.arg(0)).as("Date")
	case "parse":
		return &moment{c.parseTime(c.text(1), c.text(0), time.UTC), "Date"}
	}
	return unknown
}

func (c *call) onModernClass(class string) value {
	switch c.name {
	case "now":
		return (&moment{Time: c.now("Instant").In(c.zone(0))}).as(class)
	case "ofEpochMilli":
		return c.toMoment(c.long(0)).as(class)
	case "ofEpochSecond":
		return c.toMoment(1000 * c.long(0)).as(class)
	case "ofInstant":
		return (&moment{Time: c.toMoment(c.arg(0)).In(c.zone(1))}).as(class)
	case "parse":
		if c.has(1) {
			return (&moment{Time: c.parseTime(c.text(0), argument[*timeFormat](c, 1).pattern, time.UTC)}).as(class)
		}
		for _, layout := range []string{time.RFC3339, "2006-01-02T15:04:05", time.DateOnly} {
			if t, err := time.Parse(layout, c.text(0)); err == nil {
				return (&moment{Time: t.In(c.zoneNamed(t.Format("Z07:00")).Location)}).as(class)
			}
		}
		c.throw("DateTimeParseException", "")
	}
	return unknown
}

func (m *machine) timeConstant(class, name string) value {
	switch class {
	case "Calendar", "GregorianCalendar", "ChronoUnit":
		return constant(class, name)
	case "ZoneOffset":
		return m.zoneNamed(strings.Replace(name, "UTC", "Z", 1))
	case "DateTimeFormatter":
		return namedFormat(name)
	case "TimeUnit":
		return &helper{class, func(c *call) value {
			if unit, ok := strings.CutPrefix(c.name, "to"); ok && c.has(0) {
				from := c.toBig(int64(c.period(name, 1).duration))
				return c.toLong(c.arithmetic("intdiv", c.arithmetic("multiply", from, c.long(0)), int64(c.period(unit, 1).duration)))
			}
			if c.name == "sleep" {
				return c.ignore(nil)
			}
			return unknown
		}}
	}
	return unknown
}
