package cookies

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/net/publicsuffix"

	"sigpost/internal/exchange/wire"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

func site(t testing.TB, address string) Site {
	t.Helper()
	u, err := weburl.Parse(taint.Plain(address))
	if err != nil {
		t.Fatal(err)
	}
	return SiteOf(u)
}

func header(cookies []Cookie) string {
	var pairs []string
	for _, c := range cookies {
		pairs = append(pairs, c.Name+"="+string(c.Value))
	}
	return strings.Join(pairs, "; ")
}

func TestTheJarAgreesWithTheStandardLibrarys(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 265))
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	address := func() string {
		return pick("shop.example.com", "a.shop.example.com:8443", "example.com", "notexample.com", "pay.co.uk", "10.1.2.3") +
			pick("/", "/v1", "/v1/", "/v1/pay", "/v10", "/v1/pay/7")
	}
	now := time.Now()
	sent := 0
	for range 300 {
		var ours Jar
		theirs, _ := cookiejar.New(&cookiejar.Options{PublicSuffixList: publicsuffix.List})
		var story []string
		for i := range 12 {
			from := "https://" + address()
			line := fmt.Sprint(pick("a", "b", "c"), "=v", i,
				pick("", "", "; Domain=example.com", "; domain=.SHOP.example.com", "; Domain=com", "; Domain=co.uk", "; Domain=2.3"),
				pick("", "; Path=/", "; path=/v1", "; Path=/v1/", "; Path=v1"),
				pick("", "", "; Secure", "; HttpOnly"),
				pick("", "", "; Max-Age=0", "; Max-Age=60", "; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "; Max-Age=60; Expires=Thu, 01-Jan-1970 00:00:00 GMT"))
			story = append(story, from+" sets "+line)
			if c, err := Parse(line, site(t, from), now); err == nil {
				ours = ours.With(now, c)
			}
			c, _ := http.ParseSetCookie(line)
			u, _ := url.Parse(from)
			theirs.SetCookies(u, []*http.Cookie{c})
		}
		for range 12 {
			to := pick("https://", "http://") + address()
			u, _ := url.Parse(to)
			var want []string
			for _, c := range theirs.Cookies(u) {
				want = append(want, c.String())
			}
			sent += len(want)
			if got := header(ours.For(site(t, to), now)); got != strings.Join(want, "; ") {
				t.Fatalf("%s gets %q, want %q, after:\n%s", to, got, want, strings.Join(story, "\n"))
			}
		}
	}
	if sent < 1000 {
		t.Errorf("only %d cookies were compared", sent)
	}
}

func TestValuesAreKeptAsABrowserKeepsThem(t *testing.T) {
	from := site(t, "http://localhost:8080/login")
	for _, pair := range []string{`a="quoted value"`, `cart={"id":"7\n"}`, "name=Zo\xeb", "empty=", "b=x==", "ctl00$x[0]=1"} {
		c, err := Parse(" "+pair+" ; Secure", from, time.Now())
		if got := header(Jar{c}.For(from, time.Now())); err != nil || got != pair {
			t.Errorf("%q comes back as %q (%v)", pair, got, err)
		}
	}
}

func TestWhatABrowserIgnoresIsRefusedWithAReason(t *testing.T) {
	for line, want := range map[string]string{
		"novalue": "no name",
		"a=\x01":  "character",
		"a=" + strings.Repeat("x", maxCookieBytes): "limit",
		"a=1; Domain=other.test":                   "may not set",
		"a=1; Secure":                              "plain HTTP",
		"__Secure-a=1":                             "needs Secure",
		"__Host-a=1; Path=/":                       "needs Secure",
	} {
		if _, err := Parse(line, site(t, "http://shop.test/"), time.Now()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.40q: got %v, want %q", line, err, want)
		}
	}
}

func TestDates(t *testing.T) {
	want := time.Date(2031, 6, 9, 10, 18, 14, 0, time.UTC)
	for _, text := range []string{
		"Mon, 09 Jun 2031 10:18:14 GMT", "Monday, 09-Jun-31 10:18:14 GMT", "Mon Jun  9 10:18:14 2031", "9 june 2031 10:18:14 +0000",
	} {
		if got, ok := parseDate(text); !ok || !got.Equal(want) {
			t.Errorf("%q is read as %v", text, got)
		}
	}
	for _, text := range []string{"", "tomorrow", "31 Jun 2031 10:18:14", "09 Jun 2031", "09 Jun 2031 24:00:00", "09 Jun 1500 10:18:14"} {
		if got, ok := parseDate(text); ok {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestAFullJarDropsItsOldest(t *testing.T) {
	var many []Cookie
	for i := range maxCookies + 1 {
		many = append(many, Cookie{Name: strconv.Itoa(i)})
	}
	if jar := (Jar{}).With(time.Now(), many...); len(jar) != maxCookies || jar[0].Name != "1" {
		t.Errorf("%d are kept, from %s", len(jar), jar[0].Name)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("id=a3f; Domain=.example.com; Path=/v1; Max-Age=99999999999999999999; Secure")
	f.Add(`__Host-a="b"; expires=Monday, 09-Jun-31 10:18:14 GMT`)
	f.Fuzz(func(t *testing.T, line string) {
		now := time.Now()
		c, err := Parse(line, site(t, "https://shop.example.com/v1/login"), now)
		if err != nil {
			return
		}
		if !wire.IsHeaderValue(header([]Cookie{c})) || strings.Contains(header([]Cookie{c}), ";") {
			t.Errorf("%q would break the Cookie header", line)
		}
		if len(Jar{c}.For(Site{Secure: true, Host: "other.com", Path: c.Path}, now)) > 0 {
			t.Errorf("%q reaches another site", line)
		}
		if _, err := json.Marshal(c); err != nil {
			t.Errorf("%q cannot be stored: %v", line, err)
		}
	})
}
