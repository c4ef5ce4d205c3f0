// Package browser opens a web page in the user's browser.
package browser

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
)

// Chosen returns the command that the user has named in $BROWSER, or "".
func Chosen() string {
	first, _, _ := strings.Cut(os.Getenv("BROWSER"), string(os.PathListSeparator))
	return strings.TrimSpace(first)
}

// Open starts a browser on an http or https address, and does not wait for it.
// No shell sees the address.
func Open(address string) error {
	if !strings.HasPrefix(address, "https://") && !strings.HasPrefix(address, "http://") {
		return errors.New("only a web address is opened")
	}
	words := commandFor(address)
	command := exec.Command(words[0], words[1:]...)
	if err := command.Start(); err != nil {
		return fmt.Errorf("cannot start a browser: %w", err)
	}
	go func() { _ = command.Wait() }() // the user sees for themselves whether it worked
	return nil
}

func commandFor(address string) []string {
	chosen := Chosen()
	if _, err := exec.LookPath(chosen); err == nil {
		return []string{chosen, address}
	}
	words := strings.Fields(chosen)
	if at := slices.Index(words, "%s"); at > 0 {
		words[at] = address
		return words
	}
	switch {
	case len(words) > 0:
		return append(words, address)
	case runtime.GOOS == "darwin":
		return []string{"open", address}
	case runtime.GOOS == "windows":
		return []string{"rundll32", "url.dll,FileProtocolHandler", address}
	}
	return []string{"xdg-open", address}
}
