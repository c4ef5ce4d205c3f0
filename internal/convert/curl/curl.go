// Package curl reads curl commands as browsers and vendors' pages print them,
// for a POSIX shell or for Windows cmd. It runs nothing and reads no file.
package curl

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/text/textfile"
)

const maxSize = 16 << 20

// errNoCommand means that the text holds no curl command.
var errNoCommand = errors.New("no curl command found; it should start with the word curl")

// Command is the request that a curl command would send.
type Command struct {
	Method string
	// URL has a scheme, and no user name, password or fragment.
	URL string
	// Headers leaves out what curl adds to every request: Host, User-Agent,
	// Accept: */* and Content-Length.
	Headers []Header
	Body    string
	// BodyFile is the file that holds the body in place of Body; "-" is
	// standard input. Read it and call [Command.SetBodyFile].
	BodyFile string
	// Parts are those of a multipart body, whose bytes curl makes up afresh.
	Parts           []Part
	FollowRedirects bool
	// Variables names the shell variables that had no value. Each stands in
	// the other fields as ${NAME}.
	Variables []string
	// Notes says what was ignored or repaired. It quotes no option's value.
	Notes []string

	user       string // of -u, as name:password
	stripsFile bool   // -d drops a file's line breaks; --data-binary does not
}

// Header is one request header.
type Header struct {
	Name, Value string
}

// Part is one -F field: the text Value, or the content of File.
type Part struct {
	Name, Value, File, ContentType string
	// FileName is the name to send, if that is not the file's.
	FileName string
	// AsText sends the file's content with no name.
	AsText bool
}

// Detect reports whether text starts with a curl command.
func Detect(text string) bool {
	words := strings.Fields(strings.TrimPrefix(text[:min(len(text), 200)], "\ufeff"))
	if len(words) > 0 && isPrompt(words[0]) {
		words = words[1:]
	}
	return len(words) > 1 && isCurl(words[0])
}

// Parse returns the first curl command in text.
func Parse(text string) (*Command, error) {
	commands, err := ParseAll(text)
	if err != nil {
		return nil, err
	}
	if len(commands) > 1 {
		commands[0].note("only the first of %d curl commands was read", len(commands))
	}
	return commands[0], nil
}

// ParseAll returns every curl command in text, and at least one.
func ParseAll(text string) ([]*Command, error) {
	if len(text) > maxSize {
		return nil, fmt.Errorf("the command is larger than the limit of %d MiB", maxSize>>20)
	}
	decoded, err := textfile.Decode([]byte(text))
	if err != nil {
		return nil, err
	}
	text = normalLineEnds(string(decoded))
	split := splitShell
	if isCmdSyntax(text) {
		split = splitCmd
	}
	calls, err := split(text)
	if err != nil {
		return nil, err
	}
	if len(calls) == 0 {
		return nil, errNoCommand
	}
	commands := make([]*Command, len(calls))
	for i, call := range calls {
		if commands[i], err = interpret(call); err != nil {
			return nil, err
		}
	}
	return commands, nil
}

// SetBodyFile makes content, read from BodyFile, the body that curl would send.
func (c *Command) SetBodyFile(content []byte) {
	c.Body, c.BodyFile = string(content), ""
	if c.stripsFile {
		c.Body = stripLineBreaks(c.Body)
	}
}

func (c *Command) note(format string, args ...any) {
	c.Notes = appendNew(c.Notes, fmt.Sprintf(format, args...))
}

// call is one use of curl, after the shell has done its part.
type call struct {
	args      []string
	stdin     *string // a here-document
	variables []string
	notes     []string
}

func isCurl(word string) bool {
	word = strings.ToLower(word[strings.LastIndexAny(word, `/\`)+1:])
	return word == "curl" || word == "curl.exe"
}

func isPrompt(word string) bool {
	return word == "$" || word == "%" || word == ">" || word == "❯"
}

// normalLineEnds undoes what a terminal or Windows did to every line ending.
// Where endings are mixed, a carriage return is meant, and stays.
func normalLineEnds(text string) string {
	switch feeds := strings.Count(text, "\n"); {
	case feeds == 0:
		return strings.ReplaceAll(text, "\r", "\n")
	case feeds == strings.Count(text, "\r\n"):
		return strings.ReplaceAll(text, "\r\n", "\n")
	}
	return text
}

func stripLineBreaks(text string) string {
	return strings.NewReplacer("\r", "", "\n", "").Replace(text)
}

func appendNew(list []string, item string) []string {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
