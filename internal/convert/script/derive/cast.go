package derive

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/weburl"
)

// role is the value that a variable has in a run.
type role int

const (
	// asMarker is a made-up value, another in each take.
	asMarker role = iota + 1
	asSaved
	asUnset
	// These are markers in the armour of a private key.
	asKey
	asRSAKey
)

// cast is how the variables and literals of a group's scripts are played.
type cast struct {
	roles    map[string]role
	literals []*literal
	// pinned lists the variables whose values choose what the scripts do.
	pinned []string
	// varied lists the variables that are markers although their values are no secret.
	varied []string
	// keys lists the variables and literals that are used as keys, and privateKeys
	// those among them that sign with RSA.
	keys, privateKeys []string
	randomness        randomness
	warnings          []string
}

const (
	secretLength = 32
	// maxCastVariables bounds the variables that are each tried in another role.
	maxCastVariables = 40
	libraryStandIn   = "/* library */"
)

func newCast(job Job) *cast {
	return &cast{roles: map[string]role{}, literals: findLiterals(job)}
}

func (s *subject) saved(name string) string {
	if values := s.job.Saved[name]; len(values) > 0 {
		return values[0]
	}
	return ""
}

func (s *subject) isCredential(name string) bool {
	return slices.Contains(s.job.Secrets, name) || detect.IsSecretName(name) || slices.ContainsFunc(s.job.Saved[name], func(value string) bool {
		return detect.IsSecretSetting(name, value) || detect.LooksRandom(value)
	})
}

func (s *subject) roleOf(name string) role {
	saved := s.saved(name)
	_, isLiteral := imported.Literal(saved)
	switch {
	case s.cast.roles[name] != 0:
		return s.cast.roles[name]
	case !isLiteral:
		return asSaved
	case detect.IsStandIn(saved) || s.isCredential(name):
		return asMarker
	}
	return asSaved
}

// value returns a variable's value in a take.
func (s *subject) value(name string, t take, roles map[string]role) (string, bool) {
	r := roles[name]
	if r == 0 {
		r = s.roleOf(name)
	}
	saved := s.saved(name)
	switch {
	case isLibraryName(name) && (saved == "" || len(saved) > largestCode):
		return libraryStandIn, true
	case r == asUnset:
		return saved, len(s.job.Saved[name]) > 0 && saved == ""
	case r == asSaved:
		return saved, true
	}
	marker := s.marker(name, t)
	if _, rest, isURL := strings.Cut(saved, "://"); isURL || name == s.endpoint {
		_, path, hasPath := strings.Cut(rest, "/")
		if s.isCredential(name) || !hasPath {
			return "https://" + marker + ".example", true
		}
		return "https://" + marker + ".example/" + path, true
	}
	switch r {
	case asKey:
		saved = "PRIVATE KEY-----"
	case asRSAKey:
		saved = "RSA PRIVATE KEY-----"
	}
	return armouredLike(saved, marker), true
}

// armouredLike puts a marker in the armour of a private key, if a text has that.
func armouredLike(text, marker string) string {
	for _, kind := range []string{"RSA PRIVATE KEY-----", "EC PRIVATE KEY-----", "PRIVATE KEY-----"} {
		if strings.Contains(text, kind) {
			return "-----BEGIN " + kind + "\n" + marker + "\n-----END " + kind
		}
	}
	return marker
}

// marker returns the part of a variable's made-up value that tells it apart.
func (s *subject) marker(name string, t take) string {
	if l := s.cast.literal(name); l != nil {
		return l.marker(t)
	}
	switch saved := s.saved(name); {
	case isBareIn(s.template.Body, name):
		return t.like(name, "0")
	case s.isCredential(name):
		return t.word(name, secretLength)
	default:
		return t.like(name, saved)
	}
}

// isBareIn reports whether a variable is a JSON value with no quotes round it.
func isBareIn(body, name string) bool {
	before, _, found := strings.Cut(body, imported.Ref(name))
	return found && strings.HasPrefix(strings.TrimSpace(body), "{") && strings.Count(strings.ReplaceAll(before, `\"`, ""), `"`)%2 == 0
}

// largestCode is the size beyond which a variable's code is taken for a library.
const largestCode = 40 << 10

func isLibraryName(name string) bool {
	words := detect.Words(name)
	return detect.HasWord(words, "jsrsasign jsrsasignjs forge forgejs pmlib")
}

