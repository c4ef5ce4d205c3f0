package app

import (
	"slices"
	"strings"

	"sigpost/internal/service"
	"sigpost/tui/internal/ui"
)

// header says where the user is, and raises the flags that must not be missed.
func (m *Model) header() string {
	sh, th := m.shell, m.shell.Theme
	if m.composer == nil {
		return sh.Row(m.width, ui.In(th.Bold, " sigpost"), ui.In(th.Muted, ui.Unless(m.welcome != nil, "  opening…")))
	}
	ws := m.composer.ws
	var flags []ui.Run
	flag := func(raised bool, run ui.Run) {
		if raised {
			flags = append(flags, ui.Plain(" "), run)
		}
	}
	flag(ws.Production(), ui.In(th.Alarm, " PRODUCTION "))
	flag(ws.Environment().TLS.Insecure, ui.In(th.Alarm, " TLS NOT VERIFIED "))
	flag(sh.Privacy.Open(), ui.In(th.Alarm, " SECRETS SHOWN "))
	flag(sh.Privacy.Presenting, ui.In(th.Badge, " PRESENTING "))
	flag(m.demo != nil || ws.Preview != nil && ws.Preview.Resolved.Simulated(), ui.In(th.Badge, " SIMULATION "))

	clock := ui.In(th.Muted, ws.Now().UTC().Format("15:04:05Z "))
	if ws.Frozen {
		clock = ui.In(th.Warn, "frozen "+clock.Text)
	}
	right := []ui.Run{ui.Plain(" "), clock}
	where := []ui.Run{ui.In(th.Bold, " "+ws.Collection.Name)}
	if name := ws.Environment().Name; name != "" {
		where = append(where, ui.In(th.Muted, " ▸ "), ui.In(th.Accent, name))
	}
	if store := m.storeStatus(); store.Text != "" && ui.Width(slices.Concat(where, flags, right)...)+ui.Width(store)+4 <= m.width {
		right = []ui.Run{ui.Plain(" "), store, ui.In(th.Faint, " · "), clock}
	}
	// The name gives way before a flag or the environment does.
	if excess := ui.Width(slices.Concat(where, flags, right)...) - m.width; excess > 0 {
		where[0].Text = ui.Pad(where[0].Text, max(2, ui.Width(where[0])-excess))
	}
	return sh.Split(m.width, append(where, flags...), right)
}

func (m *Model) storeStatus() ui.Run {
	th := m.shell.Theme
	switch status := m.composer.ws.Service.User().StoreStatus(); {
	case status.Place == service.InMemory:
		return ui.In(th.Muted, "secrets in memory")
	case status.Place != "":
		return ui.In(th.Muted, string(status.Place)+" ✓")
	case status.Locked:
		return ui.In(th.Warn, "secrets locked")
	case status.Unavailable:
		return ui.In(th.Warn, "no keyring")
	}
	return ui.Run{}
}

// footer shows the keys of whatever has the focus, as many as fit.
func (m *Model) footer() string {
	sh, th := m.shell, m.shell.Theme
	if sh.Active() == nil {
		return ui.Blank(m.width)
	}
	first, last := []ui.Action(nil), []ui.Action(nil)
	optional := sh.Active().Actions()
	if len(sh.Dialogs()) == 0 {
		first, optional, last = m.footerKeys(optional)
	}
	offered := []string{""} // of two actions with one key, the first is the one it starts
	runsOf := func(actions ...ui.Action) (runs []ui.Run) {
		for _, action := range actions {
			key := sh.Keys.Label(action)
			throughPalette := strings.Contains(key, paletteMark)
			if !slices.Contains(offered, key) && !throughPalette && action.Hint != "" && action.Disabled == "" {
				offered = append(offered, key)
				runs = append(runs, ui.In(th.Accent, " "+key), ui.In(th.Muted, " "+action.Hint+" "))
			}
		}
		return runs
	}
	left, right := runsOf(first...), runsOf(last...)
	for _, action := range optional {
		if more := runsOf(action); ui.Width(left...)+ui.Width(more...)+ui.Width(right...) <= m.width {
			left = append(left, more...)
		}
	}
	return sh.Split(m.width, left, right)
}

// footerKeys puts the keys that always show round a pane's own.
func (m *Model) footerKeys(pane []ui.Action) (first, optional, last []ui.Action) {
	global := m.globalActions()
	pick := func(id, hint string) []ui.Action {
		i := slices.IndexFunc(global, func(a ui.Action) bool { return a.ID == id })
		if i < 0 {
			return nil
		}
		global[i].Hint = hint
		return global[i : i+1]
	}
	first = pick("send", "send")
	if c := m.composer; c != nil {
		if c.sender.Flight != nil {
			first = pick("cancel", "cancel")
		} else if c.ws.Current != nil && c.ws.Current.Unsaved() {
			first = slices.Concat(first, pick("save", "save"))
		}
		if c.zoomed {
			first = slices.Concat(first, pick("zoom", "unzoom"))
		}
	}
	find, help := pick("find-request", "requests"), pick("help", "help")
	rest := slices.Concat(pick("walk", ui.Unless(m.composer != nil && m.composer.walking, "walk-through")), pick("quit", "quit"))
	if m.width >= treeNeeds {
		return first, slices.Concat(pane, pick("next-pane", "next pane"), find, rest), slices.Concat(pick("palette", "commands"), help)
	}
	// The tree has given way, so the way to the other requests matters more.
	if m.composer != nil && m.shell.Focus == ui.Component(m.composer.editor) {
		first, find = slices.Concat(first, find), nil
	}
	return first, slices.Concat(pane, pick("next-pane", "pane"), help, find, rest), pick("palette", "commands")
}
