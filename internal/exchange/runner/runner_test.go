package runner

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/exchange/datafile"
)

const (
	secret = "marker/Secret+42"
	card   = "4111111111111111"
)

// gateway verifies TokenPay signatures by the vendor's rule and echoes the body.
// The first segment of the path is the status to answer with, or "drop".
type gateway struct {
	mu          sync.Mutex
	seen        []string
	signedAt    []string
	connections int
}

func (g *gateway) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	g.mu.Lock()
	g.seen, g.signedAt = append(g.seen, strings.TrimSpace(r.URL.Path+" "+string(body))), append(g.signedAt, r.Header.Get("X-Now"))
	g.mu.Unlock()
	mac := hmac.New(sha256.New, []byte(secret))
	fmt.Fprintf(mac, "POST\n%s\n%s\n%x", r.URL.EscapedPath(), r.Header.Get("X-TokenPay-Timestamp"), sha256.Sum256(body))
	status := http.StatusUnauthorized
	if r.Header.Get("X-TokenPay-Signature") == fmt.Sprintf("%x", mac.Sum(nil)) {
		if _, err := fmt.Sscanf(r.URL.Path, "/%d", &status); err != nil {
			panic(http.ErrAbortHandler)
		}
	}
	w.WriteHeader(status)
	_, _ = w.Write(body)
}

// setUp makes a collection of requests, each given as its path and the rest of
// a YAML flow mapping, and named for its place in the list.
func setUp(t testing.TB, requests ...string) (*gateway, *exchange.Session, Plan) {
	t.Helper()
	g := new(gateway)
	server := httptest.NewUnstartedServer(g)
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		g.mu.Lock()
		defer g.mu.Unlock()
		if state == http.StateNew {
			g.connections++
		}
	}
	server.Start()
	t.Cleanup(server.Close)
	files := map[string]string{"sigpost.yaml": "{version: 1, id: a, name: Shop, signing: {scheme: tokenpay}, variables: {id: stale}}"}
	for i, request := range requests {
		path, rest, _ := strings.Cut(request, " ")
		if !strings.Contains(rest, "name:") {
			rest = fmt.Sprintf("name: R%d, %s", i+1, rest)
		}
		files[fmt.Sprintf("r%03d.yaml", i+1)] = fmt.Sprintf("{method: POST, url: '%s%s', %s}", server.URL, path, rest)
	}
	dir := t.TempDir()
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c, err := collections.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	session, err := exchange.NewSession(exchange.Config{Collection: c, Environ: []string{"SIGPOST_VAR_API_KEY=tp_test_markerKey", "SIGPOST_VAR_SECRET=" + secret}})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	return g, session, Plan{Name: c.Name, Requests: c.Requests(), Broken: c.Problems}
}

func rows(name string, values ...string) (all []datafile.Row) {
	for i, value := range values {
		all = append(all, datafile.Row{Line: i + 2, Values: []collections.Variable{{Name: name, Value: value}}})
	}
	return all
}

func wantOutcomes(t *testing.T, report *Report, exitCode int, want ...Outcome) {
	t.Helper()
	var got []Outcome
	for _, result := range report.Results {
		got = append(got, result.Outcome)
	}
	if !slices.Equal(got, want) || report.ExitCode() != exitCode {
		t.Fatalf("got %v and exit code %d, want %v and %d\n%s", got, report.ExitCode(), want, exitCode, text(report))
	}
}

func (g *gateway) wantSeen(t *testing.T, want ...string) {
	t.Helper()
	g.mu.Lock()
	defer g.mu.Unlock()
	if !slices.Equal(g.seen, want) {
		t.Errorf("the server saw %q, want %q", g.seen, want)
	}
}

func text(report *Report) (all string) {
	for _, result := range report.Results {
		all += result.Text()
	}
	return all + report.Summary()
}

func reports(t *testing.T, report *Report) (asJSON, asJUnit string) {
	t.Helper()
	var a, b strings.Builder
	if err := report.WriteJSON(&a); err != nil {
		t.Fatal(err)
	}
	if err := report.WriteJUnit(&b); err != nil {
		t.Fatal(err)
	}
	return a.String(), b.String()
}

func TestChainOverOneConnection(t *testing.T) {
	g, session, plan := setUp(t,
		`/201 body: '{"id":12345678901234567890}', capture: {id: {json: $.id}}, expect: [{status: 201}]`,
		`/404/{{id}} expect: [{status: 4xx}]`)
	var progress []string
	plan.Progress = func(r Result) { progress = append(progress, r.Name) }
	wantOutcomes(t, Run(t.Context(), session, plan), 0, Passed, Passed)
	g.wantSeen(t, `/201 {"id":12345678901234567890}`, "/404/12345678901234567890")
	if g.connections != 1 || !slices.Equal(progress, []string{"R1", "R2"}) {
		t.Errorf("%d connections, progress %v", g.connections, progress)
	}
}

