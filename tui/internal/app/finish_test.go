package app

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/ui"
)

func (d *driver) resize(width, height int) *driver {
	d.Update(tea.WindowSizeMsg{Width: width, Height: height})
	return d
}

func (d *driver) paste(text string) *driver {
	d.Update(tea.PasteMsg{Content: text})
	d.settle()
	return d
}

func TestAResponseBelongsToItsEnvironmentAndOutlivesARestart(t *testing.T) {
	s := openShop(t, "read.yaml", readRequest)
	s.press("ctrl+r").sees("number 1")
	s.press("ctrl+e").answer("live").sees("PRODUCTION").lacks("number 1").press("ctrl+r").sees("number 2")
	s.press("ctrl+e").answer("test").sees("number 1").lacks("number 2")

	s.restart().sees("number 1", "200 OK", "from the history")
	s.press("alt+4", "3").sees("GET "+s.url+"/read").press("1", "s").sees("the history's masked copy")
	s.press("ctrl+e").answer("live").lacks("number 1").sees("number 2")

	// The same environment, once it is marked as production.
	s.press("ctrl+e").answer("test").press("ctrl+r").sees("number 3").lacks("from the history")
	s.write("sigpost.yaml", strings.Replace(s.read("sigpost.yaml"), "test: {", "test: {production: true, ", 1))
	s.sees("PRODUCTION", "Press ctrl+r to send").lacks("number")
	s.hasSent("GET /read", "GET /read", "GET /read")
}

func TestTabsFitOneRowAndNoticesLeaveBordersWhole(t *testing.T) {
	d := startDemo(t)
	tabs := regexp.MustCompile(`Body +Query +Headers 1 +Signing +Auth +Checks \d +Vars +Options`)
	for _, width := range []int{80, 100, 110, 132, 160} {
		d.resize(width, 24).shell.Say(ui.Bad, "%s", strings.Repeat("A notice. ", 20))
		lines := strings.Split(d.screen(), "\n")
		notice := slices.IndexFunc(lines, func(line string) bool { return strings.Contains(line, "A notice.") })
		if !tabs.MatchString(lines[3]) || !strings.HasPrefix(lines[notice-1], "╰") || !strings.HasSuffix(lines[notice-1], "╯") {
			t.Errorf("at %d columns:\n%s", width, d.screen())
		}
	}
}

func TestAnUnsignedRequestHasTheSignaturesRoomAndStillShowsWhatItLacks(t *testing.T) {
	line := strings.Repeat("wide ", 13) + "end"
	s := openShop(t, "pay.yaml", "url: '{{base_url}}/{{shop}}'\nbody: "+line+"\n")
	s.resize(80, 24).sees(line, "▸ Press ctrl+r to enter shop.").lacks("Signature").lacks("✗")
	s.press("tab").sees("┏ Response")
}

func TestSignedLinesWrapBetweenWordsAndAreLabelledOnce(t *testing.T) {
	d := startDemo(t)
	d.press("ctrl+o").answer("cybersource pay by card").sees("v-c-merchant-id: demo")
	whole := regexp.MustCompile(`\d\d:\d\d:\d\d[^Z]`)
	for width := 80; width <= 160; width += 3 {
		screen := d.resize(width, 60).press("alt+3").screen()
		if len(whole.FindAllString(screen, -1)) != 2 || !strings.Contains(screen, "algorithm") || strings.Contains(screen, "host     host:") {
			t.Fatalf("at %d columns:\n%s", width, screen)
		}
	}
}

func TestAPastedCommandUsesTheBaseURLOnlyWhereItMatches(t *testing.T) {
	s := openShop(t, "read.yaml", readRequest)
	for pasted, want := range map[string]string{
		s.url + "/v1/pay?a=1": "{{base_url}}/v1/pay?a=1",
		s.url:                 "{{base_url}}",
		s.url + "0/pay":       s.url + "0/pay",
		s.url + ".test/pay":   s.url + ".test/pay",
	} {
		s.press("ctrl+l").paste("curl -X POST '" + pasted + "'")
		if got := s.composer.ws.Current.Request.URL; got != want {
			t.Errorf("%s became %s, want %s", pasted, got, want)
		}
	}
}

