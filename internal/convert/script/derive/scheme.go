package derive

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/weburl"
)

// Scheme is a proved way to sign.
type Scheme struct {
	// Inputs maps each input (Name) to the variable or literal that holds it (Value).
	Inputs []collections.Variable
	// File is the scheme as it is written, but for its name.
	File *schemefile.File

	parsed   *eval.Scheme
	formula  string
	warnings []string
	// evidence is what it was proved on: its first probe, and the file's requests.
	evidence []evidence
}

var errUnwritable = errors.New("what its script does cannot be written as a scheme")

// shape is a probe and its runs: three or two to explain, and the last to prove.
type shape struct {
	probe
	trials []*trial
}

// deriveScheme offers adopt the schemes that are proved on probes, the most
// general first, until it takes one.
func (s *subject) deriveScheme(e *effect, owned []change, adopt func(*Scheme) error) error {
	if at := slices.IndexFunc(e.changes, func(c change) bool { return !c.isPlain && !c.isOwned() }); at >= 0 {
		return fmt.Errorf("its script puts what it works out in %s, where a scheme cannot", e.changes[at].place)
	}
	p, err := s.newProber(e)
	if err != nil {
		return err
	}
	for p.richness = withEscapes; p.richness <= sameFields; p.richness++ {
		var scheme *Scheme
		scheme, err = p.derive(owned)
		if err == nil {
			err = adopt(scheme)
		}
		if stop, isStop := errors.AsType[*world.Stop](err); err == nil || isStop && stop.IsGuard() || errors.Is(err, errUnwritable) {
			break
		}
	}
	if unexplained, ok := errors.AsType[*explain.Error](err); ok {
		return fmt.Errorf("its script signs in a way that could not be worked out: %w", unexplained)
	}
	return err
}

func (p *prober) derive(owned []change) (*Scheme, error) {
	probes := p.probes()
	first, err := p.shapeOf(probes[0], firstTake, secondTake, thirdTake, proofTake)
	if err != nil {
		return nil, err
	}
	d := &derivation{prober: p, owned: owned, shapes: []shape{first}}
	d.nameInputs()
	if _, _, err := d.attempt(); err != nil { // which spares the runs of the rest
		return nil, err
	}
	if err := d.addShapes(probes[1:]); err != nil {
		return nil, err
	}
	d.nameInputs()
	for {
		scheme, culprit, err := d.attempt()
		if err == nil || culprit == 0 {
			return scheme, err
		}
		d.unexplained = append(d.unexplained, d.shapes[culprit])
		d.shapes = slices.Delete(d.shapes, culprit, culprit+1)
	}
}

func (p *prober) shapeOf(v probe, takes ...take) (shape, error) {
	s := shape{probe: v}
	for _, t := range takes {
		tried, err := p.trials(p.request(v, t), v.roles, t)
		if err != nil {
			return s, err
		}
		s.trials = append(s.trials, tried...)
	}
	return s, nil
}

// addShapes runs more probes. It leaves out those that the scripts were not written for.
func (d *derivation) addShapes(probes []probe) error {
	keyOf := func(v probe) string { return fmt.Sprint(d.request(v, firstTake), v.roles) }
	seen := map[string]bool{keyOf(d.shapes[0].probe): true}
	for _, v := range probes {
		if v.otherHost && d.endpoint != "" {
			v.roles = map[string]role{d.endpoint: asMarker}
		}
		if seen[keyOf(v)] {
			continue
		}
		seen[keyOf(v)] = true
		s, err := d.shapeOf(v, firstTake, secondTake, proofTake)
		if _, isStop := errors.AsType[*world.Stop](err); err != nil && (!isStop || d.stopped[d.chain] != nil) {
			return err
		}
		if err == nil && isComparable(s, d.shapes[0], d.owned) {
			d.shapes = append(d.shapes, s)
		}
	}
	return nil
}

