package derive

import (
	"crypto/x509"
	"errors"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/text/placeholder"
)

// maxRepeats bounds the runs that it takes to learn which variables a script uses.
const maxRepeats = 100

// subject is one request while its scripts are watched.
type subject struct {
	*Deriver
	job Job
	// chain identifies the scripts.
	chain string
	// template is the request, with its references.
	template world.Request
	// endpoint is the variable that starts the URL, if one does.
	endpoint string
	names    map[world.Key]string
	// set holds the variables that the scripts set.
	set  map[string]bool
	cast *cast
}

func newSubject(d *Deriver, job Job) *subject {
	s := &subject{
		Deriver:  d,
		job:      job,
		template: templateOf(job.Request),
		names:    map[world.Key]string{},
		set:      map[string]bool{},
		cast:     newCast(job),
	}
	for _, script := range job.Scripts {
		s.chain += script.Source + "\x00"
	}
	if name, isRef := imported.OnlyRef(imported.Endpoint(s.template.URL)); isRef {
		s.endpoint = name
	}
	for _, key := range d.keys[s.chain] {
		s.names[key] = job.Variable(key)
	}
	return s
}

const formType = "application/x-www-form-urlencoded"

// templateOf returns the enabled parts of a request.
func templateOf(r *collections.Request) world.Request {
	t := world.Request{Name: r.Name, Method: r.Method}
	t.SetFullURL(r.URL)
	t.Query = append(t.Query, enabled(r.Query)...)
	t.Headers = enabled(r.Headers)
	switch r.Body.Kind {
	case collections.BodyText:
		t.Body = r.Body.Text
	case collections.BodyForm:
		t.Kind = world.Form
		t.Form = enabled(r.Body.Form)
		if _, typed := t.Header("Content-Type"); !typed {
			t.SetHeader("Content-Type", formType)
		}
	case collections.BodyMultipart:
		t.Kind = world.Multipart
		for _, part := range r.Body.Multipart {
			if !part.Disabled {
				t.Form = append(t.Form, world.Field{Name: part.Name, Value: part.Value})
			}
		}
	case collections.BodyFile:
		t.Kind = world.File
	}
	return t
}

func enabled(fields []collections.Field) []world.Field {
	var kept []world.Field
	for _, f := range fields {
		if !f.Disabled && f.Name != "" {
			kept = append(kept, world.Field{Name: f.Name, Value: f.Value})
		}
	}
	return kept
}

// mapTexts returns a request with each of its texts changed.
func mapTexts(r world.Request, change func(string) string) world.Request {
	r = r.Clone()
	r.URL = change(r.URL)
	r.Body = change(r.Body)
	for _, fields := range [][]world.Field{r.Query, r.Headers, r.Form} {
		for i := range fields {
			fields[i].Name = change(fields[i].Name)
			fields[i].Value = change(fields[i].Value)
		}
	}
	return r
}

// referenced returns the variables that a request and its auth refer to, also
// through other variables.
func (s *subject) referenced(r world.Request) []string {
	var names []string
	var note func(string) string
	note = func(text string) string {
		for ref := range placeholder.All(text) {
			if !slices.Contains(names, ref.Name) && !strings.HasPrefix(ref.Name, "$") {
				names = append(names, ref.Name)
				if !s.set[ref.Name] {
					note(s.saved(ref.Name))
				}
			}
		}
		return text
	}
	mapTexts(r, note)
	auth := s.job.Auth
	note(auth.Username + auth.Password + auth.Token + auth.Name + auth.Value)
	return names
}

// trial is one run of the scripts.
type trial struct {
	take   take
	result *world.Result
	// values holds the variables as they were before the run.
	values map[string]string
	// before is what would be sent with no script, and after what is sent.
	before, after message
	operations    []explain.Operation
}

// trials runs the scripts once for each take. It fails if any is stopped.
func (s *subject) trials(template world.Request, roles map[string]role, takes ...take) ([]*trial, error) {
	var all []*trial
	for _, t := range takes {
		tried, err := s.try(template, t, roles)
		if err != nil {
			return nil, err
		}
		if tried.result.Stop != nil {
			return nil, tried.result.Stop
		}
		all = append(all, tried)
	}
	return all, nil
}

// try runs the scripts on a request. Roles overrides those of the cast. A script
// that fails gives a trial too; one that runs into a guard gives an error.
func (s *subject) try(template world.Request, t take, roles map[string]role) (*trial, error) {
	return s.trySeeded(template, t, t, roles)
}

func (s *subject) trySeeded(template world.Request, t, seed take, roles map[string]role) (*trial, error) {
	for range maxRepeats {
		if stop := s.stopped[s.chain]; stop != nil {
			return nil, stop
		}
		w := s.world(template, t, roles)
		w.Seed = uint64(seed)
		result, err := s.run(w)
		if err != nil {
			return nil, err
		}
		again, err := s.learnFrom(result, template)
		switch stop := result.Stop; {
		case err != nil:
			return nil, err
		case stop != nil && (stop.Cause == world.TooSlow || stop.Cause == world.TooLarge) && len(result.Unknown) == 0:
			s.stopped[s.chain] = stop
		case !again:
			return s.newTrial(w, t, result), nil
		}
	}
	return nil, errors.New("its script uses ever more variables")
}

