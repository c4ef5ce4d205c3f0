package datafile

import (
	"errors"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/syntaxerror"
)

// parseJSON reads an array of objects, or objects one after another.
func parseJSON(text string) ([]Row, error) {
	objects, err := jsondoc.Dialect{Sequence: true}.Parse(text)
	if err != nil {
		return nil, notJSON(text, err)
	}
	inArray := objects[0].Kind() == jsondoc.Array
	if inArray && len(objects) > 1 {
		line := 1 + lineBreaks(text[:objects[1].Start])
		return nil, atLine(line, "something follows the last row; keep one array, or one object a line")
	}
	if inArray {
		objects = objects[0].Members()
	}
	rows, err := jsonRows(text, objects)
	if err != nil {
		return nil, err
	}
	if len(rows) == 1 && !inArray && wrapsRows(rows[0]) {
		return nil, atLine(rows[0].Line, "the rows are inside an object; make the array the whole file, or put [ ] round a single row")
	}
	return rows, nil
}

func jsonRows(text string, objects []*jsondoc.Value) ([]Row, error) {
	var rows []Row
	var counted, values int
	line := 1
	for _, object := range objects {
		line += lineBreaks(text[counted:object.Start])
		counted = object.Start
		row, err := jsonRow(object, line)
		if err != nil {
			return nil, err
		}
		values += len(row.Values)
		if values > maxValues {
			return nil, tooManyValues(line)
		}
		if len(row.Values) > 0 {
			rows = append(rows, row)
		}
	}
	return rows, nil
}

// jsonRow takes a string's content, and any other value's JSON.
func jsonRow(object *jsondoc.Value, line int) (Row, error) {
	if object.Kind() != jsondoc.Object {
		return Row{}, atLine(line, `each row must be an object, such as {"amount": "10.00"}`)
	}
	if len(object.Members()) > maxColumns {
		return Row{}, tooManyValues(line)
	}
	row := Row{Line: line}
	for _, member := range object.Members() {
		v := collections.Variable{Name: strings.TrimSpace(member.Name), Value: member.Text()}
		if member.Kind() != jsondoc.String {
			v.Value = member.Compact()
		}
		if err := checkName(v.Name, len(row.Values)+1, line); err != nil {
			return Row{}, err
		}
		if slices.ContainsFunc(row.Values, func(other collections.Variable) bool { return other.Name == v.Name }) {
			return Row{}, atLine(line, "the row has %q twice; remove one", v.Name)
		}
		row.Values = append(row.Values, v)
	}
	return row, nil
}

// wrapsRows reports whether a lone object is like {"rows": [{...}]}.
func wrapsRows(row Row) bool {
	return slices.ContainsFunc(row.Values, func(v collections.Variable) bool { return strings.HasPrefix(v.Value, "[{") })
}

func notJSON(text string, err error) error {
	fault, ok := errors.AsType[*syntaxerror.Error](err)
	if !ok {
		return err
	}
	line := 1 + lineBreaks(text[:fault.Offset]) // a lone CR ends a line here too
	if fault.CutShort {
		return atLine(line, "the JSON ends too soon; is the file cut short?")
	}
	return atLine(line, "not valid JSON (%s); use double quotes, and no comments or trailing commas", fault.Message)
}
