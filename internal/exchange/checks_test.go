package exchange

import (
	"strings"
	"testing"

	"sigpost/collections"
	"sigpost/internal/exchange/wire/wiretest"
)

// mirror answers with the status in the request's path, and its body.
func mirror(t *testing.T) string {
	return "http://" + wiretest.Answer(t, func(request string) string {
		_, body, _ := strings.Cut(request, "\r\n\r\n")
		if status := strings.Fields(request)[1][1:]; status != "drop" {
			return wiretest.Response(status+" X", body)
		}
		return ""
	}).Host
}

func capturing(url, body string) *collections.Request {
	r := post(url, body)
	r.Captures = []collections.Capture{{Name: "id", Source: collections.FromJSON, Path: "$.id"}}
	return r
}

func TestFailedCaptureHidesOlderValues(t *testing.T) {
	url, next := mirror(t), post("https://pay.test", "{{id}}")
	s := start(t, Config{Collection: open(t, "variables: {id: saved}\nenvironments: {a: {}, b: {}}")})
	for reason, r := range map[string]*collections.Request{
		"$.id":                    capturing(url+"/200", "{}"),
		"status 402":              capturing(url+"/402", `{"id":2}`),
		"may have been processed": capturing(url+"/drop", `{"id":2}`),
		"not sent":                capturing(url+"/200", "{{unknown}}"),
	} {
		wantEqual(t, send(t, s, capturing(url+"/201", `{"id":12345678901234567890}`)).Passed(), true)
		wantEqual(t, prepare(t, s, next).Request.Body.Reveal(), "12345678901234567890")
		wantEqual(t, s.Send(t.Context(), s.Preview(r, noon), nil).Passed(), false)
		wantProblem(t, s, next, CaptureFailed, reason)
	}
	s.ForgetCaptures()
	wantEqual(t, prepare(t, s, next).Request.Body.Reveal(), "saved")

	declined := capturing(url+"/402", `{"id":3}`)
	declined.Checks = []collections.Check{{Source: collections.FromStatus, Want: "402"}}
	signed := prepare(t, s, declined)
	wantEqual(t, s.SetEnvironment("b"), nil)
	wantEqual(t, s.Send(t.Context(), signed, nil).Passed(), true)
	wantEqual(t, prepare(t, s, next).Request.Body.Reveal(), "saved")
	wantEqual(t, s.SetEnvironment("a"), nil)
	wantEqual(t, prepare(t, s, next).Request.Body.Reveal(), "3")
}

func TestChecksSeeTheValuesThatWereSent(t *testing.T) {
	s := start(t, Config{Collection: open(t, "secrets: [secret]\nvariables: {ref: '{{$uuid}}'}"), Store: tokenpayStore()})
	r := capturing(mirror(t)+"/200", `{"ref":"{{ref}}","id":"echo {{secret}}","token":"marker2"}`)
	r.Captures = append(r.Captures, collections.Capture{Name: "token", Source: collections.FromJSON, Path: "$.token", Secret: true})
	r.Checks = []collections.Check{
		{Source: collections.FromJSON, Path: "$.ref", Comparison: collections.Equals, Want: "{{ref}}"},
		{Source: collections.FromBody, Comparison: collections.Equals, Want: "{{secret}}"},
	}
	e := send(t, s, r)
	wantEqual(t, [3]bool{e.Checks[0].Passed, e.Checks[1].Passed, e.Passed()}, [3]bool{true, false, false})
	body := prepare(t, s, post("https://pay.test", "{{id}} {{token}}")).Request.Body
	wantEqual(t, body.Reveal(), "echo "+testSecret+" marker2")
	wantNoMarker(t, e.Checks, e.Captures, body, e.Redactor().Mask(e.Text))
}
