package datafile

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
)

const delimiters = ",;\t|"

func parseTable(text string) ([]Row, error) {
	reader := newRecordReader(text)
	header, line, err := reader.next()
	if err != nil {
		return nil, err
	}
	reader.padded = isPadded(trimBlanks(header))
	names, err := columnNames(header, line)
	if err != nil {
		return nil, err
	}
	var rows []Row
	for width := 0; ; {
		fields, line, err := reader.next()
		if err != nil {
			return nil, err
		}
		if fields == nil {
			break
		}
		if len(rows)*len(names) > maxValues {
			return nil, tooManyValues(line)
		}
		row, err := tableRow(names, fields, line)
		if err != nil {
			return nil, err
		}
		// One row wider than the rest has a split value, even if it ends in a blank.
		if width == 0 {
			width = len(fields)
		}
		if len(fields) > len(header) && len(fields) != width || len(fields) < width && width > len(header) {
			return nil, atLine(line, "the row's values number %d and the first row's %d; quote a value that holds the delimiter", len(fields), width)
		}
		rows = append(rows, row)
	}
	if err := checkNotTotal(rows); err != nil {
		return nil, err
	}
	return rows, nil
}

// newRecordReader takes the delimiter from Excel's "sep=" line, or else from
// the header, where it cannot be part of a name.
func newRecordReader(text string) *recordReader {
	reader := &recordReader{rest: text, delimiter: ',', line: 1}
	first := text[:strings.IndexAny(text+"\n", "\r\n")]
	if hint := strings.TrimLeft(first, `"`); len(hint) > len("sep=") && strings.EqualFold(hint[:len("sep=")], "sep=") {
		reader.delimiter, reader.rest = hint[len("sep=")], text[len(first):]
		return reader
	}
	header := strings.TrimLeft(text, delimiters+"\r\n \"")
	header = header[:strings.IndexAny(header+"\n", "\r\n")]
	if at := strings.IndexAny(header, delimiters); at >= 0 {
		reader.delimiter = header[at]
	}
	return reader
}

// isPadded reports whether a space stands beside every delimiter of the header.
func isPadded(header []string) bool {
	for i := 1; i < len(header); i++ {
		if !strings.HasSuffix(header[i-1], " ") && !strings.HasPrefix(header[i], " ") {
			return false
		}
	}
	return len(header) > 1
}

// columnNames returns a name for each column; it is "" for a blank one.
func columnNames(header []string, line int) ([]string, error) {
	names := slices.Clone(trimBlanks(header))
	for i := range names {
		if names[i] = strings.TrimSpace(names[i]); names[i] == "" {
			continue
		}
		if err := checkName(names[i], i+1, line); err != nil {
			return nil, err
		}
		if first := slices.Index(names, names[i]); first < i {
			return nil, atLine(line, "columns %d and %d have the same name; rename or remove one", first+1, i+1)
		}
	}
	return names, nil
}

// roundedNumber is what a spreadsheet makes of a card number or a long id.
var roundedNumber = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\d[.,]\d{1,5}E\+[12]\d$`)
})

func tableRow(names, fields []string, line int) (Row, error) {
	if len(fields) < len(names) || len(trimBlanks(fields)) > len(names) {
		return Row{}, wrongWidth(line, len(fields), len(names))
	}
	row := Row{Line: line, Values: make([]collections.Variable, 0, len(names))}
	for i, name := range names {
		switch value := fields[i]; {
		case name == "" && strings.TrimSpace(value) != "":
			return Row{}, atLine(line, "column %d has a value but no name; name it in the first row, or remove it", i+1)
		case strings.Contains(value, "E+") && roundedNumber().MatchString(value):
			return Row{}, atLine(line, "%s is %s, a long number that a spreadsheet rounded; format the column as text and enter it again", name, value)
		case name != "":
			row.Values = append(row.Values, collections.Variable{Name: name, Value: value})
		}
	}
	if slices.EqualFunc(names, trimBlanks(fields), func(name, field string) bool { return name == strings.TrimSpace(field) }) {
		return Row{}, atLine(line, "the row of names appears again; remove it")
	}
	return row, nil
}

// checkNotTotal refuses a last row that sums the others: sent, it would pay
// them all again.
func checkNotTotal(rows []Row) error {
	if len(rows) < 2 {
		return nil
	}
	last := rows[len(rows)-1]
	i := slices.IndexFunc(last.Values, func(v collections.Variable) bool { return v.Value != "" })
	if i < 0 || len(last.Values) == 1 {
		return nil
	}
	switch strings.ToLower(strings.Trim(last.Values[i].Value, ": ")) {
	case "total", "totals", "grand total", "subtotal", "sum":
		return atLine(last.Line, "the last row looks like a total; remove it or, if it is data, move it up")
	}
	return nil
}

func wrongWidth(line, values, names int) error {
	cure := "add the missing ones, even if empty"
	switch {
	case values > names && names == 1:
		cure = "remove any title above the names, and quote a value that holds the delimiter"
	case values > names:
		cure = "quote a value that holds the delimiter"
	}
	return atLine(line, "the row's values number %d and the header's names %d; %s", values, names, cure)
}
