package printable

import "testing"

func TestControlsAreShown(t *testing.T) {
	const text = "é\x1b[2J\r\n\t\x7f\xff\u009b\u202e日"
	if got := Line(text); got != `é␛[2J␍↵⇥␡\xff\u009b\u202e日` {
		t.Errorf("Line: %q", got)
	}
	if got := Block(text); got != "é␛[2J␍\n\t␡"+`\xff\u009b\u202e日` {
		t.Errorf("Block: %q", got)
	}
}