func TestFileFieldsCompleteAndCopyIn(t *testing.T) {
	s := openShop(t, "box/send.yaml", "method: POST\nurl: '{{base_url}}/send'\nbody_file: x\n", "certs/authority.pem", "ca")
	outside := filepath.Join(t.TempDir(), "my body.json")
	s.must(os.WriteFile(outside, []byte("{}"), 0o600))

	s.press("ctrl+a", "c", "e").sees("certs/").press("tab").sees("authority.pem").press("tab").sees("certs/authority.pem")
	s.press("ctrl+a").paste("'" + outside + "'").sees("Copy my body.json in?").press("y").sees("Copied it to box/my body.json")
	if got := s.composer.ws.Current.Request.Body.File; s.read(got) != "{}" {
		t.Errorf("the body's file is %q", got)
	}

	s.command("Edit this environment")
	for !strings.Contains(s.screen(), "A PEM file") {
		s.press("down")
	}
	s.press("enter", "c", "tab").sees("› certs/").press("tab", "enter")
	s.until(func() bool { return strings.Contains(s.read("sigpost.yaml"), "ca: certs/authority.pem") })
}

func TestEveryActionHasAWayInUnderVSCodeOnAMac(t *testing.T) {
	s := openShop(t, "pay.yaml", payRequest)
	s.shell.Keys.Host = ui.Host{VSCode: true, Mac: true}
	s.sees("ctrl+b commands").lacks("ctrl+p").lacks("F1")
	s.resize(80, 16).press("ctrl+b")
	for _, g := range s.groups() {
		for _, action := range g.actions {
			if label := s.keyFor(action.ID); s.shell.Keys.Host.Keeps(strings.ToLower(strings.Fields(label)[0])) {
				t.Errorf("%s is said to be on %s", action.ID, label)
			}
			if action.ID != "palette" {
				s.press("ctrl+a").paste(action.Title).sees("┃ " + action.Title[:min(len(action.Title), 4)])
			}
		}
	}
}

func TestALargeCollectionShowsItsRequestBeforeTheRestIsRead(t *testing.T) {
	files := []string{"z/_folder.yaml", "order: -1\n", "z/a.yaml", payRequest + "order: 20\n", "z/b.yaml", readRequest + "order: 10\n"}
	for i := range 160 {
		files = append(files, fmt.Sprintf("many/%03d.yaml", i), fmt.Sprintf("name: Number %d\nurl: '{{base_url}}/%[1]d'\n", i))
	}
	s := openShop(t, files...)
	s.sees("{{base_url}}/read", "Reading…").paste("/edited").press("ctrl+o").answer("Number 159").sees("/159")
	s.restart().sees("{{base_url}}/159", "Reading…").sees("Restored unsaved edits to 1 request")
	s.press("ctrl+o").answer("read").lacks("conflict").press("ctrl+r")
	s.hasSent("GET /read/edited")
}

func TestTheComposerSaysThatItWaitsForTheKeyringAndCanStop(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the keyring here is not on D-Bus")
	}
	s := openShop(t, "pay.yaml", payRequest, "signed.yaml", readRequest+"signing: stripe-webhook\n")
	dir, err := os.MkdirTemp("/tmp", "bus") // a socket's path must be short
	s.must(err)
	defer os.RemoveAll(dir)
	silent, err := net.Listen("unix", filepath.Join(dir, "bus"))
	s.must(err)
	defer silent.Close()
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path="+silent.Addr().String())

	s.press("ctrl+o").answer("read").sees("Waiting for the system keyring")
	s.paste("/typed").sees("/read/typed", "Waiting for the system keyring")
	s.press("esc").sees("keyring unavailable").lacks("Waiting")
}

// checkKeysArrive looks at the actions in front that are not in the palette.
func (d *driver) checkKeysArrive() {
	d.t.Helper()
	arrives := func(key string) bool { return !ui.Host{VSCode: true, Mac: true}.Keeps(key) }
	for _, action := range d.shell.Active().Actions() {
		if action.ID == "" && action.Run != nil && !slices.ContainsFunc(action.Keys, arrives) {
			d.t.Errorf("%q has only the keys %q, which a terminal may keep", action.Hint, action.Keys)
		}
	}
}

func TestEveryViewsKeysArriveUnderVSCodeOnAMac(t *testing.T) {
	d := startDemo(t)
	for _, command := range []string{"Help", "Secrets", "Verify a request", "Compare two", "Learn", "History of", "Inbox", "Import", "Collection settings"} {
		d.command(command).lacks("┏ Commands").checkKeysArrive()
		d.press("esc")
	}
}
