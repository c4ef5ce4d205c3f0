//go:build unix

package main

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/dev/terminal"
)

const patience = time.Minute

// open starts the composer, and times its first frame and its first signature.
func (b *bench) open(dir string) (screen *terminal.Terminal, first, signed time.Duration, err error) {
	if screen, err = terminal.Start(b.command(b.sigpost, dir), terminal.Options{Width: 160, Height: 45}); err != nil {
		return nil, 0, 0, err
	}
	screen.Wait(patience, func(text string) bool { return strings.TrimSpace(text) != "" })
	first = time.Since(screen.Started)
	if err = screen.WaitFor(patience, "X-TokenPay-Signature"); err != nil {
		screen.Close()
	}
	return screen, first, time.Since(screen.Started), err
}

func (b *bench) startUp() error {
	listing := map[int]time.Duration{}
	for _, n := range []int{20, 500, 5000} {
		dir, err := b.writeCollection(n, target)
		if err != nil {
			return err
		}
		var firsts, signeds, lists []time.Duration
		for range max(3, b.runs/5) {
			screen, first, signed, err := b.open(dir)
			if err != nil {
				return err
			}
			screen.Close()
			list, err := b.time([]string{b.sigpost, "list", dir}, 0)
			if err != nil {
				return err
			}
			firsts, signeds, lists = append(firsts, first), append(signeds, signed), append(lists, list)
		}
		listing[n] = median(lists)
		report(fmt.Sprintf("collection of %d", n), "first frame %s, signed %s, sigpost list %s", ms(median(firsts)), ms(median(signeds)), ms(listing[n]))
	}
	report("listing 5,000 against 500", "%.1fx", listing[5000].Seconds()/listing[500].Seconds())
	return nil
}

func (b *bench) idle() error {
	dir, err := b.writeCollection(20, target)
	if err != nil {
		return err
	}
	screen, _, _, err := b.open(dir)
	if err != nil {
		return err
	}
	defer screen.Close()
	const period = 20 * time.Second
	time.Sleep(time.Second)
	before := usageOf(screen.Process)
	time.Sleep(period)
	after := usageOf(screen.Process)
	report("idle for "+period.String(), "%.1f MiB resident, %.2f%% of a core", after.residentMiB, 100*(after.cpu-before.cpu).Seconds()/period.Seconds())
	return errors.Join(before.err, after.err)
}

func (b *bench) largeResponse() error {
	dir, err := b.writeCollection(1, "/large")
	if err != nil {
		return err
	}
	var showns, scrolls []time.Duration
	peak := 0.0
	for range max(3, b.runs/5) {
		screen, _, _, err := b.open(dir)
		if err != nil {
			return err
		}
		start := time.Now()
		err = errors.Join(screen.Press("ctrl+r"), screen.WaitFor(patience, `"first": true`))
		showns, start = append(showns, time.Since(start)), time.Now()
		err = errors.Join(err, screen.Press("alt+4", "end"), screen.WaitFor(patience, `"last"`))
		scrolls = append(scrolls, time.Since(start))
		time.Sleep(time.Second) // the history is still being written
		usage := usageOf(screen.Process)
		screen.Close()
		if peak, err = max(peak, usage.peakMiB), errors.Join(err, usage.err); err != nil {
			return err
		}
	}
	report("10 MB JSON response", "on screen %s, to its end %s, peak %.1f MiB", ms(median(showns)), ms(median(scrolls)), peak)
	return nil
}

type usage struct {
	residentMiB, peakMiB float64
	cpu                  time.Duration
	err                  error
}

// usageOf reads /proc, so it needs Linux.
func usageOf(process *os.Process) usage {
	status, statusErr := os.ReadFile(fmt.Sprintf("/proc/%d/status", process.Pid))
	stat, statErr := os.ReadFile(fmt.Sprintf("/proc/%d/stat", process.Pid))
	if err := errors.Join(statusErr, statErr); err != nil {
		return usage{err: fmt.Errorf("memory and CPU are measured only on Linux: %w", err)}
	}
	number := func(text string) float64 {
		n, _ := strconv.ParseFloat(text, 64) // the kernel wrote it
		return n
	}
	mebibytes := func(key string) float64 {
		return number(regexp.MustCompile(key + `:\s*(\d+) kB`).FindStringSubmatch(string(status))[1]) / 1024
	}
	fields := strings.Fields(string(stat))
	const userTicks, systemTicks, tick = 13, 14, 10 * time.Millisecond
	return usage{mebibytes("VmRSS"), mebibytes("VmHWM"), time.Duration(number(fields[userTicks])+number(fields[systemTicks])) * tick, nil}
}
