package eval

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Verified is what a verifier learnt from a request.
type Verified struct {
	// Time and Nonce are the sender's; they are zero if the request has none.
	Time  time.Time
	Nonce string
	// Options holds the value that matched, for each option that the scheme
	// accepts in any form. Variants has those that are not as params had them.
	Options  map[string]string
	Variants []Variant
	// Trace shows how the request should have been signed. The signature itself
	// is masked, since it would be valid.
	Trace Trace
	// Opened is zero unless the request is authentic and its body could be opened.
	Opened Opened
	// Uncovered names what could change without spoiling the signature: "method",
	// "path", "query" or "body", or "part of the" one of those.
	Uncovered []string
	// Items has the outcome for each item of a batch. Trace is then that of the
	// first which fails, or else of the first.
	Items []Item
	// Warnings name why a vendor may refuse even an authentic request, and faults
	// in params that stop nothing. KeyWarnings are those about the verifier's own
	// secrets. Notes explain what was not done.
	Warnings, KeyWarnings, Notes []string
	// Unused lists the variables of params that the scheme does not have.
	Unused []string
}

// Variant is an accepted form of a scheme.
type Variant struct{ Option, Value, About string }

// Verify checks a request as it was received, in constant time, and then opens
// its body. A nil error means that the signature and the other fields are right,
// and the time too if there is a tolerance.
//
// A variable that the request states, such as a key id, must equal the one in
// params if that is given, and is otherwise taken on the request's word. The
// secret or key behind the signature must always be given.
//
// If the request is at fault the error is a [*VerifyError]. The result is
// returned with that, [ErrOnlyEncrypted] and [ErrSignatureNotChecked]; other
// errors are faults in params.
func (s *Scheme) Verify(request Request, params Params) (*Verified, error) {
	p := s.Side(request, params).plan()
	if err := checkOptions(p.def, params.Options); err != nil {
		return nil, err
	}
	if params.Time.IsZero() {
		return nil, errors.New("verifying needs the present time")
	}
	url, err := weburl.Split(request.URL)
	if err != nil {
		return nil, err
	}
	params.Defer = false
	if p.def.Batch != "" {
		return p.verifyBatch(request, url, params)
	}
	return p.verify(request, url, params)
}

func (p *plan) verify(request Request, url weburl.URL, params Params) (*Verified, error) {
	given := params.Options
	var best *verifier
	for _, options := range optionsToTry(p.def, given) {
		params.Options = options
		v := &verifier{format: document.FormatOf(request.Body.Reveal())}
		v.evaluator = p.evaluator(request, url, params)
		err := v.run()
		if err != nil && best == nil {
			return nil, err
		}
		if err != nil {
			continue // only this form needs what params lack
		}
		if p.def.Inspect != nil {
			p.def.Inspect(v.inspection())
		}
		if best == nil || v.flaws() < best.flaws() {
			best = v
		}
		if v.flaws() == 0 {
			break
		}
	}
	result := best.result(given)
	switch {
	case len(best.problems) > 0:
		return result, &VerifyError{best.problems}
	case !best.isSigned:
		return result, ErrOnlyEncrypted
	case params.Keyless:
		return result, ErrSignatureNotChecked
	}
	return result, nil
}

// optionsToTry returns the given options, and then each other accepted form.
func optionsToTry(def *syntax.Definition, given map[string]string) []map[string]string {
	const limit = 64
	tries := []map[string]string{given}
	for _, option := range def.Options {
		if !option.AcceptAny {
			continue
		}
		for _, base := range tries {
			for _, value := range option.Values {
				if value != cmp.Or(given[option.Name], option.Default) && len(tries) < limit {
					try := map[string]string{}
					maps.Copy(try, base)
					try[option.Name] = value
					tries = append(tries, try)
				}
			}
		}
	}
	return tries
}

func (v *verifier) result(given map[string]string) *Verified {
	result := &Verified{Time: v.now, Nonce: v.sent[syntax.TheNonce].Reveal(), Notes: v.notes}
	if i := slices.IndexFunc(v.times, func(s stamp) bool { return !s.clock.Deadline }); i >= 0 {
		result.Time = v.times[i].at()
	}
	if v.flaws() == 0 {
		result.Opened = v.opened
	}
	if v.isSigned {
		result.Trace = v.trace(nil, maskSignature)
		result.Uncovered = v.uncovered()
	}
	for _, option := range v.def.Options {
		if !option.AcceptAny {
			continue
		}
		if result.Options == nil {
			result.Options = map[string]string{}
		}
		value := v.option(option.Name)
		result.Options[option.Name] = value
		if value != cmp.Or(given[option.Name], option.Default) {
			result.Variants = append(result.Variants, Variant{option.Name, value, option.About})
		}
	}
	v.warnOfMislabelledBody()
	result.KeyWarnings = v.applyWarnings()
	result.Unused = v.unused()
	result.Warnings = slices.Concat(v.def.Cautions, v.warnings)
	return result
}

// applyWarnings returns those that a secret of the verifier's gives rise to.
func (v *verifier) applyWarnings() (ofSecrets []string) {
	for _, rule := range v.def.Rules {
		if rule.Effect != syntax.Warn {
			continue
		}
		value, known := v.tentative(rule.When)
		switch {
		case !known || taint.Len(value) == 0:
		case v.def.Reaches(rule.When, v.def.IsSecret) && !v.def.Reaches(rule.When, syntax.FromMessage):
			ofSecrets = append(ofSecrets, rule.Message)
		default:
			v.warn("%s", rule.Message)
		}
	}
	return ofSecrets
}

// warnOfMislabelledBody notices a body that its receiver would take apart in
// another way than the scheme did, and so might find unsigned members in.
func (v *verifier) warnOfMislabelledBody() {
	if v.parsed == nil || v.format == document.Form || !v.isSigned {
		return
	}
	if len(v.def.BodyOutputs) == 0 && v.cover().of(syntax.Body) == all {
		return
	}
	if strings.Contains(strings.ToLower(v.header("Content-Type").Reveal()), formType) {
		v.warn("Content-Type says that the body is a form, and it was verified as %s", strings.ToUpper(string(v.format)))
	}
}
