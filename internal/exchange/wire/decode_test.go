package wire

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"strings"
	"testing"
)

func pack[W io.WriteCloser](open func(io.Writer) W, data []byte) []byte {
	var packed bytes.Buffer
	w := open(&packed)
	_, _ = w.Write(data)
	_ = w.Close()
	return packed.Bytes()
}

func TestDecompress(t *testing.T) {
	text := []byte(strings.Repeat("pay ", 50))
	zipped := pack(gzip.NewWriter, text)
	bare := func(w io.Writer) *flate.Writer { f, _ := flate.NewWriter(w, 1); return f }
	bomb := bytes.Repeat(pack(gzip.NewWriter, make([]byte, 1<<20)), MaxBody>>20+1)
	for _, c := range []struct {
		coding     string
		body, want []byte
		problem    string
	}{
		{"", text, text, ""},
		{"GZIP", zipped, text, ""},
		{"gzip", nil, nil, ""},
		{"deflate", pack(zlib.NewWriter, text), text, ""},
		{"deflate", pack(bare, text), text, ""},
		{"gzip, identity,deflate", pack(zlib.NewWriter, zipped), text, ""},
		{"gzip", zipped[:len(zipped)-4], text, "not whole gzip"},
		{"gzip", text, text, "not whole gzip"},
		{"compress", text, text, `"compress"`},
		{"gzip", bomb, bomb, "over 128 MiB"},
	} {
		got, err := Decompress(string(c.body), c.coding)
		if got != string(c.want) || (err == nil) != (c.problem == "") || err != nil && !strings.Contains(err.Error(), c.problem) {
			t.Errorf("%s %q: got %.40q, %v", c.coding, c.problem, got, err)
		}
	}
}

func TestToUTF8(t *testing.T) {
	for _, c := range []struct{ contentType, body, want string }{
		{"text/plain; charset=ISO-8859-1", "caf\xe9", "café"},
		{`text/plain;charset="Shift_JIS"`, "\x89\x7e", "円"},
		{"application/json; charset=latin1", "\xef\xbb\xbfé", "é"},
		{"", "\xff\xfea\x00\xe9\x00", "aé"},
		{"text/xml", "<?xml version='1.0' encoding='windows-1252'?>\x80", "<?xml version='1.0' encoding='windows-1252'?>€"},
		{"text/xml", `<?xml version="1.0" encoding="utf-16"?><a/>`, `<?xml version="1.0" encoding="utf-16"?><a/>`},
		{"image/png", "\x89PNG\x00", "\x89PNG\x00"},
	} {
		if got, err := ToUTF8(c.body, c.contentType); err != nil || got != c.want {
			t.Errorf("%q: got %q, %v", c.body, got, err)
		}
	}
	if got, err := ToUTF8("x", "text/plain; charset=martian"); err == nil || got != "x" {
		t.Errorf("got %q, %v", got, err)
	}
}