// isComparable reports whether a probe made sense to the scripts.
func isComparable(s, first shape, owned []change) bool {
	t := s.trials[0]
	lacksPlace := slices.ContainsFunc(owned, func(c change) bool {
		_, found := find(t.after.entries(), c.place)
		return !found && c.kind == inMember
	})
	return !lacksPlace && !hasGarbage(t, first.trials[0]) && (s.roles == nil || t.signs() == first.trials[0].signs())
}

// derivation is the search for one scheme.
type derivation struct {
	*prober
	owned       []change
	shapes      []shape
	unexplained []shape
	// variables maps each name in the scheme to the variable or literal behind it.
	variables []collections.Variable
}

// nameInputs calls the key secret or private_key, and the rest what the scripts do.
func (d *derivation) nameInputs() {
	d.variables = nil
	taken := map[string]bool{}
	var names []string
	for _, s := range d.shapes {
		names = append(names, d.inputs(s.trials[0])...)
	}
	for _, drawn := range d.cast.randomness.drawn {
		names = append(names, drawn.name)
	}
	for _, name := range slices.Concat(d.cast.keys, names) {
		if slices.ContainsFunc(d.variables, func(v collections.Variable) bool { return v.Value == name }) {
			continue
		}
		hint := name
		if l := d.cast.literal(name); l != nil {
			hint = l.Hint
		}
		hint = strings.Join(slices.DeleteFunc(detect.Words(hint), func(word string) bool { return weburl.Escape(word, weburl.Unreserved) != word }), "_")
		switch {
		case slices.Contains(d.cast.privateKeys, name):
			hint = "private_key"
		case len(d.cast.keys) == 1 && d.cast.keys[0] == name:
			hint = "secret"
		case hint == "" || schemefile.IsReserved(hint):
			hint = strings.TrimPrefix(hint+"_value", "_")
		}
		d.variables = append(d.variables, collections.Variable{Name: imported.Unique(hint, "_", taken), Value: name})
	}
}

// outputs returns the places that the scheme fills: the request's own, and any
// header that the scripts add to another kind of request.
func (d *derivation) outputs() []change {
	all := slices.Clone(d.owned)
	for _, s := range d.shapes {
		for _, e := range s.trials[0].changes() {
			isKnown := slices.ContainsFunc(slices.Concat(all, d.effect.changes), func(c change) bool { return c.is(e.place) })
			isHash := explain.Mentions(e.value, s.trials[0].operations)
			if _, wasThere := find(s.trials[0].before.entries(), e.place); !isKnown && (e.kind == inHeader && !wasThere || isHash && e.kind == inQuery) {
				all = append(all, change{entry: e, isHash: isHash})
			}
		}
	}
	return all
}

func (d *derivation) observe(t *trial, shape int, outputs []change) *explain.Observation {
	signed := t.after
	for _, c := range outputs {
		if c.isHash && (c.kind != inHeader || isSignatureIn(t, c.place)) {
			signed = signed.without(c.place)
		}
	}
	o := &explain.Observation{
		Shape:      shape,
		Request:    signed.request(),
		Variables:  map[string]string{},
		Time:       t.take.time(),
		Nonce:      d.cast.randomness.nonce(t),
		Operations: slices.Clone(t.operations),
	}
	for _, v := range d.variables {
		o.Variables[v.Name], _ = d.lookupIn(t, v.Value)
		for i, operation := range o.Operations { // however a script reads its key, a scheme reads the variable
			if slices.Contains(d.cast.privateKeys, v.Value) && strings.HasPrefix(operation.Function, "rsa_") {
				o.Operations[i].Key = o.Variables[v.Name]
			}
		}
	}
	return o
}

// isSignatureIn reports whether a place holds the last hash that a trial made.
func isSignatureIn(t *trial, p place) bool {
	e, _ := find(t.after.entries(), p)
	for _, operation := range slices.Backward(t.operations) {
		if operation.Function != "" {
			return explain.Mentions(e.value, []explain.Operation{operation})
		}
	}
	return false
}

