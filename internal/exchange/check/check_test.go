package check

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/text/jsondoc"
)

const payment = "\ufeff" + `{"z": 1, "data": {"id": 12345678901234567890, "amount": 10.00, "big": 1e3, "text": "10.00",
 "currency": "AUD", "note": "caf\u00e9 \"x\"", "gone": null, "ok": true, "content-type": "a", "a key": 2},
 "items": [{"id": 9007199254740993, "state": "paid", "n": 1}, {"id": 9007199254740992, "state": "held", "n": 5}], "none": []}`

const envelope = `<?xml version="1.0" encoding="ISO-8859-1"?>
<s:Envelope xmlns:s="urn:soap"><s:Body><p:Reply xmlns:p="urn:pay" p:code="07">
  <p:id>12345678901234567890</p:id><p:item>1</p:item><p:item>2</p:item><p:item>3</p:item>
  <p:name>
    Zoë
  </p:name><memo xmlns="urn:memo"><![CDATA[a<b]]></memo>
  <r:x xmlns:r="urn:one">1</r:x><r:x xmlns:r="urn:two">2</r:x>
</p:Reply></s:Body></s:Envelope>`

func response(body string) *Response {
	return &Response{patience: time.Hour, Status: 201, Body: body, Elapsed: 84 * time.Millisecond, Header: http.Header{
		"Content-Type": {"application/json"}, "set-cookie": {"a=1", "b=2"},
	}}
}

func expect(t *testing.T, body string, passed bool, lines ...string) {
	t.Helper()
	r := response(body)
	for _, line := range lines {
		c, err := Parse(line)
		if err != nil {
			t.Errorf("%s: %v", line, err)
		} else if result := r.Check(c); result.Passed != passed || strings.HasPrefix(result.Got, "an error") {
			t.Errorf("%s: passed is %v; wanted %s, got %s", line, result.Passed, result.Wanted, result.Got)
		}
	}
}

func TestStatusHeaderBodyAndTime(t *testing.T) {
	expect(t, payment, true, "status 201", "status 404, 2XX", "not status 5xx", "time under 500ms", "time 1 s",
		"header content-type contains json", "header Set-Cookie equals b=2", "header Set-Cookie count 2",
		"not header Location exists", "not body contains error", `body matches "z":\s1`,
		`regex "state": "(\w+)" count 2`, `regex "currency": "(\w+)" equals AUD`)
	expect(t, payment, false, "status 200, 3xx", "not status 201", "time under 84ms", "header Location exists",
		"not header Set-Cookie equals b=2", "body contains error", `regex nowhere equals ""`)
	expect(t, "", true, `body equals ""`)
}

func TestJSONPath(t *testing.T) {
	expect(t, payment, true,
		"json $.data.id equals 12345678901234567890", "json data.amount equals 10.0", "json .data.big equals 1000",
		`json $.data.note equals café "x"`, "json $.data.gone equals null", "json $.data.gone exists", "json $.data.ok equals true",
		"json $.data.content-type equals a", "json $..content-type equals a", "json $.data['a key'] equals 2",
		`json $.items[0] equals {"n":1.0,"state":"paid","id":9007199254740993}`,
		"json $.items count 2", "json $.none count 0", "json $..state count 2", "json $.missing count 0",
		`json $.items[*].state equals ["paid","held"]`, "json $.items[*].state contains held", "json $.items[*].n matches ^\\d$",
		"json $.items[?@.id==9007199254740992].state equals held", "json $.items[?(9007199254740993 == @.id)].state equals paid",
		"json $[?@.id == 12345678901234567890].currency equals AUD", "json $.items[?@.n > $.z].state equals held",
		"json $.items[-1].n equals 5", "json $.items[::-1].n equals [5,1]", "not json $.missing equals 1", "not json $.z[0] exists")
	expect(t, payment, false,
		"json $.data.id equals 12345678901234567891", "json $.data.text equals 10.0", "json $.data.amount equals -10",
		"json $.items[*].state equals paid", "not json $.items[*].state equals held", "json $.missing exists",
		`json $.items[0] equals {"n":1,"state":"paid"}`, `json $.items[*].state equals ["held","paid"]`,
		"json $.data.big equals 1e99999999999999999999", "json $.data.gone equals false")
}