func TestFailedCaptureSkipsWhatNeedsIt(t *testing.T) {
	g, session, plan := setUp(t, `/200 body: '{}', capture: {id: {json: $.id}}`,
		`/200/{{id}} delay: 10m, capture: {refund: {body: true}}`, `/200/{{refund}}`, `/200/free`)
	report := Run(t.Context(), session, plan)
	wantOutcomes(t, report, 1, Failed, Skipped, Skipped, Passed)
	g.wantSeen(t, "/200 {}", "/200/free")
	if want := "skip  R2\n      it needs id, which \"R1\" did not capture: json $.id matched nothing in the response\n"; report.Results[1].Text() != want {
		t.Errorf("got %q", report.Results[1].Text())
	}
}

func TestRowsAreApart(t *testing.T) {
	g, session, plan := setUp(t, `/200/{{id}} body: '{{v}}', capture: {id: {regex: '\d+'}}`, `/200/{{id}}`)
	plan.Rows = rows("v", "1", "{{secret}}", "3")
	report := Run(t.Context(), session, plan)
	wantOutcomes(t, report, 1, Passed, Passed, Failed, Skipped, Passed, Passed)
	g.wantSeen(t, "/200/stale 1", "/200/1", "/200/stale {{secret}}", "/200/stale 3", "/200/3")
	if got := report.Results[2]; got.Title() != "row 2: R1" || got.Line != 3 {
		t.Errorf("got %+v", got)
	}
	if session.Preview(plan.Requests[0], exchange.TimeAndSeed{}).Problems.Find(exchange.UnknownVariable) == nil {
		t.Error("the last row outlived the run")
	}
}

func TestExitCodes(t *testing.T) {
	for name, tc := range map[string]struct {
		requests []string
		bail     bool
		code     int
		outcomes []Outcome
		sent     int
	}{
		"nothing to run":      {nil, false, 2, nil, 0},
		"unexpected status":   {[]string{"/500 expect: [{time: 1h}]", "/302"}, false, 1, []Outcome{Failed, Passed}, 2},
		"no response beats 1": {[]string{"/500", "/drop"}, false, 3, []Outcome{Failed, NoResponse}, 2},
		"bad input beats 3":   {[]string{"/drop", "/200/{{nope}}"}, false, 2, []Outcome{NoResponse, BadInput}, 1},
		"broken file":         {[]string{"/200", "/200 expcet: []"}, false, 2, []Outcome{BadInput, Passed}, 1},
		"bail at broken file": {[]string{"/200", "/200 expcet: []"}, true, 2, []Outcome{BadInput}, 0},
		"bail":                {[]string{"/200", "/200 expect: [{status: 201}]", "/200"}, true, 1, []Outcome{Passed, Failed}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			g, session, plan := setUp(t, tc.requests...)
			plan.Bail = tc.bail
			report := Run(t.Context(), session, plan)
			wantOutcomes(t, report, tc.code, tc.outcomes...)
			g.mu.Lock()
			defer g.mu.Unlock()
			if len(g.seen) != tc.sent || report.NotRun != len(tc.requests)-len(tc.outcomes) {
				t.Errorf("sent %q; %s", g.seen, report.Summary())
			}
		})
	}
}

func TestSignedAfterTheDelay(t *testing.T) {
	g, session, plan := setUp(t, `/200 name: R, delay: 50ms, headers: [{name: X-Now, value: '{{$timestampMs}}'}]`)
	earliest := fmt.Sprint(time.Now().UnixMilli() + 50)
	wantOutcomes(t, Run(t.Context(), session, plan), 0, Passed)
	if g.signedAt[0] < earliest {
		t.Errorf("signed at %s, before %s", g.signedAt[0], earliest)
	}
}

func TestCancelDuringADelay(t *testing.T) {
	g, session, plan := setUp(t, "/200", "/201 delay: 10m", "/202")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan.Progress = func(Result) { time.AfterFunc(10*time.Millisecond, cancel) }
	report := Run(ctx, session, plan)
	wantOutcomes(t, report, 3, Passed)
	g.wantSeen(t, "/200")
	if _, junit := reports(t, report); !strings.Contains(junit, `<error message="interrupted: 1 passed, 2 not run`) {
		t.Errorf("the interruption does not show in %s", junit)
	}
}