func (d *derivation) options(outputs []change) explain.Options {
	options := explain.Options{HeaderPrefixes: d.prefixes}
	for _, v := range d.variables {
		options.Variables = append(options.Variables, v.Name)
	}
	for _, c := range outputs {
		options.Written = append(options.Written, c.name)
		options.SameMembers = options.SameMembers || c.kind == inMember && !d.sight.body
	}
	names := slices.Clone(d.headers)
	for _, h := range d.effect.own[0].after.headers {
		names = append(names, strings.ToLower(h.Name))
	}
	for _, name := range names {
		isOutput := slices.ContainsFunc(outputs, func(c change) bool { return c.is(place{inHeader, name}) })
		if !isOutput && name != "host" && !slices.Contains(options.Headers, name) {
			options.Headers = append(options.Headers, name)
		}
	}
	return options
}

// attempt explains and proves the shapes. On failure, culprit is the shape to blame.
func (d *derivation) attempt() (scheme *Scheme, culprit int, err error) {
	outputs := d.outputs()
	var observations []*explain.Observation
	trials := map[*explain.Observation]*trial{}
	for i, s := range d.shapes {
		for _, t := range s.trials[:len(s.trials)-1] {
			o := d.observe(t, i, outputs)
			observations = append(observations, o)
			trials[o] = t
		}
	}
	explainer := explain.New(observations, d.options(outputs))
	file := &schemefile.File{Name: "imported", SortQuery: sortsQuery(d.shapes[0].trials[0])}
	for _, c := range outputs {
		output, err := d.explainOutput(explainer, c, trials)
		if unexplained, ok := errors.AsType[*explain.Error](err); ok {
			return nil, unexplained.Shape, err
		}
		file.Outputs = append(file.Outputs, output)
	}
	scheme = &Scheme{File: file}
	d.declare(scheme)
	d.refuseUnexplained(scheme, observations, outputs)
	d.refuseOtherFields(scheme, observations[0])
	d.warn(scheme)
	if err := scheme.parse(); err != nil {
		return nil, 0, fmt.Errorf("%w: %w", errUnwritable, err)
	}
	culprit, err = d.proveShapes(scheme, outputs)
	return scheme, culprit, err
}

// sortsQuery reports whether the scripts sent the query in another order, by name.
func sortsQuery(t *trial) bool {
	isSorted := func(m message) bool {
		query := slices.DeleteFunc(slices.Clone(m.query), func(f world.Field) bool { return explain.Mentions(f.Value, t.operations) })
		return slices.IsSortedFunc(query, func(a, b world.Field) int { return strings.Compare(a.Name, b.Name) })
	}
	return len(t.after.query) > 2 && isSorted(t.after) && !isSorted(t.before)
}

// pieces yields every piece of a scheme's outputs and steps.
func (s *Scheme) pieces(yield func(explain.Piece) bool) {
	var all explain.Text
	for _, output := range s.File.Outputs {
		all = append(all, output.Text...)
		all = append(all, explain.Piece{When: output.When})
	}
	all.Walk(yield)
}

// declare gives the scheme the inputs and the nonce that it uses.
func (d *derivation) declare(scheme *Scheme) {
	used := map[string]bool{}
	tested := map[string]bool{}
	for piece := range scheme.pieces {
		if piece.Value != nil && piece.Value.Origin != explain.FromRequest {
			used[piece.Value.Source] = true
		}
		for word := range strings.FieldsSeq(piece.When) {
			tested[word] = true
		}
	}
	if shape := d.cast.randomness.shape; used["nonce"] {
		scheme.File.Nonce = shape
	}
	for _, v := range d.variables {
		if !used[v.Name] && !tested[v.Name] {
			continue
		}
		scheme.Inputs = append(scheme.Inputs, v)
		scheme.File.Variables = append(scheme.File.Variables, schemefile.Variable{
			Name:       v.Name,
			Secret:     slices.Contains(d.cast.keys, v.Value) || d.isSecretInput(v.Value),
			PrivateKey: slices.Contains(d.cast.privateKeys, v.Value),
			Optional:   tested[v.Name],
		})
	}
}

