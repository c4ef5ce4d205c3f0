package collectiondialogs

import (
	"sigpost/collections"
	"sigpost/tui/internal/workspace"
)

// Save writes requests to their files, each once any credential typed into it has
// gone to the secret store. They go in turn, since any may have to ask something.
func (m *Dialogs) Save(buffers ...*workspace.Buffer) {
	if len(buffers) == 0 {
		return
	}
	first := buffers[0]
	m.MoveCredentials(first, func([]string) {
		if first.Conflict || first.Missing {
			m.resolveConflict(first)
		} else {
			m.ws.Save(first)
		}
		m.Save(buffers[1:]...)
	})
}

// MoveCredentials puts a reference to a new secret in place of each literal
// credential, and then calls done with their names. If the user cancels, the rest
// stay as typed.
func (m *Dialogs) MoveCredentials(buffer *workspace.Buffer, done func(names []string)) {
	literals := buffer.NewCredentials(buffer.Request)
	if len(literals) == 0 {
		done(nil)
		return
	}
	value := literals[0].Value
	m.asSecret(literals[0].Name, value, func(name string) {
		m.ws.Rewrite(buffer, func(r *collections.Request) {
			for _, literal := range buffer.NewCredentials(r) {
				if literal.Value == value {
					literal.Replace("{{" + name + "}}")
				}
			}
		})
		m.MoveCredentials(buffer, func(rest []string) { done(append([]string{name}, rest...)) })
	})
}
