package paste

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"

	"sigpost/internal/convert/paste/literal"
	"sigpost/internal/text/jsondoc"
)

type callPatterns struct{ function, cmdlet *regexp.Regexp }

var calls = sync.OnceValue(func() callPatterns {
	return callPatterns{
		function: regexp.MustCompile(`\b(fetch|axios|(?:requests|httpx|axios|session|client|conn)\.(?:request|get|post|put|patch|delete))\(`),
		cmdlet:   regexp.MustCompile(`(?i)(?:^|[\s=(>])(Invoke-WebRequest|Invoke-RestMethod|iwr|irm) +[-"'$h]`),
	}
})

// program is the text before a call, where its variables get their values.
type program struct {
	before string
	read   func(string) (*literal.Value, int)
}

// resolve replaces the variables in a value with what was last assigned to them.
func (p program) resolve(value *literal.Value, depth int) *literal.Value {
	const deepest = 3
	if value == nil || depth > deepest {
		return value
	}
	if value.Kind == literal.Word {
		if assigned := p.assigned(value.Text); assigned != nil {
			return p.resolve(assigned, depth+1)
		}
	}
	for i, m := range value.Members {
		// JavaScript's { headers, body } names each member after its variable.
		if m.Name == "" && m.Value.Kind == literal.Word && strings.HasSuffix(value.Source, "}") {
			value.Members[i].Name = m.Value.Text
		}
		value.Members[i].Value = p.resolve(m.Value, depth)
	}
	return value
}

func (p program) assigned(name string) *literal.Value {
	text := ""
	at := 0
	for line := range strings.Lines(p.before) {
		left, _, found := strings.Cut(line, "=")
		if words := strings.Fields(left); found && len(words) > 0 && len(words) <= 2 && words[len(words)-1] == name {
			text = p.before[at+len(left)+1:]
		}
		at += len(line)
	}
	value, size := p.read(text)
	if value == nil || !isBlank(strings.Trim(firstLine(text[size:]), ";\r\n")) {
		return nil
	}
	// Headers are often added one by one to an empty map.
	for line := range strings.Lines(text) {
		added, found := strings.CutPrefix(strings.TrimSpace(line), name+".")
		call, _ := p.read(added)
		if !found || call == nil || call.Kind != literal.Call || len(call.Members) != 2 {
			continue
		}
		if value.Kind != literal.List {
			value = &literal.Value{Kind: literal.List}
		}
		value.Members = append(value.Members, literal.Member{Name: call.Members[0].Value.Text, Value: call.Members[1].Value})
	}
	return value
}

// draftOfCall reads a call of fetch, axios, or Python's requests or http.client.
func draftOfCall(call *literal.Value) *draft {
	d := &draft{form: formCall, method: http.MethodGet}
	_, verb, _ := strings.Cut(call.Text, ".")
	if isMethod(verb) {
		d.method = strings.ToUpper(verb)
	}
	options := &literal.Value{Kind: literal.List}
	for _, m := range call.Members {
		switch text := m.Value.Scalar(); {
		case m.Name != "":
			options.Members = append(options.Members, m)
		case d.target == "" && isMethod(text):
			d.method = strings.ToUpper(text)
		case d.target == "" && isTarget(text):
			d.target = text
		case memberWithRole(m.Value, headersRole).Value != nil, m.Value.Get("method") != nil:
			options.Members = append(options.Members, m.Value.Members...)
		case options.Get("body") == nil && d.target != "":
			options.Members = append(options.Members, literal.Member{Name: "body", Value: m.Value})
		default:
			options.Members = append(options.Members, literal.Member{Name: "headers", Value: m.Value})
		}
	}
	d.readAddress(options)
	if headers := memberWithRole(options, headersRole).Value; headers != nil {
		d.addHeaders(headers)
	}
	d.addParams(memberWithRole(options, queryRole).Value)
	d.setArgumentAsBody(memberWithRole(options, bodyRole), call.Text)
	return d
}

