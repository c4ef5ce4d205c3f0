package service

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/diagnose"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/weburl"
	"sigpost/keyring"
)

type (
	// Diagnosis is the verdict on one request's signature, with its causes.
	Diagnosis = diagnose.Report
	// Verdict is valid, invalid or unknown.
	Verdict = diagnose.Verdict
	// Cause is one reason why a signature is wrong.
	Cause = diagnose.Cause
	// Difference is where two canonical strings part.
	Difference = diagnose.Difference
)

// The verdicts.
const (
	VerdictValid   = diagnose.Valid
	VerdictInvalid = diagnose.Invalid
	VerdictUnknown = diagnose.Unknown
)

// The sides of a [Diagnosis]'s diff that differ.
const (
	SideExpected = diagnose.Expected
	SideTheirs   = diagnose.Theirs
)

// VerifyOptions say how to judge a paste.
type VerifyOptions struct {
	// If no scheme is named here or in the settings, each request's is recognised.
	VerifierOptions
	// Callback says that the vendor sent the request. Most callbacks are told by their form.
	Callback bool
	// Method and URL replace those of the paste, which may have none. URL may be a path.
	Method, URL string
	// Canonical is the text that the sender says they signed.
	Canonical string
	// Now is the moment as of which the request is judged.
	Now time.Time
	// ReadFile fetches the body of a curl command that says @FILE. It may be nil.
	ReadFile func(name string) ([]byte, error)
}

// Verification is what became of one pasted request.
type Verification struct {
	// Diagnosis has its secrets and card data masked.
	*Diagnosis
	// Request is the method and the path, and Line is where it starts in the paste.
	Request string `json:"request"`
	Line    int    `json:"line"`
	// Recognised is set if the scheme was told from the request.
	Recognised bool `json:"recognised,omitempty"`
	// Callback is set if it was judged as the vendor's.
	Callback bool `json:"callback,omitempty"`
	// LacksAddress is set if the verdict waits for the method or the URL.
	LacksAddress bool `json:"-"`
}

// Verifications are those of one paste, in its order. There is at least one.
type Verifications []*Verification

// Worst returns the first that is invalid, or else the first that is unknown, or
// else the first.
func (all Verifications) Worst() *Verification {
	for _, verdict := range []Verdict{VerdictInvalid, VerdictUnknown} {
		if i := slices.IndexFunc(all, func(v *Verification) bool { return v.Verdict == verdict }); i >= 0 {
			return all[i]
		}
	}
	return all[0]
}

// Tally counts the verdicts in a sentence, such as "3 requests: 2 valid, 1 not valid."
func (all Verifications) Tally() string {
	counts := map[Verdict]int{}
	for _, v := range all {
		counts[v.Verdict]++
	}
	var parts []string
	for _, verdict := range []Verdict{VerdictValid, VerdictInvalid, VerdictUnknown} {
		if counts[verdict] > 0 {
			parts = append(parts, fmt.Sprint(counts[verdict], " ", strings.Replace(string(verdict), "invalid", "not valid", 1)))
		}
	}
	return phrase.Count(len(all), "request") + ": " + strings.Join(parts, ", ") + "."
}

// Verify reads someone's requests from text, checks each signature, and looks for
// the mistake in those that are wrong. What cannot be checked, because the paste
// is damaged or the secret is not at hand, makes the verdict unknown.
func (s *Service) Verify(ctx context.Context, text []byte, options VerifyOptions) (Verifications, error) {
	chooser, err := s.newSchemeChooser(ctx, options.VerifierOptions)
	if err != nil {
		return nil, err
	}
	pastes, err := paste.ParseAll(text, options.ReadFile)
	if err != nil {
		return nil, err
	}
	pastes, skipped := chooser.onlySigned(pastes)
	var all Verifications
	for _, pasted := range pastes {
		if err := applyAddress(pasted, options); err != nil {
			return nil, err
		}
		found, err := chooser.judge(ctx, pasted, options)
		if err != nil {
			return nil, err
		}
		all = append(all, found)
	}
	if skipped > 0 {
		all[0].Notes = append(all[0].Notes, fmt.Sprintf("The paste also has %s with no sign of a signature.", phrase.Count(skipped, "request")))
	}
	return all, nil
}

func applyAddress(pasted *paste.Paste, options VerifyOptions) error {
	if options.Method != "" {
		pasted.SetMethod(options.Method)
	}
	if options.URL == "" {
		return nil
	}
	return pasted.SetURL(options.URL)
}

// judge verifies one request with one scheme.
func (v *Verifier) judge(ctx context.Context, pasted *paste.Paste, options VerifyOptions) (*Verification, error) {
	input := diagnose.Input{
		Scheme:       v.Scheme,
		Params:       v.Params,
		Previous:     v.stillAccepted(options.Now),
		Canonical:    options.Canonical,
		OtherSecrets: v.secrets(),
	}
	input.Params.Time = options.Now
	input.Params.Callback = options.Callback || v.Scheme.LooksLikeCallback(pasted.Request)
	report, err := diagnose.RunPaste(ctx, input, pasted)
	if err != nil {
		return nil, v.Explain(err)
	}
	report.Warnings = append(report.Warnings, v.Warnings...)
	if input.Params.Callback && !options.Callback {
		report.Notes = append(report.Notes, "It has the form of a callback, and was verified as one.")
	}
	mask := v.Redactor()
	report.Mask(mask)
	report.Opened = mask.WithCredentials(redact.Findings{}).Text(report.Opened)
	if report.Opened.Reveal() == "" {
		report.Opened = eval.Text{}
	}
	found := newVerification(report, pasted, mask)
	found.Callback = input.Params.Callback
	for i, doubt := range report.Doubts {
		if doubt.Part == diagnose.SecretPart {
			report.Doubts[i].Ask = v.howToSupply(doubt.Name)
		}
	}
	return found, nil
}

func newVerification(report *Diagnosis, pasted *paste.Paste, mask *redact.Redactor) *Verification {
	found := &Verification{Diagnosis: report, Line: pasted.Line, Request: pasted.Form}
	if !pasted.Lacks(paste.URL) {
		url, _ := weburl.Split(pasted.Request.URL) // the paste has checked it
		found.Request = pasted.Request.Method + " " + phrase.Clip(mask.Mask(url.Path.Reveal()), 120)
	}
	found.LacksAddress = slices.ContainsFunc(report.Doubts, func(d diagnose.Doubt) bool {
		part := paste.Part(d.Part)
		return (part == paste.Method || part == paste.URL || part == paste.Host) && pasted.Lacks(part)
	})
	return found
}

func (v *Verifier) howToSupply(input string) string {
	const otherwise = "Without it, ask the sender for the text that their code signs, and compare that."
	if v.lent {
		return fmt.Sprintf("Store it among the collection's secrets, or set %s. %s", keyring.EnvName(input), otherwise)
	}
	return fmt.Sprintf("Set %s, or use a collection that has a %s request. %s", keyring.EnvName(input), v.Scheme.Name(), otherwise)
}

// Compare finds where the text that someone's code signs first differs from the
// right one, which is in the trace of their request or of one's own. mask, which
// may be nil, hides what must not be quoted.
func Compare(theirs string, ours eval.Trace, mask *redact.Redactor) *Difference {
	difference := diagnose.Compare(theirs, ours, mask)
	return &difference
}
