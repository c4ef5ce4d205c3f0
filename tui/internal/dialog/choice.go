package dialog

import (
	"slices"

	tea "charm.land/bubbletea/v2"

	"sigpost/tui/internal/ui"
)

// Choice offers a few ways on. The first is under the cursor, so it should be
// the safe one.
type Choice struct {
	Title, Message string
	Danger         bool
	Options        []Option
	// Dismissed, if set, is called when the dialog closes with no option picked.
	Dismissed func()
}

// Option is one answer to a [Choice]. With no Run it only closes the dialog.
type Option struct {
	// Key picks it at once. Leave it empty in a dialog that opens unasked, where
	// it could catch a key that was meant for the editor.
	Key   string
	Label string
	Run   func()
}

type chooser struct {
	ui.Inert
	Choice
	shell    *ui.Shell
	cursor   int
	firstRow int
}

// Choose opens a choice.
func Choose(shell *ui.Shell, choice Choice) { shell.Open(&chooser{Choice: choice, shell: shell}) }

func (c *chooser) Actions() []ui.Action {
	return []ui.Action{ui.Hint("↑↓", "move"), ui.Hint("enter", "choose"), ui.Hint("esc", "cancel")}
}

// chosenBy returns the index of the option that a key picks, or -1.
func (c *chooser) chosenBy(key tea.KeyPressMsg) int {
	if key.String() == "enter" {
		return c.cursor
	}
	return slices.IndexFunc(c.Options, func(option Option) bool { return option.Key == key.String() })
}

func (c *chooser) Confirms(key tea.KeyPressMsg) bool { return c.chosenBy(key) >= 0 }

func (c *chooser) Key(key tea.KeyPressMsg) bool {
	if i := c.chosenBy(key); i >= 0 {
		c.pick(c.Options[i])
		return true
	}
	rows, moves := ui.Step(key, len(c.Options), false)
	if key.String() == "tab" {
		c.cursor = (c.cursor + 1) % len(c.Options)
	}
	c.cursor = max(0, min(c.cursor+rows, len(c.Options)-1))
	return moves
}

func (c *chooser) pick(option Option) {
	c.Dismissed = nil
	c.shell.Close(c)
	if option.Run != nil {
		option.Run()
	}
}

func (c *chooser) Closed() {
	if c.Dismissed != nil {
		c.Dismissed()
	}
}

func (c *chooser) Mouse(event ui.Mouse) {
	if i := event.Y - c.firstRow; event.Click() && i >= 0 && i < len(c.Options) {
		c.pick(c.Options[i])
	}
}

func (c *chooser) Draw(width, height int) ui.Frame {
	sh, th := c.shell, c.shell.Theme
	width = min(width, usualWidth)
	content := message(sh, c.Message, width-2, height-3-len(c.Options))
	c.firstRow = len(content.Lines) + 1
	for i, option := range c.Options {
		content.Add(sh.Item(width-2, i == c.cursor, true, []ui.Run{ui.Plain(" " + option.Label)}, []ui.Run{ui.In(th.Accent, " "+option.Key+" ")}))
	}
	box := Box(sh, c, c.Title)
	if c.Danger {
		box.Ink, box.Title[0].Ink = th.Bad, th.Bad+th.Bold
	}
	return sh.Boxed(box, content, width, min(height, len(content.Lines)+2))
}
