package screens

import (
	"strings"

	"sigpost/internal/service"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/ui"
)

// verdictMark is the sign before a verdict, in the verdict's ink.
func verdictMark(sh *ui.Shell, report *service.Diagnosis) ui.Run {
	switch {
	case report.Verdict == service.VerdictInvalid:
		return ui.In(sh.Theme.Bad, "✗")
	case report.Verdict == service.VerdictUnknown:
		return ui.In(sh.Theme.Warn, "?")
	case len(report.Warnings)+len(report.Doubts) > 0:
		return ui.In(sh.Theme.Warn, "✓")
	}
	return ui.In(sh.Theme.Good, "✓")
}

// drawReport draws a verdict, its causes, and what helps to put them right.
func drawReport(sh *ui.Shell, report *service.Diagnosis, width int) (rows []string) {
	th := sh.Theme
	if mark := verdictMark(sh, report); len(report.Causes) == 0 {
		rows = sh.Bullet(width, mark, ui.In(mark.Ink+th.Bold, report.Summary()))
	}
	if guess := report.Guess(); guess != "" {
		rows = append(rows, sh.Bullet(width, ui.Plain(" "), ui.Plain(guess))...)
	}
	for _, cause := range report.Causes {
		rows = append(rows, sh.Row(width, ui.In(th.Bad+th.Bold, " ✗ "+string(cause.Kind))))
		rows = append(rows, sh.Bullet(width, ui.Plain(" "), ui.Plain(cause.Message))...)
	}
	for i, doubt := range report.Doubts {
		if i == 0 && report.Verdict != service.VerdictInvalid { // the summary has its reason
			rows = append(rows, sh.Bullet(width, ui.Plain(" "), ui.Plain(doubt.Ask))...)
		} else {
			rows = append(rows, sh.Bullet(width, ui.In(th.Warn, "?"), ui.Plain(doubt.String()))...)
		}
	}
	for _, warning := range report.Warnings {
		rows = append(rows, sh.Bullet(width, ui.In(th.Warn, "!"), ui.Plain(warning))...)
	}
	rows = append(rows, drawSignedText(sh, report, width)...)
	rows = append(rows, drawOpened(sh, report.OpenedLines(), width)...)
	return append(rows, drawRemarks(sh, report, width)...)
}

func drawSignedText(sh *ui.Shell, report *service.Diagnosis, width int) []string {
	th := sh.Theme
	if len(report.Diff) == 0 {
		return nil
	}
	rows := []string{ui.Blank(width), sh.Row(width, ui.In(th.Good, " - expected"), ui.In(th.Bad, "  + signed"))}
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
	return rows
}

func drawOpened(sh *ui.Shell, lines []string, width int) []string {
	if len(lines) == 0 {
		return nil
	}
	rows := []string{ui.Blank(width), sh.Row(width, ui.In(sh.Theme.Bold, " Opened body"))}
	return append(rows, sh.Verbatim(width, sh.Privacy.Mask(strings.Join(lines, "\n")))...)
}

func drawRemarks(sh *ui.Shell, report *service.Diagnosis, width int) []string {
	var remarks []string
	if len(report.RuledOut) > 0 {
		remarks = append(remarks, "Ruled out: "+strings.Join(report.RuledOut, "; ")+".")
	}
	if report.Guess() != "" {
		remarks = append(remarks, "Tried with this secret: "+strings.Join(report.Tried, "; ")+".")
	}
	remarks = append(remarks, report.Notes...)
	if coverage := report.Coverage(); coverage != "" {
		remarks = append(remarks, coverage)
	}
	if len(remarks) == 0 {
		return nil
	}
	rows := []string{ui.Blank(width)}
	for _, remark := range remarks {
		rows = append(rows, sh.Bullet(width, ui.In(sh.Theme.Accent, "i"), ui.In(sh.Theme.Muted, remark))...)
	}
	return rows
}

func drawDifference(sh *ui.Shell, d *service.Difference, width int) []string {
	th := sh.Theme
	var rows []string
	if d.Same {
		rows = sh.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good, d.Message))
	} else {
		rows = append(sh.Bullet(width, ui.In(th.Bad, "✗"), ui.Plain(d.Message)), ui.Blank(width))
	}
	if d.Before+d.Expected+d.Theirs != "" {
		before := ui.In(th.Muted, printable.Line(d.Before))
		rows = append(rows,
			sh.Row(width, ui.In(th.Bold, "   expected  "), before, ui.In(th.Good, d.Expected)),
			sh.Row(width, ui.In(th.Bold, "   theirs    "), before, ui.In(th.Bad, d.Theirs)),
			sh.Row(width, ui.In(th.Bad, ui.Blank(13+ui.Width(before))+"^")))
	}
	for _, hint := range d.Hints {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent, "i"), ui.Plain(hint))...)
	}
	return rows
}
