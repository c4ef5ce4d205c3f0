package datafile

import "strings"

// recordReader splits delimited text. Unlike encoding/csv, it ends lines at a
// lone CR and leaves a quoted CRLF as it is.
type recordReader struct {
	rest      string
	delimiter byte
	line      int
	// padded is set when the header has spaces round its delimiters, which
	// shows that those round the values are layout too.
	padded bool
}

// next returns the next record that has any content, or nil at the end.
func (r *recordReader) next() (fields []string, line int, err error) {
	for r.rest != "" {
		line = r.line
		if fields, err = r.record(); err != nil || len(trimBlanks(fields)) > 0 {
			return fields, line, err
		}
	}
	return nil, 0, nil
}

func (r *recordReader) record() (fields []string, err error) {
	for {
		field, err := r.field()
		if err != nil {
			return nil, err
		}
		if len(fields) < maxColumns {
			fields = append(fields, field)
		} else if field != "" {
			return nil, tooManyValues(r.line)
		}
		if r.rest == "" || r.rest[0] != r.delimiter {
			r.rest = strings.TrimPrefix(strings.TrimPrefix(r.rest, "\r"), "\n")
			r.line++
			return fields, nil
		}
		r.rest = r.rest[1:]
	}
}

func (r *recordReader) field() (string, error) {
	if inside, quoted := strings.CutPrefix(strings.TrimLeft(r.rest, " "), `"`); quoted {
		return r.quotedField(inside)
	}
	field := r.untilDelimiter()
	if r.padded {
		field = strings.TrimSpace(field)
	}
	return field, nil
}

func (r *recordReader) untilDelimiter() string {
	end := 0
	for end < len(r.rest) && r.rest[end] != r.delimiter && r.rest[end] != '\r' && r.rest[end] != '\n' {
		end++
	}
	text := r.rest[:end]
	r.rest = r.rest[end:]
	return text
}

func (r *recordReader) quotedField(inside string) (string, error) {
	for end := 0; ; end += 2 {
		quote := strings.IndexByte(inside[end:], '"')
		if quote < 0 {
			return "", atLine(r.line, "a quote is opened and never closed; close it, or is the file cut short?")
		}
		if end += quote; strings.HasPrefix(inside[end:], `""`) {
			continue
		}
		r.rest = inside[end+1:]
		if strings.TrimSpace(r.untilDelimiter()) != "" {
			return "", atLine(r.line, `text follows a closing quote; write a quote inside a value as ""`)
		}
		r.line += lineBreaks(inside[:end])
		return strings.ReplaceAll(inside[:end], `""`, `"`), nil
	}
}

// trimBlanks drops the empty fields at the end of a record.
func trimBlanks(fields []string) []string {
	for len(fields) > 0 && strings.TrimSpace(fields[len(fields)-1]) == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}
