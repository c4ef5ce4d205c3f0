package paste

import (
	"regexp"
	"slices"
	"strings"
	"sync"
)

const methodNames = "GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS"

func isMethod(word string) bool {
	return slices.Contains(strings.Split(methodNames, "|"), strings.ToUpper(word))
}

type linePatterns struct {
	// request finds a method and a target after any lead-in, and loose takes any
	// method and spaces in the target, given a version.
	request, loose, version *regexp.Regexp
	status, end             *regexp.Regexp
}

var patterns = sync.OnceValue(func() linePatterns {
	const space = `[ \t\x{a0}]`
	const target = `<?((?:/|(?i:https?://))[^\s\x{a0}<>]*)>?`
	return linePatterns{
		request: regexp.MustCompile(`(?:^|[^\w"'/-])(` + methodNames + `|(?i:^(?:` + methodNames + `))):?` + space +
			`+(?:(?:request )?to )?` + target + `(?:$|\s|\x{a0})`),
		loose:   regexp.MustCompile(`^[> \t]*([A-Za-z-]+)` + space + `+((?:/|(?i:https?://)).*?)` + space + `+(?i:HTTP/)[\d.]+\s*$`),
		version: regexp.MustCompile(`(?i)(?:^|[ \x{a0}])HTTP/[\d.]+`),
		status:  regexp.MustCompile(`^(?:[<\s-]*HTTP/[\d.]+ +\d{3}|<-+ |<< |reply: )`),
		end:     regexp.MustCompile(`^(?:-+> END|---request end|={3,}.*(?i:end|response)|-{10,}\s*$|-- ?$|On .* wrote:$)`),
	}
})

// requestLine is a method and a target that were found in a line.
type requestLine struct {
	method, target string
	// column is where the method starts, and end where the target ends.
	column, end int
	versioned   bool
}

// longestLead is how far into a line a request may start.
const longestLead = 400

func findRequestLine(line string) (requestLine, bool) {
	const longestLine = 64 << 10
	if len(line) > longestLine || !strings.Contains(line[:min(len(line), longestLead)], "/") {
		return requestLine{}, false
	}
	at := patterns().loose.FindStringSubmatchIndex(line)
	if at == nil {
		at = patterns().request.FindStringSubmatchIndex(line)
	}
	// After an odd number of quotes it is inside a string, such as one of a JSON body.
	if at == nil || at[2] > longestLead || strings.Count(line[:at[2]], `"`)%2 == 1 {
		return requestLine{}, false
	}
	return requestLine{
		method:    strings.ToUpper(line[at[2]:at[3]]),
		target:    strings.TrimSuffix(line[at[4]:at[5]], ":"),
		column:    at[2],
		end:       at[5],
		versioned: patterns().version.MatchString(line[at[5]:]),
	}, true
}

// startsRequest reports whether a line starts another request, and is no mere
// mention of one in a body.
func startsRequest(line string) bool {
	found, ok := findRequestLine(line)
	if !ok || startsXML(strings.TrimSpace(line)) {
		return false
	}
	return found.versioned || isAbsolute(found.target) || !hasWords(line[:found.column])
}

// unwrapRequestLine joins a request line that was broken after its method, or
// anywhere before its version.
func unwrapRequestLine(text string) string {
	const mostLines = 6
	joined := strings.TrimRight(firstLine(text), "\r\n")
	rest := text[len(firstLine(text)):]
	if isMethod(strings.TrimSpace(joined)) && isTarget(strings.TrimSpace(firstLine(rest))) {
		joined += " " + strings.TrimSpace(firstLine(rest))
		rest = rest[len(firstLine(rest)):]
		text = joined + "\n" + rest
	}
	for range mostLines {
		next := strings.TrimRight(firstLine(rest), "\r\n")
		isOwnLine := isBlank(next) || strings.Contains(next, ": ") || patterns().status.MatchString(next) || startsRequest(next)
		if isOwnLine || patterns().version.MatchString(joined) {
			break
		}
		if strings.HasPrefix(next, "HTTP/") {
			next = " " + next
		}
		joined += next
		rest = rest[len(firstLine(rest)):]
		if patterns().loose.MatchString(joined) {
			return joined + "\n" + rest
		}
	}
	return text
}
