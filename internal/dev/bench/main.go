//go:build unix

// Command bench measures the released binary beside curl and newman, against one
// loopback server that verifies every signature. docs/performance.md has the method.
//
//	go run ./internal/dev/bench [-runs N] [-newman=false]
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"time"
)

const newmanVersion = "6.2.1"

// bench is a scratch directory, with the programs and the server to measure.
type bench struct {
	dir, sigpost, newman string
	runs                 int
	server               *server
}

func main() {
	runs := flag.Int("runs", 30, "timed runs of each command; newman and the composer get a fifth as many")
	withNewman := flag.Bool("newman", true, "install newman "+newmanVersion+" with npm, and measure it too")
	flag.Parse()
	if err := run(max(1, *runs), *withNewman); err != nil {
		log.Fatal(err)
	}
}

func run(runs int, withNewman bool) error {
	dir, err := os.MkdirTemp("", "sigpost-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	b := &bench{dir: dir, sigpost: filepath.Join(dir, "sigpost"), runs: runs, server: startServer()}
	defer b.server.Close()

	if err := quietly(exec.Command("scripts/build", b.sigpost)); err != nil {
		return err
	}
	if withNewman {
		if err := quietly(exec.Command("npm", "install", "--ignore-scripts", "--prefix", dir, "newman@"+newmanVersion)); err != nil {
			return err
		}
		b.newman = filepath.Join(dir, "node_modules", ".bin", "newman")
	}
	info, err := os.Stat(b.sigpost)
	if err != nil {
		return err
	}
	fmt.Printf("%s/%s, %d cores, %s; medians\n\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	for _, measure := range []func() error{
		func() error { return b.compare(1) }, func() error { return b.compare(200) },
		b.startUp, b.idle, b.largeResponse,
	} {
		if err := measure(); err != nil {
			return err
		}
	}
	report("stripped binary", "%.1f MB", float64(info.Size())/1e6)
	return nil
}

func quietly(command *exec.Cmd) error {
	if out, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, out)
	}
	return nil
}

// command runs a program with the benchmark's credentials, and a home of its own.
func (b *bench) command(program string, args ...string) *exec.Cmd {
	command := exec.Command(program, args...)
	command.Dir = b.dir
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "HOME=" + b.dir, "SIGPOST_VAR_API_KEY=" + apiKey, "SIGPOST_VAR_SECRET=" + secret}
	return command
}

func report(what, format string, args ...any) {
	fmt.Printf("%-38s%s\n", what, fmt.Sprintf(format, args...))
}

func median(samples []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(samples))[len(samples)/2]
}

func ms(d time.Duration) string { return fmt.Sprintf("%.1f ms", d.Seconds()*1000) }
