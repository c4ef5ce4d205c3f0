package app

import (
	"sync/atomic"

	"sigpost/internal/service"
	"sigpost/tui/internal/ui"
)

// keyringWait follows the system keyring, which may be showing an unlock prompt of
// its own. The composer stays usable meanwhile.
type keyringWait struct {
	user    *service.User
	waiting atomic.Bool
}

func (m *Model) attend(user *service.User) {
	m.keyring.user = user
	user.Attend(func(waiting bool) {
		m.keyring.waiting.Store(waiting)
		go m.shell.Post(func() {}) // for a new frame
	})
}

// standingNotice is shown for as long as it is true, whenever there is no other.
func (m *Model) standingNotice() ui.Notice {
	if !m.keyring.waiting.Load() {
		return ui.Notice{}
	}
	return ui.Notice{Level: ui.Info, Text: service.WaitingNotice + ", or press esc."}
}

// stopWaiting gives up on the keyring, and reports whether it was being waited for.
func (m *Model) stopWaiting() bool {
	if !m.keyring.waiting.Swap(false) {
		return false
	}
	m.keyring.user.StopWaiting()
	return true
}
