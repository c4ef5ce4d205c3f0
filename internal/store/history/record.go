package history

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"sigpost/internal/exchange"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/pretty"
)

// Limits on what an entry keeps.
const (
	maxBody  = 256 << 10
	maxValue = 4 << 10
	maxItems = 200 // headers of a message, or checks
	// minCookie is the length from which a cookie is taken for a credential
	// elsewhere too, and not for a word such as "true".
	minCookie = 8
)

// record masks first and shortens afterwards, so that no half of a secret is kept.
func record(e *exchange.Exchange) Entry {
	sent := e.Request.Request
	var requestHeaders, responseHeaders []Header
	secrets := e.SecretValues()
	for _, h := range sent.Headers {
		requestHeaders = append(requestHeaders, Header{h.Name, h.Value.String()})
		secrets = append(secrets, credentialsIn(h.Name, h.Value.Reveal())...)
	}
	if e.Response != nil {
		for _, h := range e.Response.Headers {
			responseHeaders = append(responseHeaders, Header(h))
			secrets = append(secrets, credentialsIn(h.Name, h.Value)...)
		}
	}
	redactor := redact.New(secrets...).WithCards()
	entry := Entry{
		Time: e.Started.UTC(), Environment: e.Request.Resolved.Environment,
		Method: clip(redactor.Mask(sent.Method), maxValue), URL: clip(redactor.Mask(sent.URL.String()), 4*maxValue),
	}
	body := sent.Body.Reveal()
	entry.Request = message(redactor, requestHeaders, sent.Body.String(), len(body), isEncoded(requestHeaders) || isBinary(body))
	if canonical := e.Request.Trace.Canonical(); entry.Request.Binary && taint.Len(canonical) >= len(body) {
		entry.Canonical = "(not kept, since it may hold the binary body)"
	} else {
		entry.Canonical = clip(redactor.Mask(canonical.String()), maxBody)
	}
	entry.recordAnswer(e, responseHeaders, redactor.WithCodesIn(e.Request.Raw().Reveal()))
	return entry
}

func (entry *Entry) recordAnswer(e *exchange.Exchange, headers []Header, redactor *redact.Redactor) {
	text := e.Text
	if e.Err != nil {
		entry.Error = clip(redactor.Mask(e.Err.Error()), maxValue)
		// The body may have broken off inside a secret.
		text = strings.TrimRightFunc(text, func(r rune) bool { return !strings.ContainsRune("\"<>&,\n", r) })
	}
	if e.Response == nil {
		return
	}
	entry.Status, entry.Duration = e.Response.Status, e.Response.Timing.Total
	stillEncoded := isEncoded(headers) && e.Content == e.Response.Body
	entry.Response = message(redactor, headers, text, len(e.Content), stillEncoded || isBinary(text))
	for _, c := range e.Checks[:min(len(e.Checks), maxItems)] {
		if c = c.Masked(redactor); isBinary(c.Got) {
			c.Got = "binary data"
		}
		entry.Checks = append(entry.Checks, Check{clip(c.Description, maxValue), c.Passed, clip(c.Wanted, maxValue), clip(c.Got, maxValue)})
	}
}

func message(redactor *redact.Redactor, headers []Header, body string, size int, binary bool) Message {
	m := Message{Size: size, Binary: binary && size > 0}
	for _, h := range headers[:min(len(headers), maxItems)] {
		if isCredential(h.Name) {
			h.Value = taint.Mask
		}
		m.Headers = append(m.Headers, Header{clip(redactor.Mask(h.Name), maxValue), clip(redactor.MaskNamed(h.Name, h.Value), maxValue)})
	}
	if binary {
		return m
	}
	// Far more is masked than is kept, so that no secret in the kept part is cut in two.
	const mostMasked = 8 * maxBody
	m.Cut = len(body) > mostMasked
	if body = redactor.Mask(body[:min(len(body), mostMasked)]); len(body) > maxBody && !m.Cut {
		body = indented(body) // once it is cut, it cannot be
		m.Cut = len(body) > maxBody
	}
	m.Body = clip(body, maxBody)
	return m
}

// isCredential reports whether a header's value is never kept, secret or not.
func isCredential(name string) bool {
	name = strings.ToLower(name)
	return slices.ContainsFunc([]string{"authorization", "cookie", "api-key", "apikey", "secret", "password", "auth-token", "access-token"},
		func(suffix string) bool { return strings.HasSuffix(name, suffix) })
}

// credentialsIn returns the parts of a header that must be masked where a
// canonical string or a body repeats them.
func credentialsIn(name, value string) (credentials []string) {
	if !isCredential(name) {
		return nil
	}
	if !strings.HasSuffix(strings.ToLower(name), "cookie") {
		_, afterScheme, _ := strings.Cut(value, " ")
		return []string{value, afterScheme}
	}
	for pair := range strings.SplitSeq(value, ";") {
		if _, cookie, _ := strings.Cut(pair, "="); len(cookie) >= minCookie {
			credentials = append(credentials, strings.Trim(cookie, `" `))
		}
		if strings.EqualFold(name, "Set-Cookie") {
			break // the rest are attributes
		}
	}
	return append(credentials, value)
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
