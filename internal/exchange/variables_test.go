package exchange

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange/wire/wiretest"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
)

func TestLookupOrder(t *testing.T) {
	// Level i defines v0 to vi, so each variable shows the level that wins it.
	level := func(i int, value string) map[string]string {
		values := map[string]string{}
		for n := range i + 1 {
			values[fmt.Sprint("v", n)] = value
		}
		return values
	}
	yaml := func(i int, value string) (text string) {
		for name := range level(i, value) {
			text += name + ": " + value + ", "
		}
		return "variables: {" + text + "}"
	}
	secrets := &store{values: map[string]string{}}
	for name := range level(4, "") {
		secrets.values["test/"+name] = "store"
	}
	c := open(t, "secrets: [v0, v1, v2, v3, v4, v5]\n"+yaml(8, "collection")+"\nenvironments: {test: {"+yaml(7, "environment")+"}}",
		"f/_folder.yaml", yaml(6, "folder"), "f/r.yaml", "url: https://pay.test\n"+yaml(5, "request"))
	s := start(t, Config{Collection: c, Store: secrets, Vars: level(0, "flag"), Environ: []string{"SIGPOST_VAR_V0=process", "SIGPOST_VAR_V1=process"}})
	s.SetRow(level(2, "row"))
	capturing := post("http://"+wiretest.Always(t, wiretest.Response("200 OK", "capture")).Host, "")
	for name := range level(3, "") {
		capturing.Captures = append(capturing.Captures, collections.Capture{Name: name, Source: collections.FromBody, Secret: true})
	}
	send(t, s, capturing)
	r := c.Request("f/r.yaml")
	r.Body.Text = "{{v0}} {{v1}} {{v2}} {{v3}} {{v4}} {{v5}} {{v6}} {{v7}} {{v8}}"
	signed := prepare(t, s, r)
	wantEqual(t, signed.Request.Body.Reveal(), "flag process row capture store request folder environment collection")
	wantEqual(t, signed.Request.Body.String(), strings.Repeat(taint.Mask+" ", 6)+"folder environment collection")
	wantEqual(t, fmt.Sprint(secrets.asked, signed.StoredSecrets()), "[v3 v4 v5] [v4]")
}

func TestWhatIsNeverExpanded(t *testing.T) {
	s := start(t, Config{
		Collection: open(t, "secrets: [flag, process, stored]\nvariables: {x: X}"),
		Store:      &store{values: map[string]string{"/stored": "s{{x}}"}},
		Vars:       map[string]string{"flag": "f{{x}}", "open": "{{x}}"}, Environ: []string{"SIGPOST_VAR_PROCESS=p{{x}}"},
	})
	s.SetRow(map[string]string{"row": "{{x}}"})
	r := post("http://"+wiretest.Always(t, wiretest.Response("200 OK", "{{stored}}")).Host, "")
	r.Captures = []collections.Capture{{Name: "captured", Source: collections.FromBody}}
	send(t, s, r)
	got := prepare(t, s, post("https://pay.test", "{{flag}} {{process}} {{stored}} {{row}} {{captured}} {{$braces}}x}} {{open}}")).Request.Body
	wantEqual(t, got.Reveal(), "f{{x}} p{{x}} s{{x}} {{x}} {{stored}} {{x}} X")
}

func TestSecrecyFollowsTheScheme(t *testing.T) {
	c := open(t, `signing: {scheme: tokenpay, with: {secret: tp_secret}}
variables: {tp_secret: "{{a}}-{{b}}", a: "{{c}}", c: marker1}`, "login.yaml", "url: x\ncapture: {token: {json: $.t, secret: true}}")
	s := start(t, Config{Collection: c, Vars: map[string]string{"b": "marker2", "token": "marker3"},
		Environ: []string{"SIGPOST_VAR_API_KEY=" + testKey, "SIGPOST_VAR_OTHER=marker4"}})
	r := post("https://pay.test", "{{c}} {{b}} {{tp_secret}} {{api_key}} {{API-KEY}} {{token}}")
	signed := prepare(t, s, r)
	wantEqual(t, signed.Params.Variables["secret"].Reveal(), "marker1-marker2")
	wantNoMarker(t, signed, signed.Raw(), signed.Resolved, signed.Resolved.Variables())
	r.Signing.Scheme = collections.NoScheme
	wantNoMarker(t, prepare(t, s, r).Raw())
	r.Signing.Scheme, r.Body.Text = "tokenpai", "{{api_key}}"
	wantNoMarker(t, wantProblem(t, s, r, UnknownScheme, `did you mean "tokenpay"`).Raw())
}

