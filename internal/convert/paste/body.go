package paste

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"sigpost/internal/text/jsondoc"
)

// pastedBody is the text where a body should be.
type pastedBody struct {
	text string
	// bounded is set if quotes or the like show where the body starts and ends.
	// labelled is set if at least its start is marked.
	bounded, labelled bool
	// printed is set if a program may have put it in quotes, and viewed if a
	// viewer may have laid it out. parsed is set if only its data is shown.
	printed, viewed, parsed bool
	// dotted is set if a dump has a dot for each byte that it cannot print.
	dotted bool
	// elsewhere are other texts that are the body if they have its length.
	elsewhere []string
}

// bodies returns the ways to read the body, likeliest first.
func (d *draft) bodies(length int) []version {
	if strings.Contains(strings.ToLower(d.header("Transfer-Encoding")), "chunked") {
		if body, ok := unchunk(d.body.text); ok {
			return []version{{text: body}}
		}
		length = -1
	}
	extents, sure := d.extents()
	if length >= 0 {
		if fits := d.measured(extents, length); len(fits) > 0 {
			return fits
		}
	}
	versions := d.unmeasured(extents, sure)
	body := versions[0].text
	switch {
	case body == "" && length > 0:
		d.doubt(Body, Absent, fmt.Sprintf("the paste does not show the body, which has %d bytes by Content-Length", length))
	case body == "" && (takesBody(d.method) || d.method == "") && !d.body.bounded:
		d.doubt(Body, Absent, "the paste shows no body, and no Content-Length to say that there was none")
	case length == utf8.RuneCountInString(body) || length == len(utf16.Encode([]rune(body))):
		d.note("Content-Length counts the body's characters and not its bytes. If it was sent so, the receiver got a body that is cut short.")
		if !utf8.ValidString(body) || !d.exact {
			d.doubt(Body, Repaired, "Content-Length does not fit the body, so copying may have changed its encoding")
		}
	case length >= 0:
		d.doubt(Body, Altered, fmt.Sprintf("the pasted body has %d bytes where Content-Length says %d, so it was cut, "+
			"masked or reformatted", len(body), length))
	}
	return versions
}

// measured returns the readings that have the stated length.
func (d *draft) measured(extents []version, length int) []version {
	if length == 0 {
		return []version{{}}
	}
	var plain, mended []version
	for _, extent := range extents {
		core := strings.TrimRight(extent.text, " \t\r\n")
		tail := extent.text[len(core):]
		for i, v := range d.versionsOf(version{text: core, notes: extent.notes}, true) {
			for _, fit := range withLineEndings(v, tail, length) {
				if i == 0 {
					plain = addVersion(plain, fit)
				} else {
					mended = addVersion(mended, fit)
				}
			}
		}
		fit, fits := withFinalLineEnding(version{text: core, notes: extent.notes}, length)
		if fits && !d.body.bounded && (tail == "" || len(plain) == 0) {
			mended = addVersion(mended, fit)
		}
	}
	for _, text := range d.body.elsewhere {
		late := version{text: text, notes: []string{"The text after the response was taken to be the body."}}
		for _, fit := range withLineEndings(late, "", length) {
			mended = addVersion(mended, fit)
		}
	}
	fits := plain
	// Among many repairs one may have the length by chance. Text that has it as it
	// stands can only have had a space turned into a line break.
	asItStands := len(plain) > 0 && len(plain[0].notes) == 0 && plain[0].text == strings.TrimSpace(plain[0].text) && !isBrokenJSON(plain[0].text)
	for _, v := range mended {
		if !asItStands || d.body.dotted || slices.Equal(v.notes, []string{unwrapNote}) {
			fits = addVersion(fits, v)
		}
	}
	if len(fits) > 0 {
		d.doubtFit(fits, len(plain) > 0)
	}
	return wellFormedFirst(fits)
}

// doubtFit doubts a body of the right length that still shows signs of damage.
func (d *draft) doubtFit(fits []version, plainFits bool) {
	body := fits[0].text
	switch {
	case !plainFits:
		d.doubt(Body, Repaired, "copying has changed the body, and the repair may not be exact")
	case d.body.dotted && (strings.Contains(body, "..") || len(fits) > 1):
		d.doubt(Body, Repaired, "the dump shows a dot for each byte of the body that is not printable ASCII")
	case d.exact:
	case isBrokenJSON(body), strings.HasSuffix(body, "..."), strings.HasSuffix(body, "…"):
		d.doubt(Body, Repaired, "the body looks cut or damaged")
	}
}

func isBrokenJSON(text string) bool {
	return startsJSON(text) && !jsondoc.Valid(text) && text != "[object Object]"
}

func (d *draft) versionsOf(start version, measured bool) []version {
	if d.exact && !d.body.dotted {
		return []version{start}
	}
	return repaired(start, d.body.repairsFor(start.text, measured))
}