// setArgumentAsBody writes data out as the library would.
func (d *draft) setArgumentAsBody(argument literal.Member, function string) {
	value := argument.Value
	inPython := argument.Name == "json"
	switch {
	case value != nil && (value.Text == "JSON.stringify" || value.Text == "json.dumps") && len(value.Members) == 1:
		inPython = value.Text == "json.dumps"
		value = value.Members[0].Value
	case value == nil || value.Kind != literal.List:
		d.setBody(value)
		return
	case !inPython && !strings.HasPrefix(function, "axios"):
		d.body = pastedBody{text: formOf(value), bounded: true}
		return
	}
	text, whole := withPlainNumbers(value, inPython).JSON()
	if !whole {
		d.setParsedBody(value)
		return
	}
	if inPython {
		text = withASCIIEscapes(spaced(text))
	}
	d.body = pastedBody{text: text, bounded: true}
	d.doubt(Body, Repaired, "the paste shows the code that writes the body, and not the text that was sent")
}

// withPlainNumbers rewrites 10.50 as a serialiser does.
func withPlainNumbers(value *literal.Value, inPython bool) *literal.Value {
	for _, m := range value.Members {
		withPlainNumbers(m.Value, inPython)
	}
	if value.Kind != literal.Word || !jsondoc.IsNumber(value.Text) || !strings.Contains(value.Text, ".") {
		return value
	}
	number, _ := strconv.ParseFloat(value.Text, 64) // it is a number
	value.Text = strconv.FormatFloat(number, 'f', -1, 64)
	if inPython && !strings.Contains(value.Text, ".") {
		value.Text += ".0"
	}
	return value
}

func withASCIIEscapes(text string) string {
	var out strings.Builder
	for _, unit := range utf16.Encode([]rune(text)) {
		if unit < 0x80 {
			out.WriteByte(byte(unit))
		} else {
			out.WriteString(`\u` + strconv.FormatUint(0x10000+uint64(unit), 16)[1:])
		}
	}
	return out.String()
}

// readCmdlet reads the arguments of Invoke-WebRequest, and returns their size.
func readCmdlet(text string, p program) (*draft, int) {
	options := &literal.Value{Kind: literal.List}
	rest := text[strings.IndexByte(text, ' '):]
	name := "Uri"
	for {
		rest = skipPowerShellSpace(rest)
		if rest == "" || strings.ContainsAny(rest[:1], "\r\n;|)") {
			break
		}
		word := rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool { return r > ' ' }))]
		value := &literal.Value{Kind: literal.Word, Text: word}
		size := max(1, len(word))
		if strings.ContainsAny(rest[:1], `"'@(`) {
			value, size = literal.ReadPowerShell(rest)
		}
		if value == nil {
			return nil, 0
		}
		rest = rest[size:]
		if flag, isFlag := strings.CutPrefix(word, "-"); isFlag {
			name = flag
			continue
		}
		options.Members = append(options.Members, literal.Member{Name: name, Value: p.resolve(value, 0)})
		name = "Uri"
	}
	return draftOfCmdlet(options), len(text) - len(rest)
}

func skipPowerShellSpace(text string) string {
	for {
		text = strings.TrimLeft(text, " \t")
		after, continued := strings.CutPrefix(text, "`")
		if !continued {
			return text
		}
		text = strings.TrimLeft(after, " \t\r\n")
	}
}

func draftOfCmdlet(options *literal.Value) *draft {
	d := &draft{form: formPowerShell}
	d.readAddress(options)
	d.method = cmp.Or(d.method, http.MethodGet)
	if headers := options.Get("Headers"); headers != nil {
		d.addHeaders(headers)
	}
	// Browsers write HTTP/2's pseudo-headers without their colons.
	if d.header("authority") != "" {
		d.fields = slices.DeleteFunc(d.fields, func(f field) bool {
			return slices.Contains([]string{"authority", "method", "path", "scheme"}, f.name)
		})
	}
	if contentType := options.Get("ContentType").Scalar(); contentType != "" && d.header("Content-Type") == "" {
		d.addHeader("Content-Type", contentType)
	}
	d.setBody(options.Get("Body"))
	if options.Get("InFile") != nil {
		d.doubt(Body, Absent, "the command takes its body from a file")
	}
	return d
}