func TestDynamicValues(t *testing.T) {
	s := start(t, Config{Vars: map[string]string{"id": "{{$uuid}}"}})
	fields := func(text string, seed TimeAndSeed) []string {
		return strings.Fields(s.Preview(post("https://pay.test", text, "Id", "{{id}}"), seed).Request.Body.Reveal())
	}
	wantEqual(t, fmt.Sprint(fields("{{$timestamp}} {{$timestampMs}} {{$isoTimestamp}} {{$date}}", noon)),
		"[1772625600 1772625600005 2026-03-04T12:00:00.005Z 2026-03-04]")
	const text = "{{$uuid}} {{$uuid}} {{$guid}} {{$randomUUID}} {{id}} {{$randomInt}} {{$randomHex}}"
	first := fields(text, noon)
	shape := regexp.MustCompile(`^([0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12} ){5}\d{1,4} [0-9a-f]{32}$`)
	if !shape.MatchString(strings.Join(first, " ")) || len(slices.Compact(slices.Sorted(slices.Values(first)))) != 7 {
		t.Errorf("got %q", first)
	}
	wantEqual(t, header(prepare(t, s, post("https://pay.test/{{$uuid}}", "", "Id", "{{id}}")), "Id"), first[4])
	later := TimeAndSeed{Time: noon.Time.Add(time.Hour), Seed: noon.Seed}
	wantEqual(t, fmt.Sprint(fields("typing {{$date}} "+text, later)[2:]), fmt.Sprint(first))
	if first = fields(text, TimeAndSeed{}); first[0] == fields(text, TimeAndSeed{})[0] {
		t.Error("two empty draws gave one value")
	}
}

func TestNonceAndTime(t *testing.T) {
	config := Config{Scheme: "worldpay-tms", Vars: map[string]string{"merchant_id": "m", "secret": "s"}}
	s, r := start(t, config), post("https://pay.test/a", "")
	nonce := header(prepare(t, s, r), "nonce")
	wantEqual(t, header(prepare(t, s, post("https://pay.test/ab", "x")), "nonce"), nonce)
	wantEqual(t, header(s.Preview(r, NewTimeAndSeed(noon.Time)), "nonce") == nonce, false)
	config.Nonce, config.Time = "fixed", time.Unix(60, 0)
	signed := prepare(t, start(t, config), post("https://pay.test", "{{$timestamp}}"))
	wantEqual(t, header(signed, "nonce")+header(signed, "timeStamp")+signed.Request.Body.Reveal(), "fixed1970-01-01T00:01:00Z60")
}

func TestBadInputIsNamedAndNeverSent(t *testing.T) {
	server := wiretest.Always(t, fine)
	url := "http://" + server.Host
	vars := map[string]string{"currency": "AUD", "a": "{{b}}", "b": "{{a}}", "lines": "a\r\nX: y", "hidden": "marker\n", "wide0": "", "deep0": ""}
	for i := range 70 {
		vars[fmt.Sprint("deep", i+1)] = fmt.Sprintf("{{deep%d}}", i)
		vars[fmt.Sprint("wide", i+1)] = strings.Repeat(fmt.Sprintf("x{{wide%d}}", i), 10)
	}
	s := start(t, Config{Collection: open(t, tokenpay+"secrets: [hidden]", "make.yaml", "name: Make\nurl: x\ncapture: {id: {json: $.id}}"), Store: tokenpayStore(), Vars: vars})
	method := post(url, "")
	method.Method = "GET /"
	option := post(url, "")
	option.Signing.Options = []collections.Variable{{Name: "nope", Value: "1"}}
	for _, c := range []struct {
		request *collections.Request
		kind    ProblemKind
		words   string
	}{
		{post(url, "{{curency}} {{curency}}"), UnknownVariable, `"curency" (did you mean "currency"?)`},
		{post("{{base}}/v1", ""), UnknownVariable, "--var base="},
		{post("http://{{host}}:{{host}}/", ""), UnknownVariable, `"host"`},
		{post(url, "", "{{name}}", "1"), UnknownVariable, `"name"`},
		{post(url+"/{{id}}", ""), UnknownVariable, `send "Make" first`},
		{post(url, "{{$uid}}"), UnknownVariable, "did you mean"},
		{post(url, "{{a}}"), VariableCycle, "a → b → a"},
		{post(url, "{{deep70}}"), ExpansionLimit, "nested"},
		{post(url, "{{wide30}}"), ExpansionLimit, "32 MiB"},
		{post("", ""), BadURL, "empty"},
		{post("pay.test/{{secret}}", ""), BadURL, "https://"},
		{post(url+"/{{hidden}}", ""), BadURL, "line break"},
		{method, BadMethod, "one word"},
		{post(url, "", "A", "{{lines}}"), BadHeader, "A holds a line break"},
		{post(url, "", "A", "{{hidden}}"), BadHeader, "line break"},
		{post(url, "", "A", "\x00"), BadHeader, "control character"},
		{post(url, "", "Key: marker", ""), BadHeader, "not a header name"},
		{post(url, "", "{{secret}}", "1"), BadHeader, "not a header name"},
		{option, CannotSign, "nope"},
	} {
		t.Run(c.words, func(t *testing.T) {
			signed := wantProblem(t, s, c.request, c.kind, c.words)
			if e := s.Send(t.Context(), signed, nil); e.Err == nil || e.WentOut() || server.Connections() > 0 {
				t.Errorf("it was sent: %v", e.Err)
			}
			if canonical := signed.Trace.Canonical().String(); c.kind != CannotSign && !strings.Contains(canonical, "\n1772625600\n") {
				t.Errorf("no preview: %q", canonical)
			}
		})
	}
}

