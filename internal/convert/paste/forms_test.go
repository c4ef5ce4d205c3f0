package paste

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// The request that each file in testdata holds, as the tool in its name printed it.
const (
	sentURL       = "http://127.0.0.1:18614/v1/pay?a=%2F"
	sentDate      = "Sun, 15 Mar 2026 12:00:00 GMT"
	sentSignature = `keyid="k-1", headers="host date", signature="7VCArdu9jSawFbB0TJFz2AmEYhz1LoWrSfWQvk8rnQc="`
	sentBody      = "{\n  \"name\": \"Zoë\",\n  \"total\": 10.50\n}"
	sentHeaders   = "Content-Type: application/json\nDate: " + sentDate + "\nSignature: " + sentSignature + "\n"
	sentHTTP      = "POST /v1/pay?a=%2F HTTP/1.1\nHost: 127.0.0.1:18614\n" + sentHeaders + "Content-Length: 38\n\n" + sentBody + "\n"
)

func toolOutputs(t testing.TB) map[string]string {
	names, _ := filepath.Glob("testdata/*.txt")
	outputs := map[string]string{}
	for _, name := range names {
		content, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		outputs[filepath.Base(name)] = string(content)
	}
	return outputs
}

func eachLine(text string, change func(number int, line string) string) string {
	var out strings.Builder
	for i, line := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
		out.WriteString(change(i, line) + "\n")
	}
	return out.String()
}

// prefixed puts a format with one %d, a number that grows, before each line.
func prefixed(format, text string) string {
	return eachLine(text, func(number int, line string) string { return fmt.Sprintf(format, 95+number) + line })
}

func quoted(mark, text string) string {
	return eachLine(text, func(_ int, line string) string { return strings.TrimRight(mark+line, " ") })
}