// standInFor leaves out a library that the sandbox has its own form of.
func standInFor(code string) string {
	if len(code) > largestCode && (strings.Contains(code, "KJUR") || strings.Contains(code, "forge") || strings.Contains(code, "rsa")) {
		return libraryStandIn
	}
	return code
}

// settleCast finds out which variables are values that go into the signature,
// and which only choose a branch. The first trial has the usual roles.
func (s *subject) settleCast(first *trial) error {
	first, err := s.getGoing(first)
	if err != nil {
		return err
	}
	first, err = s.settleLiterals(first)
	if err != nil {
		return err
	}
	for i := 0; i < len(first.result.Read) && i < maxCastVariables; i++ {
		first, err = s.settleVariable(first.result.Read[i], first)
		if err != nil {
			return err
		}
	}
	s.findKeys(first)
	return s.settleRandomness(first)
}

// getGoing tries other roles, and the scripts' own literals, if markers keep the
// scripts from signing.
func (s *subject) getGoing(first *trial) (*trial, error) {
	if first.signs() {
		return first, nil
	}
	isBetter := func(other *trial) bool {
		return other.signs() || first.result.Stop != nil && other.result.Stop == nil && len(other.changes()) > 0
	}
	for _, roles := range s.otherRoles(first) {
		other, err := s.try(s.template, firstTake, roles)
		if err != nil {
			return nil, err
		}
		if isBetter(other) {
			maps.Copy(s.cast.roles, roles)
			return other, nil
		}
	}
	for _, l := range s.cast.literals {
		if !l.inUse || l.isSure {
			continue
		}
		l.inUse = false
		other, err := s.try(s.template, firstTake, nil)
		if err != nil || isBetter(other) {
			return other, err
		}
		l.inUse = true
	}
	if first.result.Stop != nil {
		return nil, first.result.Stop
	}
	return first, nil
}

func (s *subject) otherRoles(first *trial) []map[string]role {
	allUnset := map[string]role{}
	var choices []map[string]role
	for _, name := range first.result.Read {
		if !detect.IsStandIn(s.saved(name)) || name == s.endpoint || len(choices) >= maxCastVariables {
			continue
		}
		choices = append(choices, map[string]role{name: asUnset})
		if !s.isCredential(name) {
			allUnset[name] = asUnset
		}
		if first.result.Stop != nil && detect.HasWord(detect.Words(name), "key pem secret privatekey") {
			choices = append(choices, map[string]role{name: asKey}, map[string]role{name: asRSAKey})
		}
	}
	return append(choices, allUnset)
}

// settleVariable gives a variable its role, and returns a trial with that role.
func (s *subject) settleVariable(name string, usual *trial) (*trial, error) {
	_, isCode := s.job.Code[name]
	_, isLiteral := imported.Literal(s.saved(name))
	marker := s.marker(name, firstTake)
	current := s.roleOf(name)
	if isCode || !isLiteral || current >= asUnset || isLibraryName(name) || current == asMarker && holds(usual.record(), marker) {
		return usual, nil
	}
	if current == asMarker && (s.saved(name) != "" || s.isCredential(name) || slices.Contains(s.referenced(s.template), name)) {
		return usual, nil
	}
	tried := asMarker
	if current == asMarker {
		tried = asUnset
	}
	other, err := s.try(s.template, firstTake, map[string]role{name: tried})
	if err != nil {
		return nil, err
	}
	isAlike := other.outline() == usual.outline()
	switch {
	case tried == asMarker && isAlike && holds(other.record(), marker) && isTreatedAlike(usual, other, name):
		s.cast.varied = append(s.cast.varied, name)
		s.cast.roles[name] = asMarker
		return other, nil
	case tried == asMarker:
		s.pin(name, name != s.endpoint && (!isAlike || other.record() != usual.record()))
		return usual, nil
	case other.result.Stop != nil || usual.signs() && !other.signs() || hasGarbage(other, usual):
		return usual, nil
	}
	s.cast.roles[name] = asUnset
	s.pin(name, !isAlike || other.record() != usual.record())
	return other, nil
}

