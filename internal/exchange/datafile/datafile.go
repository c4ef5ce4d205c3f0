// Package datafile reads the rows of variables that repeat a run, from CSV or
// JSON as spreadsheets and scripts save them. Values keep their spelling, and
// what is ambiguous is refused, since a misread row is a wrong payment.
package datafile

import (
	"errors"
	"fmt"
	"strings"

	"sigpost/collections"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/textfile"
)

// Limits on a data file.
const (
	maxSize    = 32 << 20
	maxValues  = 2_000_000
	maxColumns = 1000
)

// Row is one set of variables. Its values are data: they are never expanded.
type Row struct {
	// Line is where the row starts in the file, counting from 1.
	Line   int
	Values []collections.Variable
}

// Load reads the rows of the file at path. There is at least one.
func Load(path string) ([]Row, error) {
	rows, err := load(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, safefile.Cause(err))
	}
	return rows, nil
}

func load(path string) ([]Row, error) {
	data, err := textfile.ReadFile(path, maxSize)
	if err != nil {
		return nil, err
	}
	return parse(data)
}

// parse tells the format from the content, since file names often lie.
func parse(data []byte) (rows []Row, err error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	if start := strings.TrimSpace(text); strings.HasPrefix(start, "[") || strings.HasPrefix(start, "{") {
		rows, err = parseJSON(text)
	} else {
		rows, err = parseTable(text)
	}
	if err == nil && len(rows) == 0 {
		err = errors.New("there are no rows of data; a CSV file needs a line of variable names, then a line for each run")
	}
	return rows, err
}

func decode(data []byte) (string, error) {
	if head := string(data[:min(len(data), 4)]); head == "PK\x03\x04" || head == "\xd0\xcf\x11\xe0" {
		return "", errors.New(`this is a workbook or an archive; save the sheet as "CSV UTF-8"`)
	}
	data, err := textfile.Decode(data)
	if err != nil {
		return "", err
	}
	text := string(data)
	if textfile.InvalidLine(data) > 0 {
		offset := 0
		for valid := strings.ToValidUTF8(text, "\x00"); valid[offset] == text[offset]; {
			offset++
		}
		return "", atLine(1+lineBreaks(text[:offset]), `byte 0x%02X is not UTF-8, and its code page cannot be known; save the file as UTF-8 ("CSV UTF-8" in Excel)`, text[offset])
	}
	if offset := strings.IndexByte(text, 0); offset >= 0 {
		return "", atLine(1+lineBreaks(text[:offset]), `a NUL byte shows that this is not text; remove it, or save the file as UTF-8`)
	}
	return strings.TrimSuffix(text, "\x1a"), nil // the end-of-file mark of DOS tools
}

// checkName refuses a name that no {{variable}} could refer to. It does not
// quote the name, which is a card number or a secret if the header is missing.
func checkName(name string, column, line int) error {
	if !placeholder.IsName(name) || strings.Trim(name, "0123456789.-") == "" {
		return atLine(line, `the name of column %d cannot be a variable's; use letters, digits, "_", "-" and ".", and put no title or comment above the names`, column)
	}
	return nil
}

// lineBreaks counts line endings of all three styles.
func lineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

func atLine(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %s", line, fmt.Sprintf(format, args...))
}

func tooManyValues(line int) error {
	return atLine(line, "more than the limit of %d columns or %d values; split the file", maxColumns, maxValues)
}