func TestXPath(t *testing.T) {
	expect(t, envelope, true,
		"xpath /s:Envelope/s:Body/p:Reply/p:id equals 12345678901234567890",
		`xpath declare namespace n='urn:pay'; declare namespace m="urn:memo"; //n:Reply/m:memo equals a<b`,
		"xpath declare namespace s='urn:pay'; //s:item count 3", "xpath //memo/text() equals a<b",
		"xpath //*:item[2] equals 2", "xpath //*:item[last()] equals 3", "xpath (//*:item)[1] equals 1",
		"xpath //*:Reply[1]/*:item[3] equals 3", "xpath //*:Reply/@*:code equals 07", "xpath //@p:code equals 07",
		"xpath //p:Reply/child::p:* count 5", "xpath //r:x count 2", "xpath //*:x[2] equals 2", "xpath //p:name equals Zoë",
		"xpath count(//p:item) equals 3", "xpath sum(//p:item) div 4 equals 1.5", "xpath //p:id = 'x:y' equals false",
		"xpath concat(//p:item, ')') equals 1)", "not xpath //*:Fault exists", "xpath count(//p:item) = 3 exists",
		"xpath exists(//p:id) equals true", "xpath exists( //*:Fault ) equals false")
	expect(t, envelope, false, "xpath count(//p:item) = 4 exists", "xpath //p:item equals 1",
		"xpath declare namespace p='urn:other'; //p:id exists", "xpath //p:id equals 12345678901234567891")
}

func TestErrorsNeverPass(t *testing.T) {
	for _, tc := range []struct {
		body      string
		source    collections.Source
		path, why string
	}{
		{payment, "json", "$.[", "not a JSONPath"},
		{"<html>", "json", "$.a", "not JSON"},
		{"", "json", "$.a", "empty"},
		{`{"a":1} x`, "json", "$.a", "line 1: expected nothing after"},
		{strings.Repeat("[", 400) + strings.Repeat("]", 400), "json", "$..*..*..*", "too much"},
		{payment, "xpath", "//a", "not XML"},
		{strings.Repeat("<a>", 2000) + strings.Repeat("</a>", 2000), "xpath", "//b", "nests deeper"},
		{envelope, "xpath", "//a[", "not an XPath"},
		{envelope, "xpath", "//a ] b", "not an XPath"},
		{envelope, "xpath", "//a b", "not an XPath"},
		{envelope, "xpath", "//a) or (1", "closes nothing"},
		{envelope, "xpath", "nonsense(1)", "not an XPath"},
		{envelope, "xpath", "//typo:id", `no prefix "typo"`},
		{envelope, "xpath", "//*:x[position() = 1]", "spans namespaces"},
		{envelope, "xpath", "$a", "variables"},
		{envelope, "xpath", "matches(//p:id, concat('(', ''))", "XPath"},
		{payment, "regex", "(", "regular expression"},
		{payment, "jsno", "$.a", `did you mean "json"`},
	} {
		for _, not := range []bool{false, true} {
			result := response(tc.body).Check(collections.Check{Source: tc.source, Path: tc.path, Comparison: collections.Exists, Not: not})
			if result.Passed || !strings.Contains(result.Got, tc.why) {
				t.Errorf("%s: passed is %v, got %q; want a failure about %q", result.Description, result.Passed, result.Got, tc.why)
			}
		}
	}
}

func TestFailureShowsWantedAndGot(t *testing.T) {
	got := response(payment).Check(collections.Check{Source: "json", Path: "$..state", Comparison: "equals", Want: "paid"})
	want := Result{Source: "json", Path: "$..state", Description: "json $..state equals paid", Wanted: "paid", Got: "held (match 2 of 2)"}
	if got != want {
		t.Errorf("got %+v", got)
	}
}

