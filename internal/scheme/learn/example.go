package learn

import (
	"cmp"
	"encoding/base64"
	"encoding/hex"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/scheme/document"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// Place is a header, a parameter or a member of the body.
type Place struct {
	In   schemefile.Place
	Name string
}

func (p Place) String() string {
	switch p.In {
	case schemefile.InHeaders:
		return "the header " + p.Name
	case schemefile.InQuery:
		return "the parameter " + p.Name
	}
	return "the member " + p.Name
}

func (p Place) is(other Place) bool {
	if p.In == schemefile.InHeaders {
		return other.In == p.In && strings.EqualFold(p.Name, other.Name)
	}
	return p == other
}

// field is a place and its value, decoded.
type field struct {
	Place
	value string
}

// signature is something in a request that may be its signature.
type signature struct {
	Place
	// text is how it is written, and bytes what that stands for.
	text, bytes string
	rank        int
}

// example is one reading of a signed request, with what was found in it.
type example struct {
	index int
	// Observation's request is whole, less a likely signature in its query or body.
	*explain.Observation
	whole      explain.Request
	fields     []field
	signatures []signature
	// clocks are the formats in which it has the time.
	clocks []syntax.Clock
	// ids names its variables other than the secret.
	ids []string

	// These are set once it is solved.
	canonical string
	seal      seal
	signature signature
}

var patterns = sync.OnceValue(func() (p struct{ encoded, hex, inner, pair, word, uuid *regexp.Regexp }) {
	p.encoded = regexp.MustCompile(`[A-Za-z0-9+/_-]{22,}={0,2}`)
	p.hex = regexp.MustCompile(`[0-9A-Fa-f]{32,}`)
	p.inner = regexp.MustCompile(`[A-Za-z0-9+/_-]{12,}={0,2}`)
	p.pair = regexp.MustCompile(`([A-Za-z][\w-]*)"?\s*(?:=\s*"?|:\s*")([^\s",;&}]+)`)
	p.word = regexp.MustCompile(`[^\s",;:=&|]+`)
	p.uuid = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)
	return p
})

// isOrdinary reports whether a header is one that any client sends.
func isOrdinary(name string) bool {
	const names = "host user-agent connection content-length content-type cookie cache-control origin referer pragma " +
		"postman-token transfer-encoding expect via te traceparent"
	name = strings.ToLower(name)
	return slices.Contains(strings.Fields(names), name) || slices.ContainsFunc([]string{"accept", "sec-", "x-forwarded-"}, func(prefix string) bool {
		return strings.HasPrefix(name, prefix)
	})
}

func fieldsOf(r explain.Request) []field {
	const mostMembers = 200
	var fields []field
	for _, h := range r.Headers {
		if !isOrdinary(h.Name) {
			fields = append(fields, field{Place{schemefile.InHeaders, h.Name}, strings.TrimSpace(h.Value)})
		}
	}
	_, query, _ := strings.Cut(r.URL, "?")
	for _, p := range weburl.Params(taint.Plain(query)) {
		fields = append(fields, field{Place{schemefile.InQuery, weburl.Unescape(p.Name.Reveal())}, weburl.Unescape(p.Value.Reveal())})
	}
	body, err := document.Parse(taint.Plain(r.Body))
	if err != nil {
		return fields
	}
	var walk func(node *document.Node, prefix string)
	walk = func(node *document.Node, prefix string) {
		for _, member := range node.Members() {
			if !member.Nested() && len(fields) < mostMembers {
				fields = append(fields, field{Place{schemefile.InBody, prefix + member.Name}, body.Value(member).Reveal()})
			}
			walk(member, prefix+member.Name+".")
		}
	}
	walk(body.Root, "")
	return fields
}

func (l *learner) inspect(index int, request explain.Request) *example {
	e := &example{
		index:       index,
		Observation: &explain.Observation{Shape: index, Request: request, Variables: map[string]string{}},
		whole:       request,
		fields:      fieldsOf(request),
	}
	for _, name := range slices.Sorted(maps.Keys(l.Variables)) {
		if value := l.Variables[name]; value != "" && name != SecretName {
			e.addID(name, value)
		}
	}
	e.Variables[SecretName] = l.Secret
	e.findSignatures()
	if len(e.signatures) > 0 {
		e.Request = Without(request, e.signatures[0].Place)
		e.findTime()
		e.findIDs()
	}
	return e
}

