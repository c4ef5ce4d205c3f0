package service

import (
	"context"

	"sigpost/internal/convert/importer"
)

// ImportReport says what an import did. It holds no secret.
type ImportReport = importer.Report

// ImportRequest says what to import, and where to.
type ImportRequest struct {
	Files []ImportFile
	// Dir becomes a collection, or is one that is added to.
	Dir string
	// NoScripts runs none of the files' scripts.
	NoScripts bool
}

// ImportFile is another tool's file.
type ImportFile struct {
	// Name is the file's path. If Read is set, it is only for messages.
	Name string
	// Read is set if Data has the content already, as from standard input.
	Read bool
	Data []byte
}

// Import turns other tools' files into a collection, and stores the secrets that
// they hold. Nothing is written unless every file can be read.
func (u *User) Import(ctx context.Context, request ImportRequest) (*ImportReport, error) {
	var sources []importer.Source
	for _, file := range request.Files {
		source, err := file.source()
		if err != nil {
			return nil, err
		}
		sources = append(sources, source)
	}
	report, err := importer.Import(ctx, sources, importer.Options{
		Dir:       request.Dir,
		Store:     u.vault,
		NoScripts: request.NoScripts,
	})
	if err != nil {
		return nil, err
	}
	if len(report.Stored) > 0 {
		u.claimSecrets(report.Collection)
	}
	return report, nil
}

func (f ImportFile) source() (importer.Source, error) {
	if f.Read {
		return importer.Source{Name: f.Name, Data: f.Data}, nil
	}
	return importer.ReadSource(f.Name)
}
