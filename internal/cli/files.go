package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/textfile"
)

// maxInput bounds a file that is named on the command line.
const maxInput = 256 << 20

func readFile(name string) ([]byte, error) {
	content, err := textfile.ReadFile(name, maxInput)
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("cannot read %s: %w; check the path", name, safefile.Cause(err))
	} else if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", name, safefile.Cause(err))
	}
	return content, nil
}

// readInput reads a file, or standard input if name is "-".
func (a *app) readInput(ctx context.Context, name string) ([]byte, error) {
	if name != "-" {
		return interruptible(ctx, func() ([]byte, error) { return readFile(name) })
	}
	if isTerminal(os.Stdin) {
		a.note("reading from the terminal; end with ctrl+d on a line of its own")
	}
	return interruptible(ctx, func() ([]byte, error) {
		content, err := textfile.ReadAll(os.Stdin, maxInput)
		if err != nil {
			return nil, fmt.Errorf("cannot read standard input: %w", safefile.Cause(err))
		}
		return content, nil
	})
}

// interruptible abandons a read that is still waiting when ctx ends.
func interruptible(ctx context.Context, read func() ([]byte, error)) ([]byte, error) {
	type outcome struct {
		content []byte
		err     error
	}
	done := make(chan outcome, 1)
	go func() {
		content, err := read()
		done <- outcome{content, err}
	}()
	select {
	case result := <-done:
		return result.content, result.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// prepareOutput makes the directory of a file that a flag names. It refuses YAML,
// which no command writes this way, so that a slip cannot replace a request.
func prepareOutput(flag, name string) error {
	if filenames.IsYAML(name) {
		return fmt.Errorf("%s would replace the YAML file %s; give it another name", flag, name)
	}
	return writeError(name, os.MkdirAll(filepath.Dir(name), 0o777))
}

func writeError(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w; check the path and the disk", name, safefile.Cause(err))
}
