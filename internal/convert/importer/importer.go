// Package importer turns other tools' files into a collection: SoapUI projects,
// Postman collections and environments, OpenAPI and Swagger descriptions, and
// curl commands. It writes no secret to a file.
package importer

import (
	"context"
	"errors"
	"fmt"
	"os"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/convert/script/child"
	"sigpost/internal/convert/script/world"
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

// Options say where an import goes, and what it may do.
type Options struct {
	// Dir becomes a collection, or is one that is added to.
	Dir string
	// Store takes the secrets. If it is nil or fails the import still succeeds,
	// and the report lists the commands that set them.
	Store keyring.Store
	// NoScripts runs none of the files' scripts.
	NoScripts bool
}

// ReadSource reads a file to import.
func ReadSource(name string) (Source, error) {
	info, err := os.Stat(name)
	if err == nil && info.IsDir() {
		return Source{}, fmt.Errorf("%s is a directory; name the files in it, or save a composite SoapUI project as one file", name)
	}
	data, err := textfile.ReadFile(name, maxFileSize)
	if err != nil {
		return Source{}, fmt.Errorf("%s: %w", name, safefile.Cause(err))
	}
	return Source{Name: name, Data: data}, nil
}

// Import makes a collection of the sources, or adds them to the collection that
// is there. It overwrites no file and no stored secret, and writes nothing
// unless every source can be read.
func Import(ctx context.Context, sources []Source, options Options) (*Report, error) {
	if len(sources) == 0 {
		return nil, errors.New("name at least one file to import")
	}
	existing, err := collections.Open(options.Dir)
	if err != nil && !errors.Is(err, collections.ErrNotFound) {
		return nil, err
	}
	j := newJob(existing)
	j.signers.TakenSchemes = schemesIn(options.Dir)
	if !options.NoScripts {
		scripts := &child.Runner{}
		defer scripts.Close()
		j.signers.Run = func(w *world.World) (*world.Result, error) { return scripts.Run(ctx, w) }
	}
	if err := j.read(sources); err != nil {
		return nil, err
	}
	if err := j.finish(); err != nil {
		return nil, err
	}
	collection, err := j.write(ctx, options.Dir)
	if err != nil {
		return nil, err
	}
	j.report.Dir = options.Dir
	j.report.Collection = collection
	j.storeSecrets(ctx, collection, options.Store)
	return j.summarise(), nil
}

func newJob(existing *collections.Collection) *job {
	d := imported.New()
	return &job{Draft: d, signers: recognise.New(d), existing: existing, examples: map[*collections.Folder]bool{}}
}
