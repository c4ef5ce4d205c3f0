package curl

import (
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"
)

// The damage that pages and single-line fields do between a command's words.
var damage = sync.OnceValue(func() (p struct{ prompt, continuation, flattened, angled, hereDocument *regexp.Regexp }) {
	p.prompt = regexp.MustCompile("^[ \t]*(?:[$%>❯][ \t]+|```\\w*)")
	p.continuation = regexp.MustCompile("^(?:[\\\\`][ \t\u00a0\r]*\n(?:> )?(?:\\s*\n)?|\n\\s*(-))")
	p.flattened = regexp.MustCompile(`^\\[ \t]+`)
	p.angled = regexp.MustCompile(`^<[A-Za-z][\w.-]*(?: [A-Za-z][\w.-]*)*>`)
	p.hereDocument = regexp.MustCompile(`^<<-?[ \t]*['"\\]?(\w+)['"]?[^\n]*\n`)
	return p
})

// repairer rewrites a command as printed into one that a shell accepts. It
// leaves alone whatever is inside straight quotes.
type repairer struct {
	rest  string
	out   []byte
	notes []string
}

func repair(text string) (repaired string, notes []string) {
	r := repairer{rest: text}
	for r.rest != "" {
		if r.after("\n") {
			r.rest = r.rest[len(damage().prompt.FindString(r.rest)):]
		}
		if r.rest != "" && !r.joinLines() {
			r.next()
		}
	}
	return string(r.out), r.notes
}

// after reports whether the output is empty or ends in one of the characters.
func (r *repairer) after(characters string) bool {
	return len(r.out) == 0 || strings.IndexByte(characters, r.out[len(r.out)-1]) >= 0
}

func (r *repairer) replace(n int, with string) {
	r.out, r.rest = append(r.out, with...), r.rest[n:]
}

func (r *repairer) keep(n int) {
	n = min(n, len(r.rest))
	r.replace(n, r.rest[:n])
}

func (r *repairer) joinLines() bool {
	if !strings.ContainsAny(r.rest[:1], "\\`\n") {
		return false
	}
	if match := damage().continuation.FindStringSubmatch(r.rest); match != nil {
		gap := ""
		if match[1] != "" {
			gap = " -"
		}
		r.replace(len(match[0]), gap)
		return true
	}
	if match := damage().flattened.FindString(r.rest); match != "" && r.after(" \t'\"") {
		r.replace(len(match), " ")
		return true
	}
	if blank := len(r.rest) - len(strings.TrimLeft(r.rest, "\n \t\r")); blank > 0 {
		r.replace(blank, "\n")
		return true
	}
	return false
}

func (r *repairer) next() {
	c, size := utf8.DecodeRuneInString(r.rest)
	switch {
	case c == '\\':
		r.keep(2)
	case c == '#' && r.after(" \t\n"):
		line, _, _ := strings.Cut(r.rest, "\n")
		r.replace(len(line), "")
	case c == '\'' || c == '"':
		r.straightQuotes(r.rest[0])
	case strings.ContainsRune("‘’“”", c):
		r.smartQuotes(c, size)
	case c == '\u00a0':
		r.replace(size, " ")
	case (c == '–' || c == '—') && r.after(" \t"):
		r.dash(size)
	case c == '&' && !r.after(" \t\n&>") && len(r.rest) > 1 && !strings.ContainsAny(r.rest[1:2], " \t\n&>"):
		r.notes = appendNew(r.notes, "an unquoted & was read as part of its word; a shell would end the command there")
		r.replace(1, `\&`)
	case c == '<':
		r.angle()
	default:
		r.keep(size)
	}
}

func (r *repairer) straightQuotes(quote byte) {
	escapes := quote == '"' || len(r.out) > 0 && r.after("$")
	reopen := string(quote)
	if escapes && quote == '\'' {
		reopen = "$'"
	}
	r.keep(1)
	for r.rest != "" && r.rest[0] != quote {
		switch {
		case r.rest[0] == '\\' && escapes:
			r.keep(2)
		case r.rest[0] == '\r': // the shell parser would drop it before a line feed
			r.replace(1, string(quote)+`$'\r'`+reopen)
		default:
			r.keep(1)
		}
	}
	r.keep(1)
}

func (r *repairer) smartQuotes(opening rune, size int) {
	r.notes = appendNew(r.notes, "curly quotes were read as straight ones")
	quote, closers := `"`, `“”″"`
	if opening == '‘' || opening == '’' {
		quote, closers = "'", "‘’′'"
	}
	r.replace(size, quote)
	for r.rest != "" {
		c, size := utf8.DecodeRuneInString(r.rest)
		switch {
		case strings.ContainsRune(closers, c) && (quote == "'" || !r.after(`\`)):
			r.replace(size, quote)
			return
		case strings.ContainsRune("“”″", c):
			r.replace(size, `"`)
		default:
			r.keep(size)
		}
	}
}

// dash restores the hyphens that a word processor made into a dash.
func (r *repairer) dash(size int) {
	if name := r.rest[size:]; len(name) > 1 && name[1] == ' ' {
		r.replace(size, "-")
		return
	}
	r.replace(size, "--")
}

// angle keeps <your key> as text, and a here-document as it is.
func (r *repairer) angle() {
	if match := damage().angled.FindString(r.rest); match != "" {
		r.replace(len(match), "'"+match+"'")
		return
	}
	if match := damage().hereDocument.FindStringSubmatch(r.rest); match != nil {
		r.keep(len(match[0]))
		for line := range strings.Lines(r.rest) {
			r.keep(len(line))
			if strings.TrimSpace(line) == match[1] {
				break
			}
		}
		return
	}
	r.keep(len(r.rest) - len(strings.TrimLeft(r.rest, "<")))
}
