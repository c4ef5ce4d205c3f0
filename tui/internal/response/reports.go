package response

import (
	"fmt"
	"strings"
	"time"

	"sigpost/tui/internal/ui"
)

// drawTiming draws each stage as a bar that starts where the one before ended.
func (p *Pane) drawTiming(width int) (rows []string) {
	sh, th := p.shell, p.shell.Theme
	if p.result.Response == nil {
		return sh.Prose(width, th.Muted, "There was no response to time.")
	}
	if past := p.result.Past; past != nil {
		return sh.Prose(width, th.Muted, "It took "+ui.Duration(past.Duration)+" in all. The history keeps no more than that.")
	}
	timing := p.result.Response.Timing
	track := max(4, width-25)
	columns := func(d time.Duration) int { return int(int64(track) * int64(d) / int64(max(1, timing.Total))) }
	var start time.Duration
	for i, stage := range []struct {
		name string
		took time.Duration
	}{{"DNS", timing.DNS}, {"Connect", timing.Connect}, {"TLS", timing.TLS}, {"First byte", timing.FirstByte}, {"Download", timing.Download}} {
		took, bar := "–", ""
		if stage.took > 0 {
			took, bar = ui.Duration(stage.took), ui.Blank(min(columns(start), track-1))+strings.Repeat("█", max(1, columns(stage.took)))
		}
		rows = append(rows, sh.Row(width, ui.In(th.Muted, " "+ui.Pad(stage.name, 11)), ui.Plain(fmt.Sprintf("%8s  ", took)), ui.In(th.Parts[i], bar)))
		start += stage.took
	}
	return append(rows, sh.Row(width, ui.In(th.Bold, fmt.Sprintf(" %-11s%8s  ", "Total", ui.Duration(timing.Total))),
		ui.In(th.Muted, ui.Unless(!timing.Reused, "on a connection that was already open"))))
}

func (p *Pane) failedChecks() (n int) {
	for _, result := range p.result.Checks {
		if !result.Passed {
			n++
		}
	}
	for _, capture := range p.result.Captures {
		if capture.Err != nil {
			n++
		}
	}
	return n
}

func (p *Pane) drawChecks(width int) (rows []string) {
	sh, th := p.shell, p.shell.Theme
	// A value can be as long as the body, and this runs for every frame.
	brief := func(text string) string { return sh.Privacy.Mask(text[:min(len(text), 2048)]) }
	detail := func(label, text string) []string {
		wrapped := sh.Bullet(width, ui.In(th.Muted, "  "+label), ui.Plain(brief(text)))
		return wrapped[:min(len(wrapped), 4)]
	}
	pass, fail := ui.In(th.Good, "✓"), ui.In(th.Bad, "✗")
	for _, result := range p.result.Checks {
		if sh.Privacy.Presenting {
			result.Got = result.Got[:min(len(result.Got), 2048)]
			result = result.Masked(sh.Privacy.Redactor())
		}
		if result.Passed {
			rows = append(rows, sh.Bullet(width, pass, ui.Plain(brief(result.Description)))...)
			continue
		}
		rows = append(rows, sh.Bullet(width, fail, ui.In(th.Bad, brief(result.Description)))...)
		rows = append(append(rows, detail("wanted", result.Wanted)...), detail("got   ", result.Got)...)
	}
	for _, capture := range p.result.Captures {
		if capture.Err != nil {
			rows = append(rows, sh.Bullet(width, fail, ui.In(th.Bad, brief(capture.Name+" was not captured: "+capture.Err.Error())))...)
		} else {
			value := sh.Privacy.ShowNamed(capture.Name, capture.Value)
			rows = append(rows, sh.Row(width, ui.In(th.Good, " ✓ "), ui.In(th.Variable, "{{"+capture.Name+"}}"), ui.Plain(" = "+value)))
		}
	}
	if len(rows) == 0 && len(p.result.Findings) == 0 {
		rows = sh.Prose(width, th.Muted, fmt.Sprintf("No checks ran. On a line of the body, press %s to check its value or %s to capture it.",
			sh.KeyFor("check-value"), sh.KeyFor("capture-value")))
	}
	for _, finding := range p.result.Findings {
		rows = append(rows, finding.Draw(sh, width)...)
	}
	return rows
}

// Empty reports whether the pane has had nothing to show so far.
func (p *Pane) Empty() bool { return !p.used && p.sender.Flight == nil }
