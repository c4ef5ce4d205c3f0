package collections

import (
	"errors"
	"fmt"

	"sigpost/internal/store/safefile"
	"sigpost/internal/store/yamldoc"
)

var (
	// ErrNotFound means that a directory holds no collection.
	ErrNotFound = errors.New("no sigpost.yaml found")
	// ErrNewerVersion means that a collection is in a format later than this release knows.
	ErrNewerVersion = errors.New("the collection was written by a newer sigpost; upgrade to open it")
	// ErrConflict means that a file is not what it was when it was read.
	ErrConflict = errors.New("the file changed on disk since it was read; reload it first")
)

// FileError says why a file of a collection could not be read or saved.
type FileError struct {
	// Path is relative to the collection.
	Path string
	// Line is 0 if the fault has no one place.
	Line int
	Err  error
}

func (e *FileError) Error() string {
	if e.Line == 0 {
		return fmt.Sprintf("%s: %v", e.Path, e.Err)
	}
	return fmt.Sprintf("%s:%d: %v", e.Path, e.Line, e.Err)
}

func (e *FileError) Unwrap() error { return e.Err }

func fileError(path string, err error) *FileError {
	if fault, ok := errors.AsType[*yamldoc.Error](err); ok {
		return &FileError{Path: path, Line: fault.Line, Err: errors.New(fault.Message)}
	}
	return &FileError{Path: path, Err: safefile.Cause(err)}
}
