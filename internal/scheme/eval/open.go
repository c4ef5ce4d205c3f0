package eval

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/jwe"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/weburl"
)

// Opened is a body with the scheme's encryption and wrapping taken off.
type Opened struct {
	Body Text
	// With neither Encrypted nor Wrapped set, Body is as it came.
	Encrypted, Wrapped bool
	// Headers holds the protected header of each JWE.
	Headers []string
}

// Open decrypts and unwraps a body, and checks no signature. One that is neither
// encrypted nor wrapped comes back as it is. If the body is at fault the error
// is an [*OpenError]; other errors are faults in params.
func (s *Scheme) Open(body Text, params Params) (Opened, error) {
	return s.OpenMessage(Request{URL: Plain("http://localhost/"), Body: body}, params)
}

// OpenMessage is [Scheme.Open] for a scheme that may keep an IV in a header.
func (s *Scheme) OpenMessage(message Request, params Params) (Opened, error) {
	p := s.Side(message, params).plan()
	if p.def.Encrypt == nil && len(p.def.WrapOutputs) == 0 {
		return Opened{Body: message.Body}, nil
	}
	if err := checkOptions(p.def, params.Options); err != nil {
		return Opened{}, err
	}
	url, err := weburl.Split(message.URL)
	if err != nil {
		return Opened{}, err
	}
	r := reader{evaluator: p.evaluator(message, url, params)}
	opened, err := r.decrypt()
	if err != nil || len(p.def.WrapOutputs) == 0 {
		return opened, err
	}
	r.setBody(opened.Body)
	return r.unwrap(opened)
}

// CanOpenResponses returns what would keep an encrypted response from being
// opened with these params, if the scheme has such responses.
func (s *Scheme) CanOpenResponses(params Params) error {
	params.Response = true
	p := s.sender(params).plan()
	if p.def.Encrypt == nil {
		return nil
	}
	e := p.evaluator(Request{Body: Plain("{}")}, weburl.URL{}, params)
	if v := e.envelope(); v != nil {
		e.jweKey(v, true)
	}
	if e.deferred {
		return ErrDeferred
	}
	return e.failure()
}

// unwrap passes on a body that lacks the wrapper's form, as an error page does.
func (r *reader) unwrap(opened Opened) (Opened, error) {
	for _, o := range slices.Concat(r.outputs[inHead], r.outputs[inWrapper]) {
		name, value, found := r.find(o)
		if !found || o.Default || !r.wanted(o) || r.readOutput(o, name, value) {
			continue
		}
		if name != "" && r.holdsBody(o) {
			return Opened{}, &OpenError{name, errors.New("it is not in the form " + r.formOf(o.Value))}
		}
	}
	if err := r.unseal(); err != nil {
		return Opened{}, err
	}
	if plain, found := r.fixed(syntax.PlainBody); found {
		opened.Body = plain
		opened.Wrapped = true
	}
	return opened, nil
}

// unseal decrypts the ciphertexts that were read, and reads what is in them.
func (r *reader) unseal() error {
	for len(r.sealed) > 0 {
		next := r.sealed[0]
		r.sealed = r.sealed[1:]
		r.field = cmp.Or(next.field, "body")
		args := r.values(next.call.Args[1:])
		if slices.ContainsFunc(args, hasHole) {
			return cmp.Or(r.failure(), error(&OpenError{r.field, errors.New("the message lacks its IV or nonce")}))
		}
		plain, err := funcs.Lookup(next.call.Func.Inverse).Apply(next.text, args)
		if _, isArgument := errors.AsType[*funcs.ArgumentError](err); isArgument {
			r.failCall(next.call, err)
			return r.err
		}
		if err != nil || !r.read(next.call.Args[0], plain) {
			return &OpenError{r.field, jwe.ErrUndecryptable}
		}
	}
	return nil
}

// opener decrypts the pieces of one body.
type opener struct {
	*evaluator
	*envelope
	result Opened
}

