package groovy

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"time"
)

// patternParts yields a Java date pattern's runs of one letter, and its other text.
func patternParts(pattern string) iter.Seq2[string, bool] {
	return func(yield func(part string, isField bool) bool) {
		for more := true; more && pattern != ""; {
			first := pattern[:1]
			switch {
			case first == "'":
				var text string
				text, pattern, _ = strings.Cut(pattern[1:], "'")
				if text == "" {
					text = "'"
				}
				more = yield(text, false)
			case strings.ToLower(first) != strings.ToUpper(first) && first[0] < 0x80:
				rest := strings.TrimLeft(pattern, first)
				more = yield(pattern[:len(pattern)-len(rest)], true)
				pattern = rest
			default:
				more = yield(first, false)
				pattern = pattern[1:]
			}
		}
	}
}

// Strftime turns a Java date pattern into one of the scheme language, for UTC.
// Zone is what the script calls that, if it names it.
func Strftime(pattern, zone string) (string, bool) {
	const same = " yyyy=%Y uuuu=%Y yy=%y MM=%m dd=%d HH=%H mm=%M ss=%S SSS=%L EEE=%a E=%a MMM=%b Z=+0000 X=Z XX=Z XXX=Z "
	var b strings.Builder
	for part, isField := range patternParts(pattern) {
		if !isField {
			b.WriteString(strings.ReplaceAll(part, "%", "%%"))
			continue
		}
		if zone != "" && (part == "z" || part == "zzz") {
			b.WriteString(zone)
			continue
		}
		_, after, found := strings.Cut(same, " "+part+"=")
		if !found {
			return "", false
		}
		b.WriteString(strings.Fields(after)[0])
	}
	return b.String(), true
}

// formatTime follows SimpleDateFormat, or else DateTimeFormatter, whose S is a fraction.
func (m *machine) formatTime(t time.Time, pattern string, isModern bool) string {
	var out builder
	for part, isField := range patternParts(pattern) {
		m.spend(1)
		if isField {
			part = m.timeField(t, part, isModern)
		}
		out.add(m, part)
	}
	return string(out.text)
}

func (m *machine) timeField(t time.Time, field string, isModern bool) string {
	width := len(field)
	number := func(n int) string { return fmt.Sprintf("%0*d", width, n) }
	byWidth := func(layouts ...string) string { return t.Format(layouts[min(width, len(layouts))-1]) }
	switch field[0] {
	case 'y', 'u', 'Y':
		year := t.Year()
		if field[0] == 'Y' { // that of the Saturday which ends the week
			year = t.AddDate(0, 0, int(time.Saturday-t.Weekday())).Year()
		}
		if width == 2 {
			year %= 100
		}
		return number(year)
	case 'M':
		return byWidth("1", "01", "Jan", "January")
	case 'd':
		return number(t.Day())
	case 'D':
		return number(t.YearDay())
	case 'E':
		return byWidth("Mon", "Mon", "Mon", "Monday")
	case 'a':
		return t.Format("PM")
	case 'H':
		return number(t.Hour())
	case 'k':
		return number((t.Hour()+23)%24 + 1)
	case 'h':
		return number((t.Hour()+11)%12 + 1)
	case 'm':
		return number(t.Minute())
	case 's':
		return number(t.Second())
	case 'S':
		if isModern {
			return fmt.Sprintf("%09d", t.Nanosecond())[:min(width, 9)]
		}
		return number(t.Nanosecond() / 1e6)
	case 'Z':
		return t.Format("-0700")
	case 'X':
		return byWidth("Z07", "Z0700", "Z07:00")
	case 'x':
		return byWidth("-07", "-0700", "-07:00")
	case 'z', 'O':
		if name := t.Location().String(); width < 4 && !strings.Contains(name, "/") {
			return name
		}
	}
	m.lacks("%s in a date pattern", field)
	return ""
}

// parseTime reads a text by a pattern of numbers and English names.
func (m *machine) parseTime(text, pattern string, in *time.Location) time.Time {
	const same = " yyyy=2006 yy=06 MM=01 M=1 MMM=Jan dd=02 d=2 HH=15 mm=04 ss=05 SSS=000 EEE=Mon Z=-0700 XXX=Z07:00 X=Z07 z=MST "
	var layout strings.Builder
	for part, isField := range patternParts(pattern) {
		if isField {
			_, after, found := strings.Cut(same, " "+part+"=")
			if !found {
				m.lacks("reading %s in a date", part)
			}
			part = strings.Fields(after)[0]
		}
		layout.WriteString(part)
	}
	t, err := time.ParseInLocation(layout.String(), text, in)
	if err != nil {
		m.throw("ParseException", "a date does not fit its pattern")
	}
	return t
}

// timeFormat is a SimpleDateFormat or a DateTimeFormatter.
type timeFormat struct {
	pattern  string
	zone     *time.Location
	isModern bool
	// isISO is set if the fraction of a second is written only where there is one.
	isISO bool
}

func (f *timeFormat) className() string { return "DateFormat" }

