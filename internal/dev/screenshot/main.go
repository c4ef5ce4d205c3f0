//go:build unix

// Command screenshot makes the manual's pictures again, from the real program:
//
//	go run ./internal/dev/screenshot
package main

import (
	"errors"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"sigpost/internal/dev/terminal"
)

// step is some keys, and the text that shows that they have had their effect.
type step struct {
	keys    []string
	typed   string
	shows   string
	picture string
}

var script = []step{
	{shows: "X-TokenPay-Signature"},
	{keys: []string{"esc", "ctrl+r"}, shows: `"succeeded"`},
	{typed: "7", shows: "order-10017", picture: "composer"},
	{keys: []string{"ctrl+o"}, typed: "visa hello\r", shows: "x-pay-token"},
	{keys: []string{"f6"}, shows: "Send with one mistake"},
	{typed: "path\r", shows: "+ signed", picture: "break-it"},
	{keys: []string{"esc", "ctrl+o"}, typed: "tokenise\r", shows: "apiMerchantIdentifier"},
	{keys: []string{"f5", "e", "3"}, shows: "step 3 of 5", picture: "walk-through"},
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	home, err := os.MkdirTemp("", "sigpost-screenshot-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(home)
	binary := filepath.Join(home, "sigpost")
	if out, err := exec.Command("go", "build", "-o", binary, "sigpost").CombinedOutput(); err != nil {
		return errors.New(string(out))
	}
	command := exec.Command(binary, "demo")
	command.Env = []string{"HOME=" + home, "TMPDIR=" + home}
	screen, err := terminal.Start(command, terminal.Options{Width: 116, Height: 27})
	if err != nil {
		return err
	}
	defer screen.Close()
	for _, s := range script {
		if err := errors.Join(screen.Press(s.keys...), screen.Type(s.typed), screen.WaitFor(10*time.Second, s.shows)); err != nil {
			return err
		}
		if s.picture == "" {
			continue
		}
		time.Sleep(200 * time.Millisecond) // for the rest of the frame
		if err := os.WriteFile(filepath.Join("docs", "pictures", s.picture+".svg"), []byte(screen.SVG()), 0o644); err != nil {
			return err
		}
	}
	return nil
}
