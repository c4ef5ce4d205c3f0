package curl

import (
	"cmp"
	"encoding/base64"
	"errors"
	"net/url"
	"slices"
	"strings"
)

// interpreter gathers options into a Command.
type interpreter struct {
	Command
	stdin                   *string
	urls, query, cookies    []string
	named                   []string // lower-case names given with -H, the removed ones too
	data                    []byte
	agent, referer, bearer  string
	byteRange               string
	hasData, isJSON         bool
	get, head, upload, auth bool // auth: a challenge replaces Basic
}

func interpret(c call) (*Command, error) {
	options, err := readOptions(c.args)
	if err != nil {
		return nil, err
	}
	in := interpreter{Command: Command{Variables: c.variables, Notes: c.notes}, stdin: c.stdin}
	for _, o := range options {
		if !in.applyBody(o) {
			in.apply(o)
		}
	}
	if in.BodyFile != "" && len(in.data) > 0 {
		return nil, errors.New("the body is joined from a file and other data; put all of it in one place")
	}
	if err := in.finishURL(); err != nil {
		return nil, err
	}
	in.Method = cmp.Or(in.Method, in.impliedMethod())
	if !in.get {
		in.Body = string(in.data)
	}
	in.addImpliedHeaders()
	return &in.Command, nil
}

func (in *interpreter) apply(o option) {
	switch o.name {
	case "url":
		in.urls = append(in.urls, o.value)
	case "request":
		in.Method = o.value
	case "header":
		in.addHeader(o.value)
	case "user":
		in.user = o.value
	case "oauth2-bearer":
		in.bearer = o.value
	case "user-agent":
		in.agent = o.value
	case "referer":
		in.referer = strings.TrimSuffix(o.value, ";auto")
	case "range":
		in.byteRange = "bytes=" + o.value
	case "cookie":
		if !strings.Contains(o.value, "=") {
			in.note("cookies from a file were ignored")
			return
		}
		in.cookies = append(in.cookies, o.value)
	case "get":
		in.get = true
	case "head":
		in.head = true
	case "location", "location-trusted":
		in.FollowRedirects = true
	case "digest", "ntlm", "negotiate", "anyauth", "aws-sigv4":
		in.auth = true
		in.note("--%s and its credentials were ignored", o.name)
	case "cert", "key", "cacert", "insecure", "proxy":
		in.note("--%s was ignored; TLS and proxy settings belong to an environment", o.name)
	default:
		if !listed(leavesRequestAlone, o.name) {
			in.note("%s%.40s was ignored", "--"[:max(1, min(2, len(o.name)))], o.name)
		}
	}
}

// addHeader follows curl: "Name:" removes a header, and "Name;" sends it empty.
func (in *interpreter) addHeader(line string) {
	name, value, hasColon := strings.Cut(line, ":")
	value = strings.Trim(value, " \t")
	switch {
	case strings.HasPrefix(line, "@"):
		in.note("headers from a file were ignored")
		return
	case !hasColon && strings.HasSuffix(name, ";"):
		name = strings.TrimSuffix(name, ";")
		in.Headers = append(in.Headers, Header{Name: name})
	case !hasColon || name == "":
		in.note("a header that is not written as Name: value was ignored")
		return
	case value != "":
		in.Headers = append(in.Headers, Header{strings.TrimSpace(name), value})
	}
	in.named = append(in.named, strings.ToLower(name))
}

func (in *interpreter) finishURL() error {
	if len(in.urls) == 0 {
		return errors.New("the curl command has no URL; check that all of it was copied")
	}
	// A stray word, such as a method without its -X, is not the URL.
	chosen := max(0, slices.IndexFunc(in.urls, func(u string) bool { return strings.Contains(u, "://") }))
	if len(in.urls) > 1 {
		in.note("curl would take %d arguments as URLs; one was kept", len(in.urls))
	}
	address, _, _ := strings.Cut(strings.TrimSpace(in.urls[chosen]), "#")
	// Browsers escape the characters that curl would take as a range.
	address = strings.NewReplacer(`\[`, "[", `\]`, "]", `\{`, "{", `\}`, "}").Replace(address)
	if !strings.Contains(address, "://") && !strings.HasPrefix(address, "${") {
		address = "http://" + address
	}
	address, user := CutUser(address)
	in.user = cmp.Or(in.user, user)
	if in.get && len(in.data) > 0 {
		in.query = []string{string(in.data)}
	}
	if len(in.query) > 0 {
		if !strings.Contains(address, "?") {
			address += "?"
		} else if !strings.HasSuffix(address, "?") && !strings.HasSuffix(address, "&") {
			address += "&"
		}
	}
	in.URL = address + strings.Join(in.query, "&")
	return nil
}

// CutUser takes the name:password out of a URL, and decodes it.
func CutUser(address string) (bare, user string) {
	scheme, rest, found := strings.Cut(address, "://")
	at := strings.LastIndex(rest[:strings.IndexAny(rest+"/", "/?")], "@")
	if !found || at < 0 || strings.ContainsAny(scheme, "/?") {
		return address, ""
	}
	user, err := url.PathUnescape(rest[:at])
	if err != nil {
		user = rest[:at]
	}
	return scheme + "://" + rest[at+1:], user
}

func (in *interpreter) impliedMethod() string {
	switch {
	case in.head:
		return "HEAD"
	case in.upload:
		return "PUT"
	case in.hasData && !in.get, len(in.Parts) > 0:
		return "POST"
	}
	return "GET"
}

func (in *interpreter) addImpliedHeaders() {
	if in.auth || slices.Contains(in.named, "authorization") {
		in.user = ""
	}
	given := in.Headers
	in.Headers = nil
	if in.user != "" {
		if !strings.Contains(in.user, ":") {
			in.note("curl would ask for the user's password; an empty one is used")
			in.user += ":"
		}
		in.imply("Authorization", "Basic "+base64.StdEncoding.EncodeToString([]byte(in.user)))
	} else if in.bearer != "" {
		in.imply("Authorization", "Bearer "+in.bearer)
	}
	in.imply("Range", in.byteRange)
	in.imply("User-Agent", in.agent)
	in.imply("Referer", in.referer)
	in.imply("Cookie", strings.Join(in.cookies, "; "))
	in.Headers = append(in.Headers, given...)
	if in.isJSON {
		in.imply("Content-Type", "application/json")
		in.imply("Accept", "application/json")
	} else if in.hasData && !in.get {
		in.imply("Content-Type", "application/x-www-form-urlencoded")
	}
}

func (in *interpreter) imply(name, value string) {
	if value != "" && !slices.Contains(in.named, strings.ToLower(name)) {
		in.Headers = append(in.Headers, Header{name, value})
	}
}