func TestVariablesInScope(t *testing.T) {
	secrets := tokenpayStore()
	s := start(t, Config{Store: secrets, Environ: []string{"SIGPOST_VAR_CI=1", "HOME=/h"},
		Collection: open(t, "secrets: [secret]\nvariables: {a: 'x{{b}}'}\nenvironments: {test: {variables: {b: y}}}")})
	r := s.Resolve(post("https://pay.test", ""), noon)
	var lines []string
	for _, v := range r.Variables()[:5] {
		lines = append(lines, fmt.Sprintf("%s=%.6s %s %s", v.Name, v.Value, v.Origin, v.Owner))
	}
	wantEqual(t, strings.Join(lines[:4], "|"), "a=xy collection Shop|b=y environment test|ci=•••••• process environment SIGPOST_VAR_CI|secret=‹secre  ")
	for name, want := range map[string]bool{"a": true, "ci": true, "secret": true, "$uuid": true, "$x": false, "HOME": false} {
		wantEqual(t, r.Known(name), want)
	}
	wantEqual(t, len(r.Needs)+len(r.Problems)+len(secrets.asked), 0)
}

func FuzzPreview(f *testing.F) {
	f.Add("https://pay.test/{{a}}?b", "X-A", "{{secret}}", "{{a}}{{$uuid}}", "{{secret}}x")
	f.Add("{{a}}://[::1", "{{a}}", "\r\n", "{{{{a}}}}", "{{a}}{{a}}")
	f.Fuzz(func(t *testing.T, url, name, value, body, a string) {
		s := start(t, Config{Scheme: "visa-xpay", Vars: map[string]string{"a": a, "api_key": "k", "secret": "\x80unguessable\x81"}})
		signed := s.Preview(post(url, body, name, value), noon)
		if shown := fmt.Sprint(signed.Raw(), signed.Problems, signed.Warnings); strings.Contains(shown, "unguessable") && !strings.Contains(url+name+value+body+a, "unguessable") {
			t.Errorf("the secret shows in %q", shown)
		}
		head, _, _ := strings.Cut(signed.Raw().Reveal(), "\r\n\r\n")
		if len(signed.Problems) == 0 && strings.Count(head, "\n") != len(signed.Request.Headers) {
			t.Errorf("lines and headers differ in %q", head)
		}
		wantEqual(t, s.Resolve(post(url, placeholder.Escape(body)), noon).Request.Body.Reveal(), body)
	})
}

func BenchmarkPreview(b *testing.B) {
	const item = `{"amount":"10.00","currency":"{{currency}}","ref":"{{$uuid}}"}`
	s := start(b, Config{Store: tokenpayStore(), Collection: open(b, tokenpay+"variables: {base: 'https://pay.test', currency: AUD}")})
	for name, body := range map[string]string{
		"ordinary":          item,
		"1MB":               item + strings.Repeat(`{"amount":"10.00"},`, 1<<20/19),
		"1MB of references": strings.Repeat(item, 1<<20/len(item)),
	} {
		r := post("{{base}}/v1/payments", body, "Content-Type", "application/json")
		prepare(b, s, r)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				s.Preview(r, noon)
			}
		})
	}
}
