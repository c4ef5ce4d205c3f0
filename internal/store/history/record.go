package history

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/pretty"
)

// Limits on what an entry keeps.
const (
	maxBody  = 256 << 10
	maxValue = 4 << 10
	maxItems = 200 // headers of a message, or checks
	// mostMasked is far more than is kept, so that no secret in the kept part is cut in two.
	mostMasked = 8 * maxBody
)

// recorder masks first and shortens afterwards, so that no half of a secret is kept.
type recorder struct {
	redactor *redact.Redactor
	digests  *digests
}

func (r recorder) mask(text string) string { return r.redactor.Mask(r.digests.replace(text)) }

func record(e *exchange.Exchange, k key) Entry {
	redactor := redact.New(e.SecretValues()...).WithCards().WithCredentials(e.Findings())
	r := recorder{redactor: redactor, digests: digestsOf(e, redactor, k)}
	sent := e.Request.Request
	entry := Entry{
		Time:        e.Started.UTC(),
		Environment: e.Request.Resolved.Environment,
		Production:  e.Request.Production,
		Method:      clip(r.mask(sent.Method), maxValue),
		URL:         clip(r.mask(sent.URL.String()), 4*maxValue),
		key:         k,
	}
	var headers []Header
	for _, h := range sent.Headers {
		headers = append(headers, Header{h.Name, h.Value.String()})
	}
	kept := keptBody(e.Request)
	body := kept.Reveal()
	entry.Request = r.message(headers, kept.String(), taint.Len(sent.Body), isEncoded(headers) || isBinary(body))
	canonical := e.Request.Trace.Canonical()
	switch {
	case entry.Request.Binary && taint.Len(canonical) >= len(body):
		entry.Canonical = "(not kept, since it may hold the binary body)"
	case e.Request.Encrypted && strings.Contains(canonical.Reveal(), sent.Body.Reveal()):
		entry.Canonical = clip(r.mask(strings.Replace(canonical.String(), sent.Body.String(), "(the encrypted body)", 1)), maxBody)
	default:
		entry.Canonical = clip(r.mask(canonical.String()), maxBody)
	}
	r.redactor = redactor.WithCodesIn(e.Request.Raw().Reveal() + "\n" + body)
	r.answer(&entry, e)
	return entry
}

// keptBody is the plain body in place of one that is encrypted or wrapped, in which
// nothing could be masked.
func keptBody(signed *exchange.Signed) taint.Text {
	wrapped := slices.ContainsFunc(signed.Trace, func(step eval.Step) bool { return step.Shaping })
	if wrapped {
		return signed.PlainBody
	}
	return signed.Request.Body
}

func (r recorder) answer(entry *Entry, e *exchange.Exchange) {
	text := e.Text
	if e.Err != nil {
		entry.Error = clip(r.mask(e.Err.Error()), maxValue)
		// The body may have broken off inside a secret.
		text = strings.TrimRightFunc(text, func(r rune) bool { return !strings.ContainsRune("\"<>&,\n", r) })
	}
	if e.Response == nil {
		return
	}
	entry.Status = e.Response.Status
	entry.Duration = e.Response.Timing.Total
	var headers []Header
	for _, h := range e.Response.Headers {
		headers = append(headers, Header(h))
	}
	stillEncoded := isEncoded(headers) && e.Content == e.Response.Body && e.Opened == ""
	entry.Response = r.message(headers, text, len(e.Content), stillEncoded || isBinary(text))
	for _, c := range e.Checks[:min(len(e.Checks), maxItems)] {
		c = c.Masked(r.redactor)
		if isBinary(c.Got) {
			c.Got = "binary data"
		}
		entry.Checks = append(entry.Checks, Check{
			Description: clip(r.digests.replace(c.Description), maxValue),
			Passed:      c.Passed,
			Wanted:      clip(r.digests.replace(c.Wanted), maxValue),
			Got:         clip(r.digests.replace(c.Got), maxValue),
		})
	}
}

func (r recorder) message(headers []Header, body string, size int, binary bool) Message {
	m := Message{Size: size, Binary: binary && size > 0}
	for _, h := range headers[:min(len(headers), maxItems)] {
		value := taint.Mask
		if !isNeverKept(h) {
			value = r.redactor.MaskNamed(h.Name, r.digests.replace(h.Value))
		}
		m.Headers = append(m.Headers, Header{clip(r.redactor.Mask(h.Name), maxValue), clip(value, maxValue)})
	}
	if binary {
		return m
	}
	m.Cut = len(body) > mostMasked
	body = r.mask(body[:min(len(body), mostMasked)])
	if len(body) > maxBody && !m.Cut {
		body = indented(body) // once it is cut, it cannot be
		m.Cut = len(body) > maxBody
	}
	m.Body = clip(body, maxBody)
	return m
}

// isNeverKept reports whether all of a header's value is masked. Even a signature
// in Authorization is, since it may be a token that can be used again.
func isNeverKept(h Header) bool {
	words := detect.Words(h.Name)
	return detect.HasWord(words, "authorization cookie") || detect.IsCredential(detect.Header, h.Name, h.Value)
}

func isEncoded(headers []Header) bool {
	return slices.ContainsFunc(headers, func(h Header) bool {
		return strings.EqualFold(h.Name, "Content-Encoding") && h.Value != "" && !strings.EqualFold(h.Value, "identity")
	})
}

// isBinary looks for a NUL all through, as a multipart body starts with text.
func isBinary(body string) bool {
	return strings.Contains(body, "\x00") || pretty.Detect("", body) == pretty.Binary
}

// clip shortens text, and spells out the bytes that JSON could not hold.
func clip(text string, limit int) string {
	if len(text) <= limit && utf8.ValidString(text) {
		return text
	}
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case b.Len()+size > limit:
			return b.String() + "…"
		case r == unicode.ReplacementChar && size == 1:
			fmt.Fprintf(&b, `\x%02x`, text[0])
		default:
			b.WriteString(text[:size])
		}
		text = text[size:]
	}
	return b.String()
}
