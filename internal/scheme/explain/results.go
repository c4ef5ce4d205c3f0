package explain

import (
	"strconv"
	"strings"

	"sigpost/internal/text/weburl"
)

// result is an earlier operation's output, in some form.
type result struct {
	function string
	calls    []Call
	cost     int
	// spelt holds the output of each operation in this form, by observation. It is
	// empty for an operation with another function.
	spelt map[*Observation][]string
}

// shortestResult keeps a few bytes from being taken for a result by chance.
const shortestResult = 6

func resultForms() []form {
	unpadded := form{call("base64"), call("trim_end", "=")}
	forms := []form{
		nil, calls("hex"), calls("hex upper"), calls("base64"), calls("base64url"), calls("base64url_padded"), unpadded,
		calls("base64 url_encode"), calls("hex base64"), calls("hex upper base64"), calls("base64 upper"), calls("base64 lower"),
		calls("hex base64 url_encode"), calls("base64 url_encode lower"),
	}
	for _, size := range []int{8, 10, 12, 16, 20, 24, 32, 40} {
		first := call("first", strconv.Itoa(size))
		forms = append(forms, form{call("hex"), first}, form{call("hex"), call("upper"), first}, form{call("base64"), first})
	}
	return forms
}

// resultsIn returns the results that are somewhere in a sample's text.
func (e *Explainer) resultsIn(s sample) []*result {
	if e.options.OnlyValues {
		return nil
	}
	var found []*result
	seen := map[string]bool{}
	for _, operation := range s.Operations[:s.before] {
		if seen[operation.Function] {
			continue
		}
		seen[operation.Function] = true
		for _, r := range e.resultsOf(operation.Function) {
			if r.isIn(s) {
				found = append(found, r)
			}
		}
	}
	return found
}

func (e *Explainer) resultsOf(function string) []*result {
	if e.results[function] != nil {
		return e.results[function]
	}
	forms := resultForms()
	cost := resultCost
	if function == "" {
		forms = forms[1:8]
		cost = encodingCost
	}
	for _, f := range forms {
		e.results[function] = append(e.results[function], &result{
			function: function,
			calls:    f,
			cost:     cost + callCost*len(f),
			spelt:    map[*Observation][]string{},
		})
	}
	return e.results[function]
}

func (r *result) outputs(s sample) []string {
	if r.spelt[s.Observation] == nil {
		spelt := make([]string, len(s.Operations))
		for i, operation := range s.Operations {
			if operation.Function == r.function {
				spelt[i], _ = applyAll(operation.Output, r.calls)
			}
		}
		r.spelt[s.Observation] = spelt
	}
	return r.spelt[s.Observation][:s.before]
}

func (r *result) isIn(s sample) bool {
	for _, output := range r.outputs(s) {
		if len(output) >= shortestResult && strings.Contains(s.text, output) {
			return true
		}
	}
	return false
}

// at returns the operation whose output is the longest at a place in the text,
// and that output's length, or 0.
func (r *result) at(s sample, place int) (index, length int) {
	for i, output := range r.outputs(s) {
		if len(output) >= shortestResult && len(output) > length && strings.HasPrefix(s.text[place:], output) {
			index = i
			length = len(output)
		}
	}
	return index, length
}

// Mentions reports whether a text holds the result of a hash, an HMAC or a
// signature, as it is or inside something encoded.
func Mentions(text string, operations []Operation) bool {
	for i, operation := range operations {
		if len(operation.Output) < shortestResult || !strings.Contains(text, operation.Output) && !isSpeltIn(text, operation.Output) {
			continue
		}
		if operation.Function != "" || Mentions(operation.Input, operations[:i]) {
			return true
		}
	}
	return false
}

// isSpeltIn reports whether the start of some bytes is in a text, in any usual spelling.
func isSpeltIn(text, raw string) bool {
	const enough = 8
	text = strings.ToLower(weburl.Unescape(text))
	for _, f := range []form{calls("hex"), calls("base64"), calls("base64url"), calls("hex base64"), calls("hex upper base64")} {
		spelt, _ := applyAll(raw, f)
		if strings.Contains(text, strings.ToLower(spelt[:min(len(spelt), enough)])) {
			return true
		}
	}
	return false
}
