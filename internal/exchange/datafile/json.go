package datafile

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"sigpost/collections"
)

// parseJSON reads an array of objects, or objects one after another.
func parseJSON(text string) ([]Row, error) {
	r := jsonReader{text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	inArray := strings.HasPrefix(strings.TrimSpace(text), "[")
	if inArray {
		if _, err := r.decoder.Token(); err != nil {
			return nil, r.syntaxError(err)
		}
	}
	var rows []Row
	for values := 0; r.decoder.More(); {
		row, err := r.row()
		if err != nil {
			return nil, err
		}
		if values += len(row.Values); values > maxValues {
			return nil, tooManyValues(row.Line)
		}
		if len(row.Values) > 0 {
			rows = append(rows, row)
		}
	}
	if inArray {
		if _, err := r.decoder.Token(); err != nil {
			return nil, r.syntaxError(err)
		}
	}
	if _, err := r.decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, atLine(r.currentLine(), "something follows the last row; keep one array, or one object a line")
	}
	if len(rows) == 1 && !inArray && wrapsRows(rows[0]) {
		return nil, atLine(rows[0].Line, "the rows are inside an object; make the array the whole file, or put [ ] round a single row")
	}
	return rows, nil
}

// wrapsRows reports whether a lone object is like {"rows": [{...}]}.
func wrapsRows(row Row) bool {
	return slices.ContainsFunc(row.Values, func(v collections.Variable) bool { return strings.HasPrefix(v.Value, "[{") })
}

type jsonReader struct {
	text    string
	decoder *json.Decoder
	// line is the number of the line at offset counted.
	line, counted int
}

func (r *jsonReader) currentLine() int {
	offset := int(r.decoder.InputOffset())
	offset = len(r.text) - len(strings.TrimLeft(r.text[offset:], " \t\r\n"))
	r.line, r.counted = r.line+lineBreaks(r.text[r.counted:offset]), offset
	return r.line
}

func (r *jsonReader) row() (Row, error) {
	start := r.currentLine()
	token, err := r.decoder.Token()
	if err != nil {
		return Row{}, r.syntaxError(err)
	}
	start += lineBreaks(r.text[r.counted:r.decoder.InputOffset()])
	if token != json.Delim('{') {
		return Row{}, atLine(start, `each row must be an object, such as {"amount": "10.00"}`)
	}
	row := Row{Line: start}
	for r.decoder.More() {
		v, err := r.member()
		if err != nil {
			return Row{}, r.syntaxError(err)
		}
		if err := checkName(v.Name, len(row.Values)+1, start); err != nil {
			return Row{}, err
		}
		if slices.ContainsFunc(row.Values, func(other collections.Variable) bool { return other.Name == v.Name }) {
			return Row{}, atLine(start, "the row has %q twice; remove one", v.Name)
		}
		if row.Values = append(row.Values, v); len(row.Values) > maxColumns {
			return Row{}, tooManyValues(start)
		}
	}
	if _, err := r.decoder.Token(); err != nil {
		return Row{}, r.syntaxError(err)
	}
	return row, nil
}

// member reads a key and its value: a string's content, or any other value's JSON.
func (r *jsonReader) member() (v collections.Variable, err error) {
	key, err := r.decoder.Token()
	if err != nil {
		return v, err
	}
	name, _ := key.(string)
	v.Name = strings.TrimSpace(name)
	var raw json.RawMessage
	if err := r.decoder.Decode(&raw); err != nil {
		return v, err
	}
	if raw[0] == '"' {
		err = json.Unmarshal(raw, &v.Value)
		return v, err
	}
	var compact bytes.Buffer
	err = json.Compact(&compact, raw)
	v.Value = compact.String()
	return v, err
}

func (r *jsonReader) syntaxError(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return atLine(r.currentLine(), "the JSON ends too soon; is the file cut short?")
	}
	return atLine(r.currentLine(), "not valid JSON (%v); use double quotes, and no comments or trailing commas", err)
}
