package exchange

import (
	"strings"
	"testing"

	"sigpost/internal/exchange/wire/wiretest"
)

// redirect sends a signed POST to a server that redirects /start.
func redirect(t *testing.T, follow bool, status, location string) (*Exchange, []string) {
	t.Helper()
	server := wiretest.Answer(t, func(request string) string {
		if strings.Contains(request, " /start ") {
			return wiretest.Response(status, "", "Location: "+location)
		}
		return fine
	})
	r := post("http://"+server.Host+"/start", `{"amount":1}`, "X-Own", "credential", "Accept", "a/b")
	r.FollowRedirects = follow
	return send(t, start(t, Config{Collection: open(t, tokenpay), Store: tokenpayStore()}), r), server.Requests()
}

func TestRedirectIsFollowedOnlyWhenAsked(t *testing.T) {
	e, requests := redirect(t, false, "307 Go", "/next")
	wantEqual(t, [2]int{e.Response.Status, len(requests)}, [2]int{307, 1})
}

func TestSameOriginRedirectIsSignedAfresh(t *testing.T) {
	for status, want := range map[string][2]string{"307 Go": {"POST /a%2Fb?c ", `{"amount":1}`}, "302 Go": {"GET /a%2Fb?c ", "\r\n\r\n"}} {
		e, requests := redirect(t, true, status, "a%2Fb?c")
		if e.Text != "fine" || !strings.HasPrefix(requests[1], want[0]) || !strings.HasSuffix(requests[1], want[1]) {
			t.Errorf("%s: got %q", status, requests)
		}
		wantTokenPaySignature(t, requests[1])
		wantEqual(t, e.Redirects[0].Next.Raw().Reveal(), requests[1])
	}
}

func TestAnotherOriginGetsNoBodyOrCredential(t *testing.T) {
	other := wiretest.Always(t, fine)
	for _, c := range [][2]string{{"307 Go", "/"}, {"308 Go", "/"}, {"303 Go", "/?key=" + testKey}} {
		e, _ := redirect(t, true, c[0], "http://"+other.Host+c[1])
		if len(e.Warnings) != 1 || other.Connections() != 0 {
			t.Errorf("%v: warnings %q, and the other origin got %q", c, e.Warnings, other.Requests())
		}
	}
	redirect(t, true, "303 Go", "http://"+other.Host+"/done")
	wantEqual(t, other.Requests()[0], "GET /done HTTP/1.1\r\nHost: "+other.Host+"\r\nAccept: a/b\r\nUser-Agent: sigpost\r\n\r\n")
}

func TestRedirectsEnd(t *testing.T) {
	e, requests := redirect(t, true, "302 Go", "/start")
	wantEqual(t, [2]int{len(requests), len(e.Warnings)}, [2]int{maxRedirects + 1, 1})
	e, requests = redirect(t, true, "302 Go", "file:///x")
	wantEqual(t, [2]int{len(requests), len(e.Warnings)}, [2]int{1, 1})
}