func imitations() map[string]string {
	curl := "curl -X POST '" + sentURL + "' \\\n" + eachLine(sentHeaders, func(_ int, line string) string { return "  -H '" + line + "' \\" }) + "  -d '" + sentBody + "'\n"
	headerMap := fmt.Sprintf(`{"Content-Type": "application/json", "Date": %q, "Signature": %q}`, sentDate, sentSignature)
	okHTTP := "--> POST " + sentURL + " http/1.1\n" + sentHeaders + "Content-Length: 38\n\n" + sentBody + "\n--> END POST (38-byte body)\n<-- 401 " + sentURL + " (8ms)\nDate: later\n"
	inTurn := strings.NewReplacer("Type: ", "Type\n", "Date: ", "Date\n", "Signature: ", "Signature\n").Replace(sentHeaders)
	inCells := func(between string) string {
		return eachLine(sentHeaders, func(_ int, line string) string { return strings.Replace(line, ": ", between, 1) })
	}
	powerShell := strings.NewReplacer(`"`, "`\"", "\n", "$([char]10)", "ë", "$([char]235)")
	return map[string]string{
		"a mail":            "From: a@b.test\nDate: Monday\nSubject: 401\n\nHi, we POST to /v1/pay and it's refused:\n\n" + sentHTTP + "\nThanks,\nPayments team\n",
		"a mail, no length": "Hi,\n\n" + strings.Replace(sentHTTP, "Content-Length: 38\n", "", 1) + "Thanks,\nPayments team\n",
		"quoted twice":      "Any news?\n" + quoted(">> ", sentHTTP) + "> Regards\n",
		"two blocks":        "```\n" + strings.Replace(sentHTTP, "\n\n", "\n```\nand the body\n```json\n", 1) + "```\nResponse:\n```\n{}\n```",
		"a logger":          prefixed("2026-03-15 12:00:00,%d INFO  [exec-1] c.s.Client : ", sentHTTP+"HTTP/1.1 401\n"),
		"a coloured log":    prefixed("\x1b[2m12:00:00.%d\x1b[0;39m \x1b[32m INFO\x1b[0;39m : ", sentHTTP),
		"coloured names":    strings.NewReplacer("Date:", "\x1b[36mDate\x1b[39;49;00m:").Replace(sentHTTP),
		"Python's logger":   prefixed("%d INFO:root:", sentHTTP),
		"one log message":   "12:00:00 INFO Sending request: " + sentHTTP + "12:00:01 INFO got 401\n",
		"JSON log":          eachLine(sentHTTP, func(n int, line string) string { return fmt.Sprintf(`{"ts":%d,"msg":%q}`, n, line) }),
		"escaped in a log":  fmt.Sprintf("level=debug dump=%q\n", strings.Replace(sentHTTP[:len(sentHTTP)-1], "\n", "\r\n", 7)),
		"OkHttp":            okHTTP,
		"OkHttp in logcat":  prefixed("03-15 12:00:00.%d  1234  5678 I okhttp.OkHttpClient: ", okHTTP),
		"Feign":             prefixed("12:00:00.%d DEBUG [Pay#charge] ", strings.ReplaceAll(okHTTP, "-->", "--->")),
		"SoapUI": eachLine(sentHTTP, func(n int, line string) string {
			ending := []string{`[\r][\n]`, `[\n]`, ""}[n/7+n/10]
			return `Tue Jul 23 09:46:51 CEST 2026:DEBUG:>> "` + strings.ReplaceAll(line, "ë", "[0xc3][0xab]") + ending + `"`
		}),
		"labels in a log": prefixed("12:00:00.%d INFO Interceptor - ", "URI         : "+sentURL+"\nMethod      : POST\n"+
			`Headers     : [Content-Type:"application/json", Date:"`+sentDate+`", Signature:"`+sentSignature+`"]`+"\nRequest body: {") + sentBody[2:],
		"Go's map":       "POST " + sentURL + "\nmap[Content-Type:[application/json] Date:[" + sentDate + "] Signature:[" + sentSignature + "]]\n" + sentBody,
		"one line":       fmt.Sprintf("t=1 method=POST url=%s headers=%s body=%q status=401\n", sentURL, headerMap, sentBody),
		"JSON":           fmt.Sprintf(`12:00 INFO {"request":{"method":"POST","url":%q,"headers":%s,"body":%q},"response":{"headers":{"Date":"x"}}}`, sentURL, headerMap, sentBody),
		"JSON in a mail": quoted("> ", fmt.Sprintf("{\n\"method\":\"POST\",\n\"url\":%q,\n\"headers\":%s,\n\"body\":%q\n}", sentURL, headerMap, sentBody)),
		"a gateway's event": fmt.Sprintf(`{"rawPath":"/v1/pay","rawQueryString":"a=%%2F","headers":%s,"requestContext":{"http":{"method":"POST"}},"body":%q}`,
			strings.Replace(headerMap, "{", `{"host":"127.0.0.1:18614",`, 1), sentBody),
		"Postman's console": "POST " + sentURL + "\n401\n21 ms\nNetwork\nRequest Headers\n" + sentHeaders + "Request Body\n" + sentBody + "\nResponse Headers\nDate: x\nResponse Body\n{}",
		"Postman's log":     fmt.Sprintf("POST %s: {\n  \"Network\": {},\n  \"Request Headers\": %s,\n  \"Request Body\": %q,\n  \"Response Headers\": {}\n}", sentURL, headerMap, sentBody),
		"browser tools": "Request URL\n" + sentURL + "\nRequest Method\nPOST\nStatus Code\n401 Unauthorized\nReferrer Policy\nno-referrer\ncontent-length\n2\ndate\nlater\n" +
			":authority\n127.0.0.1:18614\n:method\nPOST\n" + inTurn + "\n" + sentBody,
		"older browser tools": "General\nRequest URL: " + sentURL + "\nRequest Method: POST\nStatus Code: 401\nResponse Headers\nDate: later\nRequest Headers\n" + sentHeaders + "Request Payload\n" + sentBody,
		"a webhook viewer":    "Request Details\nPOST\t" + sentURL + "\nHost\t192.0.2.1 Whois\nDate\t03/15/2026\nHeaders\n" + inCells("\t") + "Query strings\na\t/\nForm values\n(empty)\nRaw Content\n" + sentBody,
		"a Markdown table":    "POST " + sentURL + "\n\nHeaders:\n\n" + eachLine(inCells(" | "), func(_ int, line string) string { return "| " + line + " |" }) + "\nBody:\n\n" + sentBody,
		"curl in a mail":      "Hi, here's what we run:\n\n" + curl + "\nIt doesn't work.\n",
		"curl, quoted":        quoted("> ", curl),
		"curl with variables": "DATE='" + sentDate + "'\n" + strings.Replace(curl, "'Date: "+sentDate+"'", `"Date: $DATE"`, 1),
		"fetch":               fmt.Sprintf("const headers = %s;\nconst body = `%s`;\nawait fetch(%q, {method: 'POST', headers, body}).then(show);", headerMap, sentBody, sentURL),
		"fetch with Headers": fmt.Sprintf("const h = new Headers();\nh.append(\"Date\", %q);\nh.append(\"Signature\", %q);\nconst options = {\n  method: \"POST\",\n  headers: h,\n  body: %q\n};\nfetch(%q, options)",
			sentDate, sentSignature, sentBody, sentURL),
		"requests": fmt.Sprintf("import requests\nurl = %q\npayload = %q\nheaders = %s\nr = requests.request(\"POST\", url, headers=headers, data=payload)", sentURL, sentBody, headerMap),
		"PowerShell": "$session = New-Object Microsoft.PowerShell.Commands.WebRequestSession\nInvoke-WebRequest -UseBasicParsing -Uri \"" + sentURL + "\" `\n-Method \"POST\" `\n-WebSession $session `\n" +
			"-Headers @{\n\"Date\"=\"" + sentDate + "\"\n  \"Signature\"=\"" + powerShell.Replace(sentSignature) + "\"\n} `\n-ContentType \"application/json\" `\n" +
			"-Body ([System.Text.Encoding]::UTF8.GetBytes(\"" + powerShell.Replace(sentBody) + "\"))",
		"PowerShell with variables": "$headers = @{ Date = '" + sentDate + "'; Signature = '" + sentSignature + "' }\n$body = @\"\n" + sentBody + "\n\"@\n" +
			"$r = Invoke-RestMethod '" + sentURL + "' -Method Post -Headers $headers -Body $body",
	}
}

