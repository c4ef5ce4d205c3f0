package history

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange"
)

const (
	secret = "marker/Secret+42"
	card   = "4111111111111111"
)

// recorded sends a request, signed by a scheme whose canonical string holds the
// body, and returns the stored entry and its file's content.
func recorded(t *testing.T, request collections.Request, answer http.HandlerFunc) (Entry, string) {
	t.Helper()
	server := httptest.NewServer(answer)
	defer server.Close()
	session, err := exchange.NewSession(exchange.Config{Scheme: "visa-xpay", Vars: map[string]string{"api_key": "key", "secret": secret}})
	if err != nil {
		t.Fatal(err)
	}
	defer session.Close()
	request.Path, request.Method, request.URL = "pay.yaml", http.MethodPost, server.URL+"/vdp/pay"+request.URL
	signed, err := session.Prepare(t.Context(), &request, exchange.TimeAndSeed{})
	if err != nil {
		t.Fatal(err)
	}
	store := open(t, t.TempDir())
	if _, err := store.Add(session.Send(t.Context(), signed, nil)); err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(filesBelow(store.dir)[0].path)
	if err != nil {
		t.Fatal(err)
	}
	for _, leak := range []string{"mark", "41111", "hcmtlci9", `"7373`, "7373 ", "cvv=7373"} {
		if strings.Contains(strings.ToLower(string(file)), leak) {
			t.Errorf("%q shows in %.2000s", leak, file)
		}
	}
	return list(t, store, "pay.yaml")[0], string(file)
}

func reply(body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(headers); i += 2 {
			w.Header().Add(headers[i], headers[i+1])
		}
		_, _ = w.Write([]byte(body))
	}
}

func gzipped(text string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.NoCompression)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return b.String()
}

func TestNothingSensitiveIsStored(t *testing.T) {
	echo := `{"error":"7373 is wrong","seen":["` + url.QueryEscape(secret) + `","` + base64.StdEncoding.EncodeToString([]byte("u:"+secret)) +
		`","typedMarker","cookieMarker","sessionMarker","capturedMarker"],"pan":` + card + `}`
	entry, file := recorded(t, collections.Request{
		URL:      "?pan=" + card + "&cvv=7373",
		Defaults: collections.Defaults{Headers: []collections.Field{{Name: "Authorization", Value: "Bearer typedMarker"}, {Name: "cookie", Value: "a=1; b=cookieMarker"}}},
		Body:     collections.Body{Text: `{"number":"` + card + `","cvv":"7373","note":"{{secret}}","amount":10.00}`},
		Captures: []collections.Capture{{Name: "token", Source: "json", Path: "$.seen[5]", Secret: true}},
		Checks:   []collections.Check{{Source: "body", Comparison: "equals", Want: card}, {Source: "status", Want: "200"}},
	}, reply(gzipped(echo), "Content-Encoding", "gzip", "Set-Cookie", "s=sessionMarker; Path=/", "X-Echo", strings.ToUpper(secret)))
	if entry.Status != http.StatusOK || entry.Duration <= 0 || len(entry.Checks) != 2 || entry.Checks[0].Passed || !entry.Checks[1].Passed ||
		!strings.HasSuffix(entry.Canonical, `"amount":10.00}`) || !strings.Contains(entry.Text(), `  "pan": "••••••1111"`) {
		t.Errorf("got %s", file)
	}
}

func TestBinaryBodiesAreNotKept(t *testing.T) {
	hidden := gzipped(card + secret)
	entry, file := recorded(t, collections.Request{Body: collections.Body{Text: strings.Repeat("text ", 4000) + hidden}}, reply("opaque", "Content-Encoding", "br"))
	if !entry.Request.Binary || entry.Request.Size != 20000+len(hidden) || !entry.Response.Binary || strings.Contains(file, "text text") || strings.Contains(file, "opaque") {
		t.Errorf("got %.2000s", file)
	}
}

func TestCutsLeaveNoHalfSecret(t *testing.T) {
	for _, tail := range []string{secret, card} {
		entry, _ := recorded(t, collections.Request{}, reply(strings.Repeat(".", maxBody-10)+tail+" and more"))
		if !entry.Response.Cut || len(entry.Response.Body) > maxBody+len("…") {
			t.Errorf("kept %d bytes", len(entry.Response.Body))
		}
	}
	entry, file := recorded(t, collections.Request{}, reply(`{"pan":"`+card[:12], "Content-Length", "100"))
	if entry.Error == "" || entry.Response.Body != `{"pan":"` {
		t.Errorf("got %s", file)
	}
}

func TestOddBytesStayDistinct(t *testing.T) {
	entry, _ := recorded(t, collections.Request{}, reply(strings.Repeat("Latin text ", 9)+"caf\xe9\x1b[2J", "Content-Type", "text/plain"))
	if !strings.Contains(entry.Response.Body, `caf\xe9`) || strings.Contains(entry.Text(), "\x1b") {
		t.Errorf("got %q", entry.Text())
	}
}
