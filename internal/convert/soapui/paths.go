package soapui

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"sigpost/collections"
)

type patterns struct {
	declaration, step, name, jsonView, attribute, prefix, empty *regexp.Regexp
	quotedExpansion, contextWrite                               *regexp.Regexp
}

var paths = sync.OnceValue(func() (p patterns) {
	p.declaration = regexp.MustCompile(`declare\s+(?:default\s+element\s+)?namespace\s*[\w.-]*\s*=?\s*['"]([^'"]*)['"]\s*;?`)
	p.step = regexp.MustCompile(`^(//?)(?:[\w*]+:)?([A-Za-z_][\w-]*)(?:\[([1-9]\d{0,8})\])?`)
	p.name = regexp.MustCompile(`[A-Za-z_][\w-]*`)
	p.jsonView = regexp.MustCompile(`/(?:[\w*]+:)?(?:e(?:[/\[)]|$)|(Response)\b)`)
	p.attribute = regexp.MustCompile(`=\s*(?:"([^"]*)"|'([^']*)')`)
	p.prefix = regexp.MustCompile(`/[\w.-]+:(\w)`)
	p.empty = regexp.MustCompile(`<([\w.:-]+)[^<>]*/>`)
	p.quotedExpansion = regexp.MustCompile(`"(\$\{[^{}'"]*#[^{}'"]*\})"|'(\$\{[^{}'"]*\})'`)
	p.contextWrite = regexp.MustCompile(`context\.(\w+)\s*=[^=~]|context(?:\.setProperty\(|\.put\(|\[)\s*["']([^"'#$]+)["']\s*(?:,|\]\s*=[^=~])`)
	return p
})

// locate says what a path of SoapUI's reads, in the response to a request for address.
func locate(path, language, address string) (collections.Source, string) {
	isXPath := language == "XPATH" || strings.HasPrefix(path, "declare") || strings.Contains(path, "/") && !strings.HasPrefix(path, "$")
	if language == "JSONPATH" || !isXPath {
		return collections.FromJSON, rooted(path)
	}
	if isJSONView(path, address) {
		if converted, ok := toJSONPath(withoutDeclarations(path)); ok {
			return collections.FromJSON, converted
		}
	}
	return collections.FromXPath, oneLine(path)
}

// oneLine joins the lines of an XPath, which SoapUI's editor indents.
func oneLine(path string) string {
	var lines []string
	for line := range strings.Lines(path) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, " ")
}

// rooted adds the "$." that SoapUI lets a JSONPath go without.
func rooted(path string) string {
	path = strings.ReplaceAll(strings.TrimSpace(path), ".[", "[")
	switch {
	case strings.HasPrefix(path, "$"):
		return path
	case strings.HasPrefix(path, "["), strings.HasPrefix(path, "."):
		return "$" + path
	}
	return "$." + path
}

func withoutDeclarations(path string) string {
	return strings.TrimSpace(paths().declaration.ReplaceAllString(path, ""))
}

// isJSONView reports whether an XPath is over the XML that SoapUI makes from a
// JSON response: its root is Response, its namespace is the request's URL, and
// its array items are e.
func isJSONView(path, address string) bool {
	declared := paths().declaration.FindStringSubmatch(path)
	mark := paths().jsonView.FindStringSubmatch(withoutDeclarations(path))
	if declared == nil {
		return mark != nil && mark[1] == ""
	}
	address, _, _ = strings.Cut(address, "?")
	return mark != nil && (mark[1] == "" || strings.Count(declared[1], "/") > 2 && !strings.HasSuffix(declared[1], "/")) ||
		declared[1] == address
}

// toJSONPath converts a plain XPath over that XML.
func toJSONPath(path string) (string, bool) {
	converted := "$"
	for path = strings.TrimSuffix(path, "/text()"); path != ""; {
		step := paths().step.FindStringSubmatch(path)
		if step == nil {
			return "", false
		}
		path = path[len(step[0]):]
		position, _ := strconv.Atoi(step[3])
		dots := strings.Repeat(".", len(step[1]))
		switch name := step[2]; {
		case name == "Response" && converted == "$":
		case name == "e" && position > 0:
			converted += strings.Repeat("..", len(dots)-1) + "[" + strconv.Itoa(position-1) + "]"
		case name == "e":
			converted += strings.Repeat("..", len(dots)-1) + "[*]"
		case position > 1:
			return "", false
		default:
			converted += dots + name
		}
	}
	return converted, true
}

// lastName returns the last name in a path, to call a capture by.
func lastName(path string) string {
	names := paths().name.FindAllString(strings.TrimSuffix(path, "/text()"), -1)
	if len(names) == 0 {
		return "response"
	}
	return names[len(names)-1]
}
