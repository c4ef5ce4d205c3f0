package textfile

import (
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a: 1\r\n", "é💳", "\xff\xfea", "\xff\xfe\x00\x00", "a\x00b\x00", "\ufeff\xe9\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if decoded, err := Decode([]byte(text)); err == nil && (InvalidLine(decoded) == 0) != utf8.Valid(decoded) {
			t.Fatalf("InvalidLine is wrong about %q", decoded)
		}
		if text = "#" + text; !utf8.ValidString(text) {
			return
		}
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			saved, _ := unicode.UTF16(order, unicode.UseBOM).NewEncoder().Bytes([]byte(text))
			if decoded, err := Decode(saved); err != nil || string(decoded) != text {
				t.Fatalf("%q is read as %q, %v", saved, decoded, err)
			}
		}
	})
}
