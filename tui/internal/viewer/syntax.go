package viewer

import (
	"regexp"
	"sort"
	"strings"
	"sync"

	"sigpost/tui/internal/typeset"
)

// maxSource is the longest program that is coloured.
const maxSource = 256 << 10

// token is a coloured stretch of a program.
type token struct {
	from, to int
	role     typeset.Role
}

const (
	quoted   = `"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`
	numbers  = `\b\d+\b`
	keywords = `\b(?:as|async|await|break|case|catch|class|const|continue|def|defer|elif|else|except|false|False|final|for|from|func|function|if|` +
		`import|in|lambda|let|new|nil|None|not|null|of|package|public|raise|range|return|static|switch|throw|throws|true|True|try|type|var|void|while|with)\b`
)

// Each pattern has a group for each of tokenRoles.
var (
	tokenRoles  = [...]typeset.Role{typeset.Comment, typeset.String, typeset.Number, typeset.Keyword}
	tokenShapes = sync.OnceValue(func() map[Format]*regexp.Regexp {
		shape := func(groups ...string) *regexp.Regexp {
			return regexp.MustCompile("(?m)(" + strings.Join(groups, ")|(") + ")")
		}
		return map[Format]*regexp.Regexp{
			Braces:   shape(`//.*|/\*(?s:.*?)\*/`, `"""(?s:.*?)"""|`+"`[^`]*`|"+quoted, numbers, keywords),
			Python:   shape(`#.*`, `"""(?s:.*?)"""|`+quoted, numbers, keywords),
			Shell:    shape(`^#.*`, `'[^']*'|`+quoted, `\$\w+`, ` --?[A-Za-z][\w.-]*`),
			Markdown: shape("^```.*", "`[^`\n]+`", `^\d+\.`, `^#+ .*`),
		}
	})
)

func tokenise(text string, format Format) (tokens []token) {
	if len(text) > maxSource {
		return nil
	}
	for _, match := range tokenShapes()[format].FindAllStringSubmatchIndex(text, -1) {
		for i, role := range tokenRoles {
			if from, to := match[2*i+2], match[2*i+3]; from >= 0 {
				tokens = append(tokens, token{from, to, role})
			}
		}
	}
	return tokens
}

// markTokens colours the tokens that touch [from, to).
func markTokens(canvas *typeset.Canvas, tokens []token, from, to int) {
	for i := sort.Search(len(tokens), func(i int) bool { return tokens[i].to > from }); i < len(tokens) && tokens[i].from < to; i++ {
		canvas.Mark(tokens[i].from, tokens[i].to, tokens[i].role)
	}
}

// markLine colours a row of a format that can be read a line at a time.
func markLine(canvas *typeset.Canvas, d *Document, row typeset.Row) {
	const longestName = 80
	line, _, _ := strings.Cut(d.text[row.Line:min(len(d.text), row.Line+longestName)], "\n")
	switch name, _, isHeader := strings.Cut(line, ": "); {
	case line == "":
	case d.format == Diff:
		canvas.Mark(row.Start, row.End, diffRole(line[0]))
	case strings.HasPrefix(line, "── "):
		canvas.Mark(row.Start, row.End, typeset.Comment)
	case isHeader && !strings.ContainsAny(name, " \t\"{<"):
		canvas.Mark(row.Line, row.Line+len(name), typeset.Key)
	}
}

func diffRole(first byte) typeset.Role {
	switch first {
	case '+':
		return typeset.Added
	case '-':
		return typeset.Removed
	case '@', '\\':
		return typeset.Comment
	}
	return typeset.Plain
}