// refuseUnexplained keeps the scheme from signing the kinds of request that the
// scripts sign in some other way.
func (d *derivation) refuseUnexplained(scheme *Scheme, explained []*explain.Observation, outputs []change) {
	options := d.options(outputs)
	options.Variables = nil
	shapes := slices.DeleteFunc(slices.Clone(d.unexplained), func(s shape) bool { return s.otherHost || s.roles != nil })
	tellApart := func(shapes ...shape) (string, bool) {
		all := slices.Clone(explained)
		for _, s := range shapes {
			all = append(all, d.observe(s.trials[0], -1, outputs))
		}
		return explain.New(all, options).Condition(func(o *explain.Observation) bool { return o.Shape < 0 })
	}
	for _, s := range shapes {
		when, found := tellApart(shapes...)
		if !found {
			when, found = tellApart(s)
		}
		isCovered := slices.ContainsFunc(scheme.File.Refusals, func(r schemefile.Refusal) bool { return r.When == when })
		switch {
		case !found:
			scheme.warnings = append(scheme.warnings, "the script signs "+s.about+" in another way, which the scheme does not follow")
		case !isCovered:
			message := "The imported script signs " + s.about + " in another way, which was not worked out."
			scheme.File.Refusals = append(scheme.File.Refusals, schemefile.Refusal{When: when, Message: message})
		}
	}
}

// refuseOtherFields keeps a scheme that is proved for one set of parameters and
// members from signing another.
func (d *derivation) refuseOtherFields(scheme *Scheme, o *explain.Observation) {
	if d.richness != sameFields {
		return
	}
	refuse := func(what, expr, value string) {
		when := "not " + expr + " | is(" + explain.Quote(value) + ")"
		if value == "" {
			when = expr
		}
		message := "This scheme was worked out only for the " + what + " of the imported request; check it against the script, then remove this rule."
		scheme.File.Refusals = append(scheme.File.Refusals, schemefile.Refusal{When: when, Message: message})
	}
	names := explain.Call{Name: "join_names", Args: []string{","}}
	if d.sight.method {
		refuse("method", "method", o.Request.Method)
	}
	if _, query, _ := strings.Cut(o.Request.URL, "?"); d.sight.query {
		refuse("parameters", explain.Pipe("query", []explain.Call{names}), explain.Apply(query, names))
	}
	if members := (explain.Call{Name: "flat_members", Args: []string{"."}}); d.sight.body {
		refuse("members", explain.Pipe("body", []explain.Call{members, names}), explain.Apply(o.Request.Body, members, names))
	}
}

// warn says where the scheme is narrower than it looks.
func (d *derivation) warn(scheme *Scheme) {
	if limit := map[richness]string{
		withLists:       "JSON members that hold objects",
		withMarks:       "JSON members that hold objects, lists or true",
		withPunctuation: "empty values, nested members or further headers",
		sameFields:      "another path or other headers",
		plainValues:     "empty values, punctuation, capitals in names or further headers",
	}[d.richness]; limit != "" {
		scheme.warnings = append(scheme.warnings, "the scheme is proved on the imported requests, but may sign "+limit+" differently from the script")
	}
	parts := map[string]string{
		"uri": "path", "path": "path", "resourcepath": "path", "resource": "path", "url": "path", "endpoint": "path", "requestpath": "path",
		"qs": "query", "query": "query", "querystring": "query", "queryparams": "query",
		"payload": "body", "body": "body", "requestbody": "body", "postbody": "body",
	}
	for piece := range scheme.pieces {
		for _, l := range d.cast.literals {
			part := parts[strings.Join(detect.Words(l.Hint), "")]
			if part != "" && len(l.text) > 2 && strings.Contains(piece.Fixed, l.text) {
				scheme.warnings = append(scheme.warnings, "the script signed a fixed "+part+" that is not this request's, and so does the scheme")
			}
		}
	}
}

// parse reads the scheme back from its text, so that what is proved is what is written.
func (s *Scheme) parse() error {
	bare := *s.File
	bare.Tests = nil
	source, err := bare.Render()
	if err != nil {
		return err
	}
	s.formula = string(source)
	s.parsed, err = eval.Parse(source)
	return err
}
