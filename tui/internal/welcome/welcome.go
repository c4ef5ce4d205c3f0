// Package welcome is the screen for a directory that holds no collection.
package welcome

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	tea "charm.land/bubbletea/v2"

	"sigpost/internal/service"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/screens"
	"sigpost/tui/internal/ui"
)

const boxWidth = 66

// Screen offers a vendor's starter, the demo, an import or an empty collection.
type Screen struct {
	ui.Inert
	Dir  string
	User *service.User
	// Err is why a collection that is there did not open, or nil.
	Err error
	// Open opens a collection. OpenStarter asks for its credentials too.
	Open        func(dir string)
	OpenStarter func(dir string)
	Demo        func()

	ctx      context.Context
	shell    *ui.Shell
	featured []service.FeaturedVendor
	cursor   int
	// lines has the choice on each line of the last frame that has one.
	lines map[int]int
	left  int
}

// choice is one way to begin.
type choice struct {
	ui.Action
	// heading starts a group, and detail follows the title.
	heading string
	detail  string
}

// New returns the screen.
func New(ctx context.Context, shell *ui.Shell) *Screen {
	return &Screen{ctx: ctx, shell: shell, featured: service.FeaturedVendors()}
}

func newChoice(key, title, detail string, run func()) choice {
	return choice{Action: ui.Action{Title: title, Keys: []string{key}, Run: run}, detail: detail}
}

func (s *Screen) choices() []choice {
	demo := newChoice("d", "Try the demo", "five vendors, no account needed", s.Demo)
	if s.Err != nil {
		return []choice{newChoice("r", "Try again", "once you have mended the file", func() { s.Open(s.Dir) }), demo}
	}
	var all []choice
	for i, vendor := range s.featured {
		all = append(all, newChoice(strconv.Itoa(i+1), vendor.Name, vendor.Summary, func() { s.chooseScheme(vendor.Name) }))
	}
	all = append(all, newChoice("a", "Another vendor…", "Mastercard, Worldline, Alipay and more", s.pickStarter))
	all[0].heading = "Start with a vendor's hosts and everyday calls"
	demo.heading = "Or begin another way"
	return append(all,
		demo,
		newChoice("i", "Import…", "SoapUI, Postman, OpenAPI or curl", s.askImport),
		newChoice("n", "New collection…", "an empty one, for any API", s.askName),
	)
}

// Actions lists the ways to begin.
func (s *Screen) Actions() []ui.Action {
	actions := []ui.Action{ui.Hint("↑↓", "move"), ui.Hint("enter", "choose")}
	for _, c := range s.choices() {
		actions = append(actions, c.Action)
	}
	return actions
}

func (s *Screen) askImport() {
	place := func(file string) string {
		return placeFor(s.Dir, strings.TrimSuffix(filepath.Base(file), filepath.Ext(file)))
	}
	screens.AskImport(s.ctx, s.shell, s.User, place, s.Open)
}

// placeFor is dir if it is empty, and else a new directory in it: every YAML file
// in a collection is taken for a request.
func placeFor(dir, name string) string {
	entries, _ := os.ReadDir(dir) // one that is not there yet is as good as empty
	if !slices.ContainsFunc(entries, func(e os.DirEntry) bool { return !strings.HasPrefix(e.Name(), ".") }) {
		return dir
	}
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if len(words) == 0 {
		words = []string{"requests"}
	}
	return filepath.Join(dir, strings.Join(words, "-"))
}

// Key moves in the menu.
func (s *Screen) Key(key tea.KeyPressMsg) bool {
	all := s.choices()
	if name := key.String(); name == "enter" || name == "space" {
		all[s.cursor].Run()
		return true
	}
	rows, moves := ui.Step(key, len(all), true)
	s.move(rows)
	return moves
}

func (s *Screen) move(rows int) { s.cursor = max(0, min(s.cursor+rows, len(s.choices())-1)) }

// Mouse picks from the menu.
func (s *Screen) Mouse(event ui.Mouse) {
	s.move(event.Wheel)
	at, found := s.lines[event.Y]
	if found && event.Click() && event.X > s.left && event.X < s.left+boxWidth {
		s.cursor = at
		s.choices()[at].Run()
	}
}

// Draw draws the menu in the middle of the screen.
func (s *Screen) Draw(width, height int) ui.Frame {
	sh := s.shell
	frame := ui.Empty(width, height)
	if !sh.Focused(s) {
		return frame // a box would only peep out from behind the dialog
	}
	inner := min(width, boxWidth) - 2
	content, rows := s.content(inner, true)
	if len(content) > height-2 {
		content, rows = s.content(inner, false)
	}
	var scroll ui.Scroll
	scroll.Follow(rows[s.cursor], len(content), height-2)
	content = scroll.Window(content, height-2)

	border := dialog.Box(sh, s, "Welcome")
	if s.Err == nil {
		border.Status = []ui.Run{ui.In(sh.Theme.Muted, noCollectionIn(s.Dir, inner-2))}
	}
	box := sh.Boxed(border, ui.Frame{Lines: content}, inner+2, len(content)+2)
	corner := ui.Point{X: (width - inner - 2) / 2, Y: (height - len(box.Lines)) / 3}
	s.left = corner.X
	s.lines = map[int]int{}
	for at, row := range rows {
		s.lines[corner.Y+1+row-scroll.Top] = at
	}
	frame.Cover(corner, box.Lines)
	return frame
}

// noCollectionIn keeps the end of a long path, which says the most.
func noCollectionIn(dir string, width int) string {
	const words = "There is no collection in "
	path := []rune(dir)
	if room := width - len(words); len(path) > room && room > 1 {
		return words + "…" + string(path[len(path)-room+1:])
	}
	return words + dir
}

// content returns the lines in the box, and the line of each choice.
func (s *Screen) content(width int, roomy bool) (lines []string, rows []int) {
	sh := s.shell
	th := sh.Theme
	gap := func() {
		if roomy {
			lines = append(lines, ui.Blank(width))
		}
	}
	say := func(mark, words ui.Run) {
		for _, line := range sh.Bullet(width-2, mark, words) {
			lines = append(lines, " "+line+" ")
		}
	}

	gap()
	say(ui.Run{}, ui.Plain("Compose, sign and send requests to payment APIs, and see exactly what is signed."))
	if s.Err != nil {
		gap()
		say(ui.In(th.Bad, "✗"), ui.In(th.Bad, s.Err.Error()))
		gap()
	}
	for i, c := range s.choices() {
		if c.heading != "" {
			gap()
			say(ui.Run{}, ui.In(th.Bold, c.heading))
		}
		left := []ui.Run{
			ui.In(th.Accent+th.Bold, " "+c.Keys[0]+"  "),
			ui.Plain(ui.Pad(c.Title, 18)),
			ui.In(th.Muted, c.detail),
		}
		rows = append(rows, len(lines))
		lines = append(lines, " "+sh.Item(width-2, i == s.cursor, true, left, nil)+" ")
	}
	gap()
	return lines, rows
}
