package screens

import (
	"maps"
	"slices"
	"strings"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/ui"
)

// drawReport draws a verdict, its causes and the difference of the canonical strings.
func drawReport(sh *ui.Shell, report *service.Diagnosis, width int) (rows []string) {
	th := sh.Theme
	if report.Valid {
		rows = sh.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good+th.Bold, report.Summary()))
	} else if len(report.Causes) == 0 {
		rows = sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, report.Summary()))
	}
	for _, cause := range report.Causes {
		rows = append(rows, sh.Row(width, ui.In(th.Bad+th.Bold, " ✗ "+string(cause.Kind))))
		rows = append(rows, sh.Bullet(width, ui.Plain(" "), ui.Plain(cause.Message))...)
	}
	if !report.Valid {
		for _, name := range slices.Sorted(maps.Keys(report.Options)) {
			rows = append(rows, sh.Bullet(width, ui.Plain(" "), ui.In(th.Muted, name+"="+report.Options[name]))...)
		}
	}
	if len(report.Diff) > 0 {
		rows = append(rows, ui.Blank(width), sh.Row(width, ui.In(th.Good, " - expected"), ui.In(th.Bad, "  + signed")))
	}
	for _, line := range report.Diff {
		mark := ui.In(th.Muted, " ")
		switch line.Side {
		case service.SideExpected:
			mark = ui.In(th.Good, "-")
		case service.SideTheirs:
			mark = ui.In(th.Bad, "+")
		}
		text := sh.Privacy.Show(line.Text)
		rows = append(rows, sh.Bullet(width, mark, ui.In(mark.Ink, printable.Line(text[:min(len(text), 4*width)])))...)
	}
	if len(report.RuledOut) > 0 {
		rows = append(rows, ui.Blank(width))
		rows = append(rows, sh.Prose(width, th.Muted, "Ruled out: "+strings.Join(report.RuledOut, "; "))...)
	}
	for _, note := range report.Notes {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent, "i"), ui.In(th.Muted, note))...)
	}
	return rows
}
