//go:build !darwin && !windows

package clipboard

import (
	"context"
	"os"
	"os/exec"
	"strings"
	"time"
)

// The library that serves macOS and Windows would search PATH for these tools at
// the start of every command, which is slow, and on WSL very slow.
var tools = [...]struct{ display, read, write string }{
	{"WAYLAND_DISPLAY", "wl-paste --no-newline", "wl-copy"},
	{"DISPLAY", "xclip -out -selection clipboard", "xclip -in -selection clipboard"},
	{"DISPLAY", "xsel --output --clipboard", "xsel --input --clipboard"},
}

func run(line string, use func(*exec.Cmd) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	words := strings.Fields(line)
	command := exec.CommandContext(ctx, words[0], words[1:]...)
	command.WaitDelay = time.Second
	return use(command)
}

func read() (string, error) {
	var text strings.Builder
	for _, tool := range tools {
		if text.Reset(); os.Getenv(tool.display) != "" && run(tool.read, func(c *exec.Cmd) error { c.Stdout = &text; return c.Run() }) == nil {
			return text.String(), nil
		}
	}
	return "", errNone
}

func write(text string) error {
	for _, tool := range tools {
		if os.Getenv(tool.display) != "" && run(tool.write, func(c *exec.Cmd) error { c.Stdin = strings.NewReader(text); return c.Run() }) == nil {
			return nil
		}
	}
	return errNone
}