// Without returns a request less a header, a parameter or a member.
func Without(r explain.Request, p Place) explain.Request {
	switch p.In {
	case schemefile.InHeaders:
		r.Headers = slices.DeleteFunc(slices.Clone(r.Headers), func(h explain.Header) bool { return strings.EqualFold(h.Name, p.Name) })
	case schemefile.InQuery:
		address, query, _ := strings.Cut(r.URL, "?")
		kept := slices.DeleteFunc(weburl.Params(taint.Plain(query)), func(parameter weburl.Param) bool { return parameter.Is(p.Name) })
		r.URL = strings.TrimSuffix(address+"?"+weburl.Query(kept).Reveal(), "?")
	case schemefile.InBody:
		body, err := document.Parse(taint.Plain(r.Body))
		if err != nil {
			break
		}
		if node, _ := body.Root.Find(p.Name); node != nil {
			r.Body = body.Remove(node).Reveal()
		}
	}
	return r
}

func decodeBase64(text string) (string, bool) {
	text = strings.NewReplacer("-", "+", "_", "/").Replace(strings.TrimRight(text, "="))
	decoded, err := base64.RawStdEncoding.DecodeString(text)
	return string(decoded), err == nil
}

// encodedIn returns the texts that are Base64-encoded in a value, as in a token.
func encodedIn(value string) []string {
	var texts []string
	for _, word := range patterns().inner.FindAllString(value, -1) {
		text, ok := decodeBase64(word)
		if ok && !strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
			texts = append(texts, text)
		}
	}
	return texts
}

// layers returns a field's value, and the texts that are encoded in it.
func (f field) layers() []string {
	if f.In != schemefile.InHeaders {
		return append([]string{f.value}, encodedIn(f.value)...)
	}
	value := weburl.Unescape(f.value)
	return append([]string{value}, encodedIn(value)...)
}

func (e *example) findSignatures() {
	for _, f := range e.fields {
		rank := 3
		name := strings.ToLower(f.Name)
		for i, words := range []string{"sig hmac", "auth mac hash token checksum", "digest"} {
			if slices.ContainsFunc(strings.Fields(words), func(word string) bool { return strings.Contains(name, word) }) {
				rank = min(rank, i)
			}
		}
		if isNonceName(f.Name) || isIDName(f.Name) {
			rank = 4
		}
		for _, layer := range f.layers() {
			e.addSignatures(f.Place, layer, rank)
		}
	}
	slices.SortStableFunc(e.signatures, func(a, b signature) int { return a.rank - b.rank })
}

func (e *example) addSignatures(at Place, text string, rank int) {
	add := func(written, bytes string) {
		i := slices.IndexFunc(digests(), func(d digest) bool { return d.Size() == len(bytes) })
		if i >= 0 && digests()[i].of(e.whole.Body) != bytes && !patterns().uuid.MatchString(written) {
			// Of several in one value, the signature is usually the last.
			e.signatures = slices.Insert(e.signatures, 0, signature{Place: at, text: written, bytes: bytes, rank: rank})
		}
	}
	for _, word := range patterns().encoded.FindAllString(text, -1) {
		if bytes, ok := decodeBase64(word); ok && patterns().hex.FindString(word) != word && len(encodedIn(word)) == 0 {
			add(word, bytes)
		}
	}
	for _, word := range patterns().hex.FindAllString(text, -1) {
		bytes, _ := hex.DecodeString(word)
		add(word, string(bytes))
	}
}

func isNonceName(name string) bool {
	words := detect.Words(name)
	return detect.HasWord(words, "nonce noncestr salt random rand rnd jti")
}

func isIDName(name string) bool {
	words := detect.Words(name)
	const last = "id key keyid apikey appid appkey accesskey clientid user username merchant account credential login iss sub kid client"
	return len(words) > 0 && detect.HasWord(words[len(words)-1:], last)
}

// findIDs finds the nonce and the variables, in the headers and beside the signature.
func (e *example) findIDs() {
	var uuid string
	for _, f := range e.fields {
		isBeside := f.is(e.signatures[0].Place)
		switch {
		case isBeside:
			for _, layer := range f.layers() {
				e.findIDsBeside(layer)
			}
		case f.In == schemefile.InBody || len(f.value) < 2 || e.isTime(f.value):
		case isNonceName(f.Name):
			e.Nonce = cmp.Or(e.Nonce, f.value)
		case f.In != schemefile.InHeaders:
		case patterns().uuid.MatchString(f.value) && detect.HasWord(detect.Words(f.Name), "request message correlation trace webhook"):
			uuid = cmp.Or(uuid, f.value)
		case isIDName(f.Name) && !detect.HasWord(detect.Words(f.Name), "idempotency request message webhook event svix"):
			e.addID(f.Name, f.value)
		}
	}
	e.Nonce = cmp.Or(e.Nonce, uuid)
}

