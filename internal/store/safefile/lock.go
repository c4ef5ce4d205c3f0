package safefile

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	lockPatience = 15 * time.Second
	lockRetry    = 5 * time.Millisecond
)

// Lock excludes every other caller of Lock on dir, in any process, until unlock
// is called or this process ends. It leaves no file in dir.
func Lock(dir string) (unlock func(), err error) {
	if dir, err = filepath.Abs(dir); err != nil {
		return nil, err
	}
	if dir, err = filepath.EvalSymlinks(dir); err != nil {
		return nil, err
	}
	if runtime.GOOS != "windows" {
		unlock, err = acquire(dir, flock.New(dir, flock.SetFlag(os.O_RDONLY)))
		if err == nil || errors.Is(err, context.DeadlineExceeded) {
			return unlock, err
		}
	}
	// Windows and NFS cannot lock a directory, so a file elsewhere stands for it.
	name := fmt.Sprintf("sigpost-%x.lock", sha256.Sum256([]byte(strings.ToLower(dir))))
	return acquire(dir, flock.New(filepath.Join(os.TempDir(), name)))
}

func acquire(dir string, lock *flock.Flock) (func(), error) {
	ctx, cancel := context.WithTimeout(context.Background(), lockPatience)
	defer cancel()
	if _, err := lock.TryLockContext(ctx, lockRetry); err != nil {
		return nil, fmt.Errorf("cannot lock %s; is another sigpost stuck writing there? (%w)", dir, err)
	}
	return func() { _ = lock.Close() }, nil
}