func wantSent(t *testing.T, text, body string) *Paste {
	t.Helper()
	pastes, err := ParseAll([]byte(text), nil)
	if err != nil || len(pastes) != 1 {
		t.Fatalf("got %d requests and %v from:\n%s", len(pastes), err, text)
	}
	p := pastes[0]
	url := strings.Replace(p.Request.URL.Reveal(), ":18615", ":18614", 1)
	got := []string{p.Request.Method, url, header(p, "Date"), header(p, "Signature"), p.Request.Body.Reveal()}
	if want := []string{"POST", sentURL, sentDate, sentSignature, body}; !slices.Equal(got, want) {
		t.Fatalf("got %q from:\n%s", got, text)
	}
	return p
}

func TestOutputOfRealTools(t *testing.T) {
	// These do not show the whole body.
	partial := map[string]string{
		"curl-verbose.txt":       "",
		"curl-verbose-timed.txt": "",
		"curl-trace-ascii.txt":   strings.Replace(sentBody, "ë", "..", 1),
	}
	outputs := toolOutputs(t)
	if len(outputs) == 0 {
		t.Fatal("there are no samples")
	}
	for name, text := range outputs {
		t.Run(name, func(t *testing.T) {
			body, isPartial := partial[name]
			if !isPartial {
				body = sentBody
			}
			if p := wantSent(t, text, body); isPartial != (len(p.Doubts) > 0) {
				t.Errorf("the doubts are %+v", p.Doubts)
			}
			wantSent(t, "Hello,\n\nwe get a 401:\n\n```\n"+strings.TrimSuffix(text, "\n")+"\n```\n\nThanks,\nPayments team\n", body)
			wantSent(t, quoted("> ", text), body)
		})
	}
}

func TestOtherForms(t *testing.T) {
	for name, text := range imitations() {
		t.Run(name, func(t *testing.T) {
			if p := wantSent(t, text, sentBody); !p.Sendable() || len(p.Cautions()) > 0 {
				t.Errorf("the doubts are %+v", p.Doubts)
			}
		})
	}
}

