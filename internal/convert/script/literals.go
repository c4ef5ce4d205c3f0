package script

import (
	"slices"
	"strings"
	"unicode"

	"sigpost/internal/secret/detect"
)

// Literal is a quoted text in a script.
type Literal struct {
	// Name is the local, member or variable that it is given to, or empty.
	Name  string
	Value string
	// Start and End are its offsets in the source, with its quotes.
	Start, End int
	// IsKey is set if it is written as the key of an HMAC.
	IsKey bool
}

// Literals returns the quoted texts of a script that interpolate nothing.
func Literals(source string, language Language) []Literal {
	tokens := scan(source, language)
	var literals []Literal
	for i, t := range tokens {
		if t.kind == text || t.kind == template && language == JavaScript && !strings.Contains(t.text, "${") {
			literals = append(literals, Literal{
				Name:  receiverOf(tokens, i),
				Value: t.text,
				Start: t.start,
				End:   t.end,
				IsKey: isKeyArgument(tokens, i),
			})
		}
	}
	return literals
}

// receiverOf returns the name that the literal at i is all the value of.
func receiverOf(tokens Expr, i int) string {
	if i+1 < len(tokens) && tokens[i+1].is("+", ":") {
		return ""
	}
	if i >= 2 && tokens[i-1].is("(") && tokens[i-2].is("parse", "from", "atob", "decode", "decodeBase64") {
		i -= 2
		for i >= 2 && tokens[i-1].is(".") {
			i -= 2
		}
	}
	switch {
	case i < 2:
		return ""
	case tokens[i-1].is("="):
		return tokens[i-2].text
	case tokens[i-1].is(":") && i >= 3 && tokens[i-3].is("{", "[", ","):
		return tokens[i-2].text
	case tokens[i-1].is(",") && i >= 4 && tokens[i-2].kind == text && strings.HasPrefix(tokens[i-4].text, "set"):
		return tokens[i-2].text
	}
	return ""
}

func isKeyArgument(tokens Expr, i int) bool {
	if i >= 2 && tokens[i-1].is("(") {
		return tokens[i-2].is("SecretKeySpec")
	}
	if i < 2 || i+1 == len(tokens) || !tokens[i-1].is(",") || !tokens[i+1].is(")") {
		return false
	}
	const longestCall = 200
	depth := 0
	for at := i - 1; at > max(0, i-longestCall); at-- {
		depth -= tokens[at].nesting()
		if depth < 0 {
			name := tokens[at-1].text
			return strings.HasPrefix(name, "Hmac") || name == "createHmac" || name == "create" && at >= 3 && tokens[at-3].is("HMAC")
		}
	}
	return false
}

// IsCredential reports whether the literal holds a credential, or marks the
// place where the user is to write one.
func (l Literal) IsCredential() bool {
	if l.IsKey || strings.Contains(l.Value, "PRIVATE KEY-----") && len(l.Value) > 100 {
		return true
	}
	if l.Name == "key" { // mostly the name of a header
		return LooksLikeKey(l.Value)
	}
	if strings.Contains(l.Value, "{{") || strings.Contains(l.Value, "${#") || strings.HasSuffix(l.Value, " ") {
		return false
	}
	return detect.IsSecretSetting(l.Name, l.Value) || LooksLikeKey(l.Value)
}

// LooksLikeKey reports whether text is one word that mixes letters and digits as
// only a generated value does.
func LooksLikeKey(text string) bool {
	const fewestChanges = 4
	if !detect.LooksRandom(text) || strings.ContainsAny(text, "{}\n:") || strings.HasPrefix(text, "/") && strings.Count(text, "/") > 2 {
		return false
	}
	changes := 0
	for i := 1; i < len(text); i++ {
		a := rune(text[i-1])
		b := rune(text[i])
		if unicode.IsDigit(a) && unicode.IsLetter(b) || unicode.IsLetter(a) && unicode.IsDigit(b) {
			changes++
		}
	}
	return changes >= fewestChanges
}

// WithoutSecrets returns a script with a mask in place of each credential that
// can be told by its name or its look, in the code or in a comment.
func WithoutSecrets(source string, language Language) string {
	var lines []string
	for line := range strings.Lines(maskLiterals(source, language)) {
		// Code that is commented out is read as code.
		code := strings.TrimLeft(line, " \t/*")
		line = line[:len(line)-len(code)] + maskLiterals(code, language)
		if before, comment, found := strings.Cut(line, " //"); found {
			line = before + " //" + maskLiterals(comment, language)
		}
		words := strings.FieldsFunc(line, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("\"'`,;:()&?", r) })
		for _, word := range slices.DeleteFunc(words, func(word string) bool { return !LooksLikeKey(word) }) {
			line = strings.ReplaceAll(line, word, mask)
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "")
}

const mask = "‹secret›"

func maskLiterals(source string, language Language) string {
	var b strings.Builder
	from := 0
	for _, l := range Literals(source, language) {
		if l.IsCredential() && !detect.IsStandIn(l.Value) {
			b.WriteString(source[from:l.Start] + `"` + mask + `"`)
			from = l.End
		}
	}
	return b.String() + source[from:]
}

// Mentions reports whether a script has one of some names, outside its texts and comments.
func Mentions(source string, names ...string) bool {
	return slices.ContainsFunc(scan(source, JavaScript), func(t token) bool { return t.kind == word && slices.Contains(names, t.text) })
}
