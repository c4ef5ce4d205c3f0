package service

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"slices"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// SchemeEntry describes a scheme in a list.
type SchemeEntry = eval.Entry

// OwnSchemes is the vendor under which a collection's own schemes are listed.
const OwnSchemes = "This collection"

// BuiltinSchemes lists the built-in schemes by vendor.
func BuiltinSchemes() []SchemeEntry { return eval.Catalog() }

// Schemes lists the collection's own schemes, and then the built-in ones that they
// do not replace. It waits for the disk.
func (s *Service) Schemes(ctx context.Context) ([]SchemeEntry, error) {
	files, err := filenames.SchemeFiles(s.Collection().Dir)
	if err != nil {
		return nil, err
	}
	if err := s.session.Load(ctx, []exchange.Need{exchange.SchemesNeed()}); err != nil {
		return nil, err
	}
	var own []SchemeEntry
	builtin := BuiltinSchemes()
	for _, file := range files {
		entry := SchemeEntry{Title: "its file has an error"}
		if scheme, err := s.session.Scheme(ctx, filenames.Stem(file)); err == nil {
			entry = scheme.Entry()
		} else {
			entry.About = err.Error()
		}
		entry.Name = filenames.Stem(file)
		entry.Vendor = OwnSchemes
		own = append(own, entry)
		builtin = slices.DeleteFunc(builtin, func(e SchemeEntry) bool { return e.Name == entry.Name })
	}
	return append(own, builtin...), nil
}

//go:embed newscheme.yaml
var plainScheme string

// CheckSchemeName refuses what cannot be the name of a new scheme.
func CheckSchemeName(name string) error {
	if !regexp.MustCompile(`^[a-z][a-z0-9-]{0,63}$`).MatchString(name) {
		return errors.New("a scheme's name has small letters, digits and hyphens, as in acme-pay")
	}
	if name == collections.NoScheme || slices.Contains(eval.BuiltinNames(), name) {
		return fmt.Errorf("%s is built in; choose another name", name)
	}
	return nil
}

// NewScheme writes a scheme's file into a collection, and returns its path there. It
// is a copy of the built-in scheme from, or with none a plain HMAC to start from.
func NewScheme(c *collections.Collection, name, from string) (string, error) {
	if err := CheckSchemeName(name); err != nil {
		return "", err
	}
	source := plainScheme
	if from != "" {
		builtin, err := eval.Builtin(from)
		if err != nil {
			return "", err
		}
		source = builtin.Source()
	}
	// What the built-in one was checked against says nothing of what the copy becomes.
	source = regexp.MustCompile(`(?m)^(title|vendor|checked|checked_against):.*\n( .*\n)*`).ReplaceAllLiteralString(source, "")
	source = regexp.MustCompile(`(?m)^name:.*`).ReplaceAllLiteralString(source, fmt.Sprintf("name: %q\ntitle: %[1]q", name))
	return writeScheme(c, name, []byte(source))
}

// writeScheme adds a scheme's file to a collection, and returns its path there.
func writeScheme(c *collections.Collection, name string, source []byte) (string, error) {
	root, err := os.OpenRoot(c.Dir)
	if err != nil {
		return "", err
	}
	defer root.Close()
	if err := root.MkdirAll(filenames.Schemes, 0o755); err != nil {
		return "", err
	}
	file, taken := filenames.Find(root, filenames.Schemes, name+".yaml")
	if !taken {
		err = safefile.CreateIn(root, file, source, 0o644)
	}
	if taken || errors.Is(err, fs.ErrExist) {
		return "", fmt.Errorf("%s exists already; choose another name", file)
	}
	return file, err
}
