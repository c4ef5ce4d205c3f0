package paste

import (
	"fmt"
	"html"
	"os"
	"strings"
	"testing"
)

func eachHeader(format string) string {
	return eachLine(sentHeaders, func(_ int, line string) string {
		name, value, _ := strings.Cut(line, ": ")
		return fmt.Sprintf(format, name, value)
	})
}

func TestLayersAndPrograms(t *testing.T) {
	head, _, _ := strings.Cut(sentHTTP, "\n\n")
	variables := eachLine(sentHeaders, func(_ int, line string) string {
		name, value, _ := strings.Cut(line, ": ")
		return "HTTP_" + strings.ToUpper(strings.ReplaceAll(name, "-", "_")) + "=" + value
	})
	for name, text := range map[string]string{
		"a web page":   "<div>" + strings.ReplaceAll(html.EscapeString(sentHTTP), "\n", "<br>") + "</div>",
		"Markdown":     "**POST** " + sentURL + "\n\n" + eachHeader("**%s:** `%s`") + "\n" + sentBody,
		"Insomnia":     "* Preparing request\n\n" + quoted("> ", head) + "\n" + quoted("| ", sentBody) + "\n< HTTP/1.1 401\n",
		"REST Assured": "Request method:\tPOST\nRequest URI:\t" + sentURL + "\nHeaders:" + eachHeader("\t\t%s=%s") + "Body:\n" + sentBody,
		"CGI":          "REQUEST_METHOD=POST\nREQUEST_URI=/v1/pay?a=%2F\nHTTP_HOST=127.0.0.1:18614\n" + variables + "\n" + sentBody,
		"wget":         "wget --quiet --method POST \\\n" + eachHeader("  --header='%s: %s' \\") + "  --body-data '" + sentBody + "' '" + sentURL + "'",
		"VCR": fmt.Sprintf("interactions:\n- request:\n    body: %q\n    method: POST\n    uri: %s\n    headers:\n", sentBody, sentURL) +
			eachHeader("      %s:\n      - '%s'") + "  response:\n    headers:\n      Date: later\n",
		"Java": fmt.Sprintf("var body = RequestBody.create(type, %q);\nnew Request.Builder()\n  .url(%q)\n  .post(body)\n", sentBody, sentURL) +
			eachHeader("  .addHeader(%q, %q)"),
		"Go": fmt.Sprintf("r, _ := http.NewRequest(\"POST\", %q, strings.NewReader(`%s`))\n", sentURL, sentBody) + eachHeader("r.Header.Set(%q, %q)"),
	} {
		t.Run(name, func(t *testing.T) { wantSent(t, text, sentBody) })
	}
}

func TestBodyKeepsWhatLooksLikeALayer(t *testing.T) {
	for _, body := range []string{
		"\x1b[1mPaid\x1b[0m",
		"Content-Transfer-Encoding: quoted-printable\r\n\r\na=3Db",
		"<p>GET / HTTP/1.1<br>a</p>",
		"**GET** `/a`",
	} {
		const head = "POST /a HTTP/1.1\r\nHost: a.test\r\nContent-Type: text/plain\r\nContent-Length: %d\r\n\r\n"
		p, err := Parse(fmt.Appendf(nil, head+"%s", len(body), body), nil)
		if err != nil || p.Request.Body.Reveal() != body {
			t.Errorf("for %q, got %+v, %v", body, p, err)
		}
	}
}

func TestSourceOfAMail(t *testing.T) {
	source, err := os.ReadFile("testdata/python-mail.eml")
	if err != nil {
		t.Fatal(err)
	}
	wantSent(t, string(source), sentBody)
}
