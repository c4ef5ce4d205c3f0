package diagnose

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
)

// standIn takes the place of a secret that the verifier lacks, so that every other
// check can run and the signature has a shape. It is text, hex and Base64 at once, and nobody can sign with it.
var standIn = sync.OnceValue(func() string {
	random := make([]byte, 16)
	rand.Read(random)
	return hex.EncodeToString(random)
})

// verifyWithStandIns is [verifyAll], and gives in what it lacks if that is allowed.
func (d *diagnosis) verifyWithStandIns(in *Input) ([]*attempt, error) {
	for {
		for _, name := range d.lacking {
			if in.Scheme.Definition().IsKey(syntax.VariableRef(name)) {
				in.Params.Keyless = true
			} else {
				in.Params.Variables = merged(in.Params.Variables, map[string]eval.Text{name: eval.Secret(standIn())})
			}
		}
		attempts, err := verifyAll(*in)
		missing, isMissing := errors.AsType[*eval.MissingError](err)
		if !isMissing || !d.mayLackSecret {
			return attempts, withQuotesHint(err, in.Params)
		}
		before := len(d.lacking)
		for _, name := range missing.Names {
			if !slices.Contains(d.lacking, name) {
				d.lacking = append(d.lacking, name)
			}
		}
		if len(d.lacking) == before {
			return nil, err
		}
	}
}

func inQuotes(text string) bool {
	return len(text) > 2 && strings.ContainsAny(text[:1], `"'`) && text[0] == text[len(text)-1]
}

// withQuotesHint adds to an error about the verifier's values that one is in quotes.
func withQuotesHint(err error, params eval.Params) error {
	for _, name := range slices.Sorted(maps.Keys(params.Variables)) {
		if err != nil && inQuotes(params.Variables[name].Reveal()) {
			return fmt.Errorf("%w; the value of %s is in quotes, so store it again without them", err, name)
		}
	}
	return err
}

// Fit is how a request compares with a scheme's form, whatever its signature.
type Fit struct {
	// Problems are those that need no secret to see, but for the time.
	Problems []eval.Problem
	// Misshapen is set if the signature has the wrong length or alphabet.
	Misshapen bool
}

// Measure checks a request against a scheme with no variables at all.
func Measure(scheme *eval.Scheme, request eval.Request, callback bool) (Fit, error) {
	in := Input{Scheme: scheme, Params: eval.Params{Time: time.Now(), Callback: callback}}
	d := newDiagnosis(context.Background(), in, &paste.Paste{})
	d.mayLackSecret = true
	q, err := d.inquire(reading{Reading: paste.Reading{Request: request}})
	if err != nil {
		return Fit{}, err
	}
	a := q.likeliest()
	problems := slices.DeleteFunc(slices.Clone(a.problems), func(p eval.Problem) bool {
		return p.Fault == eval.FaultSignature || p.Fault == eval.FaultTime || p.Fault == eval.FaultCiphertext
	})
	return Fit{Problems: problems, Misshapen: len(q.shapeCauses(a)) > 0}, nil
}
