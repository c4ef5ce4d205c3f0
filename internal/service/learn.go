package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/paste"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/identify"
	"sigpost/internal/scheme/learn"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/weburl"
	"sigpost/keyring"
)

type (
	// LearnProgress is how far the search for a signature's form has come.
	LearnProgress = learn.Progress
	// NoFitError says that no scheme gives the examples' signatures, and what was tried.
	NoFitError = learn.NoFitError
)

// ErrNoSecretToLearnWith means that the examples' secret was given in no way.
var ErrNoSecretToLearnWith = errors.New("the secret that signed the examples is needed")

// LearnRequest is what to learn a scheme from.
type LearnRequest struct {
	// Texts hold the signed examples, in any form that verifying reads.
	Texts []LearnText
	// Canonical is the text that was signed in the first example, or empty.
	Canonical string
	// Secret is the one that signed them. If it is empty, it is the variable secret
	// as Within sees it. Within may be nil.
	Secret keyring.Secret
	Within *collections.Request
	// ReadFile fetches the body of a curl command that says @FILE. It may be nil.
	ReadFile func(name string) ([]byte, error)
	// Progress, if set, is called from another goroutine during a search.
	Progress func(LearnProgress)
}

// LearnText is a paste or a file's content, with a name for messages.
type LearnText struct {
	Name string
	Text []byte
}

// Learnt is a scheme that gives the signature of every example.
type Learnt struct {
	learn.Result
	Examples int `json:"examples"`
	// Builtin names a built-in scheme that signs them too. If Parts is empty, the
	// learnt scheme is a copy of it.
	Builtin string `json:"builtin,omitempty"`

	example *paste.Paste
	secret  keyring.Secret
}

// Outline names the parts of the signed text in one line.
func (l *Learnt) Outline() string { return learn.Outline(l.Parts) }

// DescribeExamples returns the method and the path of each request in a text.
func DescribeExamples(text []byte) ([]string, error) {
	pastes, err := paste.ParseAll(text, nil)
	var lines []string
	for _, pasted := range pastes {
		url, _ := weburl.Split(pasted.Request.URL) // the paste has checked it
		line := pasted.Request.Method + " " + phrase.Clip(url.Path.Reveal(), 120)
		if pasted.Lacks(paste.URL) {
			line = pasted.Form
		}
		lines = append(lines, line)
	}
	return lines, err
}

// Learn works out how some requests were signed. With no canonical string that
// is a search, of up to [learn.TimeLimit] for each example.
func (s *Service) Learn(ctx context.Context, request LearnRequest) (*Learnt, error) {
	secret, err := s.secretToLearnWith(ctx, request)
	if err != nil {
		return nil, err
	}
	input := learn.Input{
		Name:      "learnt",
		Secret:    secret,
		Variables: s.settings.Vars,
		Canonical: request.Canonical,
		Progress:  request.Progress,
	}
	var pastes []*paste.Paste
	for _, text := range request.Texts {
		found, err := paste.ParseAll(text.Text, request.ReadFile)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", text.Name, err)
		}
		for _, pasted := range found {
			input.Examples = append(input.Examples, exampleOf(pasted, text.Name, len(found) > 1))
		}
		pastes = append(pastes, found...)
	}
	if len(pastes) == 0 {
		return nil, errors.New("give at least one signed request")
	}
	learnt := &Learnt{Examples: len(pastes), example: pastes[0], secret: keyring.NewSecret(secret)}
	builtin := builtinThatSigns(pastes, secret)
	if builtin != nil {
		learnt.Builtin = builtin.Name()
		input.MostParts = 4 // a longer search could only find the same
	}
	result, err := learn.Learn(ctx, input)
	noFit, isNoFit := errors.AsType[*NoFitError](err)
	switch {
	case isNoFit && builtin != nil:
		result = copyOf(builtin)
	case isNoFit:
		return nil, withDoubts(noFit, pastes, redact.New(secret).WithCards())
	case err != nil:
		return nil, err
	}
	learnt.Result = *result
	return learnt, nil
}

