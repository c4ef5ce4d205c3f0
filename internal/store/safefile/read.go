package safefile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"sigpost/internal/text/textfile"
)

var (
	errNotRegular = errors.New("not a regular file")
	errOutside    = errors.New("the path leads outside the directory; copy the file into it")
)

// ReadIn returns a regular file of at most limit bytes from inside root.
func ReadIn(root *os.Root, name string, limit int64) ([]byte, error) {
	data, err := read(root, name, limit)
	return data, failure("read", name, err)
}

func read(root *os.Root, name string, limit int64) ([]byte, error) {
	// Without O_NONBLOCK, opening a FIFO waits for a writer.
	file, err := root.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errNotRegular
	case info.Size() > limit:
		return nil, fmt.Errorf("larger than the limit of %d MiB", limit>>20)
	}
	// One byte more shows in a single read that the file has not grown meanwhile.
	data := make([]byte, info.Size()+1)
	if n, _ := file.Read(data); int64(n) == info.Size() && n > 0 {
		return data[:n], nil
	}
	return textfile.ReadAll(io.NewSectionReader(file, 0, limit+1), limit)
}

// Cause strips the operation and file names from a file system error, for
// callers that name the file themselves.
func Cause(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return Cause(path.Err)
	}
	if link, ok := errors.AsType[*os.LinkError](err); ok {
		return Cause(link.Err)
	}
	if err != nil && strings.HasSuffix(err.Error(), "path escapes from parent") { // os has no name for it
		return errOutside
	}
	return err
}

// failure names the file that the caller asked for, not a temporary one.
func failure(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: Cause(err)}
}
