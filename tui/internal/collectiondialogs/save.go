package collectiondialogs

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/keyring"
	"sigpost/tui/internal/ui"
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

// asSecret finds the secret of a like name that holds a value, or else makes one.
func (m *Dialogs) asSecret(wanted, value string, done func(name string)) {
	if CheckName(wanted) != nil {
		wanted = "credential"
	}
	var alike []keyring.Key
	for _, name := range m.ws.Collection.Secrets {
		if _, overridden := keyring.FromEnv(name); strings.HasPrefix(name, wanted) && !overridden {
			alike = append(alike, m.ws.Session.SecretKey(name))
		}
	}
	store, ctx := m.ws.Vault, m.ws.Context()
	m.shell.Hold(func() ui.Then {
		for _, key := range alike {
			if held, err := store.Get(ctx, key); err == nil && held.Reveal() == value {
				return func() { done(key.Name) }
			}
		}
		return func() { m.storeAsNew(wanted, value, done) }
	})
}

// storeAsNew keeps a value as a secret, under a name that nothing else has.
func (m *Dialogs) storeAsNew(wanted, value string, done func(name string)) {
	name, scope := wanted, exchange.Definitions(m.ws.Collection, nil, m.ws.Environment())
	for n := 2; ; n++ {
		_, defined := scope[name]
		if !defined && !slices.Contains(m.ws.Collection.Secrets, name) && (m.ws.Preview == nil || !m.ws.Known(name)) {
			break
		}
		name = fmt.Sprintf("%s_%d", wanted, n)
	}
	m.StoreSecret(m.ws.Session.SecretKey(name), keyring.NewSecret(value), func() { done(name) })
}
