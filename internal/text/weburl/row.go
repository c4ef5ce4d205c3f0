package weburl

import (
	"encoding/hex"
	"strings"
)

// EscapeRow percent-encodes text that was typed into a row of a query. Escapes
// such as %2F stay as they are, and so do $ , / : and @.
func EscapeRow(text string) string {
	return Escape(EscapeLonePercents(text), func(c byte) bool { return Unreserved(c) || strings.IndexByte("%$,/:@", c) >= 0 })
}

// EscapeLonePercents encodes each % that starts no escape.
func EscapeLonePercents(text string) string {
	pieces := strings.Split(text, "%")
	for i, piece := range pieces[1:] {
		if _, err := hex.DecodeString(piece[:min(2, len(piece))]); err != nil || len(piece) < 2 {
			pieces[i+1] = "25" + piece
		}
	}
	return strings.Join(pieces, "%")
}
