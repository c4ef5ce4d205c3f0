//go:build outside

package codegen

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// job is one call of a program's function, and how to judge what comes back.
type job struct {
	specimen
	// op is "sign", "verify" or "open", and verifier says which program has it.
	op       string
	verifier bool
	// thorough is set on a job that a slow driver goes without.
	thorough bool
	// exported is the specimen that the program is written for.
	exported specimen
	// judge returns what is wrong with the result, whose failure is empty if the call returned.
	judge func(got result) error
}

type result struct {
	failure string
	request eval.Request
}

func jobsFor(s specimen) []job {
	def := s.scheme.Definition()
	switch {
	case s.params.Response && s.received:
		return openJobs(s, false)
	case s.params.Response:
		return nil
	case s.received:
		return verifyJobs(s)
	}
	var jobs []job
	if !s.params.Callback || def.CallbackSide == nil {
		jobs = signJobs(s)
	}
	// The verifier is of callbacks, if the scheme has them; the engine plays the vendor.
	s.params.Callback = def.Callback || def.CallbackSide != nil || slices.ContainsFunc(def.Outputs, func(o syntax.Output) bool { return o.RequestOnly })
	s.params.Variables = maps.Clone(s.params.Variables)
	if key, has := s.params.Variables["private_key"]; has && def.CallbackSide != nil {
		s.params.Variables["public_key"] = key
	}
	signed, err := s.scheme.Sign(s.request, s.params)
	if err != nil || def.CallbackSide != nil && document.FormatOf(s.request.Body.Reveal()) == document.XML {
		return jobs
	}
	s.request = signed.Request
	return append(jobs, verifyJobs(s)...)
}

// fresh leaves out what a program makes anew, and the engine would keep as typed.
func fresh(s specimen) eval.Request {
	request := s.request
	for _, o := range s.scheme.Definition().Outputs {
		if !o.Default && !o.InQuery {
			request.Headers = slices.DeleteFunc(slices.Clone(request.Headers), func(h eval.Header) bool {
				return slices.ContainsFunc(o.Names(), func(name string) bool { return strings.EqualFold(name, h.Name) })
			})
		}
	}
	return request
}

func signJobs(s specimen) []job {
	s.request = fresh(s)
	given := s.request
	if _, typed := given.Header("Content-Length"); !typed {
		length := eval.Header{Name: "Content-Length", Value: eval.Plain(fmt.Sprint(len(given.Body.Reveal())))}
		given.Headers = append(slices.Clone(given.Headers), length)
	}
	want, err := s.scheme.Sign(given, s.params)
	if err != nil {
		return nil
	}
	if len(s.scheme.Definition().WrapOutputs) > 0 {
		s.request.Body = want.PlainBody // it may have been typed with its wrapper
	}
	again, _ := s.scheme.Sign(given, s.params)
	isRandom := !reflect.DeepEqual(revealed(want.Request), revealed(again.Request))
	judge := func(got result) error {
		switch {
		case got.failure != "":
			return errors.New(got.failure)
		case isRandom:
			return acceptedByEngine(s, got.request, want)
		}
		return errors.Join(sameRequest(got.request, want), agreesWithVector(s, got.request, want))
	}
	return []job{{specimen: s, op: "sign", exported: s, judge: judge}}
}

func revealed(request eval.Request) []string {
	texts := []string{request.URL.Reveal(), request.Body.Reveal()}
	for _, h := range request.Headers {
		texts = append(texts, h.Value.Reveal())
	}
	return texts
}

func sameRequest(got eval.Request, want *eval.Signed) error {
	var faults []error
	for _, h := range want.Added {
		if value, _ := got.Header(h.Name); value.Reveal() != h.Value.Reveal() {
			faults = append(faults, difference(h.Name, value.Reveal(), h.Value.Reveal()))
		}
	}
	if got.URL.Reveal() != want.Request.URL.Reveal() {
		faults = append(faults, difference("the URL", got.URL.Reveal(), want.Request.URL.Reveal()))
	}
	if len(want.Members) == 0 && got.Body.Reveal() != want.Request.Body.Reveal() || !sameBody(got.Body, want.Request.Body) {
		faults = append(faults, difference("the body", got.Body.Reveal(), want.Request.Body.Reveal()))
	}
	return errors.Join(faults...)
}