func (e *example) findIDsBeside(text string) {
	text = strings.Replace(text, e.signatures[0].text, "", 1)
	if len(encodedIn(text)) > 0 {
		return
	}
	for _, clock := range e.clocks {
		text = strings.ReplaceAll(text, clock.Format(e.Time), "")
	}
	for _, pair := range patterns().pair.FindAllStringSubmatch(text, -1) {
		if isNonceName(pair[1]) {
			e.Nonce = cmp.Or(e.Nonce, pair[2])
		} else if isIDName(pair[1]) {
			e.addID(pair[1], pair[2])
		}
	}
	if strings.ContainsAny(text, "={") {
		return
	}
	// What is left is like "ACME key:nonce:", whose first word names the scheme.
	words := patterns().word.FindAllString(text, -1)
	if strings.Contains(strings.TrimSpace(text), " ") || strings.HasSuffix(text, " ") {
		words = words[min(1, len(words)):]
	}
	words = slices.DeleteFunc(words, func(word string) bool {
		return len(word) < 4 && strings.ContainsAny(word[:1], "vx.") || strings.HasPrefix(word, "sha")
	})
	for i, word := range words {
		if i == 0 && !e.hasValue(word) {
			e.addID("key_id", word)
		} else if !e.hasValue(word) {
			e.Nonce = cmp.Or(e.Nonce, word)
		}
	}
}

func (e *example) hasValue(value string) bool {
	return value == e.Nonce || slices.Contains(slices.Collect(maps.Values(e.Variables)), value)
}

func (e *example) addID(hint, value string) {
	const most = 8
	name := strings.TrimPrefix(strings.Join(detect.Words(hint), "_"), "x_")
	if name == "" || name == "id" || name == "key" || name == "keyid" || name == SecretName || schemefile.IsReserved(name) || weburl.Escape(name, weburl.Unreserved) != name {
		name = "key_id"
	}
	if isSpelt := strings.Trim(hint, "abcdefghijklmnopqrstuvwxyz_0123456789") == "" && hint > "_"; isSpelt && !schemefile.IsReserved(hint) && len(hint) > 5 {
		name = hint
	}
	if _, taken := e.Variables[name]; !taken && name != SecretName && !e.hasValue(value) && len(e.ids) < most {
		e.Variables[name] = value
		e.ids = append(e.ids, name)
	}
}

// shareOf says how much of the example's body a text has.
func (e *example) shareOf(text string) int {
	if strings.Contains(text, e.Request.Body) {
		return len(e.Request.Body)
	}
	return 0
}

// guesses returns the texts that the signature's own field says were signed: a
// token's first two parts, or the headers that it lists.
func (e *example) guesses() []string {
	var texts []string
	for _, s := range e.signatures {
		value := e.valueOf(s.Place)
		before, _, _ := strings.Cut(value, "."+s.text)
		texts = append(texts, before[strings.LastIndexByte(before, ' ')+1:])
		_, list, isListed := strings.Cut(value, `headers="`)
		if !isListed {
			continue
		}
		list, _, _ = strings.Cut(list, `"`)
		var lines []string
		for name := range strings.FieldsSeq(list) {
			lines = append(lines, e.lineFor(name))
		}
		texts = append(texts, strings.Join(lines, "\n"))
	}
	return texts
}

func (e *example) lineFor(name string) string {
	read := func(t *explain.Term) string {
		value, _ := t.Value(e.Observation)
		return value
	}
	switch target := read(explain.Read("target")); strings.Trim(name, "(@)") {
	case "request-target":
		return name + ": " + strings.ToLower(e.Request.Method) + " " + target
	case "request-line":
		return e.Request.Method + " " + target + " HTTP/1.1"
	case "created":
		return name + ": " + syntax.Clock{Pattern: syntax.Unix}.Format(e.Time)
	case "host":
		return name + ": " + read(explain.Read("host"))
	}
	return name + ": " + read(explain.HeaderTerm(name))
}

func (e *example) valueOf(p Place) string {
	for _, f := range e.fields {
		if f.is(p) {
			return f.value
		}
	}
	return ""
}
