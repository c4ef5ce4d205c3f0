package paste

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/net/http/httpguts"
)

func isHeaderName(name string) bool {
	name = strings.TrimPrefix(name, ":")
	return name != "" && isLetter(name[0]) && httpguts.ValidHeaderFieldName(name)
}

// isLikelyHeader reports whether a name is a header's, and hardly a word of prose
// or a member of a body.
func isLikelyHeader(name string) bool {
	plain := []string{"host", "date", "accept", "authorization", "signature", "digest", "connection", "cookie", "origin", "referer", "expect"}
	return isHeaderName(name) && (strings.ContainsAny(name, "-:") || slices.Contains(plain, strings.ToLower(name)))
}

type headerPatterns struct{ quoted, column, listed *regexp.Regexp }

var headerForms = sync.OnceValue(func() headerPatterns {
	const name = `(:?[A-Za-z][\w.-]*)`
	return headerPatterns{
		quoted: regexp.MustCompile(`^["']` + name + `["'] ?(?::|=>?) ?(["'].*?),?$`),
		column: regexp.MustCompile(`^(?:\| *)?` + name + `(?:\t+| {2,}| *\| *| =>? )(.*?)(?: *\|)?$`),
		listed: regexp.MustCompile(`(?:^|, ?|\] )` + name + `(?:=|:["\[]|: )`),
	}
})

// splitHeader reads a line as a name and a value: with a colon, in quotes, or as
// the cells of a table.
func splitHeader(line string) (name, value string, ok bool) {
	line = strings.TrimLeft(line, " \t")
	if colon := strings.IndexByte(line[min(1, len(line)):], ':') + 1; colon > 0 {
		name = strings.Trim(line[:colon], " \t*")
		if isHeaderName(name) && !strings.HasPrefix(line[colon:], "://") {
			value = line[colon+1:]
			if strings.HasPrefix(line, "**") {
				value = strings.TrimPrefix(value, "**")
			}
			return name, strings.TrimLeft(value, " \t"), true
		}
	}
	line = strings.TrimRight(line, " ")
	if match := headerForms().quoted.FindStringSubmatch(line); match != nil {
		return match[1], unquoted(match[2]), true
	}
	if match := headerForms().column.FindStringSubmatch(line); match != nil {
		return match[1], match[2], true
	}
	return "", "", false
}

// listedHeaders reads a map that is printed on one line with no escapes, as Java's
// {A=[b], C=[d]}, Spring's [A:"b", C:"d"] and Go's map[A:[b] C:[d]] are. It returns
// how much of the line the map takes.
func listedHeaders(line string) (fields []field, size int) {
	start := strings.IndexAny(line, "{[")
	if start < 0 || start > len("HttpHeaders ") {
		return nil, 0
	}
	size = closingBracket(line, start)
	inner := line[start+1 : max(start+1, size-1)]
	var name string
	from := 0
	for _, at := range headerForms().listed.FindAllStringSubmatchIndex(inner, maxHeaders) {
		next := inner[at[2]:at[3]]
		value := inner[from:max(from, at[0])]
		if inner[at[0]] == ']' {
			value += "]"
		}
		if name != "" && continuesValue(name, value, next, inner[at[3]:]) {
			continue
		}
		if name != "" {
			fields = append(fields, newField(name, unwrapValue(value)))
		}
		name = next
		from = at[3] + 1
	}
	if name == "" || size == 0 {
		return nil, 0
	}
	return append(fields, newField(name, unwrapValue(inner[from:]))), size
}

func closingBracket(line string, start int) (end int) {
	depth := 0
	for at := start; at < len(line); at++ {
		switch line[at] {
		case '{', '[':
			depth++
		case '}', ']':
			depth--
		}
		if depth == 0 {
			return at + 1
		}
	}
	return 0
}

// continuesValue tells a parameter of a header, such as algorithm="…", from the next header.
func continuesValue(header, value, next, after string) bool {
	switch {
	case strings.HasPrefix(value, "["):
		return !strings.HasSuffix(value, "]")
	case !strings.HasPrefix(after, "="):
		return false
	case strings.HasPrefix(after, `="`), strings.HasPrefix(value, `"`):
		return true
	}
	lower := strings.ToLower(header)
	hasParameters := strings.Contains(strings.TrimRight(value, "="), "=") && (lower == "authorization" || strings.Contains(lower, "signature"))
	return hasParameters && (!isLikelyHeader(next) || next == "Signature")
}

func unwrapValue(value string) string {
	value = strings.TrimSpace(value)
	for _, pair := range []string{"[]", `""`} {
		if len(value) >= 2 && value[0] == pair[0] && value[len(value)-1] == pair[1] {
			value = value[1 : len(value)-1]
		}
	}
	return value
}