func (s *Service) secretToLearnWith(ctx context.Context, request LearnRequest) (string, error) {
	if secret := request.Secret.Reveal(); secret != "" {
		return secret, nil
	}
	probe := cmp.Or(request.Within, &collections.Request{}).Clone()
	name := learn.SecretName
	if settings, err := s.Collection().Settings(probe); err == nil {
		holder, _ := imported.Lookup(settings.Signing.With, name)
		name = cmp.Or(holder, name)
	}
	probe.Body = collections.Body{Text: imported.Ref(name)}
	probe.Signing = collections.Signing{Scheme: collections.NoScheme}
	// Only the body matters, so the request's other problems do not.
	signed, _ := s.session.Prepare(ctx, probe, exchange.TimeAndSeed{})
	for _, problem := range signed.Problems {
		if problem.Name == name && (problem.Kind == exchange.StoreLocked || problem.Kind == exchange.StoreUnavailable) {
			return "", problem
		}
		if problem.Name == name {
			return "", ErrNoSecretToLearnWith
		}
	}
	if secret := signed.Resolved.Request.Body.Reveal(); secret != "" {
		return secret, ctx.Err()
	}
	return "", ErrNoSecretToLearnWith
}

func exampleOf(pasted *paste.Paste, name string, isOneOfMany bool) learn.Example {
	example := learn.Example{Name: name}
	if isOneOfMany {
		example.Name = fmt.Sprintf("%s, line %d", name, pasted.Line)
	}
	for _, reading := range pasted.Readings {
		r := reading.Request
		request := explain.Request{Method: r.Method, URL: r.URL.Reveal(), Body: r.Body.Reveal()}
		for _, h := range r.Headers {
			request.Headers = append(request.Headers, explain.Header{Name: h.Name, Value: h.Value.Reveal()})
		}
		example.Readings = append(example.Readings, request)
	}
	return example
}

// builtinThatSigns returns a built-in scheme under which every example is valid, or nil.
func builtinThatSigns(pastes []*paste.Paste, secret string) *eval.Scheme {
	schemes, err := identify.Builtins()
	if err != nil {
		return nil
	}
	for _, match := range identify.Among(schemes, pastes[0].Request) {
		params := eval.Params{Variables: map[string]eval.Text{learn.SecretName: eval.Secret(secret)}, Callback: match.Callback}
		isRefused := func(pasted *paste.Paste) bool {
			verified, err := match.Scheme.Verify(pasted.Request, params)
			if err != nil && verified != nil && !verified.Time.IsZero() { // an example may be old
				params.Time = verified.Time
				_, err = match.Scheme.Verify(pasted.Request, params)
			}
			return err != nil
		}
		if !slices.ContainsFunc(pastes, isRefused) {
			return match.Scheme
		}
	}
	return nil
}

func copyOf(builtin *eval.Scheme) *learn.Result {
	result := &learn.Result{Source: []byte(builtin.Source()), Parts: []learn.Part{}, Unsettled: []learn.Question{}}
	for _, output := range builtin.Definition().Outputs {
		if builtin.Definition().CarriesSignature(output.Value) && !output.InQuery {
			result.Writes = append(result.Writes, learn.Place{In: schemefile.InHeaders, Name: output.Name})
		}
	}
	return result
}

// withDoubts adds what is wrong with the pastes, which may be why nothing fits.
func withDoubts(noFit *NoFitError, pastes []*paste.Paste, mask *redact.Redactor) error {
	masked := &NoFitError{Reason: mask.Mask(noFit.Reason)}
	for _, line := range noFit.Tried {
		masked.Tried = append(masked.Tried, mask.Mask(line))
	}
	for _, pasted := range pastes {
		for _, doubt := range pasted.Doubts {
			line := "The example may not be as it was sent: " + doubt.Reason + "."
			if doubt.State != paste.Repaired && !slices.Contains(masked.Tried, line) {
				masked.Tried = append(masked.Tried, line)
			}
		}
	}
	return masked
}