// learnFrom notes what a run found that it lacked, and reports whether there was any.
func (s *subject) learnFrom(result *world.Result, template world.Request) (again bool, err error) {
	for _, key := range result.Unknown {
		again = true
		if !s.cast.restoreLiteralIn(key.Name) {
			s.names[key] = s.job.Variable(key)
			s.keys[s.chain] = append(s.keys[s.chain], key)
		}
	}
	if len(result.Unknown) == 0 {
		referenced := s.referenced(template)
		for name := range result.Set {
			again = again || !s.set[name] && slices.Contains(referenced, name)
			s.set[name] = true
		}
	}
	if result.NeedsKey {
		again = true
		_, err = s.key()
	}
	return again, err
}

func (s *subject) world(template world.Request, t take, roles map[string]role) *world.World {
	w := &world.World{
		Scripts: slices.Clone(s.job.Scripts),
		Names:   s.names,
		Values:  map[string]string{},
		Time:    t.time(),
	}
	for i, script := range w.Scripts {
		w.Scripts[i].Source = s.cast.withMarkers(script.Source, t)
	}
	if s.privateKey != nil {
		w.PrivateKey = x509.MarshalPKCS1PrivateKey(s.privateKey)
	}
	var others []world.Request
	names := slices.Concat(slices.Collect(maps.Keys(s.job.Saved)), slices.Collect(maps.Values(s.names)), s.referenced(template))
	for _, other := range s.job.Others {
		others = append(others, templateOf(other))
		names = append(names, s.referenced(others[len(others)-1])...)
	}
	for _, name := range names {
		if value, isSet := s.value(name, t, roles); isSet {
			w.Values[name] = value
		}
	}
	// The variables that a value refers to are filled in, as they are in the request.
	known := func(name string) (string, bool) {
		if value, isDynamic := t.dynamic(name); isDynamic {
			return value, true
		}
		value, isSet := w.Values[name]
		return value, isSet && !s.set[name]
	}
	fill := func(text string) string { return world.Expand(text, known) }
	for name, value := range w.Values {
		w.Values[name] = fill(value)
	}
	for name, code := range s.job.Code {
		w.Values[name] = s.cast.withMarkers(standInFor(code), t)
	}
	w.Request = filled(template, fill)
	for _, other := range others {
		w.Others = append(w.Others, filled(other, fill))
	}
	return w
}

// filled fills in a request's variables, but not those in its URL's host: a
// script that asks Postman for the path does not get the part that is in there.
func filled(template world.Request, fill func(string) string) world.Request {
	r := mapTexts(template, fill)
	endpoint := imported.Endpoint(template.URL)
	if endpoint != template.URL {
		r.URL = endpoint + fill(template.URL[len(endpoint):])
	}
	if strings.Contains(r.URL, "?") {
		r.SetFullURL(strings.TrimSuffix(r.URL+"&"+world.JoinQuery(r.Query), "&"))
	}
	return r
}

// unsetMark stands for a variable that a script has yet to set. It is valid anywhere in a body.
const unsetMark = "90817263540918273"

func (s *subject) newTrial(w *world.World, t take, result *world.Result) *trial {
	tried := &trial{take: t, result: result, values: w.Values}
	tried.before = s.messageOf(w.Request, func(name string) (string, bool) {
		if _, isSet := result.Set[name]; isSet {
			return unsetMark, true
		}
		return tried.lookup(name)
	})
	tried.after = s.messageOf(result.Request, func(name string) (string, bool) {
		if value, isSet := result.Set[name]; isSet {
			return value, true
		}
		return tried.lookup(name)
	})
	for _, operation := range result.Operations {
		converted := explain.Operation(operation)
		if operation.IsEncoding() {
			converted = explain.Operation{Input: operation.Input, Output: operation.Input}
		}
		if !slices.Contains(tried.operations, converted) {
			tried.operations = append(tried.operations, converted)
		}
	}
	return tried
}

// lookup returns a variable as it was before the run.
func (t *trial) lookup(name string) (string, bool) {
	if value, isDynamic := t.take.dynamic(name); isDynamic {
		return value, true
	}
	value, isSet := t.values[name]
	return value, isSet
}

// changes returns the places of the request that the scripts filled or changed.
func (t *trial) changes() []entry { return t.after.changedFrom(t.before) }

// signs reports whether a hash went into the request.
func (t *trial) signs() bool {
	return t.result.Stop == nil && slices.ContainsFunc(t.changes(), func(e entry) bool { return explain.Mentions(e.value, t.operations) })
}

// record returns every text that the scripts hashed or put in the request.
func (t *trial) record() string {
	var b strings.Builder
	for _, operation := range t.operations {
		b.WriteString(operation.Key + "\x00" + operation.Input + "\x00")
	}
	for _, change := range t.changes() {
		b.WriteString(change.value + "\x00")
	}
	return b.String()
}

// outline tells apart runs that took different branches.
func (t *trial) outline() string {
	if t.result.Stop != nil {
		return "stopped"
	}
	var names []string
	for _, operation := range t.operations {
		if operation.Function != "" {
			names = append(names, operation.Function)
		}
	}
	for _, change := range t.changes() {
		names = append(names, change.String())
	}
	return strings.Join(names, "\n")
}
