package imported

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/weburl"
)

// sweeper replaces each copy of a secret with a reference. A copy that is
// encoded, or that only some environments hold, becomes a secret of its own, so
// that every request keeps its bytes.
type sweeper struct {
	*Draft
	secrets  []Secret
	redactor *redact.Redactor
	// By value: the secret that holds it in every environment, and a name for a new one.
	shared, hints map[string]string
}

func newSweeper(d *Draft, secrets []Secret) *sweeper {
	s := &sweeper{Draft: d, secrets: secrets, shared: map[string]string{}, hints: map[string]string{}}
	for _, v := range d.concealed {
		s.hints[v.Value] = v.Name
	}
	for _, secret := range slices.Backward(secrets) {
		if s.hints[secret.Value] = secret.Name; secret.Environment == "" || len(d.Environments) == 1 {
			s.shared[secret.Value] = secret.Name
		}
	}
	s.redactor = redact.New(slices.DeleteFunc(sortedKeys(s.hints), func(value string) bool { return !detect.IsDistinctive(value) })...)
	return s
}

func (s *sweeper) sweep(level Level) {
	if r := level.Request; r != nil {
		for _, text := range []*string{&r.Name, &r.Description, &r.HeldBack, &r.OriginalScript} {
			*text = s.redactor.Mask(*text)
		}
		for i, f := range r.Query { // a variable here is encoded when it is sent
			r.Query[i].Value = s.replace(f.Value, weburl.Unescape)
		}
	} else if level.Folder != nil {
		level.Folder.Name = s.redactor.Mask(level.Folder.Name)
	}
	for _, text := range level.texts() {
		*text = s.replace(*text, Same)
	}
}

func (s *sweeper) replace(text string, decode func(string) string) string {
	return Rewrite(text, func(plain string) string {
		var b strings.Builder
		from := 0
		for _, span := range s.redactor.Ranges(plain) {
			b.WriteString(plain[from:span[0]] + Ref(s.nameFor(decode(plain[span[0]:span[1]]))))
			from = span[1]
		}
		return b.String() + plain[from:]
	}, Ref)
}

func (s *sweeper) nameFor(value string) string {
	if s.shared[value] == "" {
		s.shared[value] = s.Fresh(cmp.Or(s.hints[value], "encoded_secret"))
		s.MarkSecret(s.shared[value])
		s.secrets = append(s.secrets, Secret{Name: s.shared[value], Value: value})
	}
	return s.shared[value]
}
