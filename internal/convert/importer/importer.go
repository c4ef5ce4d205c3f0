// Package importer turns other tools' files into a collection: SoapUI projects,
// Postman collections and environments, OpenAPI and Swagger descriptions, and
// curl commands. It runs none of their scripts, and writes no secret to a file.
package importer

import (
	"context"
	"errors"
	"fmt"
	"os"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
	"sigpost/keyring"
)

const maxFileSize = 128 << 20

// Source is the content of one file to import.
type Source struct {
	// Name is for messages, and for naming what has no name of its own.
	Name string
	Data []byte
}

// Import reads files and passes them to [ImportSources].
func Import(ctx context.Context, files []string, dir string, store keyring.Store) (*Report, error) {
	sources := make([]Source, len(files))
	for i, name := range files {
		data, err := readFile(name)
		if err != nil {
			return nil, err
		}
		sources[i] = Source{name, data}
	}
	return ImportSources(ctx, sources, dir, store)
}

func readFile(name string) ([]byte, error) {
	if info, err := os.Stat(name); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a directory; name the files in it, or save a composite SoapUI project as one file", name)
	}
	data, err := textfile.ReadFile(name, maxFileSize)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, safefile.Cause(err))
	}
	return data, nil
}

// ImportSources makes dir a collection of the sources, or adds them to the
// collection that is there. It overwrites no file and no stored secret, and
// writes nothing unless every source can be read.
//
// Secrets go to store. If that is nil or fails the import still succeeds, and
// the report lists the commands that set them.
func ImportSources(ctx context.Context, sources []Source, dir string, store keyring.Store) (*Report, error) {
	if len(sources) == 0 {
		return nil, errors.New("name at least one file to import")
	}
	existing, err := collections.Open(dir)
	if err != nil && !errors.Is(err, collections.ErrNotFound) {
		return nil, err
	}
	j := newJob(existing)
	if err := j.read(sources); err != nil {
		return nil, err
	}
	j.finish()
	collection, err := j.write(ctx, dir)
	if err != nil {
		return nil, err
	}
	j.report.Dir = dir
	j.storeSecrets(ctx, collection, store)
	return j.summarise(), nil
}

func newJob(existing *collections.Collection) *job {
	d := imported.New()
	return &job{Draft: d, signers: recognise.New(d), existing: existing, examples: map[*collections.Folder]bool{}}
}
