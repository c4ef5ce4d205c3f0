package curl

import (
	"errors"
	"regexp"
	"strings"
	"sync"
)

var cmdPatterns = sync.OnceValue(func() (p struct{ mark, variable *regexp.Regexp }) {
	p.mark = regexp.MustCompile(`(?m) \^(?:"|[ \t]*$)| \$?'|\\\n`)
	// Three letters at least, so that the escapes in %C3%A9 are no variable.
	p.variable = regexp.MustCompile(`%((?:[G-Zg-z_]\w|[A-Fa-f][G-Zg-z_])\w+)%`)
	return p
})

// isCmdSyntax reports whether a caret comes before any POSIX quoting.
func isCmdSyntax(text string) bool {
	return strings.HasPrefix(cmdPatterns().mark.FindString(text), " ^")
}

// splitCmd does what cmd.exe does to a line, and then what curl.exe does.
func splitCmd(text string) ([]call, error) {
	var calls []call
	for text != "" {
		var line string
		line, text = cutCmdLine(text)
		var found call
		line = cmdPatterns().variable.ReplaceAllStringFunc(line, func(match string) string {
			return found.variable(strings.Trim(match, "%"))
		})
		args, closed := splitWindowsArgs(strings.ReplaceAll(line, escapedPercent, "%"))
		if len(args) > 0 && strings.HasSuffix(args[0], ">") {
			args = args[1:]
		}
		if len(args) == 0 || !isCurl(args[0]) {
			continue
		}
		if !closed {
			return nil, errors.New("the curl command has a quote that is never closed; check that all of it was copied")
		}
		found.args = args[1:]
		calls = append(calls, found)
	}
	return calls, nil
}

// escapedPercent marks a percent sign that a caret keeps from being a variable's.
const escapedPercent = "%\x00"

// cutCmdLine returns the first command of text, with its carets applied.
func cutCmdLine(text string) (line, rest string) {
	var b strings.Builder
	quoted := false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\n', !quoted && (c == '&' || c == '|'):
			return b.String(), text[i+1:]
		case c == '^' && !quoted:
			after := text[i+1:]
			if joined, ok := strings.CutPrefix(strings.TrimLeft(after, " \t\r"), "\n"); ok {
				after = joined
			}
			if after == "" {
				return b.String(), ""
			}
			if i > 0 && text[i-1] == '%' {
				b.WriteString(escapedPercent[1:])
			}
			if i = len(text) - len(after); text[i-1] == '\n' && after[0] != '\n' {
				i--
				continue
			}
			b.WriteByte(after[0])
		default:
			quoted = quoted != (c == '"')
			b.WriteByte(c)
		}
	}
	return b.String(), ""
}

// splitWindowsArgs splits a command line by the rules of Microsoft's C runtime.
func splitWindowsArgs(line string) (args []string, closed bool) {
	var arg strings.Builder
	quoted, started := false, false
	for i := 0; i < len(line); i++ {
		c := line[i]
		switch {
		case c == '\\':
			run := len(line) - i - len(strings.TrimLeft(line[i:], `\`))
			i += run - 1
			if !strings.HasPrefix(line[i+1:], `"`) {
				arg.WriteString(strings.Repeat(`\`, run))
				break
			}
			arg.WriteString(strings.Repeat(`\`, run/2) + strings.Repeat(`"`, run%2))
			i += run % 2
		case c == '"' && quoted && strings.HasPrefix(line[i+1:], `"`):
			arg.WriteByte('"')
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && strings.IndexByte(" \t\r\n", c) >= 0:
			if started {
				args = append(args, arg.String())
			}
			arg.Reset()
			started = false
			continue
		default:
			arg.WriteByte(c)
		}
		started = true
	}
	if started {
		args = append(args, arg.String())
	}
	return args, !quoted
}
