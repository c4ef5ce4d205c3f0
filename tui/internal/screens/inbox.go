package screens

import (
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/internal/text/weburl"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/ui"
	"sigpost/tui/internal/viewer"
)

const keptCallbacks = 200

// inboxView lists the callbacks that have arrived, newest first. It goes on
// listening while it is closed.
type inboxView struct {
	list
	*Screens
	url    string
	server *service.Listener
	events []service.Callback
	// What the server was started with.
	config      service.ListenOptions
	within      *collections.Request
	environment string
	secrets     int
}

// followSecrets has the server take up a secret that was changed or rotated.
func (v *inboxView) followSecrets() {
	if v.server != nil && v.secrets != v.ws.Secrets && v.environment == v.ws.Environment().Name {
		v.listen()
	}
}

func (v *inboxView) receive(event service.Callback) {
	v.shell.Privacy.LearnText(rawCallback(event.Request))
	v.shell.Privacy.LearnText(event.Opened.Reveal())
	v.events = append([]service.Callback{event}, v.events[:min(len(v.events), keptCallbacks-1)]...)
	v.count = len(v.events)
	if v.cursor > 0 {
		v.move(1)
	}
	if v.shell.Focused(v) {
		return
	}
	switch {
	case event.Valid:
		v.shell.Say(ui.Good, "A callback arrived with a valid signature; %s shows it", v.shell.KeyFor("inbox"))
	case event.OnlyEncrypted:
		v.shell.Say(ui.Info, "An encrypted callback arrived; %s shows it", v.shell.KeyFor("inbox"))
	default:
		v.shell.Say(ui.Bad, "A callback arrived and was refused; %s says why", v.shell.KeyFor("inbox"))
	}
}

func (v *inboxView) stop() {
	if v.server != nil {
		go v.server.Close() // it waits for handlers, which may be waiting to post
		v.server = nil
		v.url = ""
	}
}

func (v *inboxView) Actions() []ui.Action {
	signed := v.ws.Preview != nil && v.ws.Preview.Resolved.Scheme != nil
	return []ui.Action{
		{Keys: []string{"l"}, Hint: "listen", Run: v.askAddress, Disabled: ui.Unless(signed, "open a request that has the callbacks' scheme first")},
		{Keys: []string{"enter"}, Hint: "open", Disabled: ui.Unless(v.count > 0, "the inbox is empty"), Run: func() {
			dialog.Show(v.shell, dialog.Page{Title: "Callback", Text: v.shell.Privacy.Mask(rawCallback(v.events[v.cursor].Request)), Format: viewer.HTTP, FileName: "callback.http"})
		}},
		{Keys: []string{"y"}, Hint: "copy URL", Run: func() { v.shell.Copy("the URL", v.url) }, Disabled: ui.Unless(v.url != "", "not listening")},
		{Keys: []string{"x"}, Hint: "stop", Run: v.stop, Disabled: ui.Unless(v.server != nil, "not listening")},
		{Keys: []string{"pgdn"}, Hint: "scroll", Disabled: ui.Unless(v.count > 0, "the inbox is empty")},
		ui.Hint("esc", "close"),
	}
}

func (v *inboxView) askAddress() {
	within := v.ws.Current.Request.Clone()
	dialog.Ask(v.shell, dialog.Question{
		Title: "Listen for " + v.ws.Preview.Resolved.SchemeName + " callbacks on", Initial: "127.0.0.1:8403",
		Answer: func(address string) {
			dialog.Ask(v.shell, dialog.Question{
				Title: "Public path or URL", Placeholder: "as received",
				Message: "If a tunnel rewrites the path, give the one that the vendor calls and signs.",
				Answer: func(public string) {
					v.config, v.within = service.ListenOptions{Addr: strings.TrimSpace(address), Public: strings.TrimSpace(public)}, within
					v.listen()
				},
			})
		},
	})
}

