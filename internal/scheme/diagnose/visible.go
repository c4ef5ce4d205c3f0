package diagnose

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/convert/paste"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// visibleCauses are those that show without reproducing the signature, so a wrong
// or missing secret does not hide them.
func (j *judgement) visibleCauses() []Cause {
	a := j.attempt
	if !a.has(eval.FaultSignature) && !a.params.Keyless {
		return nil
	}
	var causes []Cause
	if !j.signatureIsDoubted() {
		causes = j.shapeCauses(a)
		causes = append(causes, j.keyCauses(causes)...)
	}
	if len(j.Doubts) == 0 {
		causes = append(causes, j.bodyCauses()...)
	}
	return causes
}

func (j *judgement) signatureIsDoubted() bool {
	claim, _ := j.signatureClaim(j.attempt)
	field, _, _ := strings.Cut(claim.Field, " ")
	output, _ := j.output(field)
	return slices.ContainsFunc(j.pasted.Doubts, func(d paste.Doubt) bool {
		return strings.EqualFold(d.Name, field) || d.Part == paste.URL && output.InQuery || d.Part == paste.Body && output.InBody
	})
}

func (j *judgement) keyCauses(others []Cause) []Cause {
	var causes []Cause
	if len(j.lacking) > 0 {
		return nil
	}
	for _, warning := range j.attempt.verified.KeyWarnings {
		if j.unchecked {
			j.Warnings = append(j.Warnings, sentence(warning))
		} else {
			causes = append(causes, Cause{Key, sentence(warning)})
		}
	}
	if j.search != nil && j.search.strangersKey != "" && len(others) == 0 {
		causes = append(causes, Cause{Key, j.search.strangersKey})
	}
	return causes
}

// bodyCauses finds a body that no sender can have meant.
func (j *judgement) bodyCauses() []Cause {
	body := strings.TrimSpace(j.Request.Body.Reveal())
	switch {
	case slices.Contains([]string{"[object Object]", "undefined", "Array", "System.Byte[]"}, body):
		return []Cause{{Body, fmt.Sprintf("The body is the text %s, so an object was turned into a string. %s", body, signWhatIsSent)}}
	case strings.Contains(body, "\ufffd") && !j.unchecked:
		const replaced = "The body holds U+FFFD, which takes the place of bytes that could not be decoded, " +
			"as when a letter is split between two chunks. " +
			"Join the chunks as bytes, and decode them once."
		return []Cause{{Charset, replaced}}
	case body == "" && !j.unchecked && slices.Contains([]string{"POST", "PUT", "PATCH"}, j.Request.Method):
		j.Notes = append(j.Notes, "This "+j.Request.Method+" has no body. If one was signed, the client dropped it, or something read it first.")
	}
	return nil
}

// shape is how some bytes are written.
type shape struct {
	encoding string
	bytes    int
}

func consistsOf(text, alphabet string) bool { return text != "" && strings.Trim(text, alphabet) == "" }

func shapeOf(text string) shape {
	const lower, upper = "0123456789abcdef", "0123456789ABCDEF"
	switch {
	case consistsOf(text, lower) && len(text)%2 == 0:
		return shape{"lower-case hex", len(text) / 2}
	case consistsOf(text, upper) && len(text)%2 == 0:
		return shape{"upper-case hex", len(text) / 2}
	case strings.Contains(strings.ToUpper(text), "%3D"):
		return shape{encoding: "URL-encoded Base64"}
	}
	encoding := "Base64"
	if strings.ContainsAny(text, "-_") {
		encoding = "Base64url"
	}
	data, err := base64.RawStdEncoding.DecodeString(strings.NewReplacer("-", "+", "_", "/").Replace(strings.TrimRight(text, "=")))
	switch {
	case err != nil || consistsOf(text, lower):
		return shape{}
	case consistsOf(string(data), lower) || consistsOf(string(data), upper):
		return shape{"Base64 of the hex text", len(data) / 2}
	}
	return shape{encoding, len(data)}
}

const emptySignature = "The signature is empty. Check that it is computed before the message is put together."

// shapeCauses compares the length and the alphabet of the signature with those
// that any secret would give.
func (q *inquiry) shapeCauses(a *attempt) []Cause {
	claim, found := q.signatureClaim(a)
	if !found || claim.Expr != syntax.Expr(syntax.StepRef(syntax.SignatureStep)) {
		return nil
	}
	if len(claim.Values) == 1 && taint.Len(claim.Values[0]) == 0 {
		return []Cause{{Output, emptySignature}}
	}
	if key := a.reading.Signature; key != nil {
		if len(key.Values) > 0 {
			return nil
		}
		return []Cause{{Output, fmt.Sprintf("The signature is not in the encoding that %s expects, or it is cut short.", q.vendor)}}
	}
	sample := a.reading.Value(claim.Expr)
	expected := shapeOf(sample.Reveal())
	if hasHole(sample) || expected.bytes == 0 {
		return nil
	}
	expected.encoding = q.base64Kind(expected.encoding)
	var cause Cause
	for _, value := range claim.Values {
		cause = q.compareShapes(value.Reveal(), expected, taint.Len(sample))
		if cause.Kind == "" {
			return nil
		}
	}
	return []Cause{cause}
}