// isTreatedAlike reports whether a variable's marker was hashed just where its
// saved value was. A script may cut a host that it knows off the URL, say.
func isTreatedAlike(saved, marked *trial, name string) bool {
	for i, operation := range marked.operations[:min(len(marked.operations), len(saved.operations))] {
		if !strings.Contains(operation.Input, marked.values[name]) {
			continue
		}
		restored := strings.ReplaceAll(operation.Input, marked.values[name], saved.values[name])
		hasResult := explain.Mentions(operation.Input, marked.operations[:i])
		return hasResult || weburl.Unescape(restored) == weburl.Unescape(saved.operations[i].Input)
	}
	return true
}

// savedRoles gives every variable that is no secret the value that the file has.
func (c *cast) savedRoles() map[string]role {
	roles := map[string]role{}
	for _, name := range c.varied {
		roles[name] = asSaved
	}
	return roles
}

// pin notes a variable that is no input of the scheme, and warns if it is seen to matter.
func (s *subject) pin(name string, matters bool) {
	s.cast.pinned = append(s.cast.pinned, name)
	if matters {
		s.cast.warnings = append(s.cast.warnings, fmt.Sprintf("the script goes by the variable %s; what it does with the present value was kept, and does not follow a change", name))
	}
}

// checkEnvironments fails if the scripts do something else in another environment.
func (s *subject) checkEnvironments(usual *trial) error {
	for _, name := range s.cast.pinned {
		values := s.job.Saved[name]
		for i := 1; i < len(values); i++ {
			other := *s
			other.job.Saved = maps.Clone(s.job.Saved)
			other.job.Saved[name] = values[i:]
			tried, err := other.try(s.template, firstTake, map[string]role{name: asSaved})
			if err != nil {
				return err
			}
			if name != s.endpoint && (tried.outline() != usual.outline() || tried.record() != usual.record()) {
				return fmt.Errorf("its script does something else in each environment, going by the variable %s", name)
			}
		}
	}
	return nil
}

// inputs returns the variables and literals that the scripts may put into a result.
func (s *subject) inputs(t *trial) []string {
	var names []string
	for _, name := range t.result.Read {
		_, isCode := s.job.Code[name]
		if !isCode && !isLibraryName(name) && !slices.Contains(s.cast.pinned, name) && t.values[name] != "" {
			names = append(names, name)
		}
	}
	for _, l := range s.cast.literals {
		if l.inUse {
			names = append(names, l.name)
		}
	}
	return names
}

// valueIn returns the value that a variable or a literal had in a trial.
func (s *subject) valueIn(t *trial, name string) string {
	if l := s.cast.literal(name); l != nil {
		return l.value(t.take)
	}
	return t.values[name]
}

// findKeys finds the inputs that key an HMAC or a signature. With none, the key is
// whatever is hashed and not sent.
func (s *subject) findKeys(t *trial) {
	request := t.after.request()
	sent := fmt.Sprint(request)
	var hashed []string
	for _, name := range s.inputs(t) {
		marker := s.marker(name, t.take)
		if !holds(s.valueIn(t, name), marker) {
			marker = s.valueIn(t, name)
		}
		for _, operation := range t.operations {
			isKey := holds(operation.Key, marker)
			if isKey && strings.HasPrefix(operation.Function, "rsa_") {
				s.cast.privateKeys = append(s.cast.privateKeys, name)
			}
			if isKey && (!holds(sent, marker) || operation.Key == marker) {
				s.cast.keys = append(s.cast.keys, name)
			} else if operation.Function != "" && holds(operation.Input, marker) && !holds(sent, marker) {
				hashed = append(hashed, name)
			}
		}
	}
	if len(s.cast.keys) == 0 {
		named := slices.DeleteFunc(slices.Clone(hashed), func(name string) bool { return !s.isSecretInput(name) })
		s.cast.keys = named
		if len(named) == 0 {
			s.cast.keys = hashed
		}
	}
	s.cast.keys = slices.Compact(s.cast.keys)
}

func (s *subject) isSecretInput(name string) bool {
	if l := s.cast.literal(name); l != nil {
		return l.IsSecret
	}
	return slices.Contains(s.job.Secrets, name) || detect.IsSecretName(name) || detect.IsSecretSetting(name, s.saved(name))
}

// hasGarbage reports whether a run spelt out a missing value more often than another did.
func hasGarbage(t, usual *trial) bool {
	return slices.ContainsFunc([]string{"undefined", "[object Object]", "NaN", "null"}, func(word string) bool {
		isAtHome := word == "null" && strings.Contains(t.before.body, word)
		return !isAtHome && strings.Count(t.record(), word) > strings.Count(usual.record(), word)
	})
}
