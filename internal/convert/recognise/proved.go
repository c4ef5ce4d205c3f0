package recognise

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/derive"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/secret/detect"
	"sigpost/internal/secret/redact"
	"sigpost/internal/text/placeholder"
)

// adoptWatched gives each watched request what its scripts did, and returns
// those that are signed.
func (s *Signers) adoptWatched() []imported.Level {
	if s.deriver == nil {
		return nil
	}
	choices := s.deriver.Choose()
	var signed []imported.Level
	for _, w := range s.watched {
		for _, setting := range w.Set {
			s.leftover[setting.Name] = true
		}
		if w.Err != nil {
			continue
		}
		level := s.levelOf(w.Request)
		w.Edits.Apply(w.Request)
		choice, isSigned := choices[w.Scheme]
		if isSigned {
			s.applyChoice(level, choice, w)
			signed = append(signed, level)
		}
		s.writes[w.Request] = func(header string) bool { return w.Edits.RemovesHeader(header) || isWrittenBy(choice, header) }
		w.Request.Headers = slices.DeleteFunc(w.Request.Headers, func(h collections.Field) bool { return isWrittenBy(choice, h.Name) })
		s.holdLiterals(level, w.Literals)
		if isSigned {
			s.markSecretInputs(w.Request, choice)
		}
	}
	return signed
}

func isWrittenBy(choice derive.Choice, header string) bool {
	return slices.ContainsFunc(choice.Headers, func(name string) bool { return strings.EqualFold(name, header) })
}

func (s *Signers) applyChoice(level imported.Level, choice derive.Choice, w watched) {
	level.Signing = collections.Signing{
		Scheme:  choice.Builtin,
		Options: slices.Clone(choice.Options),
		With:    slices.Clone(choice.Inputs),
	}
	if choice.File == nil {
		s.liftKeyInPath(level.Request)
		return
	}
	if !slices.Contains(s.files, choice.File) {
		s.files = append(s.files, choice.File)
		title := level.Above[1].Name
		choice.File.Name = s.schemeName(title)
		choice.File.Title = title
		choice.File.About = "Worked out from the script at " + w.Scripts[len(w.Scripts)-1].Name + ", and proved against it on made-up values."
	}
	level.Signing.Scheme = choice.File.Name
}

// schemeName returns a name that no scheme has.
func (s *Signers) schemeName(title string) string {
	const mostWords = 3
	taken := map[string]bool{collections.NoScheme: true}
	for _, name := range slices.Concat(eval.BuiltinNames(), s.TakenSchemes) {
		taken[strings.ToLower(name)] = true
	}
	for _, file := range s.files {
		taken[file.Name] = true
	}
	words := strings.FieldsFunc(strings.ToLower(title), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	name := strings.Join(words[:min(len(words), mostWords)], "-")
	if len(name) < 5 || len(name) > 40 { // a short one may be a device's name on Windows
		name = strings.TrimPrefix(name[:min(len(name), 30)]+"-script", "-")
	}
	return imported.Unique(name, "-", taken)
}

// holdLiterals gives each credential that was in a script's text a variable.
func (s *Signers) holdLiterals(level imported.Level, literals map[string]derive.Literal) {
	uses := level.Uses()
	for _, standIn := range slices.Sorted(maps.Keys(literals)) {
		l := literals[standIn]
		if !slices.Contains(uses, standIn) {
			if l.IsSecret {
				s.draft.Conceal("secret", l.Value)
			}
			continue
		}
		hint := cmp.Or(strings.Join(detect.Words(l.Hint), "_"), "value")
		name := s.draft.Hold(hint, placeholder.Escape(l.Value))
		if l.IsSecret || l.Value == "" {
			s.draft.MarkSecret(name)
		}
		imported.RenameIn(level.Item, standIn, name)
	}
}

func (s *Signers) markSecretInputs(r *collections.Request, choice derive.Choice) {
	if choice.File == nil {
		return // a built-in scheme's are marked with those of every other request
	}
	for _, v := range choice.File.Variables {
		if name, _ := imported.Lookup(r.Signing.With, v.Name); v.Secret {
			s.draft.MarkSecret(name)
		}
	}
}

// SchemeFile is a scheme that an import writes.
type SchemeFile struct {
	Name   string
	Source []byte
}

// Files returns the schemes that were derived, once the secrets are known. It
// leaves out a test that holds one, and holds back the requests of a scheme that does.
func (s *Signers) Files(secrets *redact.Redactor) ([]SchemeFile, error) {
	var files []SchemeFile
	for _, file := range s.files {
		file.Title = secrets.Mask(file.Title)
		file.About = secrets.Mask(file.About)
		file.Tests = slices.DeleteFunc(file.Tests, func(test schemefile.Test) bool {
			text := test.Request.URL + "\n" + test.Request.Body
			for _, h := range test.Request.Headers {
				text += "\n" + h.Value
			}
			return secrets.Mask(text) != text
		})
		bare := *file
		bare.Tests = nil
		formula, err := bare.Render()
		if err != nil {
			return nil, err
		}
		if secrets.Mask(string(formula)) != string(formula) {
			s.withdraw(file.Name, secrets)
			continue
		}
		source, err := file.Render()
		if err != nil {
			return nil, err
		}
		files = append(files, SchemeFile{Name: file.Name, Source: source})
	}
	return files, nil
}

func (s *Signers) withdraw(scheme string, secrets *redact.Redactor) {
	for _, w := range s.watched {
		if r := w.Request; r.Signing.Scheme == scheme {
			r.Signing = collections.Signing{}
			s.holdBack(w.Scripted, "its script has a secret inside a longer text, where it cannot be kept out of a scheme")
			r.OriginalScript = secrets.Mask(r.OriginalScript)
		}
	}
}

// IsDerived reports whether a scheme is one that this import writes.
func (s *Signers) IsDerived(scheme string) bool {
	return slices.ContainsFunc(s.files, func(file *schemefile.File) bool { return file.Name == scheme })
}
