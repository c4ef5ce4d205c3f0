package redact

import (
	"slices"
	"strings"

	"sigpost/internal/secret/detect"
)

const (
	// maxFollowed bounds the credentials of one exchange whose echoes are looked
	// for. The rest are still masked where they stand under their names.
	maxFollowed  = 64
	minSignature = 16
)

// Findings is what an exchange says about text that nobody declared secret.
type Findings struct {
	// Credentials are masked wherever they are echoed.
	Credentials []string
	// Signatures are shown, even under a name such as Authorization. Add them first.
	Signatures []string
}

// AddSignature notes a signature, or a header's value that carries one.
func (f *Findings) AddSignature(value string) {
	if len(value) >= minSignature {
		f.Signatures = append(f.Signatures, value)
	}
}

// AddVariable notes a variable's value, however short, if it is a credential.
func (f *Findings) AddVariable(name, value string) {
	for _, hit := range detect.InField(detect.Variable, name, value) {
		if hit[1]-hit[0] == len(value) {
			f.add(value)
		}
		f.follow(value[hit[0]:hit[1]])
	}
}

// AddHeader notes the credentials in a header.
func (f *Findings) AddHeader(name, value string) {
	for _, hit := range detect.InField(detect.Header, name, value) {
		f.follow(value[hit[0]:hit[1]])
	}
	f.AddText(value)
}

// AddText notes the credentials in a URL, a body or a whole message.
func (f *Findings) AddText(text string) { f.addRanges(text, detect.Find(text)) }

func (f *Findings) addRanges(text string, ranges [][2]int) {
	for _, hit := range ranges {
		if len(f.Credentials) >= maxFollowed {
			return
		}
		f.follow(text[hit[0]:hit[1]])
	}
}

func (f *Findings) follow(credential string) {
	if isSignature(credential, f.Signatures) {
		return
	}
	for _, value := range detect.Traces(credential) {
		f.add(value)
	}
}

func (f *Findings) add(credential string) {
	if len(f.Credentials) < maxFollowed && !slices.Contains(f.Credentials, credential) {
		f.Credentials = append(f.Credentials, credential)
	}
}

// isSignature reports whether text holds a known signature, or is a piece of the
// header that does.
func isSignature(text string, signatures []string) bool {
	return len(text) >= minSignature && slices.ContainsFunc(signatures, func(signature string) bool {
		return strings.Contains(text, signature) || strings.Contains(signature, text)
	})
}

// WithCredentials returns a Redactor that also masks whatever looks like a
// credential, with its echoes in the same text and those of the findings.
func (r *Redactor) WithCredentials(findings Findings) *Redactor {
	next := *r.With(findings.Credentials...)
	next.credentials = true
	next.signatures = slices.Concat(next.signatures, findings.Signatures)
	return &next
}

// NamesCredential reports whether a value that the user keeps under this name is
// for no audience: a credential, or a card's security code.
func NamesCredential(name, value string) bool {
	return IsCodeField(name) || detect.IsCredential(detect.Variable, name, value)
}

// SelectsCredential reports whether a value is a credential, given the JSONPath,
// XPath or header name that selected it.
func SelectsCredential(path, value string) bool {
	return detect.IsCredential(detect.Member, lastName(path), strings.Trim(value, "\" \n"))
}

func lastName(path string) string {
	path = strings.TrimSuffix(strings.TrimSpace(path), "/text()")
	path = strings.TrimRight(path, `'"[]()*0123456789`)
	return path[strings.LastIndexAny(path, `./['"@:`)+1:]
}

// findCredentials returns the credentials in text, and their echoes there.
func (r *Redactor) findCredentials(text string) [][2]int {
	found := slices.DeleteFunc(detect.Find(text), func(hit [2]int) bool {
		return isSignature(text[hit[0]:hit[1]], r.signatures)
	})
	var here Findings
	here.addRanges(text, found)
	var needles []needle
	for _, credential := range here.Credentials {
		if !slices.Contains(r.secrets, credential) {
			needles = append(needles, newNeedle(credential))
		}
	}
	return append(found, findNeedles(text, needles)...)
}