func TestReportsHoldNoSecrets(t *testing.T) {
	const fails = ", expect: [{body: {equals: x}}]"
	_, session, plan := setUp(t,
		`/200 body: 'early tokenMarker-77'`+fails,
		`/200 body: 'tokenMarker-77', capture: {token: {body: true, secret: true}}`,
		`/402/`+card+`?k=`+url.QueryEscape(secret)+` name: Pay `+card+`, body: '{{token}} {{secret}} `+base64.StdEncoding.EncodeToString([]byte("u:"+secret))+`'`+fails,
		`/200 body: '`+strings.Repeat("-", maxShown-7)+`{{secret}}'`+fails,
		`/200 body: '`+strings.Repeat("-", maxShown-12)+card+`'`+fails,
		`/400 body: '{"cvc":"7373","error":"7373 is wrong"}', expect: [{json: $.cvc, equals: "8484"}]`,
		`/200/x/{{cvv}} body: '{{cvv}}'`+fails)
	plan.Rows = rows("cvv", "9595")
	var live string
	plan.Progress = func(r Result) {
		if r.Name != "R1" { // nothing has said yet that its token is secret
			live += r.Text()
		}
	}
	report := Run(t.Context(), session, plan)
	wantOutcomes(t, report, 1, Failed, Passed, Failed, Failed, Failed, Failed, Failed)
	asJSON, asJUnit := reports(t, report)
	for _, output := range []string{live, text(report), asJSON, asJUnit} {
		for _, leak := range []string{"marker", "41111", "bwfya2vy", "hcmtlci9", `"7373`, "7373 is", " 8484", "x/9595", "got 9595"} {
			if strings.Contains(strings.ToLower(output), leak) {
				t.Errorf("%q shows in %s", leak, output)
			}
		}
	}
}

func TestReportsHoldAnyBytesAsText(t *testing.T) {
	_, session, plan := setUp(t, "/200 expect: [{status: 200}]", `/200 name: "<a>\e[2J&", expect: [{body: {equals: x}}], capture: {id: {header: No}}`, "/200/{{id}}", "/drop")
	plan.Requests[1].Body.Text = "]]>\x00\xff\uffff\r\n\x1b]0;"
	report := Run(t.Context(), session, plan)
	asJSON, asJUnit := reports(t, report)
	if strings.ContainsAny(text(report), "\x00\x1b\r") {
		t.Errorf("control characters in %q", text(report))
	}
	var junit junitReport
	if err := xml.Unmarshal([]byte(asJUnit), &junit); err != nil {
		t.Fatal(err)
	}
	if s := junit.Suite; s.Tests != 4 || s.Failures != 1 || s.Skipped != 1 || s.Errors != 1 ||
		s.Cases[0].Failure != nil || !strings.Contains(s.Cases[1].Failure.Text, "wanted x, got ]]>") || s.Cases[2].Skipped == nil || s.Cases[3].Error == nil {
		t.Errorf("got %s", asJUnit)
	}
	var parsed jsonReport
	if err := json.Unmarshal([]byte(asJSON), &parsed); err != nil {
		t.Fatal(err)
	}
	if parsed.ExitCode != 3 || parsed.Summary != (jsonSummary{Passed: 1, Failed: 1, Skipped: 1, NoResponse: 1}) ||
		!parsed.Results[3].Sent || parsed.Results[2].Sent || strings.Contains(asJSON, "null") {
		t.Errorf("got %s", asJSON)
	}
}

func BenchmarkRun200(b *testing.B) {
	const request = `/201 body: '{"amount":"10.00","ref":"{{$uuid}}"}', capture: {id: {json: $.ref}}, expect: [{status: 201}, {json: $.amount, equals: "10.00"}]`
	_, session, plan := setUp(b, slices.Repeat([]string{request}, 200)...)
	for b.Loop() {
		if report := Run(b.Context(), session, plan); report.ExitCode() != 0 {
			b.Fatal(text(report))
		}
	}
}

func TestSkipLeavesARequestOutUnlessItIsNamed(t *testing.T) {
	g, session, plan := setUp(t, "/200/refund skip: true, delay: 1h", "/200/pay")
	plan.Bail = true
	report := Run(t.Context(), session, plan)
	wantOutcomes(t, report, 0, LeftOut, Passed)
	var junit strings.Builder
	if err := report.WriteJUnit(&junit); err != nil || !strings.Contains(junit.String(), `<skipped message="left out`) {
		t.Errorf("JUnit: %v\n%s", err, &junit)
	}
	if !strings.HasPrefix(report.Summary(), "1 passed, 1 left out") {
		t.Errorf("summary: %s", report.Summary())
	}
	plan.Requests, plan.Requests[0].Delay = plan.Requests[:1], 0
	if alone := Run(t.Context(), session, plan); alone.Count(LeftOut) != 1 {
		t.Errorf("alone in its folder: %s", alone.Summary())
	}
	plan.Named = plan.Requests[0].Path
	wantOutcomes(t, Run(t.Context(), session, plan), 0, Passed)
	if want := []string{"/200/pay", "/200/refund"}; !slices.Equal(g.seen, want) {
		t.Errorf("sent %q, want %q", g.seen, want)
	}
}