// base64Kind asks the scheme, since a sample may have none of the telling characters.
func (q *inquiry) base64Kind(seen string) string {
	if seen != "Base64" && seen != "Base64url" {
		return seen
	}
	last, _ := q.def.Step(syntax.SignatureStep).Value.(*syntax.Call)
	switch {
	case last != nil && last.Func.Name == "base64":
		return "Base64"
	case last != nil && strings.HasPrefix(last.Func.Name, "base64url"):
		return "Base64url"
	}
	return "some Base64"
}

func (q *inquiry) compareShapes(text string, expected shape, length int) Cause {
	sent := shapeOf(text)
	eitherBase64 := sent.encoding == "Base64" && !strings.ContainsAny(text, "+/") || expected.encoding == "some Base64"
	wantsBase64 := strings.Contains(expected.encoding, "Base64") && !strings.HasSuffix(expected.encoding, "text")
	if eitherBase64 && wantsBase64 && strings.HasPrefix(sent.encoding, "Base64") {
		sent.encoding = expected.encoding
	}
	wanted := strings.TrimPrefix(expected.encoding, "some ")
	hash, isHash := map[int]string{16: "MD5", 20: "SHA-1", 32: "SHA-256", 48: "SHA-384", 64: "SHA-512"}[sent.bytes]
	switch {
	case sent == expected && len(text) == length:
		return Cause{}
	case sent.encoding != expected.encoding && sent.encoding != "" && (isHash || sent.bytes == 0):
		return Cause{Output, fmt.Sprintf("The signature is written as %s; %s expects %s. Change how its bytes are encoded.",
			sent.encoding, q.vendor, wanted)}
	case sent.bytes != expected.bytes && isHash:
		const wrongHash = "The signature has %d bytes, as %s gives; %s expects %d. Change the algorithm."
		return Cause{Layout, fmt.Sprintf(wrongHash, sent.bytes, hash, q.vendor, expected.bytes)}
	}
	const misshapen = "The signature has %d characters, and is not the %d characters of %s that %s expects. " +
		"Check that nothing cuts, pads or escapes it."
	return Cause{Output, fmt.Sprintf(misshapen, len(text), length, wanted, q.vendor)}
}

const rightKey = "another key: the signature was made with this one"

// ruledOut lists only what was checked without the secret. Anything else may be
// wrong too, and hidden by a secret that differs.
func (j *judgement) ruledOut() []string {
	a := j.attempt
	has := func(kinds ...Kind) bool {
		return slices.ContainsFunc(j.Causes, func(c Cause) bool { return slices.Contains(kinds, c.Kind) })
	}
	var list []string
	if !a.has(eval.FaultMissing) && !a.has(eval.FaultMalformed) && !a.has(eval.FaultUnsigned) && !has(Header) {
		list = append(list, "a field that is missing or malformed")
	}
	if a.has(eval.FaultSignature) && !j.signatureIsDoubted() && !has(Output, Layout) && a.reading.Signature == nil {
		list = append(list, "a signature of the wrong length or alphabet")
	}
	if !a.verified.Time.IsZero() && !a.has(eval.FaultTime) && !has(Time) && j.tolerance() > 0 {
		list = append(list, "a clock that is off")
	}
	for _, claim := range a.reading.Claims {
		coversBody := j.def.MadeFrom(claim.Expr, syntax.Body) && !j.def.CarriesSignature(claim.Expr)
		line := claim.Field + " not fitting what was sent"
		if coversBody && claim.Fault == "" && !a.has(eval.FaultContent) && !slices.Contains(list, line) {
			list = append(list, line)
		}
	}
	if j.search != nil && j.search.rightKey {
		list = append(list, rightKey)
	}
	return list
}

// tried names the kinds of mistake that could have changed this signature.
func tried(s *search) []string {
	var list []string
	for _, kind := range []struct {
		Kind
		examples string
	}{
		{Body, "reformatted, empty, or with another ending"},
		{Layout, "parts left out or swapped, other separators, cases and hashes"},
		{Query, "left out, reordered or encoded differently"},
		{Time, "another unit, or the clock read twice"},
		{Path, "segments, slashes, or the whole URL"},
		{Key, "decoded or not, stray whitespace, or another credential in its place"},
		{LineEndings, "CRLF, LF or a literal backslash-n"},
		{Charset, "other encodings, or a byte-order mark"},
		{Output, "other forms of hex and Base64"},
	} {
		if slices.ContainsFunc(s.trials, func(t *trial) bool { return t.kind == kind.Kind && !t.latent }) {
			list = append(list, string(kind.Kind)+": "+kind.examples)
		}
	}
	if !s.cutPairs && !s.cutSingles {
		list = append(list, "any two of these together")
	}
	return list
}
