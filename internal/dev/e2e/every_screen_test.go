//go:build unix

package e2e

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/dev/terminal"
)

// gallery shows screens one after another, and has each checked and pictured.
type gallery struct {
	*screen
	room  string
	count int
}

func TestEveryScreenAtBothSizesLightAndDark(t *testing.T) {
	t.Parallel()
	rooms := map[string]func(*gallery, *user){
		"demo": (*gallery).demo, "tools": (*gallery).tools, "new": (*gallery).newCollection, "trouble": (*gallery).trouble,
	}
	for room, visit := range rooms {
		for _, window := range []terminal.Options{
			{Width: 80, Height: 24}, {Width: 80, Height: 24, Light: true}, {Width: 160, Height: 45}, {Width: 160, Height: 45, Light: true},
		} {
			t.Run(fmt.Sprintf("%s %dx%d light=%t", room, window.Width, window.Height, window.Light), func(t *testing.T) {
				u := newUser(t)
				u.window = window
				visit(&gallery{room: room}, u)
			})
		}
	}
}

// shows presses keys, and waits for a screen with all the texts and whole borders.
func (g *gallery) shows(name, keys string, texts ...string) {
	g.t.Helper()
	g.press(strings.Fields(keys)...).until(fmt.Sprintf("%s, with %q and whole borders", name, texts), func(screen string) bool {
		return !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(screen, text) }) && bordersAreWhole(screen)
	})
	if g.count++; os.Getenv("SIGPOST_TEST_PICTURES") != "" {
		g.settled() // the rest of the frame may be on its way
	}
	g.picture(fmt.Sprintf("gallery-%s-%02d-%s", g.room, g.count, name))
}

// bordersAreWhole follows each box round from its top left corner. A dialog (heavy)
// or a list of completions (untitled) covers the others, and then only it counts.
// Every character in the gallery is one column wide.
func bordersAreWhole(screen string) bool {
	var grid [][]rune
	for line := range strings.Lines(screen) {
		grid = append(grid, []rune(line))
	}
	onTop := ""
	if strings.Contains(screen, "esc dismiss") {
		onTop = "╭──"
	} else if !strings.Contains(screen, "ctrl+p commands") {
		onTop = "┏"
	}
	boxes := 0
	for y, row := range grid {
		for x, corner := range row {
			marks := map[rune]string{'┏': "┓┗┛┃", '╭': "╮╰╯│"}[corner]
			if marks == "" || !strings.HasPrefix(string(row[x:]), onTop) {
				continue
			}
			if boxes++; !boxIsWhole(grid[y:], x, []rune(marks)) {
				return false
			}
		}
	}
	return boxes > 0
}

// boxIsWhole lets the signature lie over the editor's lower right corner.
func boxIsWhole(rows [][]rune, left int, marks []rune) bool {
	right := left + slices.Index(rows[0][left:], marks[0])
	covered := false
	for _, row := range rows[1:] {
		if right < left || len(row) <= right {
			return false
		}
		covered = covered || row[right] == '╮' || row[right] == '┓'
		if row[left] != marks[3] || row[right] != marks[3] && !covered {
			return row[left] == marks[1] && (row[right] == marks[2] || covered)
		}
	}
	return false
}

func TestBrokenBordersAreNoticed(t *testing.T) {
	for screen, whole := range map[string]bool{
		"┏━┓\n┃a┃\n┗━┛\n": true, "┏━┓\n┃ab┃\n┗━┛\n": false, "┏━━\n┃a┃\n┗━┛\n": false, "┏━┓\n┃a┃\n": false, "no box\n": false,
	} {
		if bordersAreWhole(screen) != whole {
			t.Errorf("whole should be %t for\n%s", whole, screen)
		}
	}
}

