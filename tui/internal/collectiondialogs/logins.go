package collectiondialogs

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/tui/internal/asking"
	"sigpost/tui/internal/dialog"
	"sigpost/tui/internal/form"
	"sigpost/tui/internal/ui"
)

// loginList is the dialog of an environment's cookies and tokens.
type loginList struct {
	*Dialogs
	logins service.Logins
}

func (m *Dialogs) showLogins() {
	list := &loginList{Dialogs: m}
	list.refresh(nil, func() { form.Open(m.shell, "Cookies and tokens"+inEnvironment(m.ws.Environment().Name), list.rows) })
}

// refresh reads the logins, after change if that is not nil, and then calls done.
func (l *loginList) refresh(change func(context.Context) error, done func()) {
	asking.Do(l.ws.Context(), l.shell, func(ctx context.Context) ui.Then {
		var failure error
		if change != nil {
			failure = change(ctx)
		}
		logins, err := l.ws.Service.Logins(ctx)
		return func() {
			l.logins = logins
			l.shell.Privacy.Learn(logins.CookieValues()...) // a path may repeat a value
			l.ws.Invalidate()
			if !asking.Failed(l.shell, cmp.Or(failure, err)) {
				done()
			}
		}
	})
}

func (l *loginList) rows() []form.Row {
	th := l.shell.Theme
	jar := form.Switch("Cookie jar", l.ws.Collection.Cookies, func(on bool) {
		l.ws.EditManifest(func(manifest *collections.Manifest) { manifest.Cookies = on }, nil)
	})
	jar.Help = "Keeps what servers set, and sends it back"
	return slices.Concat([]form.Row{jar}, l.cookieRows(), []form.Row{{}, form.Heading(th, "OAuth 2 tokens")}, l.tokenRows())
}

func (l *loginList) cookieRows() []form.Row {
	if len(l.logins.Cookies) == 0 {
		return []form.Row{{Placeholder: "There are no cookies."}}
	}
	var rows []form.Row
	for _, cookie := range l.logins.Cookies {
		remove := func() { l.clearCookies("Removed the cookie "+cookie.Name, cookie.Is) }
		rows = append(rows, form.Row{
			Label:  cookie.Name,
			Value:  l.shell.Privacy.Show(taint.Secret(string(cookie.Value))),
			Note:   l.shell.Privacy.Mask(cookie.Site()),
			Help:   lasting(cookie.Expires, "Lasts until it is cleared"),
			Press:  func() { l.offerRemoval("the cookie "+cookie.Name, remove) },
			Remove: remove,
		})
	}
	return append(rows, form.Button(l.shell.Theme, "Clear the jar", func() {
		l.clearCookies("Cleared the jar", func(service.Cookie) bool { return true })
	}))
}

func (l *loginList) tokenRows() []form.Row {
	if len(l.logins.Tokens) == 0 {
		return []form.Row{{Placeholder: "None has been fetched."}}
	}
	var rows []form.Row
	for _, token := range l.logins.Tokens {
		remove := func() { l.forget(token.Key) }
		_, issuer, _ := strings.Cut(token.Issuer, "://")
		row := form.Row{
			Value:  issuer,
			Note:   ui.Clip(token.Scope, 24),
			Help:   lasting(token.Expires, "Lasts until it is refused"),
			Press:  func() { l.offerRemoval("the token from "+issuer, remove) },
			Remove: remove,
		}
		if !token.Usable(time.Now()) {
			row.Help = "Expired; the next send gets another"
		}
		rows = append(rows, row)
	}
	return rows
}

func lasting(expires time.Time, otherwise string) string {
	if expires.IsZero() {
		return otherwise
	}
	return "Until " + expires.Local().Format("2 Jan 2006, 15:04")
}

func (l *loginList) offerRemoval(what string, remove func()) {
	dialog.Choose(l.shell, dialog.Choice{
		Title:   "Remove " + what + "?",
		Options: []dialog.Option{{Key: "n", Label: "Keep it"}, {Key: "y", Label: "Remove it", Run: remove}},
	})
}

func (l *loginList) clearCookies(success string, match func(service.Cookie) bool) {
	l.refresh(func(ctx context.Context) error {
		_, err := l.ws.Service.ClearCookies(ctx, match)
		return err
	}, func() { l.shell.Say(ui.Good, "%s", success) })
}

func (l *loginList) forget(key string) {
	l.refresh(func(ctx context.Context) error {
		_, err := l.ws.Service.ClearTokens(ctx, func(token exchange.KeptToken) bool { return token.Key == key })
		return err
	}, func() { l.shell.Say(ui.Good, "Removed the token; the next send gets another") })
}