func TestHeadersAndBodyAlone(t *testing.T) {
	headerMap := fmt.Sprintf(`{'Content-Type': 'application/json', 'Date': '%s', 'Signature': '%s'}`, sentDate, sentSignature)
	for _, text := range []string{
		"Hi,\n\nDate: " + sentDate + "\nSignature: " + sentSignature + "\nContent-Type: application/json\n\n" + sentBody,
		prefixed("12:00:%d INFO ", sentHeaders+"\n"+sentBody),
		"Headers: " + headerMap + "\nBody: " + sentBody,
		headerMap + "\n" + sentBody,
		fmt.Sprintf("{'headers': %s, 'body': %q}", headerMap, sentBody),
	} {
		p := parse(t, text)
		if !p.Lacks(URL) || !p.Lacks(Method) || p.Sendable() {
			t.Errorf("%s\nhas the doubts %+v", text, p.Doubts)
		}
		if header(p, "Date") != sentDate || header(p, "Signature") != sentSignature || p.Request.Body.Reveal() != sentBody {
			t.Errorf("%s\nwas read as %v", text, p.Request)
		}
		p.SetMethod("put")
		if err := p.SetURL(sentURL); err != nil || !p.Sendable() || p.Request.Method != http.MethodPut {
			t.Errorf("with the method and the URL: %v, %+v", err, p)
		}
	}
}

func TestSeveralRequests(t *testing.T) {
	first := strings.Split(prefixed("12:00:%d [exec-1] > ", sentHTTP), "\n")
	second := strings.Split(prefixed("12:00:%d [exec-2] > ", strings.Replace(sentHTTP, "/pay", "/refund", 1)), "\n")
	var mixed []string
	for i := range first {
		mixed = append(mixed, first[i], second[i])
	}
	for name, text := range map[string]string{
		"one after another": sentHTTP + "\nHTTP/1.1 401 Unauthorized\n\n{}\n\n" + strings.Replace(sentHTTP, "/pay", "/refund", 1),
		"two threads":       strings.Join(mixed, "\n"),
		"two forms":         imitations()["curl, quoted"] + "\n" + strings.Replace(imitations()["JSON"], "/pay", "/refund", 1),
	} {
		pastes, err := ParseAll([]byte(text), nil)
		if err != nil || len(pastes) != 2 {
			t.Errorf("%s: got %d requests and %v", name, len(pastes), err)
			continue
		}
		for i, path := range []string{"/pay", "/refund"} {
			if p := pastes[i]; !strings.Contains(p.Request.URL.Reveal(), path) || p.Request.Body.Reveal() != sentBody || header(p, "Date") != sentDate {
				t.Errorf("%s: request %d is %v", name, i+1, p.Request)
			}
		}
	}
}

func TestSavedLeavesOutWhatAClientAdds(t *testing.T) {
	saved := parse(t, strings.Replace(sentHTTP, "Zoë", "{{a}", 1)).Saved()
	var names []string
	for _, h := range saved.Headers {
		names = append(names, h.Name)
	}
	if saved.Name != "POST pay" || saved.URL != sentURL || !slices.Equal(names, []string{"Content-Type", "Date", "Signature"}) {
		t.Errorf("got %+v", saved)
	}
}

func BenchmarkParse(b *testing.B) {
	noise := "2026-03-15 12:00:00.120 INFO [exec-1] c.s.Orders : stored order {id=17} at /var/orders in 12 ms\n"
	for name, text := range map[string]string{
		"one request":    sentHTTP,
		"a log of 1 MB":  strings.Repeat(noise, 10_000) + sentHTTP,
		"a body of 1 MB": "POST /a HTTP/1.1\nHost: a.test\n\n[\n" + strings.Repeat("  {\"a\": \"b\"},\n", 75_000) + "  1\n]",
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := ParseAll([]byte(text), nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestUnreadLineAmongHeadersIsADoubt(t *testing.T) {
	p, err := Parse([]byte(strings.Replace(sentHTTP, "Date:", "→ Date:", 1)), nil)
	if err != nil || !slices.ContainsFunc(p.Doubts, func(d Doubt) bool { return d.Part == Headers }) {
		t.Errorf("got %+v, %v", p, err)
	}
}
