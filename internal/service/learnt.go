package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/scheme/learn"
	"sigpost/internal/scheme/schemefile"
	"sigpost/internal/store/filetree"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
)

// learntMark starts the first line of a learnt scheme, which ends in a checksum
// of the rest. While that holds, learning again may replace the file.
const learntMark = "# Written by sigpost learn, which may replace it until you edit it. "

// File returns the scheme's file under a name.
func (l *Learnt) File(name string) []byte {
	source := regexp.MustCompile(`(?m)^name:.*`).ReplaceAllLiteralString(string(l.Source), fmt.Sprintf("name: %q", name))
	return []byte(markFor(source) + "\n" + source)
}

func markFor(source string) string {
	return fmt.Sprintf("%s%.4x", learntMark, sha256.Sum256([]byte(source)))
}

// CheckLearntPath fails if writing a learnt scheme at a path would lose anything.
func CheckLearntPath(path string) error {
	const largest = 1 << 20
	content, err := textfile.ReadFile(path, largest)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(content) == 0 {
		return nil
	}
	if mark, source, _ := strings.Cut(string(content), "\n"); err == nil && mark == markFor(source) {
		return nil
	}
	return fmt.Errorf("%s exists already, and is not as sigpost learn wrote it; choose another name, or remove it", path)
}

// SchemeNameAt returns the name for a scheme that is kept at a path.
func SchemeNameAt(path string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return cmp.Or(strings.Trim(regexp.MustCompile(`[^\w.-]+`).ReplaceAllString(stem, "-"), "-."), "learnt")
}

// Save writes the scheme at a path, and makes its directory if need be.
func (l *Learnt) Save(path string) error {
	if err := CheckLearntPath(path); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return safefile.Write(path, l.File(SchemeNameAt(path)), 0o666)
}

// KeepLearnt puts a learnt scheme into the collection, with the first example as a
// request in a folder that is signed by it, and stores its secrets. It returns the
// request's path.
func (s *Service) KeepLearnt(ctx context.Context, l *Learnt, name, folder string) (string, error) {
	if err := CheckSchemeName(name); err != nil {
		return "", err
	}
	request := l.request()
	request.Signing = collections.Signing{Scheme: name}
	secrets := []learn.Value{{Name: learn.SecretName, Value: l.secret.Reveal(), IsSecret: true}}
	for _, input := range append(secrets, l.Inputs...) {
		holder := input.Name
		var err error
		if input.IsSecret {
			holder, _, err = s.AsSecret(ctx, input.Name, keyring.NewSecret(input.Value), nil)
		} else {
			imported.Define(&request.Variables, holder, input.Value)
		}
		if err != nil {
			return "", err
		}
		imported.Define(&request.Signing.With, input.Name, holder)
	}
	if err := s.storeTyped(ctx, request); err != nil {
		return "", err
	}
	c, err := collections.Open(s.Collection().Dir) // storing a secret has changed its files
	if err != nil {
		return "", err
	}
	if _, err := writeScheme(c, name, l.File(name)); err != nil {
		return "", err
	}
	saved, err := filetree.NewRequest(c, folder, request)
	if err != nil {
		return "", err
	}
	return saved.Path, nil
}

// storeTyped moves the credentials that a pasted request has to the store.
func (s *Service) storeTyped(ctx context.Context, request *collections.Request) error {
	edit := Edit{Request: request, Pasted: true}
	for range edit.NewCredentials() {
		left := edit.NewCredentials() // each replacement moves the others
		if len(left) == 0 {
			break
		}
		name, _, err := s.AsSecret(ctx, left[0].Name, keyring.NewSecret(left[0].Value), nil)
		if err != nil {
			return err
		}
		left[0].Replace(imported.Ref(name))
	}
	return nil
}

// request returns the first example, less what the scheme adds.
func (l *Learnt) request() *collections.Request {
	request := l.example.Saved()
	for _, place := range l.Writes {
		bare := learn.Without(explain.Request{URL: request.URL, Body: request.Body.Text}, place)
		request.URL = bare.URL
		request.Body.Text = bare.Body
		isWritten := func(f collections.Field) bool { return strings.EqualFold(f.Name, place.Name) }
		switch place.In {
		case schemefile.InHeaders:
			request.Headers = slices.DeleteFunc(request.Headers, isWritten)
		case schemefile.InQuery:
			request.Query = slices.DeleteFunc(request.Query, isWritten)
		case schemefile.InBody:
			request.Body.Form = slices.DeleteFunc(request.Body.Form, isWritten)
		}
	}
	// It must not take the folder's auth, which was not in the example.
	request.Auth.Type = cmp.Or(request.Auth.Type, collections.AuthNone)
	return request
}
