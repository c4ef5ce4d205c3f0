package export

import (
	"fmt"
	"strings"

	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/weburl"
)

// urlEncodeFunction is built from printf alone, so no secret reaches another process.
const urlEncodeFunction = `url_encode() {
  local LC_ALL=C i c
  for ((i = 0; i < ${#1}; i++)); do
    c=${1:$i:1}
    case $c in [A-Za-z0-9._~-]) printf %s "$c" ;; *) printf %%%02X $(($(printf %d "'$c") & 255)) ;; esac
  done
}
`

// shell quotes the words of one command.
type shell struct {
	// forks is set once a variable is read in a subshell, whose failure would
	// not stop curl.
	forks      bool
	urlEncodes bool
}

// preamble is what must come before the command.
func (sh *shell) preamble(variables []string) string {
	var b strings.Builder
	if sh.urlEncodes {
		b.WriteString(urlEncodeFunction)
	}
	if sh.forks && len(variables) > 0 {
		b.WriteString(`: "${` + strings.Join(variables, `:?}" "${`) + ":?}\" &&\n")
	}
	return b.String()
}

func (sh *shell) word(e syntax.Expr) string {
	var b strings.Builder
	for _, piece := range codegen.Pieces(e) {
		if name, isEnv := codegen.EnvName(piece); isEnv {
			b.WriteString(`"${` + name + `:?}"`)
		} else if call, isCall := piece.(*syntax.Call); isCall {
			b.WriteString(`"$(` + sh.encode(call) + `)"`)
		} else {
			b.WriteString(shellQuote(string(piece.(syntax.Literal))))
		}
	}
	return b.String()
}

func (sh *shell) encode(call *syntax.Call) string {
	encoding, inner := encodingOf(call)
	sh.forks, sh.urlEncodes = true, sh.urlEncodes || encoding != "base64"
	switch encoding {
	case "base64":
		return "printf %s " + sh.word(inner) + ` | base64 | tr -d '\n'`
	case "form_encode":
		return "url_encode " + sh.word(inner) + " | sed 's/%20/+/g'"
	}
	return "url_encode " + sh.word(inner)
}

// printf writes a command that prints any bytes, which an argument cannot hold.
func (sh *shell) printf(e syntax.Expr) string {
	sh.forks = true
	var format, arguments strings.Builder
	for _, piece := range codegen.Pieces(e) {
		literal, isLiteral := piece.(syntax.Literal)
		if !isLiteral {
			format.WriteString("%s")
			arguments.WriteString(" " + sh.word(piece))
		}
		format.WriteString(octalEscape(strings.ReplaceAll(string(literal), "%", "%%")))
	}
	return "printf -- '" + format.String() + "'" + arguments.String()
}

func shellQuote(text string) string {
	switch {
	case text != "" && weburl.Escape(text, weburl.Unreserved) == text && !strings.Contains(text, "~") && text == strings.ToUpper(text):
		return text // a method
	case printable.Block(text) == text && !strings.Contains(text, "\t"): // a pasted tab asks the shell to complete
		return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return "$'" + octalEscape(text) + "'"
}

// octalEscape writes text as both printf and $'…' read it, with no quote in it.
func octalEscape(text string) string {
	var b strings.Builder
	for text != "" {
		standIn, size := printable.Substitute(text)
		switch short := strings.IndexByte("\n\r\t\\", text[0]); {
		case short >= 0:
			b.WriteString(`\` + `nrt\`[short:short+1])
		case standIn != "" || text[0] == '\'':
			for _, c := range []byte(text[:size]) {
				fmt.Fprintf(&b, `\%03o`, c)
			}
		default:
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}