func (g *gallery) demo(u *user) {
	g.screen = u.open("demo")
	g.shows("start", "", "1/7", "Press ctrl+r", "Bearer ••••••", "Options")
	g.shows("sent", "7 ctrl+r", "201 Created", "● unsaved")
	g.shows("query", "esc ctrl+t", "add a parameter")
	g.shows("headers", "ctrl+t", "Content-Type", "add a header")
	g.shows("signing", "ctrl+t", "Scheme")
	g.shows("auth", "ctrl+t", "Auth  inherit")
	g.shows("checks", "ctrl+t", "✓ status 201")
	g.shows("check", "enter", "For example:")
	g.shows("vars", "esc ctrl+t", "add a variable")
	g.shows("options", "ctrl+t", "Notes")
	g.shows("tree", "ctrl+t alt+1", "┏ Requests", "Hello world")
	g.shows("signature", "alt+3", "┏ Signature", "y copy")
	g.shows("copy", "y", "the canonical string")
	g.shows("revealed", "esc f8 f9", "SECRETS SHOWN", "frozen")
	g.shows("search", "f8 f9 alt+4 / a m", "search › am")
	g.shows("filter", "esc f $ . d a t a . i d", "$.data.id (1)")
	g.shows("hex", "esc r r", "00000000")
	g.shows("response-headers", "r 2", "HTTP/1.1 201")
	g.shows("timing", "4", "First byte")
	g.shows("response-checks", "5", "{{payment_id}} =")
	g.shows("zoomed-sent", "3 z", "POST /v1/payments HTTP/1.1", "unzoom")
	g.shows("palette", "z ctrl+p", "Commands", "Find a request")
	g.shows("help", "esc f1", "Anywhere")
	g.shows("find", "esc ctrl+o", "Visa ▸ Hello world")
	g.shows("environments", "esc ctrl+e", "New environment")
	g.shows("environment", "down down enter", "From the collection", "currency")
	g.shows("secrets", "esc ctrl+g", "visa_secret", "for this run only")
	g.shows("secret", "enter", "Rotate it")
	g.press("esc", "esc").do("Variables in scope")
	g.shows("variables", "", "┏ Variables in scope", "base_url")
	g.shows("folder", "esc alt+1 s", "Settings of the folder")
	g.shows("move", "esc m", "┏ Move")
	g.shows("rename", "esc f2", "› Create payment")
	g.shows("delete-folder", "esc left d", "Delete the folder TokenPay?")
	g.shows("deleted", "y", "Deleted TokenPay")
	g.shows("trash", "t", "Restore from the trash")
	g.shows("restored", "enter", "Restored tokenpay")
	g.press("down").do("Choose a signing")
	g.shows("schemes", "", "┏ Signing scheme", "Adyen")
	g.shows("new-request", "esc ctrl+n", "Name of the new request")
	g.press("esc").do("Set the clock")
	g.shows("clock", "", "┏ Sign as of")
	g.press("esc").do("Discard unsaved")
	g.shows("discard", "", "┏ Discard")
	g.press("esc", "ctrl+g", "enter", "c").answer("a-wrong-key").sees("is kept")
	g.shows("refusal", "esc alt+4 1 ctrl+r", "401 Unauthorized", "✗ Sandbox")
}

func (g *gallery) tools(u *user) {
	g.screen = u.open("demo", "--present").sees("1/7")
	g.shows("history-empty", "esc alt+h", "It has not been sent yet")
	g.shows("inbox-empty", "esc alt+i", "Inbox", "listening on")
	g.press("esc", "ctrl+o").answer("worldpay tokenise")
	g.shows("walk", "f5 right", "step 2 of 5", "PRESENTING")
	g.shows("walk-example", "e", "Example: Worldpay's")
	g.shows("walk-end", "e right right right right", "The request goes out")
	g.shows("mistakes", "esc f6", "Send with one mistake")
	g.shows("broken", "enter", "401 Unauthorized", "✗ body")
	g.shows("formats", "esc f7", "Export as")
	g.shows("curl", "enter", "--data-binary")
	g.press("esc", "f7").answer("python")
	g.shows("python", "", "Python program", "import ")
	g.shows("save-as", "s", "› request.py")
	g.press("esc", "esc").do("Verify a request")
	g.shows("verify-empty", "", "Paste a request above")
	g.paste("POST /api/tokens HTTP/1.1\nHost: pay.test\n\n{}")
	g.shows("verify", "", "pay.test", "✗")
	g.press("tab", "ctrl+a").paste("DEMO-MERCHANT|other")
	g.shows("compare-nothing", "", "DEMO-MERCHANT|other", "nothing to compare")
	g.press("tab", "ctrl+x", "esc").do("Compare two")
	g.shows("compare", "", "the request in the editor", "theirs", "^")
	g.press("esc", "ctrl+o").answer("ixopay debit")
	g.shows("signed-response", "ctrl+r", "signature is verified")
	g.shows("inbox", "alt+i", "✓ POST /callbacks/ixopay")
	g.shows("callback", "enter", "┏ Callback")
	g.shows("run-question", "esc esc alt+r", "requests, in order")
	g.shows("run", "y", "8 passed")
	g.shows("history", "esc alt+h", "History of Debit", "Request body")
	g.shows("history-difference", "d", "Difference")
}

