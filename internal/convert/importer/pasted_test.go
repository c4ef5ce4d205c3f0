package importer

import (
	"net/http"
	"strings"
	"testing"
)

func TestRecordedRequestsAreImported(t *testing.T) {
	const har = `{"log":{"entries":[{"request":{"method":"POST","url":"https://shop.test/pay",
		"headers":[{"name":"Authorization","value":"Bearer PLANTEDtoken1234"},{"name":"Content-Length","value":"7"}],
		"postData":{"mimeType":"application/json","text":"{\"a\":1}"}},"response":{"status":200,"headers":[]}}]}}`
	const log = "12:00 INFO > POST /pay HTTP/1.1\n12:00 INFO > Host: shop.test\n12:00 INFO > X-Api-Key: PLANTEDkey12345\n12:00 INFO >\n12:01 INFO > {\"a\":1}\n"
	const mail = "Hi, it's this one:\n\ncurl https://shop.test/pay -d '{\"a\":1}'\n\nThanks"
	for _, text := range []string{har, log, mail} {
		result := run(t, text)
		requests := result.Requests()
		if len(requests) != 1 || result.report.Files[0].Format != Recorded {
			t.Fatalf("%s\ngave %s", text, result.report)
		}
		if r := requests[0]; r.Method != http.MethodPost || !strings.HasSuffix(r.URL, "/pay") || r.Body.Text != `{"a":1}` {
			t.Errorf("%s\ngave %+v", text, r)
		}
	}
}

func TestRecordedRequestWithNoBodyDrawsAWarning(t *testing.T) {
	report := run(t, "> POST /pay HTTP/1.1\n> Host: shop.test\n> Content-Length: 7\n>\n} [7 bytes data]\n").report.String()
	if !strings.Contains(report, "does not show the body") {
		t.Error(report)
	}
}
