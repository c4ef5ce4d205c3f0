// Package yamldoc reads the YAML files that users write: strictly, within
// limits, and with a line number on every complaint.
package yamldoc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"sigpost/internal/text/textfile"
)

// Limits on a document once its aliases are expanded.
const (
	maxNodes = 1_000_000
	maxBytes = 256 << 20
	maxDepth = 100
)

// Error is a fault at a line of a document. Line is 0 if it has no one place.
type Error struct {
	Line    int
	Message string
}

func (e *Error) Error() string {
	if e.Line == 0 {
		return e.Message
	}
	return fmt.Sprintf("line %d: %s", e.Line, e.Message)
}

var syntaxError = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`) })

// Parse returns the document node of data. An empty file is an empty mapping.
// Every error is an [*Error].
func Parse(data []byte) (*yaml.Node, error) {
	data, err := textfile.Decode(data)
	if err != nil {
		return nil, &Error{Message: err.Error()}
	}
	if line := textfile.InvalidLine(data); line > 0 {
		return nil, &Error{line, "this line is not UTF-8; save the file as UTF-8"}
	}
	if line := conflictLine(data); line > 0 {
		return nil, &Error{line, "git conflict marker; finish the merge"}
	}
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	var document, second yaml.Node
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return &yaml.Node{Kind: yaml.DocumentNode, Content: []*yaml.Node{{Kind: yaml.MappingNode, Line: 1}}}, nil
	} else if err != nil {
		return nil, describe(err, data)
	}
	if err := decoder.Decode(&second); err == nil && !isNull(second.Content[0]) {
		return nil, &Error{second.Line, "a second YAML document starts here; keep one in a file"}
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, describe(err, data)
	}
	if err := (&budget{maxNodes, maxBytes}).spend(&document, 0); err != nil {
		return nil, err
	}
	return &document, nil
}

func describe(err error, data []byte) *Error {
	match := syntaxError().FindStringSubmatch(err.Error())
	if match == nil {
		return &Error{Message: err.Error()}
	}
	line, _ := strconv.Atoi(match[1]) // the parser names no line for the first
	fault := &Error{max(line, 1), "not valid YAML: " + match[2]}
	switch at := bytes.Index(data, []byte(":\u00a0")); {
	case bytes.HasPrefix(bytes.TrimSpace(data), []byte("```")):
		fault.Message = "not valid YAML: it starts with a Markdown fence; remove the ``` lines"
	case at >= 0 && bytes.Count(data[:at], []byte("\n")) < fault.Line:
		fault.Line = 1 + bytes.Count(data[:at], []byte("\n"))
		fault.Message = "not valid YAML: a no-break space follows the colon, as in text from a web page; type an ordinary space"
	case strings.HasSuffix(fault.Message, "cannot start any token"):
		fault.Message += "; indent with spaces, not tabs, and quote a value that starts with @, % or `"
	case strings.HasSuffix(fault.Message, "expected ',' or '}'"):
		fault.Message += "; inside {…}, put a value in double quotes if it holds a comma, a bracket, a brace or a colon"
	}
	return fault
}

func conflictLine(data []byte) int {
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if bytes.HasPrefix(line, []byte("<<<<<<< ")) || bytes.HasPrefix(line, []byte(">>>>>>> ")) {
			return number
		}
	}
	return 0
}

type budget struct{ nodes, bytes int }

func (b *budget) spend(node *yaml.Node, depth int) error {
	b.nodes--
	b.bytes -= len(node.Value)
	switch {
	case b.nodes < 0 || b.bytes < 0:
		return &Error{node.Line, "the document is too large once its aliases are expanded"}
	case depth > maxDepth:
		return &Error{node.Line, fmt.Sprintf("nested more than %d deep", maxDepth)}
	case node.Alias != nil:
		return b.spend(node.Alias, depth+1)
	}
	for _, child := range node.Content {
		if err := b.spend(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}
