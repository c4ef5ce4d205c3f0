package collections

import (
	"bytes"

	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/textfile"
)

// parse adds the cure to the syntax error that requests invite: `url: {{base}}/path`.
func parse(data []byte) (yamldoc.Document, error) {
	top, err := yamldoc.Read(data)
	if err == nil {
		return top, nil
	}
	if line := unquotedVariable(data); line > 0 {
		err = &yamldoc.Error{Line: line, Message: "not valid YAML: put a value that starts with {{ in quotes"}
	}
	return yamldoc.Document{}, err
}

// unquotedVariable returns the line at which a bare {{ breaks the file, or 0.
// The parser names the line where the enclosing mapping starts instead.
func unquotedVariable(data []byte) int {
	text, _ := textfile.Decode(data)
	number, start := 0, 0
	for line := range bytes.Lines(text) {
		number++
		if key, _, found := bytes.Cut(line, []byte(": {{")); found && !bytes.ContainsAny(key, `"'#`) {
			_, above := yamldoc.Parse(text[:start])
			if _, here := yamldoc.Parse(text[:start+len(line)]); above == nil && here != nil {
				return number
			}
			return 0
		}
		start += len(line)
	}
	return 0
}
