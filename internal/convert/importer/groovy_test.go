package importer

import (
	"html"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/txtar"

	"sigpost/collections"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/exchange"
)

// groovySigner is a SoapUI script of a common kind. Sent is what real Groovy makes
// of the request once it is edited.
type groovySigner struct {
	name, script, sent string
	request, edited    world.Request
}

func groovyProperties(t testing.TB) map[string]string {
	return map[string]string{
		"secret":     signerSecret,
		"apiKey":     "key4711",
		"shop":       "acme",
		"privateKey": fixture(t, "groovy/throwaway-key.pem"),
	}
}

func groovySigners(t testing.TB) []groovySigner {
	t.Helper()
	paths, _ := filepath.Glob("testdata/groovy/*.txtar")
	var all []groovySigner
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		section := func(i int) string { return strings.TrimSpace(string(archive.Files[i].Data)) }
		all = append(all, groovySigner{
			name:    filepath.Base(path),
			script:  section(0),
			request: messageOf(section(1)),
			edited:  messageOf(section(2)),
			sent:    section(3),
		})
	}
	return all
}

// messageOf reads a method and a target, header lines, a blank line and a body.
func messageOf(text string) world.Request {
	var r world.Request
	head, body, _ := strings.Cut(text, "\n\n")
	lines := strings.Split(head, "\n")
	method, target, _ := strings.Cut(lines[0], " ")
	r.Method = method
	r.Body = body
	r.SetFullURL(target)
	for _, line := range lines[1:] {
		name, value, _ := strings.Cut(line, ": ")
		r.SetHeader(name, value)
	}
	return r
}

func properties(values map[string]string) string {
	text := "<con:properties>"
	for _, name := range slices.Sorted(maps.Keys(values)) {
		text += "<con:property><con:name>" + name + "</con:name><con:value>" + html.EscapeString(values[name]) +
			"</con:value></con:property>"
	}
	return text + "</con:properties>"
}

func headerSetting(headers ...world.Field) string {
	entries := "<xml-fragment>"
	for _, h := range headers {
		entries += `<entry key="` + h.Name + `" value="` + html.EscapeString(h.Value) + `"/>`
	}
	return `<con:settings><con:setting id="WsdlRequest@request-headers">` + html.EscapeString(entries+"</xml-fragment>") +
		`</con:setting></con:settings>`
}

func (s groovySigner) project(t testing.TB) string {
	r := s.request
	parameters := ""
	for _, p := range r.Query {
		parameters += "<con:parameter><con:name>" + p.Name + "</con:name><con:value>" + p.Value + "</con:value></con:parameter>"
	}
	service := `<con:interface name="I"><con:resource path="` + r.URL + `"><con:parameters>` + parameters + `</con:parameters>` +
		`<con:method name="M" method="` + r.Method + `"/></con:resource></con:interface>`
	call := `<con:testStep type="restrequest" name="Call"><con:config service="I" resourcePath="` + r.URL +
		`" methodName="M"><con:restRequest>` +
		headerSetting(r.Headers...) + `<con:endpoint>https://api.test</con:endpoint><con:request>` + html.EscapeString(r.Body) +
		`</con:request></con:restRequest></con:config></con:testStep>`
	return soapUIProject(service + testCase("C", groovyStep("Sign", s.script)+call+properties(groovyProperties(t))))
}

// canonical writes a request as the mock of SoapUI does, without the headers that every request gets.
func canonical(raw string) string {
	head, body, _ := strings.Cut(strings.ReplaceAll(raw, "\r\n", "\n"), "\n\n")
	lines := strings.Split(head, "\n")
	var headers []string
	for _, line := range lines[1:] {
		name, value, _ := strings.Cut(line, ": ")
		if !slices.Contains([]string{"Host", "User-Agent", "Accept", "Accept-Encoding", "Content-Length", "Content-Type"}, name) {
			headers = append(headers, strings.ToLower(name)+": "+value)
		}
	}
	slices.Sort(headers)
	return strings.TrimSpace(strings.Join(slices.Concat([]string{strings.TrimSuffix(lines[0], " HTTP/1.1")}, headers, []string{"",
		body}), "\n"))
}

func TestGroovySignersSignAsGroovyDoesAfterAnEdit(t *testing.T) {
	for _, s := range groovySigners(t) {
		t.Run(s.name, func(t *testing.T) {
			i := run(t, s.project(t))
			r := i.request("Call").Clone()
			r.Method = s.edited.Method
			r.URL = "{{base_url}}" + s.edited.URL
			r.Body.Text = regexp.MustCompile(`\$\{[^}]*\}`).ReplaceAllString(s.edited.Body, "")
			for _, p := range slices.Backward(s.edited.Query) {
				r.Query = slices.Insert(r.Query, 0, collections.Field{Name: p.Name, Value: p.Value})
			}
			signed, err := i.signedWith(r, groovyNonce)
			if err != nil {
				t.Fatalf("%v\n%s", err, i.report)
			}
			if got := canonical(signed.Raw().Reveal()); got != s.sent {
				t.Errorf("got\n%s\nwant\n%s", got, s.sent)
			}
		})
	}
}

const groovyNonce = "00112233-4455-4677-8899-aabbccddeeff"

// signedWith signs with a UUID for the nonce, in the form that the scheme draws its own.
func (i importResult) signedWith(r *collections.Request, nonce string) (*exchange.Signed, error) {
	at, _ := time.Parse(time.RFC3339, signerTime)
	for _, source := range snapshot(i.T, i.Dir) {
		if strings.Contains(source, "\nnonce: hex") {
			nonce = strings.ReplaceAll(nonce, "-", "")
		}
	}
	session, err := exchange.NewSession(exchange.Config{Collection: i.Collection, Store: i.store, Time: at, Nonce: nonce})
	if err != nil {
		return nil, err
	}
	defer session.Close()
	return session.Prepare(i.Context(), r, exchange.TimeAndSeed{})
}
