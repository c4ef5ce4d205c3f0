//go:build unix

package e2e

import (
	"net/http"
	"regexp"
	"strings"
)

// announcedURL waits for the address of a server that sigpost has started.
func (s *screen) announcedURL() string {
	s.t.Helper()
	address := regexp.MustCompile(`(?:at |"url":"|listening on )(http://127\.0\.0\.1:\d+)\D`)
	return address.FindStringSubmatch(s.until("a server's URL", address.MatchString))[1]
}

// screenVisitor takes the composer through its screens, and has each looked at.
type screenVisitor struct {
	*screen
	look func(where, screen string)
}

// visitEveryScreen starts on a signed request that has had a response.
func visitEveryScreen(s *screen, look func(where, screen string)) {
	s.t.Helper()
	v := screenVisitor{s, look}
	v.panes()
	for _, dialog := range [][2]string{
		{"Help", "Anywhere"}, {"Find a request", "Find"}, {"Variables in scope", "base_url"}, {"Secrets", "ecrets"}, {"Switch environment", "nvironment"},
		{"Edit this environment", "roxy"}, {"Collection settings", "cheme"}, {"Choose a signing scheme", "Signing scheme"},
	} {
		v.do(dialog[0]).gone("Commands")
		v.shows(dialog[1]).press("esc")
	}
	v.press("f5")
	v.keys("the walk-through", "right", "right", "right", "right", "right", "esc")
	v.exports()
	v.verifier()
	v.inbox()
	v.press("f6").sees("Send with one mistake").press("enter")
	v.shows("What the gateway says").press("esc")
	v.press("alt+h")
	v.shows("History of")
	v.keys("the history", "pgdown", "d", "pgdown", "esc")
	v.do("Run the whole collection").sees("in order").press("y")
	v.shows("passed")
	v.keys("the run", "up", "up", "up", "up", "up", "up", "up", "up", "up", "up", "esc")
	v.press("ctrl+l", "end").types("x") // leaves a draft
}

func (v screenVisitor) shows(text string) *screen {
	v.t.Helper()
	v.look("the screen with "+text, v.sees(text).settled())
	return v.screen
}

func (v screenVisitor) keys(where string, keys ...string) {
	v.t.Helper()
	for _, key := range keys {
		v.look(where+" after "+key, v.press(key).settled())
	}
}

func (v screenVisitor) panes() {
	v.t.Helper()
	v.press("ctrl+l")
	v.keys("the editor", strings.Fields(strings.Repeat("ctrl+t ", 8))...)
	v.must(v.Click(v.window.Width-20, v.window.Height-8))
	v.keys("the response", "z", "y", "r", "y", "r", "r", "ctrl+t", "y", "ctrl+t", "y", "ctrl+t", "ctrl+t", "ctrl+t", "z")
	v.do("Filter the response").answer("$.plain")
	v.keys("the filter", "y", "esc")
	for _, row := range []int{0, 1, 2} {
		v.do("Copy the canonical string")
		v.keys("copying", append(strings.Fields(strings.Repeat("down ", row)), "enter")...)
	}
}

func (v screenVisitor) exports() {
	v.t.Helper()
	for _, format := range []string{"curl", "http", "python", "markdown"} {
		v.press("f7").sees("Export as").answer(format).sees("save")
		v.keys("the export as "+format, "y", "pgdown", "esc")
	}
}

const pastedForScreens = "POST /pay HTTP/1.1\nHost: pay.test\nAuthorization: wrong\n\n"

func (v screenVisitor) verifier() {
	v.t.Helper()
	for _, title := range []string{"Verify a request", "Compare two"} {
		v.do(title).sees("Their ").paste(pastedForScreens + `{"number":"` + markedCard + `","cvv":"` + markedCode + `"}`)
		v.shows("pay.test").press("esc")
	}
}

func (v screenVisitor) inbox() {
	v.t.Helper()
	v.press("alt+i").sees("Inbox").press("l", "ctrl+u").answer("127.0.0.1:0").press("enter")
	response, err := http.Post(v.announcedURL()+"/hook", "application/json",
		strings.NewReader(`{"s":"`+markedSecrets["stored"]+`","number":"`+markedCard+`","cvv":"`+markedCode+`"}`+hostileText))
	v.must(err)
	v.must(response.Body.Close())
	v.shows("POST /hook")
	v.keys("the callback", "enter", "y", "esc", "esc")
}