func difference(what, got, want string) error {
	at := 0
	for at < min(len(got), len(want)) && got[at] == want[at] {
		at++
	}
	at = max(0, at-40)
	return fmt.Errorf("%s, from byte %d:\n got %.200q\nwant %.200q", what, at, got[at:], want[at:])
}

// sameBody overlooks how the members of a body are laid out.
func sameBody(a, b eval.Text) bool {
	flat := func(text eval.Text) []string {
		list, err := funcs.Lookup("flat_members").Apply(text, []eval.Text{eval.Plain(".")})
		if err != nil {
			return []string{text.Reveal()}
		}
		return slices.Sorted(strings.SplitSeq(list.Reveal(), "&"))
	}
	isJSON := document.FormatOf(a.Reveal()) == document.JSON
	return a.Reveal() == b.Reveal() || slices.Equal(flat(a), flat(b)) && (!isJSON || json.Valid([]byte(a.Reveal())))
}

// agreesWithVector holds the result against the vendor's own values. It passes over
// one that came from a typed time or list, which a program makes anew.
func agreesWithVector(s specimen, got eval.Request, engine *eval.Signed) error {
	if s.vector == nil {
		return nil
	}
	want := s.vector.Want
	var faults []error
	for name, value := range want.Headers {
		ours, _ := engine.Request.Header(name)
		if theirs, _ := got.Header(name); ours.Reveal() == value && theirs.Reveal() != value {
			faults = append(faults, difference("the vector's "+name, theirs.Reveal(), value))
		}
	}
	if want.URL != "" && got.URL.Reveal() != want.URL {
		faults = append(faults, difference("the vector's URL", got.URL.Reveal(), want.URL))
	}
	has := func(request eval.Request) bool {
		all := strings.Join(revealed(request), " ")
		return strings.Contains(all, want.Signature) || strings.Contains(all, url.QueryEscape(want.Signature))
	}
	if has(engine.Request) && !has(got) {
		faults = append(faults, errors.New("the vector's signature is not there"))
	}
	return errors.Join(faults...)
}

// acceptedByEngine is for a result that differs each time.
func acceptedByEngine(s specimen, got eval.Request, want *eval.Signed) error {
	if _, err := s.scheme.Verify(got, s.params); err != nil && !errors.Is(err, eval.ErrOnlyEncrypted) {
		return err
	}
	if !want.Encrypted {
		return nil
	}
	opened, err := s.scheme.Open(got.Body, s.params)
	if _, lacksKey := errors.AsType[*eval.KeyError](err); lacksKey {
		return nil
	}
	if err != nil || !opened.Encrypted || !sameBody(opened.Body, want.PlainBody) {
		return fmt.Errorf("it opens to %q: %w", opened.Body.Reveal(), err)
	}
	return nil
}

// verifyJobs wants the engine's verdict on the message, and on each change to it.
func verifyJobs(s specimen) []job {
	def := s.scheme.Definition()
	if def.CallbackSide != nil && !s.params.Callback {
		return nil
	}
	verified, err := s.scheme.Verify(s.request, s.params)
	_, refused := errors.AsType[*eval.VerifyError](err)
	if err != nil && !refused {
		return openJobs(s, true)
	}
	// A program takes one of the forms that senders use.
	s.params.Options = maps.Collect(maps.All(s.params.Options))
	for _, variant := range verified.Variants {
		s.params.Options[variant.Option] = variant.Value
	}
	jobs := openJobs(s, true)
	refusals := map[string]bool{}
	for i, change := range changes(s) {
		_, err := s.scheme.Verify(change.request, change.params)
		// One refusal of each kind is enough to be going on with.
		var fault string
		if refusal, is := errors.AsType[*eval.VerifyError](err); is {
			fault = string(refusal.Problems[0].Fault)
		}
		thorough := i > 0 && (fault == "" || refusals[fault])
		refusals[fault] = true
		judge := func(got result) error {
			valid := err == nil
			if i == 0 && s.vector != nil && s.vector.Want.Valid != nil {
				valid = *s.vector.Want.Valid
			}
			if (got.failure == "") != valid {
				return fmt.Errorf("the program says %q, and the engine %w", got.failure, err)
			}
			return nil
		}
		jobs = append(jobs, job{specimen: change, op: "verify", verifier: true, thorough: thorough, exported: s, judge: judge})
	}
	return jobs
}

