package syntax

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/scheme/builtin"
	"sigpost/internal/store/yamldoc"
)

func (d *decoder) readTests(list yamldoc.Value) {
	for i, item := range list.List() {
		v := item.Object("name", "side", "variables", "options", "time", "nonce", "request", "want")
		request := v.Need("request").Object("method", "url", "headers", "body")
		side := v.Get("side").OneOf("request", "callback", "response")
		test := Test{
			Name:      cmp.Or(v.Get("name").Text(), fmt.Sprint("test ", i+1)),
			Line:      item.Line(),
			Variables: d.testVariables(v.Get("variables")),
			Options:   pairs(v.Get("options")),
			Time:      readTime(v.Get("time")),
			Nonce:     v.Get("nonce").Text(),
			Callback:  side == "callback",
			Response:  side == "response",
			Method:    strings.ToUpper(cmp.Or(request.Get("method").Text(), http.MethodGet)),
			URL:       request.Need("url").Text(),
			Headers:   pairs(request.Get("headers")),
			Body:      request.Get("body").Text(),
		}
		test.readWant(v.Need("want"))
		if test.Received || test.Callback || test.Response {
			d.OtherTests = append(d.OtherTests, test)
		} else {
			d.Tests = append(d.Tests, test)
		}
	}
}

func (t *Test) readWant(value yamldoc.Value) {
	want := value.Object("canonical", "steps", "headers", "url", "body", "valid", "opened")
	t.WantCanonical = want.Get("canonical").Text()
	t.WantURL = want.Get("url").Text()
	t.WantBody = want.Get("body").Text()
	t.WantSteps = pairs(want.Get("steps"))
	t.WantHeaders = pairs(want.Get("headers"))
	t.WantOpened = want.Get("opened").Text()
	t.WantValid = want.Get("valid").Bool()
	t.WantInvalid = want.Get("valid").Present() && !want.Get("valid").Bool()
	t.Received = want.Get("valid").Present() || t.WantOpened != ""
	wantsOutputs := t.WantURL+t.WantBody != "" || len(t.WantHeaders) > 0
	switch {
	case t.Received && wantsOutputs:
		want.Fail("valid and opened check a message as it arrives; headers, url and body belong in a test that signs")
	case !t.Received && !wantsOutputs && t.WantCanonical == "" && len(t.WantSteps) == 0:
		want.Fail("want needs canonical, steps, headers, url, body, valid or opened")
	}
}

func readTime(v yamldoc.Value) time.Time {
	if !v.Present() {
		return time.Time{}
	}
	at, err := time.Parse(time.RFC3339, v.Text())
	if err != nil {
		v.Fail("time must look like 2024-01-02T03:04:05Z, not %q", v.Text())
	}
	return at
}

// testVariables puts in the keys that are named as "sample NAME".
func (d *decoder) testVariables(v yamldoc.Value) []Pair {
	all := pairs(v)
	for i, pair := range all {
		name, isSample := strings.CutPrefix(pair.Value, "sample ")
		if !isSample || !d.IsKey(VariableRef(pair.Name)) {
			continue
		}
		key, err := builtin.SampleKey(name)
		if err != nil {
			v.Fail("%v", err)
		}
		all[i].Value = key
	}
	return all
}

func pairs(v yamldoc.Value) []Pair {
	var all []Pair
	for _, entry := range v.Entries() {
		all = append(all, Pair{entry.Key, entry.Text()})
	}
	return all
}
