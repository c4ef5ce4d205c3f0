package redact

import (
	"strings"

	"sigpost/internal/secret/taint"
)

// How far before a value its field's name is looked for.
const (
	maxLookBack  = 256
	maxFieldName = 40
)

// IsCodeField reports whether a variable, column, JSONPath or XPath is named for
// a card's security code. A bare value under such a name gives Mask no clue.
func IsCodeField(name string) bool {
	name = strings.TrimSuffix(strings.TrimSpace(name), "/text()")
	return endsInCodeName(strings.TrimRight(name, `'"])`))
}

// MaskNamed is Mask for the value of a named field, such as a header or what a
// JSONPath selected.
func (r *Redactor) MaskNamed(name, value string) string {
	if r != nil && r.credentials && SelectsCredential(name, value) && !isSignature(value, r.signatures) {
		return taint.Mask
	}
	value = r.Mask(value)
	if r == nil || !r.cards || !IsCodeField(name) {
		return value
	}
	var b strings.Builder
	for start := 0; start < len(value); {
		end := max(digitsEnd(value, start), start+1)
		if looksLikeCode(value[start:end]) {
			b.WriteString(taint.Mask)
		} else {
			b.WriteString(value[start:end])
		}
		start = end
	}
	return b.String()
}

// WithCodesIn returns a Redactor that also masks the security codes of a request
// wherever its response repeats them, even under no name.
func (r *Redactor) WithCodesIn(request string) *Redactor {
	const maxHits = 200 // in a large batch, every short number would be a code
	for i, hit := range New().WithCards().Ranges(request) {
		if found := request[hit[0]:hit[1]]; i < maxHits && looksLikeCode(found) {
			r = r.With(found)
		}
	}
	return r
}

func looksLikeCode(text string) bool {
	return (len(text) == 3 || len(text) == 4) && digitsEnd(text, 0) == len(text)
}

func endsInCodeName(text string) bool {
	var buffer [maxFieldName]byte
	at := len(buffer)
	for i := len(text) - 1; i >= 0 && at > 0; i-- {
		if c := text[i]; isAlnum(c) {
			at--
			buffer[at] = c | 0x20
		} else if c != '_' && c != '-' && c != ' ' {
			break
		}
	}
	name := string(buffer[at:])
	for _, suffix := range [...]string{"value", "number", "num", "no", "code", "2"} {
		name = strings.TrimSuffix(name, suffix)
	}
	for _, stem := range [...]string{"cvv", "cvc", "csc", "cvn", "cvd", "cav", "cardcid", "cardverification", "cardvalidation"} {
		if strings.HasSuffix(name, stem) {
			return true
		}
	}
	for _, whole := range [...]string{"securitycode", "securitycodevalue", "seccode", "cardcode", "cv2", "cvnumber", "verificationvalue", "verificationcode"} {
		if strings.HasSuffix(string(buffer[at:]), whole) {
			return true
		}
	}
	return name == "cid"
}

// followsCodeField reports whether a value after this text is a security code.
func followsCodeField(before string) bool {
	before = before[max(0, len(before)-maxLookBack):]
	name := trimPunctuation(strings.TrimSuffix(before, "<![CDATA["))
	if len(name) == len(before) {
		// Where white space was removed, nothing parts a name from its value.
		return !isHex(byteAt(name, len(name)-2)) && endsInCodeName(name)
	}
	if endsInCodeName(name) {
		return true
	}
	// As in {"name": "cvv", "value": "123"}.
	if cut := len(name) - len("value"); cut > 0 && strings.EqualFold(name[cut:], "value") {
		return endsInCodeName(trimPunctuation(strings.TrimRight(name[:cut], "\"', \t\r\n")))
	}
	// As in <cvv type="string">123.
	if open := strings.LastIndexByte(name, '<'); open >= 0 && strings.Contains(before[len(name):], ">") {
		tag := name[open+1:]
		end := strings.IndexAny(tag, " \t\r\n")
		return end > 0 && !strings.Contains(tag, ">") && endsInCodeName(tag[:end])
	}
	return false
}

// trimPunctuation removes what stands between a field's name and its value.
func trimPunctuation(text string) string {
	return strings.TrimRight(text, "\"'=:>[] \t\r\n")
}
