package diagnose

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// attempt is the request verified with one secret and one form of the scheme.
type attempt struct {
	secret Secret
	params eval.Params
	// wrongOption is set if this is a form that the verifier does not accept.
	wrongOption *Cause

	verified *eval.Verified
	problems []eval.Problem
	reading  syntax.Reading
	// flaws counts the problems besides the signature and the time. The form
	// with the fewest is the one that the request says it is in.
	flaws int
	// onlyEncrypted is set if the scheme does not sign this message.
	onlyEncrypted bool
}

// verify fills in the outcome, for exactly the attempt's options.
func (a *attempt) verify(in Input) error {
	def := *in.Scheme.Definition()
	def.Options = slices.Clone(def.Options)
	for i := range def.Options {
		def.Options[i].AcceptAny = false
	}
	def.Inspect = func(reading syntax.Reading) { a.reading = reading }
	var err error
	a.verified, err = eval.New(&def).Verify(in.Request, a.params)
	a.onlyEncrypted = errors.Is(err, eval.ErrOnlyEncrypted)
	if a.onlyEncrypted || errors.Is(err, eval.ErrSignatureNotChecked) {
		return nil
	}
	refused, isVerdict := errors.AsType[*eval.VerifyError](err)
	if !isVerdict {
		return err
	}
	// A field that is repeated fails in the same words each time.
	a.problems = slices.Compact(refused.Problems)
	a.problems = a.problems[:min(len(a.problems), mostProblems)]
	for i, p := range a.problems {
		a.problems[i] = plainProblem(&def, p)
		if p.Fault != eval.FaultSignature && p.Fault != eval.FaultTime {
			a.flaws++
		}
	}
	return nil
}

// signed reports whether there is a signature to speak of.
func (a *attempt) signed() bool {
	return !a.onlyEncrypted && a.reading.Value != nil && taint.Len(a.verified.Trace.Canonical()) > 0
}

// signsLike reports whether two attempts differ only in options that this request
// gives no effect.
func (a *attempt) signsLike(other *attempt) bool {
	same := func(x, y eval.Step) bool { return x.Value.Reveal() == y.Value.Reveal() }
	sameKey := maps.Equal(a.params.Variables, other.params.Variables) && a.reading.Signature == nil
	return sameKey && a.flaws == other.flaws && slices.EqualFunc(a.verified.Trace, other.verified.Trace, same)
}

func (a *attempt) has(fault eval.Fault) bool {
	return slices.ContainsFunc(a.problems, func(p eval.Problem) bool { return p.Fault == fault })
}

func (a *attempt) authentic() bool {
	return a.wrongOption == nil && a.flaws == 0 && !a.has(eval.FaultSignature)
}

func (a *attempt) option(o syntax.Option) string { return cmp.Or(a.params.Options[o.Name], o.Default) }

func (a attempt) withOption(name, value string) *attempt {
	a.params.Options = merged(a.params.Options, map[string]string{name: value})
	return &a
}

func merged[V any](base, over map[string]V) map[string]V {
	all := make(map[string]V, len(base)+len(over))
	maps.Copy(all, base)
	maps.Copy(all, over)
	return all
}

// plan lists what to verify with: every accepted form under each secret, and
// then the forms that are one option away from those. The first is as given.
func plan(in Input) []*attempt {
	const most = 64
	attempts := []*attempt{{secret: Current, params: in.Params}}
	for _, previous := range rotations(in.Previous) {
		params := in.Params
		params.Variables = merged(params.Variables, previous)
		attempts = append(attempts, &attempt{secret: Previous, params: params})
	}
	for _, accepted := range []bool{true, false} {
		for _, option := range in.Scheme.Definition().Options {
			if option.AcceptAny == accepted {
				attempts = append(attempts, otherValues(vendorOf(in.Scheme), attempts, option)...)
				attempts = attempts[:min(len(attempts), most)]
			}
		}
	}
	return attempts
}

func otherValues(vendor string, attempts []*attempt, option syntax.Option) []*attempt {
	var others []*attempt
	for _, base := range attempts {
		for _, value := range option.Values {
			if base.wrongOption != nil || value == base.option(option) {
				continue
			}
			other := base.withOption(option.Name, value)
			if !option.AcceptAny {
				other.wrongOption = &Cause{Layout, optionMessage(vendor, option.Name, value, base.option(option))}
			}
			others = append(others, other)
		}
	}
	return others
}

// rotations returns each previous value on its own, and then all together.
func rotations(previous map[string]eval.Text) []map[string]eval.Text {
	var list []map[string]eval.Text
	all := map[string]eval.Text{}
	for _, name := range slices.Sorted(maps.Keys(previous)) {
		if value := previous[name]; value.Reveal() != "" {
			list = append(list, map[string]eval.Text{name: value})
			all[name] = value
		}
	}
	if len(all) > 1 {
		list = append(list, all)
	}
	return list
}

// verifyAll returns the attempts that could be made, or only the first that is
// authentic. An error is a fault in the params as they were given.
func verifyAll(in Input) ([]*attempt, error) {
	var made []*attempt
	for i, a := range plan(in) {
		err := a.verify(in)
		_, lacksValue := errors.AsType[*eval.MissingError](err)
		switch {
		case err != nil && i == 0:
			return nil, err
		case lacksValue && a.wrongOption == nil && !made[0].has(eval.FaultSignature):
			return nil, err // the request is in this form, and the first did not get as far as the secret
		case err != nil:
		case a.authentic():
			return []*attempt{a}, nil
		default:
			made = append(made, a)
		}
	}
	return made, nil
}