// decrypt leaves the evaluator as it was, and returns any failure.
func (e *evaluator) decrypt() (Opened, error) {
	before := e.outcome
	e.outcome = outcome{warnings: before.warnings}
	defer func() {
		before.warnings = e.warnings
		e.outcome = before
	}()
	o := opener{evaluator: e, envelope: e.envelope()}
	if o.envelope == nil {
		return Opened{Body: e.request.Body}, nil
	}
	body, err := o.openBody(e.request.Body)
	if err != nil {
		return Opened{}, err
	}
	o.result.Body = body
	return o.result, nil
}

func (o *opener) openBody(text Text) (Text, error) {
	if len(o.members) == 0 && o.into == "" {
		token := strings.TrimSpace(text.Reveal())
		if !jwe.Resembles(token) {
			return text, nil
		}
		return o.open("body", token)
	}
	body, err := o.parse(text)
	if err != nil && o.into != "" && strings.Contains(text.Reveal(), jsondoc.Quote(o.into)) {
		return Text{}, &OpenError{"body", fmt.Errorf("it %w", err)}
	}
	if err != nil {
		return text, nil // it is no envelope, so it is passed on
	}
	if o.into == "" {
		return o.openMembers(body)
	}
	node, err := body.Root.Find(o.into)
	if err != nil {
		return Text{}, &OpenError{"body", fmt.Errorf("it %w", err)}
	}
	if node == nil || o.Alone && len(body.Root.Members()) > 1 {
		return text, nil
	}
	plain, err := o.open(o.into, body.Value(node).Reveal())
	switch {
	case err != nil:
		return Text{}, err
	case len(o.members) > 0:
		if restored, err := moved(body.Remove(node), o.members[0], plain); err == nil {
			return restored, nil
		}
	case isOnlyMember(body.Root, node):
		return plain, nil
	}
	return body.Replace(document.Change{Node: node, Value: plain, Style: styleOf(plain)}), nil
}

// moved puts an opened member back at the path that it was taken from.
func moved(rest Text, path string, plain Text) (Text, error) {
	body, err := document.Parse(rest)
	if err != nil {
		return Text{}, err
	}
	return body.Set(path, plain, styleOf(plain))
}

func isOnlyMember(parent, node *document.Node) bool {
	for parent != node && len(parent.Members()) == 1 {
		parent = parent.Members()[0]
	}
	return parent == node
}

func (o *opener) openMembers(body *document.Document) (Text, error) {
	nodes := o.pick(body, func(n *document.Node) bool { return isToken(body, n) })
	if len(nodes) > maxTokens {
		return Text{}, &OpenError{"body", fmt.Errorf("it has more than %d encrypted members", maxTokens)}
	}
	var changes []document.Change
	for _, node := range nodes {
		if node.Kind != document.Text {
			continue
		}
		plain, err := o.open(node.Path(), body.Value(node).Reveal())
		if err != nil {
			return Text{}, err
		}
		changes = append(changes, document.Change{Node: node, Value: plain, Style: styleOf(plain)})
	}
	return body.Replace(changes...), nil
}

// styleOf puts an object or a list back as JSON, and anything else as text.
func styleOf(plain Text) document.Style {
	text := plain.Reveal()
	if document.FormatOf(text) == document.JSON && jsondoc.Valid(text) {
		return document.Unquoted
	}
	return document.Quoted
}

func (o *opener) open(field, token string) (Text, error) {
	key, hole := o.jweKey(o.envelope, true)
	if hasHole(hole) {
		return Text{}, cmp.Or(o.failure(), ErrDeferred)
	}
	plain, header, err := jwe.Decrypt(token, o.alg, append([]string{o.enc}, o.Accept...), key)
	if _, isKey := errors.AsType[*jwe.KeyError](err); isKey {
		return Text{}, &KeyError{Variable: syntax.Name(o.Key), Err: err}
	}
	if id := jwe.KeyID(header); errors.Is(err, jwe.ErrUndecryptable) && id != "" {
		err = fmt.Errorf("%w; it names the key %.80q, and was tried with %s", err, id, syntax.Name(o.givenKey(o.Key)))
	}
	if err != nil {
		return Text{}, &OpenError{field, err}
	}
	o.result.Encrypted = true
	o.result.Headers = append(o.result.Headers, header)
	return taint.Plain(plain), nil
}
