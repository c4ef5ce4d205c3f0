package response

import (
	"fmt"
	"strings"

	"sigpost/internal/exchange/check"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/store/history"
	"sigpost/internal/text/pretty"
	"sigpost/internal/text/printable"
	"sigpost/tui/internal/sending"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

// bodyMode is how the body is shown.
type bodyMode int

const (
	prettyMode bodyMode = iota
	rawMode
	hexMode
	modeCount
)

// page is a tab that shows a document.
type page struct {
	view *viewer.Model
	// shown is what the document was made from; building is set while the next is.
	shown    recipe
	building bool
	// note stands in for the document when there is nothing to show.
	note    string
	matches int
}

// recipe is all that a document depends on.
type recipe struct {
	result *sending.Result
	tab    int
	open   bool
	mode   bodyMode
	asCame bool
	filter string
}

// prepare builds a page's document in the background, one at a time, so that a
// filter being typed does not pile up work on a large body.
func (p *Pane) prepare(page *page) {
	wanted := recipe{result: p.result, tab: p.tabs.Active}
	switch wanted.tab {
	case bodyTab:
		wanted.mode = p.mode
		wanted.asCame = p.showsAsItCame()
		wanted.filter = p.filter
	case sentTab:
		wanted.open = p.shell.Privacy.Open()
	}
	if page.shown.open && !wanted.open {
		page.shown = recipe{} // what was revealed must go at once
	}
	if wanted == page.shown || page.building {
		return
	}
	page.building = true
	build := func() ui.Then {
		document, matches, note := wanted.build()
		return func() {
			page.building, page.shown, page.matches, page.note = false, wanted, matches, note
			page.view.SetDocument(document)
		}
	}
	switch {
	case wanted.filter != "": // one can be slow on the smallest body
		p.shell.Go(build)
	case p.result.Past != nil:
		p.shell.Soon(p.result.Past.Request.Size+len(p.result.Content), build)
	case wanted.tab == sentTab:
		p.shell.Soon(taint.Len(p.result.Request.Request.Body), build)
	case wanted.tab == headersTab:
		p.shell.Soon(0, build)
	default:
		p.shell.Soon(len(p.result.Content), build)
	}
}

func (r recipe) build() (document *viewer.Document, matches int, note string) {
	e := r.result
	switch {
	case r.tab == sentTab && e.Past != nil:
		return viewer.NewDocument(sentBefore(e.Past), viewer.HTTP), 0, ""
	case r.tab == sentTab:
		return viewer.NewDocument(r.sent(), viewer.HTTP), 0, ""
	case e.Response == nil && r.tab == headersTab:
		return nil, 0, "There was no response. The Body tab says why."
	case e.Response == nil:
		return nil, 0, ""
	case r.tab == headersTab:
		return viewer.NewDocument(r.headers(), viewer.HTTP), 0, ""
	case e.Past != nil && e.Past.Response.Binary:
		return nil, 0, "The body was binary, and the history keeps only text."
	case e.Content == "":
		return nil, 0, "The response has no body."
	}
	text, raw, kind := bodyOf(e, r.asCame)
	if r.filter != "" {
		var err error
		if text, matches, err = (&check.Response{Body: text}).Filter(r.filter); err != nil {
			return nil, 0, err.Error()
		} else if matches == 0 {
			return nil, 0, "Nothing matches " + r.filter
		}
	}
	format := viewer.FormatFor(kind)
	if r.mode == rawMode {
		format = viewer.Raw
	} else if r.mode == hexMode || format == viewer.Hex {
		text = raw
		format = viewer.Hex
	}
	return viewer.NewDocument(text, format), matches, ""
}

// bodyOf returns a response's body as text and as bytes, opened unless it is wanted
// as it came.
func bodyOf(result *sending.Result, asCame bool) (text, raw string, kind pretty.Kind) {
	contentType := result.Response.Header("Content-Type")
	switch {
	case result.Opened == "":
		return result.Text, result.Content, pretty.Detect(contentType, result.Text)
	case asCame:
		return result.Content, result.Content, pretty.Detect(contentType, result.Content)
	}
	return result.Text, result.Text, pretty.Detect("", result.Text) // the type is the wrapper's
}

func (p *Pane) showsAsItCame() bool { return p.asCame && p.result != nil && p.result.Opened != "" }

func (r recipe) headers() string {
	var b strings.Builder
	for _, hop := range r.result.Redirects {
		fmt.Fprintf(&b, "%s %d %s → %s\n", hop.Response.Proto, hop.Response.Status, hop.Response.Reason, hop.Next.Request.URL)
	}
	response := r.result.Response
	b.WriteString(strings.TrimSpace(fmt.Sprintf("%s %d %s", response.Proto, response.Status, response.Reason)))
	for _, h := range response.Headers {
		fmt.Fprintf(&b, "\n%s: %s", h.Name, h.Value)
	}
	return b.String()
}

// sent is the request as it went out, and then the trace that it was signed by.
func (r recipe) sent() string {
	show := taint.Text.String
	if r.open {
		show = taint.Text.Reveal
	}
	signed := r.result.Request
	var b strings.Builder
	b.WriteString(show(signed.Raw()))
	if len(signed.Trace) > 0 {
		fmt.Fprintf(&b, "\n\n── signed with %s ──", signed.Resolved.SchemeName)
	}
	for _, step := range signed.Trace {
		const longest = 4 << 10 // the body is above, whole
		value := show(step.Value)
		if len(value) > longest {
			value = show(taint.Slice(step.Value, 0, longest)) + "…"
		}
		fmt.Fprintf(&b, "\n%s: %s\n  %s", step.Title, ui.Unless(step.Operation == step.Title, step.Operation), strings.ReplaceAll(printable.Line(value), "↵", "↵\n  "))
	}
	return b.String()
}

// hide masks all that a filter selected if only the filter names it a credential.
func (p *Pane) hide(page *page, text string) [][2]int {
	if !p.hidesAll(page) {
		return p.shell.Privacy.Hide(text)
	}
	var lines [][2]int
	from := 0
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, [2]int{from, from + len(line)})
		from += len(line) + 1
	}
	return lines
}

func (p *Pane) hidesAll(page *page) bool {
	if !p.shell.Privacy.Presenting || page.shown.filter == "" {
		return false
	}
	text := page.view.Document().Text()
	return redact.IsCodeField(page.shown.filter) || redact.SelectsCredential(page.shown.filter, text[:min(len(text), 4096)])
}

func sentBefore(past *history.Entry) string {
	var b strings.Builder
	b.WriteString(past.Method + " " + past.URL + "\n")
	for _, h := range past.Request.Headers {
		b.WriteString(h.Name + ": " + h.Value + "\n")
	}
	b.WriteString("\n" + past.Request.Body)
	if past.Canonical != "" {
		b.WriteString("\n\n── the canonical string ──\n" + past.Canonical)
	}
	return b.String()
}

// describe says how a page is shown, for the border.
func (p *Pane) describe(page *page) string {
	var words []string
	if p.tabs.Active == bodyTab {
		if p.filter != "" && page.note == "" {
			words = append(words, fmt.Sprintf("%s (%d)", ui.Clip(p.filter, 24), page.matches))
		}
		if page.view.Document().Problem() != nil {
			words = append(words, "does not parse")
		}
		words = append(words, [...]string{"", "raw", "hex"}[p.mode])
	}
	words = append(words, page.view.MatchLabel(), ui.Unless(page.view.Wrap(), "no wrap"), page.view.Position())
	return strings.Join(strings.FieldsFunc(strings.Join(words, "\n"), func(r rune) bool { return r == '\n' }), " · ")
}