// changes returns the message as it is, stale, early, and with each part altered or left out.
func changes(s specimen) []specimen {
	all := []specimen{s}
	add := func(what string, change func(*specimen)) {
		changed := s
		changed.name += ", with " + what
		changed.request.Headers = slices.Clone(s.request.Headers)
		change(&changed)
		all = append(all, changed)
	}
	add("the clock an hour on", func(c *specimen) { c.params.Time = c.params.Time.Add(time.Hour) })
	add("the clock an hour back", func(c *specimen) { c.params.Time = c.params.Time.Add(-time.Hour) })
	body := s.request.Body.Reveal()
	for _, at := range []int{len(body) / 3, len(body) * 2 / 3, len(body) - 12} {
		add(fmt.Sprint("the body altered from byte ", at), func(c *specimen) { c.request.Body = eval.Plain(altered(body, at)) })
	}
	add("another query", func(c *specimen) {
		u, _ := weburl.Split(c.request.URL)
		u.Query = eval.Plain(strings.TrimPrefix(altered(u.Query.Reveal(), 9)+"&x=1", "&"))
		u.HasQuery = true
		c.request.URL = u.Text()
	})
	for i, h := range s.request.Headers {
		value := h.Value.Reveal()
		if len(s.request.Headers) > 8 && i%3 > 0 || strings.EqualFold(h.Name, "Host") {
			continue
		}
		add(h.Name+" altered", func(c *specimen) { c.request.Headers[i].Value = eval.Plain(altered(value, len(value)-9)) })
		add("no "+h.Name, func(c *specimen) { c.request.Headers = slices.Delete(c.request.Headers, i, i+1) })
	}
	return all
}

// altered changes the first digit from a place on, which leaves a body well formed.
func altered(text string, from int) string {
	for i := max(0, from); i < len(text); i++ {
		if '1' <= text[i] && text[i] <= '9' && text[i-min(i, 1)] != '%' && text[i-min(i, 2)] != '%' {
			return text[:i] + string("234567891"[text[i]-'1']) + text[i+1:]
		}
	}
	return text
}

func openJobs(s specimen, verifier bool) []job {
	want, err := s.scheme.Open(s.request.Body, s.params)
	if err != nil || !want.Encrypted && (!want.Wrapped || !verifier) {
		return nil
	}
	opens := func(got result) error {
		if got.failure != "" || !sameBody(got.request.Body, want.Body) {
			return fmt.Errorf("it opens to %q, not %q: %s", got.request.Body.Reveal(), want.Body.Reveal(), got.failure)
		}
		return nil
	}
	jobs := []job{{specimen: s, op: "open", verifier: verifier, exported: s, judge: opens}}
	if !want.Encrypted {
		return jobs
	}
	tampered := s
	body := s.request.Body.Reveal()
	at := strings.LastIndexByte(body, '.') - 6
	tampered.name += ", tampered with"
	tampered.request.Body = eval.Plain(body[:at] + map[bool]string{true: "B", false: "A"}[body[at] == 'A'] + body[at+1:])
	fails := func(got result) error {
		if got.failure == "" {
			return fmt.Errorf("it opens to %q", got.request.Body.Reveal())
		}
		return nil
	}
	plain := s
	plain.name += ", an error page"
	plain.request.Body = eval.Plain("<h1>Bad gateway</h1>")
	passes := func(got result) error {
		if got.request.Body != plain.request.Body && got.request.Body.Reveal() != plain.request.Body.Reveal() {
			return fmt.Errorf("it gives %q: %s", got.request.Body.Reveal(), got.failure)
		}
		return nil
	}
	return append(jobs,
		job{specimen: tampered, op: "open", verifier: verifier, exported: s, judge: fails},
		job{specimen: plain, op: "open", verifier: verifier, exported: s, judge: passes},
	)
}