func TestErrorStatusNeedsACheck(t *testing.T) {
	r := &Response{Status: 404, Body: "gone"}
	body := collections.Check{Source: "body", Comparison: "contains", Want: "gone"}
	if (Results{r.Check(body)}).Accept(404) {
		t.Error("a 404 that no check expected was accepted")
	}
	if !(Results{r.Check(body), r.Check(collections.Check{Source: "status", Want: "4xx"})}).Accept(404) {
		t.Error("an expected 404 was refused")
	}
}

func TestCapture(t *testing.T) {
	for _, tc := range []struct{ body, line, want, problem string }{
		{payment, "v = json $.data.id", "12345678901234567890", ""},
		{payment, "v = json $.data.amount", "10.00", ""},
		{payment, "v = json $.data.*", "12345678901234567890", ""},
		{payment, "v = header SET-COOKIE", "a=1", ""},
		{payment, `v = regex "state": "(\w+)"`, "paid", ""},
		{payment, `v = regex A\wD`, "AUD", ""},
		{"{{x}}", "v = body", "{{x}}", ""},
		{envelope, "v = xpath //*:id", "12345678901234567890", ""},
		{payment, "v = json $.data.gone", "", "is null"},
		{payment, "v = json $.nope", "", "matched nothing"},
		{envelope, "v = xpath string(//*:nope)", "", "matched nothing"},
	} {
		c, err := ParseCapture(tc.line)
		if err != nil {
			t.Fatal(err)
		}
		got, err := response(tc.body).Capture(c)
		if got != tc.want || (err == nil) != (tc.problem == "") || err != nil && !strings.Contains(err.Error(), tc.problem) {
			t.Errorf("%s: got %q, %v", tc.line, got, err)
		}
	}
}

func TestFilterKeepsOrderAndSpelling(t *testing.T) {
	const body = `{"b": {"z": 10.00, "a": "\u00e9"}, "a": 1e3, "c": "x"}`
	for _, tc := range []struct {
		body, expression, want string
		matches                int
	}{
		{body, "b", `{"z": 10.00, "a": "\u00e9"}`, 1},
		{body, "$.*", `[{"z": 10.00, "a": "\u00e9"},1e3,"x"]`, 3},
		{body, "$.nope", "", 0},
		{envelope, "//*:item[position() < 3]", "<p:item>1</p:item>\n<p:item>2</p:item>", 2},
		{envelope, "count(//*:item)", "3", 1},
	} {
		got, matches, err := response(tc.body).Filter(tc.expression)
		if got != tc.want || matches != tc.matches || err != nil {
			t.Errorf("%s: got %q, %d, %v", tc.expression, got, matches, err)
		}
	}
}

func FuzzFilter(f *testing.F) {
	f.Add(payment, "$..[?@.id==9007199254740992].n")
	f.Add(envelope, "declare namespace n='urn:pay'; count(//n:*)")
	f.Add(`[[],{"":"\\"}]`, "$..*")
	f.Fuzz(func(t *testing.T, body, expression string) {
		r := response(body)
		text, matches, err := r.Filter(expression)
		if err != nil || matches == 0 || r.json == nil {
			return
		}
		node, err := jsondoc.Parse(text)
		again, _ := jsondoc.Parse(text)
		if err != nil || !node.Equal(again) {
			t.Errorf("selected %q, which is not JSON equal to itself: %v", text, err)
		}
	})
}

func BenchmarkFilter10MB(b *testing.B) {
	body := "[" + strings.Repeat(`{"id":12345678901234567890,"state":"paid","amount":10.00},`, 180_000) + "0]"
	b.SetBytes(int64(len(body)))
	for b.Loop() {
		if _, n, err := response(body).Filter("$[*].id"); n != 180_000 {
			b.Fatal(n, err)
		}
	}
}
