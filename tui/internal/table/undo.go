package table

import "slices"

const maxUndoSteps = 200

// snapshot is the table before a change. The cell's own editor undoes typing, for
// as long as the cursor stays in it.
type snapshot[T comparable] struct {
	rows    []Row[T]
	row     int
	inValue bool
}

func (m *Model[T]) snapshot() snapshot[T] { return snapshot[T]{slices.Clone(m.rows), m.row, m.inValue} }

func (m *Model[T]) remember() {
	m.done, m.undone = append(m.done[max(0, len(m.done)-maxUndoSteps):], m.snapshot()), nil
}

// travel goes to the latest snapshot in from that differs from the table.
func (m *Model[T]) travel(from, to *[]snapshot[T]) {
	for len(*from) > 0 {
		last := (*from)[len(*from)-1]
		*from = (*from)[:len(*from)-1]
		if !slices.Equal(withoutBlanks(last.rows), m.filled()) {
			*to = append(*to, m.snapshot())
			m.rows = last.rows
			m.goTo(last.row, last.inValue)
			m.changed()
			return
		}
	}
	m.typed = false // so that typing again is remembered
}