// withLineEndings returns v in each kind of line ending that gives it the length,
// with as much as it takes of the blank tail that follows it.
func withLineEndings(v version, tail string, length int) []version {
	var fits []version
	for _, way := range []repair{
		{"", func(text string) string { return text }},
		{"Content-Length fits the body only with CRLF line endings, so the paste changed them to LF; they were put back.", toCRLF},
		{"Content-Length fits the body only with LF line endings, so the paste changed them to CRLF; they were put back.", toLF},
	} {
		core := way.apply(v.text)
		whole := core + way.apply(tail)
		if len(core) > length || len(whole) < length || core == "" && length > len("\r\n") {
			continue
		}
		// Half a CRLF is a sign that these are the wrong line endings.
		if strings.HasSuffix(whole[:length], "\r") && strings.HasPrefix(whole[length:], "\n") {
			continue
		}
		fit := version{text: whole[:length], notes: v.notes}
		if way.note != "" {
			fit = v.with(whole[:length], way.note)
		}
		fits = addVersion(fits, fit)
	}
	return fits
}

func withFinalLineEnding(v version, length int) (version, bool) {
	for _, text := range []string{v.text + "\n", v.text + "\r\n", toCRLF(v.text) + "\r\n"} {
		if len(text) == length && v.text != "" {
			return v.with(text, "Content-Length counts a final line ending that the paste lacks; it was put back."), true
		}
	}
	return v, false
}

// unmeasured reads a body whose length is not known. Only damage that shows is undone.
func (d *draft) unmeasured(extents []version, sure bool) []version {
	var versions []version
	for i, extent := range extents {
		core := extent
		if !d.body.bounded {
			core.text = strings.TrimRight(extent.text, "\r\n")
		}
		if isBlank(core.text) && !d.body.bounded {
			core.text = ""
		}
		own := wellFormedFirst(d.versionsOf(core, false))
		if i == 0 {
			d.doubtUnmeasured(own, sure)
		}
		for _, v := range own {
			versions = addVersion(versions, v)
		}
		for _, v := range withFinalBreaks(own[0], extent.text[len(core.text):]) {
			versions = addVersion(versions, v)
		}
	}
	endsInBreak := versions[0].text != "" && strings.HasSuffix(extents[0].text, "\n") && !d.body.bounded && !d.body.labelled
	if endsInBreak && len(versions[0].notes) == 0 && d.header("Content-Length") == "" {
		const note = "The paste ends in a line break, which was not taken as part of the body. If it was sent, give the request's Content-Length."
		versions[0] = versions[0].with(versions[0].text, note)
	}
	return versions
}

func (d *draft) doubtUnmeasured(versions []version, sure bool) {
	body := versions[0].text
	switch {
	case d.exact && !d.body.dotted:
	case isBrokenJSON(body), startsXML(body) && elementSize(body) == 0 && !strings.HasSuffix(body, "/>"):
		d.doubt(Body, Altered, "the body is cut short or damaged")
	case hasEllipsis(body):
		d.doubt(Body, Masked, "the body looks shortened")
	case !utf8.ValidString(body) || strings.ContainsRune(body, utf8.RuneError):
		d.doubt(Body, Altered, "the body is not UTF-8, so saving the paste may have changed its encoding")
	case d.body.parsed:
		d.doubt(Body, Repaired, "the paste shows the body's data, and not the text that was sent")
	case body != "" && slices.ContainsFunc(versions, isMended):
		d.doubt(Body, Repaired, "copying may have changed the body, and there is no Content-Length to tell")
	case !sure:
		d.doubt(Body, Repaired, "the paste does not show where the body ends")
	}
}

// isMended reports whether it took more than finding the body in its quotes or its mail.
func isMended(v version) bool {
	return slices.ContainsFunc(v.notes, func(note string) bool { return note != cutNote && note != printedNote })
}

// withFinalBreaks adds the line breaks after a body one by one, since they may
// be an editor's or the sender's.
func withFinalBreaks(v version, tail string) []version {
	const most = 3
	var versions []version
	text := v.text
	for ending := range strings.Lines(tail) {
		if v.text == "" || len(versions) == most {
			break
		}
		text += ending
		versions = append(versions, v.with(text, "The line break at the end of the paste was taken as part of the body."))
	}
	return versions
}

// wellFormedFirst puts a repair that gives JSON before text that only starts like it.
func wellFormedFirst(versions []version) []version {
	if len(versions) < 2 || jsondoc.Valid(versions[0].text) && startsJSON(versions[0].text) {
		return versions
	}
	best := slices.IndexFunc(versions, func(v version) bool { return startsJSON(v.text) && jsondoc.Valid(v.text) })
	if best < 0 {
		best = slices.IndexFunc(versions, func(v version) bool { return v.text != versions[0].text && v.text == unquoted(versions[0].text) })
	}
	if best < 0 || versions[0].text == "" {
		return versions
	}
	return slices.Concat(versions[best:best+1], versions[:best], versions[best+1:])
}
