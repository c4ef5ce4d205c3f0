package paste

import (
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"sigpost/internal/convert/curl"
)

type commandPatterns struct{ start, assignment, openOption, nextArgument, wgetOption *regexp.Regexp }

var commands = sync.OnceValue(func() commandPatterns {
	return commandPatterns{
		start: regexp.MustCompile(`(?:^|[\s>$:(\x{a0}` + "`" + `])((?i:curl(?:\.exe)?|wget))[ \t\x{a0}]+` +
			`(?:[-–—]+[A-Za-z]|["'‘“^$\\]|https?://|[\w.-]+(?::\d+)?/)`),
		assignment:   regexp.MustCompile(`^(?:export |set )?\w+=\S`),
		openOption:   regexp.MustCompile(`(?:^|\s)(?:-[HdXu]|--(?:header|data[\w-]*|request|url|location))\s*$`),
		wgetOption:   regexp.MustCompile(`\s(--[a-z-]+|-[a-zA-Z]+-?)(?:=|\b)`),
		nextArgument: regexp.MustCompile(`^\s*(?:[-–—]{1,2}[A-Za-z]+(?:[\s'"-]|$)|['‘]https?://)`),
	}
})

// findCurl returns the column at which a command of curl or wget starts, or -1.
func findCurl(line string) int {
	line = line[:min(len(line), longestLead)]
	if !strings.Contains(line, "curl") && !strings.Contains(line, "CURL") && !strings.Contains(line, "wget") {
		return -1
	}
	at := commands().start.FindStringSubmatchIndex(line)
	if at == nil || strings.Count(line[:at[2]], `"`)%2 == 1 {
		return -1
	}
	return at[2]
}

// cutCommand returns the command that text starts with, so that no prose after it
// reaches the shell's parser. open is the quote that it never closes, if any.
func cutCommand(text string) (command string, size int, open rune) {
	var out strings.Builder
	inCmd := strings.Contains(firstLine(text), `^"`) || strings.HasSuffix(strings.TrimSpace(firstLine(text)), " ^")
	for size < len(text) {
		line := firstLine(text[size:])
		size += len(line)
		bare := strings.TrimSpace(plainSpaces(line))
		if !inCmd {
			open = quoteAfter(line, open)
		}
		next := firstLine(withoutLeadingBlankLines(text[size:]))
		switch {
		case open != 0, bare == "", strings.ContainsAny(bare[len(bare)-1:], "\\^`"):
			out.WriteString(line)
		case strings.Contains(line, "<<"):
			return out.String() + line + text[size:], size, 0
		case commands().openOption.MatchString(bare), commands().nextArgument.MatchString(next):
			out.WriteString(strings.TrimRight(line, "\r\n") + " ")
			size = len(text) - len(withoutLeadingBlankLines(text[size:]))
		default:
			return out.String() + line, size, 0
		}
	}
	return out.String(), size, open
}

// quoteAfter returns the quote that is open at the end of a line, or 0. For $'…' it is '$'.
func quoteAfter(line string, open rune) rune {
	for at := 0; at < len(line); {
		c, size := utf8.DecodeRuneInString(line[at:])
		at += size
		switch {
		case c == '\\' && open != '\'' && open != '‘':
			at++
		case open == 0 && c == '$' && strings.HasPrefix(line[at:], "'"):
			open = c
			at++
		case open == 0 && strings.ContainsRune(`'"‘“`, c):
			open = c
		case open == '$' && c == '\'', open == '‘' && strings.ContainsRune("’‘'", c), open == '“' && strings.ContainsRune(`”"`, c):
			open = 0
		case open == c && c != '$':
			open = 0
		}
	}
	return open
}

// readCommand reads the curl command that text starts with. before has the lines
// above it, which may set its variables.
func (s *scanner) readCommand(text string, before []string) (*draft, int, error) {
	const mostAssignments = 100
	command, size, open := cutCommand(text)
	if open != 0 {
		command = strings.TrimRight(command, "\r\n") + strings.NewReplacer("$", "'", "‘", "’", "“", "”").Replace(string(open))
	}
	var assignments strings.Builder
	for _, line := range before[max(0, len(before)-mostAssignments):] {
		if commands().assignment.MatchString(line) && quoteAfter(line, 0) == 0 && findCurl(line) < 0 {
			assignments.WriteString(line)
		}
	}
	parsed, err := curl.Parse(assignments.String() + asCurl(command))
	if err != nil {
		return nil, 0, err
	}
	d := draftOfCommand(parsed, s.readFile)
	if open != 0 {
		d.doubt(Body, Altered, "the command is cut short")
		d.doubt(Headers, Masked, "the command is cut short")
	}
	return d, size, nil
}

// asCurl writes a command of wget with curl's options.
func asCurl(command string) string {
	rest, isWget := strings.CutPrefix(command, "wget")
	if !isWget {
		return command
	}
	options := map[string]string{
		"--method": "-X ", "--header": "-H ", "--body-data": "--data-raw ", "--post-data": "--data-raw ",
		"-O": "-o ", "--output-document": "-o ", "--timeout": "-m ", "-d": "-s", "-q": "-s", "-qO": "-o ",
		"--quiet": "-s", "--debug": "-s", "--no-check-certificate": "-k",
	}
	var out strings.Builder
	done := 0
	var open rune
	scanned := 0
	for _, at := range commands().wgetOption.FindAllStringSubmatchIndex(rest, 2*maxHeaders) {
		open = quoteAfter(rest[scanned:at[2]], open)
		scanned = at[2]
		if option, known := options[rest[at[2]:at[3]]]; known && open == 0 {
			out.WriteString(rest[done:at[2]] + option)
			done = at[1]
		}
	}
	return "curl" + out.String() + rest[done:]
}

func draftOfCommand(command *curl.Command, readFile func(string) ([]byte, error)) *draft {
	d := &draft{form: formCurl, method: strings.ToUpper(command.Method), target: strings.ReplaceAll(toLF(command.URL), "\n", "")}
	for _, note := range command.Notes {
		d.note("%s.", strings.ToUpper(note[:1])+note[1:])
	}
	switch {
	case len(command.Parts) > 0:
		d.doubt(Body, Absent, "curl -F makes up a new boundary each time, so the command does not show the body")
	case command.BodyFile == "":
	case readFile == nil || command.BodyFile == "-":
		d.doubt(Body, Absent, "the command takes its body from a file")
	default:
		content, err := readFile(command.BodyFile)
		if err != nil {
			d.doubt(Body, Absent, "the file that holds the command's body cannot be read here")
		}
		command.SetBodyFile(content)
		d.exact = true
	}
	d.body = pastedBody{text: command.Body, bounded: true}
	for _, h := range command.Headers {
		d.addHeader(h.Name, h.Value)
	}
	for _, name := range command.Variables {
		d.doubtVariable(name)
	}
	return d
}

// doubtVariable doubts the parts that hold a shell variable with no value.
func (d *draft) doubtVariable(name string) {
	reference := "${" + name + "}"
	reason := "holds $" + name + ", whose value is not shown"
	if strings.Contains(originOf(d.target), reference) {
		d.target = strings.TrimPrefix(d.target, originOf(d.target))
	}
	if strings.Contains(d.target, reference) {
		d.doubt(URL, Masked, "the URL "+reason)
	}
	if strings.Contains(d.body.text, reference) {
		d.doubt(Body, Altered, "the body "+reason)
	}
	for _, f := range d.fields {
		if strings.Contains(f.value(), reference) {
			d.doubtHeader(f.name, Absent, reason)
		}
	}
}
