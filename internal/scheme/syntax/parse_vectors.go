package syntax

import (
	"cmp"
	"fmt"
	"net/http"
	"strings"
	"time"

	"sigpost/internal/store/yamldoc"
)

func (d *decoder) readTests(list yamldoc.Value) {
	for i, item := range list.List() {
		v := item.Object("name", "variables", "options", "time", "nonce", "request", "want")
		request := v.Need("request").Object("method", "url", "headers", "body")
		want := v.Need("want").Object("canonical", "steps", "headers", "url")
		test := Test{
			Name: cmp.Or(v.Get("name").Text(), fmt.Sprint("test ", i+1)), Line: item.Line(),
			Variables: pairs(v.Get("variables")), Options: pairs(v.Get("options")), Nonce: v.Get("nonce").Text(),
			Method: strings.ToUpper(cmp.Or(request.Get("method").Text(), http.MethodGet)), URL: request.Need("url").Text(),
			Headers: pairs(request.Get("headers")), Body: request.Get("body").Text(),
			WantCanonical: want.Get("canonical").Text(), WantURL: want.Get("url").Text(),
			WantSteps: pairs(want.Get("steps")), WantHeaders: pairs(want.Get("headers")),
		}
		if at := v.Get("time"); at.Present() {
			var err error
			if test.Time, err = time.Parse(time.RFC3339, at.Text()); err != nil {
				at.Fail("time must look like 2024-01-02T03:04:05Z, not %q", at.Text())
			}
		}
		if test.WantCanonical+test.WantURL == "" && len(test.WantSteps)+len(test.WantHeaders) == 0 {
			want.Fail("want needs canonical, steps, headers or url")
		}
		d.Tests = append(d.Tests, test)
	}
}

func pairs(v yamldoc.Value) []Pair {
	var all []Pair
	for _, entry := range v.Entries() {
		all = append(all, Pair{entry.Key, entry.Text()})
	}
	return all
}