func (v *inboxView) listen() {
	previous := v.server
	v.server = nil
	v.url = ""
	v.environment = v.ws.Environment().Name
	v.secrets = v.ws.Secrets
	svc := v.ws.Service
	ctx := v.ws.Context()
	within := v.within
	options := v.config
	options.OnCallback = func(event service.Callback) { v.shell.Post(func() { v.receive(event) }) }
	v.shell.Hold(func() ui.Then {
		if previous != nil {
			previous.Close()
		}
		verifier, err := svc.Verifier(ctx, service.VerifierOptions{Within: within})
		if err != nil {
			return func() { v.shell.Failed(err) }
		}
		server, err := verifier.Listen(options)
		if err != nil {
			return func() { v.shell.Failed(err) }
		}
		return func() { v.listening(server, verifier.Warnings) }
	})
}

func (v *inboxView) listening(server *service.Listener, warnings []string) {
	v.server = server
	v.url = server.URL
	v.config.Addr = strings.TrimPrefix(server.URL, "http://") // a port that was left to chance is kept
	if server.Exposed {
		v.shell.Say(ui.Bad, "Other machines can reach %s", server.URL)
	} else if len(warnings) > 0 {
		v.shell.Say(ui.Bad, "Listening, but %s", warnings[0])
	}
}

func rawCallback(request eval.Request) string {
	var b strings.Builder
	b.WriteString(request.Method + " " + request.URL.String() + "\n")
	for _, h := range request.Headers {
		b.WriteString(h.Name + ": " + h.Value.String() + "\n")
	}
	return b.String() + "\n" + request.Body.String()
}

func (v *inboxView) Draw(width, height int) ui.Frame {
	sh, th := v.shell, v.shell.Theme
	box, empty := v.box(v, "Inbox"), "Press l to listen for callbacks, with the scheme and secret of the request in the editor."
	if v.url != "" {
		box.TopRight, empty = []ui.Run{ui.In(th.Good, "listening on "+v.url)}, "No callback has arrived yet. Give the gateway this URL, which y copies."
	}
	above := max(4, min(v.count+2, height/3))
	frame := v.draw(sh, box, width, above, empty, func(i int) (left, right []ui.Run) {
		event, mark := v.events[i], ui.In(th.Bad, " ✗ ")
		if event.Valid {
			mark = ui.In(th.Good, " ✓ ")
		} else if event.OnlyEncrypted {
			mark = ui.In(th.Warn, " ? ")
		}
		url, _ := weburl.Split(event.Request.URL) // the server has parsed it
		return []ui.Run{mark, ui.Plain(event.Request.Method + " " + sh.Privacy.Show(url.Path))}, []ui.Run{ui.In(th.Muted, event.Time.UTC().Format(" 15:04:05Z "))}
	})
	detail := sh.Prose(width-2, th.Muted, "Each callback appears here, with the verdict on its signature.")
	if v.count > 0 {
		detail = v.drawEvent(v.events[v.cursor], width-2)
	}
	frame.Append(v.detail.boxed(sh, ui.Box{Title: []ui.Run{ui.In(th.Bold, "Callback")}}, detail, width, height-above))
	return frame
}

func (v *inboxView) drawEvent(event service.Callback, width int) (rows []string) {
	sh, th := v.shell, v.shell.Theme
	switch {
	case event.Valid:
		rows = sh.Bullet(width, ui.In(th.Good, "✓"), ui.In(th.Good, strings.Join(append([]string{"The signature is valid"}, event.Notes...), "; ")))
	case event.OnlyEncrypted:
		rows = sh.Bullet(width, ui.In(th.Warn, "?"), ui.In(th.Warn, event.Diagnosis))
	case event.Report != nil:
		rows = drawReport(sh, event.Report, width)
	default:
		rows = sh.Bullet(width, ui.In(th.Bad, "✗"), ui.In(th.Bad, event.Diagnosis))
	}
	if len(event.NotCovered) > 0 {
		rows = append(rows, sh.Bullet(width, ui.In(th.Accent, "i"), ui.In(th.Muted, "Not covered by the signature: "+strings.Join(event.NotCovered, ", ")+"."))...)
	}
	if opened := sh.Privacy.Show(taint.Slice(event.Opened, 0, 8<<10)); opened != "" {
		rows = append(rows, drawOpened(sh, []string{opened}, width)...)
	}
	event.Request.Body = taint.Slice(event.Request.Body, 0, 8<<10)
	return append(append(rows, ui.Blank(width)), sh.Verbatim(width, sh.Privacy.Mask(rawCallback(event.Request)))...)
}