func (g *gallery) newCollection(u *user) {
	api := u.serve(nil)
	g.screen = u.open()
	g.shows("welcome", "", "There is no collection")
	g.shows("name", "n", "› Payments")
	g.shows("scheme", "enter", "How are its requests signed?")
	g.answer("visa-xpay").answer("no URL")
	g.shows("bad-url", "", "Base URL", "✗")
	g.press("ctrl+a").answer(api.url)
	g.shows("needs", "", "First request", "to enter")
	g.do("Enter the vendor")
	g.shows("credentials", "", "┏ Visa credentials")
	g.shows("first-input", "esc ctrl+r", "┏ api_key")
	g.answer("key-1")
	g.shows("next-input", "", "┏ secret")
	g.answer("shared-secret-1")
	g.shows("where", "", "Where should the secret be kept?")
	g.shows("passphrase", "f", "New passphrase")
	g.press("esc", "ctrl+r").keepsForThisRun("shared-secret-1")
	g.shows("new-host", "ctrl+r", "Send to a new host?")
	g.shows("method", "n f3", "PATCH")
	g.shows("completion", "esc end { {", "$uuid")
	g.press("esc", "ctrl+z", "enter").paste(`{"amount": 10,}`)
	g.shows("syntax-error", "", `{"amount": 10,}`, "1!")
	g.do("Body type")
	g.shows("body-type", "", "┏ Body", "ultipart")
	g.press("esc").do("Collection settings")
	g.shows("settings", "", "┏ Collection settings")
	g.press("esc").do("Import")
	g.shows("import", "", "Signing scripts")
	g.write("more.json", deskPostman(api.url))
	g.answer("more.json")
	g.shows("import-report", "", "Imported", "1 request")
	api.sentNoMore()
}

func (g *gallery) trouble(u *user) {
	u.serve(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/slow" {
			w.Header().Set("Content-Length", "4000")
			_, _ = w.Write([]byte(strings.Repeat("half ", 400)))
			_ = http.NewResponseController(w).Flush()
			<-r.Context().Done()
			return
		}
		if r.URL.Path == "/gone" {
			panic(http.ErrAbortHandler)
		}
		http.Error(w, `{"error":"no such payment"}`, http.StatusNotFound)
	}).collection("")
	manifest := u.read("sigpost.yaml")
	u.write("sigpost.yaml", "version: 1\nnme: Shop\n")
	g.screen = u.open()
	g.shows("broken-manifest", "", "sigpost.yaml:2", "Try again")
	u.write("sigpost.yaml", manifest)
	g.shows("empty", "r", "No request yet")
	u.write("a.yaml", deskPost+"expect: [{status: 201}]\nform: [{name: amount, value: '10'}]\n")
	u.write("broken.yaml", "name: [\n")
	u.write("gone.yaml", deskRequest("Gone"))
	u.write("slow.yaml", deskRequest("Slow"))
	g.shows("broken-file", "alt+1", "Pay", "broken", "Slow")
	g.press("ctrl+o").answer("slow")
	g.shows("progress", "ctrl+r", "2.0 kB of 4.0 kB")
	g.shows("quit", "ctrl+c", "Quit?")
	g.shows("cancelled", "n esc", "200, incomplete")
	g.press("ctrl+o").answer("gone")
	g.shows("no-response", "ctrl+r", "No response")
	u.must(os.Remove(filepath.Join(u.dir, "gone.yaml")))
	g.shows("file-gone", "", "file gone")
	g.press("ctrl+o").answer("pay").press("ctrl+e").answer("live")
	g.shows("production", "ctrl+r", "Send to production?")
	g.shows("failed-check", "y", "404 Not Found", "Checks ✗", "PRODUCTION")
	g.press("ctrl+l", "end").types("/mine").sees("● unsaved")
	u.write("a.yaml", deskTheirs)
	g.shows("conflict", "", "ctrl+s to choose")
	g.shows("conflict-choice", "ctrl+s", "Keep both")
	g.shows("conflict-difference", "d", "┏ Difference")
}
