package paste

import (
	"regexp"
	"strings"
	"sync"
)

// role is what a label or a member's name says that its value is.
type role int

const (
	noRole role = iota
	urlRole
	methodRole
	queryRole
	headersRole
	bodyRole
	responseRole
	// asideRole is a fact about the exchange that is no part of the request.
	asideRole
)

// roleOf reads a name such as "Request URL", "rawBody" or "http.request.headers".
func roleOf(name string) role {
	name = strings.Map(func(r rune) rune {
		if r < 0x80 && isLetter(byte(r)) {
			return r | 0x20
		}
		return -1
	}, name)
	name = strings.TrimPrefix(name, "http")
	if strings.HasPrefix(name, "response") || name == "res" || name == "resp" {
		return responseRole
	}
	for _, prefix := range []string{"curlopt", "http", "request", "req", "raw", "full", "original"} {
		name = strings.TrimPrefix(name, prefix)
	}
	switch name {
	case "url", "uri", "address", "endpoint", "href", "path", "target":
		return urlRole
	case "method", "verb", "customrequest":
		return methodRole
	case "query", "querystring", "querystrings", "params", "queryparams", "queryparameters", "querystringparameters":
		return queryRole
	case "headers", "header":
		return headersRole
	case "body", "payload", "data", "content", "postdata", "postfields", "json", "jsonbody", "entity", "formdata", "formvalues":
		return bodyRole
	case "status", "statuscode", "remoteaddress", "referrerpolicy":
		return asideRole
	}
	return noRole
}

var labelPattern = sync.OnceValue(func() *regexp.Regexp {
	const decoration = `[\s#*=▶▼►\[(,;-]*`
	const name = `["'$]?([A-Za-z][\w.-]*(?: [A-Za-z]+){0,2})["']?`
	const count = `(?: ?\([^)\n]*\)| view (?:source|parsed))?`
	return regexp.MustCompile(`^` + decoration + `(?:(?:const|let|var) )?` + name + count + `(?:[* \t]*(:|=>?| - |\t)[*]*[ \t]*|[*=\] \t-]*\r?$)`)
})

// label is a name that says what follows it.
type label struct {
	role role
	name string
	// mark is what parts it from its value, and size is the length of both.
	mark string
	size int
}

// findLabel reads the name that a line starts with. Its role may be noRole.
func findLabel(line string) (label, bool) {
	const longest = 80
	line = strings.TrimSuffix(line, "\n")
	at := labelPattern().FindStringSubmatchIndex(line[:min(len(line), longest)])
	if at == nil || at[4] < 0 && len(line) > longest {
		return label{}, false
	}
	found := label{name: line[at[2]:at[3]], size: at[1]}
	found.role = roleOf(found.name)
	if at[4] >= 0 {
		found.mark = line[at[4]:at[5]]
	}
	return found, true
}

// namesRequest reports whether the label says outright that it is the request's.
func (l label) namesRequest() bool { return strings.Contains(strings.ToLower(l.name), "req") }

var leadPattern = sync.OnceValue(func() *regexp.Regexp {
	const name = `(?i:(?:(?:http|request|req)[ _.-]?)*(?:url|uri|address|endpoint|path|method))`
	const value = `["'<]?(?:/|(?i:https?://)|(?:` + methodNames + `)\b)`
	return regexp.MustCompile(`(?:^|[^\w"'])(` + name + `)(?:[ \t]*[:=\t][ \t]*` + value + `|:?\s*$)`)
})

// findLeadLabel returns the column of a label for the URL or the method, or -1.
func findLeadLabel(line, next string) int {
	at := leadPattern().FindStringSubmatchIndex(line[:min(len(line), longestLead)])
	if at == nil || strings.Count(line[:at[2]], `"`)%2 == 1 {
		return -1
	}
	next = strings.TrimSpace(next)
	if isBlank(strings.TrimPrefix(line[at[3]:], ":")) && !isTarget(next) && !isMethod(next) {
		return -1
	}
	return at[2]
}
