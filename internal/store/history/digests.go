package history

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"hash"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
)

const (
	// digestNames end the name of a header or member that holds a digest.
	digestNames = "digest signature sig sign hash checksum hmac mac md sha etag seal"
	// maxDigest is the length of an 8192-bit signature in hex.
	maxDigest = 2048
)

// digestShape matches 128 bits or more in hex or Base64.
var digestShape = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[\w+/-]{22,}={0,2}`) })

// digests replaces an exchange's digests and signatures with fingerprints. With
// the rest of a message at hand, any of them would confirm a guess at what was
// masked, and a card number has few enough digits to try them all. A nil
// *digests replaces nothing.
type digests struct {
	key   key
	known *redact.Redactor
}

// digestsOf returns nil if nothing that could be guessed was masked, so that the
// signature of an ordinary request stays as it was sent.
func digestsOf(e *exchange.Exchange, redactor *redact.Redactor, k key) *digests {
	sent := e.Request.Request
	body := sent.Body.Reveal()
	var values []string
	if taint.HasSecret(sent.Body) || losesBytes(redactor, body) || len(e.Request.Disguises()) > 0 ||
		hidesGuessable(redactor, sent.URL) || hidesGuessable(redactor, e.Request.Trace.Canonical()) {
		values = append(hashesOf(body), signingDigests(e.Request)...)
	}
	if e.Response != nil && losesBytes(redactor, e.Text) {
		values = append(values, answerDigests(e)...)
	}
	if len(values) == 0 {
		return nil
	}
	return &digests{key: k, known: redact.New(values[:min(len(values), maxItems)]...)}
}

// losesBytes reports whether an entry keeps less than all of a body.
func losesBytes(redactor *redact.Redactor, body string) bool {
	return len(body) > maxBody || isBinary(body) || len(redactor.Ranges(body)) > 0
}

// hidesGuessable reports whether text loses anything but long random keys.
func hidesGuessable(redactor *redact.Redactor, text taint.Text) bool {
	for span := range taint.All(redactor.Text(text)) {
		if span.Secret && span.Reveal() != "" && !detect.LooksRandom(span.Reveal()) {
			return true
		}
	}
	return false
}

// hashesOf returns the usual hashes of a body, which may turn up under any name.
func hashesOf(body string) []string {
	if body == "" || len(body) > mostMasked {
		return nil // of a longer one, too little is kept to complete by guessing
	}
	var hashes []string
	for _, h := range []hash.Hash{md5.New(), sha1.New(), sha256.New(), sha512.New384(), sha512.New()} {
		_, _ = io.WriteString(h, body)
		hashes = append(hashes, hex.EncodeToString(h.Sum(nil)))
	}
	return hashes
}

// signingDigests returns the digests that the scheme made, and those that were typed.
func signingDigests(signed *exchange.Signed) []string {
	var values []string
	for _, step := range signed.Trace {
		if step.Name == syntax.SignatureStep {
			values = append(values, step.Value.Reveal())
		} else if taint.Len(step.Value) <= maxDigest {
			values = append(values, namedDigests(step.Name, step.Value.Reveal())...)
		}
		for _, part := range step.Parts {
			if taint.Len(part.Value) <= maxDigest && isHashed(part.Expression) {
				values = append(values, digestShape().FindAllString(part.Value.Reveal(), -1)...)
			}
		}
	}
	for _, h := range signed.Request.Headers {
		values = append(values, namedDigests(h.Name, h.Value.Reveal())...)
	}
	values = append(values, digestsIn(signed.Request.URL.Reveal())...)
	return append(values, digestsIn(taint.Slice(signed.Request.Body, 0, maxBody).Reveal())...)
}

// answerDigests returns the digests of a response, but for its echoes of the request's.
func answerDigests(e *exchange.Exchange) []string {
	values := append(hashesOf(e.Content), digestsIn(e.Text)...)
	for _, h := range e.Response.Headers {
		values = append(values, namedDigests(h.Name, h.Value)...)
	}
	return slices.DeleteFunc(values, func(value string) bool {
		return slices.ContainsFunc(e.Request.Added, func(h eval.Header) bool {
			return strings.Contains(h.Value.Reveal(), value)
		})
	})
}

func isHashed(expression string) bool {
	return detect.HasWord(detect.Words(expression), "md sha hmac")
}

// digestsIn returns the digests among the members of a body or a query.
func digestsIn(text string) []string {
	var values []string
	text = text[:min(len(text), maxBody)]
	for pair := range detect.Pairs(text) {
		if size := pair.End - pair.Start; size >= base64.RawStdEncoding.EncodedLen(md5.Size) && size <= maxDigest {
			values = append(values, namedDigests(pair.Name, text[pair.Start:pair.End])...)
		}
	}
	return values
}

func namedDigests(name, value string) []string {
	words := detect.Words(name)
	if len(words) == 0 || !detect.HasWord(words[len(words)-1:], digestNames) && !strings.EqualFold(name, "ETag") {
		return nil
	}
	var values []string
	value = strings.NewReplacer("%2B", "+", "%2F", "/", "%3D", "=", `\/`, "/").Replace(value)
	for _, run := range digestShape().FindAllString(value, -1) {
		if detect.LooksRandom(run) {
			values = append(values, run)
		}
	}
	return values
}

func (d *digests) replace(text string) string {
	if d == nil {
		return text
	}
	var b strings.Builder
	done := 0
	for _, hit := range d.known.Ranges(text) {
		b.WriteString(text[done:max(done, hit[0])])
		b.WriteString(d.key.fingerprint(text[hit[0]:hit[1]]))
		done = len(text) - len(strings.TrimLeft(text[hit[1]:], "="))
	}
	return b.String() + text[done:]
}

// comparableTo returns the entry as it would be recorded beside another, so that
// a diff shows what changed in the exchange and not in what was masked. Older
// entries may hold credentials, and any may hold a digest that the other has
// only the fingerprint of.
func (e Entry) comparableTo(other Entry) Entry {
	var found redact.Findings
	var theirs strings.Builder
	e.rewritten(func(text string) string {
		found.AddText(text)
		return text
	})
	other.rewritten(func(text string) string {
		theirs.WriteString(text)
		return text
	})
	keyed := strings.Contains(theirs.String(), "‹keyed ")
	redactor := redact.New().WithCredentials(found)
	e = e.rewritten(func(text string) string {
		if keyed {
			text = digestShape().ReplaceAllStringFunc(text, func(run string) string {
				if fingerprint := other.key.fingerprint(run); strings.Contains(theirs.String(), fingerprint) {
					return fingerprint
				}
				return run
			})
		}
		return redactor.Mask(text)
	})
	for _, headers := range [][]Header{e.Request.Headers, e.Response.Headers} {
		for i, h := range headers {
			if isNeverKept(h) {
				headers[i].Value = taint.Mask
			}
		}
	}
	return e
}

// rewritten returns a copy of the entry with each of the exchange's texts changed.
func (e Entry) rewritten(change func(string) string) Entry {
	e.URL = change(e.URL)
	e.Canonical = change(e.Canonical)
	for _, m := range []*Message{&e.Request, &e.Response} {
		m.Body = change(m.Body)
		headers := make([]Header, len(m.Headers))
		for i, h := range m.Headers {
			headers[i] = Header{Name: h.Name, Value: change(h.Value)}
		}
		m.Headers = headers
	}
	return e
}