func (f *timeFormat) invoke(c *call) value {
	switch c.name {
	case "format", "print":
		return f.format(c.machine, c.toMoment(c.notNull(0)))
	case "setTimeZone":
		f.zone = c.zone(0)
		return nil
	case "withZone", "withZoneUTC":
		other := *f
		other.zone = c.zone(0)
		return &other
	case "withLocale", "setLenient":
		return c.ignore(f)
	case "applyPattern":
		f.pattern = c.text(0)
		return nil
	case "parse":
		return &moment{c.parseTime(c.text(0), f.pattern, zoneOr(f.zone)), "Date"}
	}
	return unknown
}

func zoneOr(zone *time.Location) *time.Location {
	if zone == nil {
		return time.UTC
	}
	return zone
}

func (f *timeFormat) format(m *machine, at *moment) string {
	t := at.Time
	if f.zone != nil && !strings.HasPrefix(at.class, "Local") || !f.isModern {
		t = t.In(zoneOr(f.zone))
	}
	pattern := f.pattern
	if f.isISO {
		pattern = strings.Replace(pattern, "ss", "ss"+strings.TrimRight(strings.TrimRight(fraction(t), "0"), "."), 1)
	}
	return m.formatTime(t, pattern, f.isModern)
}

func fraction(t time.Time) string {
	if t.Nanosecond() == 0 {
		return ""
	}
	return t.Format(".000")
}

const (
	isoDate     = "yyyy-MM-dd"
	isoDateTime = isoDate + "'T'HH:mm:ss"
)

func namedFormat(name string) value {
	switch name {
	case "ISO_INSTANT":
		return &helper{"DateFormat", func(c *call) value {
			if c.name != "format" {
				return unknown
			}
			return (&moment{c.toMoment(c.notNull(0)).UTC(), "Instant"}).text(c.machine)
		}}
	case "ISO_LOCAL_DATE":
		return &timeFormat{pattern: isoDate, isModern: true}
	case "BASIC_ISO_DATE":
		return &timeFormat{pattern: "yyyyMMdd", isModern: true}
	case "ISO_LOCAL_DATE_TIME":
		return &timeFormat{pattern: isoDateTime, isModern: true, isISO: true}
	case "ISO_OFFSET_DATE_TIME":
		return &timeFormat{pattern: isoDateTime + "XXX", isModern: true, isISO: true}
	case "RFC_1123_DATE_TIME":
		return &timeFormat{pattern: "EEE, d MMM yyyy HH:mm:ss 'GMT'", isModern: true, zone: time.UTC}
	}
	return unknown
}

// zone is a TimeZone or a ZoneId. Only those that keep one offset all year are known,
// since a scheme has no others.
type zone struct{ *time.Location }

func (z zone) className() string { return "TimeZone" }

func (z zone) invoke(c *call) value {
	switch c.name {
	case "toString", "getID", "getId":
		return z.String()
	case "toZoneId", "normalized":
		return z
	}
	return unknown
}

// zone reads a time zone. With none, it is UTC.
func (c *call) zone(i int) *time.Location {
	if !c.has(i) {
		return time.UTC
	}
	return argument[zone](c, i).Location
}

func (m *machine) zoneNamed(name string) zone {
	const steady = " Etc/UTC=0 Etc/GMT=0 Asia/Shanghai=8 Asia/Singapore=8 Asia/Hong_Kong=8 Asia/Manila=8 Asia/Kuala_Lumpur=8 Asia/Taipei=8" +
		" Asia/Tokyo=9 Asia/Seoul=9 Asia/Jakarta=7 Asia/Bangkok=7 Asia/Ho_Chi_Minh=7 Asia/Kolkata=5:30 Asia/Calcutta=5:30 Asia/Dubai=4" +
		" Asia/Riyadh=3 Europe/Moscow=3 Europe/Istanbul=3 Africa/Nairobi=3 Africa/Johannesburg=2 Africa/Lagos=1 America/Bogota=-5 "
	if name == "UTC" || name == "GMT" || name == "Z" {
		return zone{time.FixedZone(name, 0)}
	}
	offset := strings.TrimPrefix(strings.TrimPrefix(name, "GMT"), "UTC")
	if _, after, found := strings.Cut(steady, " "+name+"="); found {
		offset, _, _ = strings.Cut(after, " ")
	}
	if len(offset) == len("+0800") && !strings.Contains(offset, ":") {
		offset = offset[:3] + ":" + offset[3:]
	}
	hours, minutes, _ := strings.Cut(offset, ":")
	shift, err := time.ParseDuration(hours + "h0" + minutes + "m")
	if _, notWhole := strconv.Atoi(hours); err != nil || notWhole != nil {
		m.lacks("the time zone %.40s", name)
	}
	switch {
	case strings.HasPrefix(name, "Etc/"):
		name = strings.TrimPrefix(name, "Etc/")
	case strings.HasPrefix(name, "GMT"):
		name = "GMT" + time.Time{}.In(time.FixedZone("", int(shift.Seconds()))).Format("-07:00")
	}
	return zone{time.FixedZone(name, int(shift.Seconds()))}
}
