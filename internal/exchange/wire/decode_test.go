package wire

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"io"
	"net"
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
		{"br", text, text, `"br"`},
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

func FuzzReadHead(f *testing.F) {
	f.Add(fine)
	f.Add("HTTP/1.1 100 Continue\n\nHTTP/1.0 200\nA: 1\n\tB: 2\r\na:\r\n\r\n")
	f.Fuzz(func(t *testing.T, raw string) {
		c := newConn(route{}, recorded{reader: strings.NewReader(raw)})
		parsed, headers, err := c.readHead("GET", func() {}) //nolint:bodyclose // nothing is open
		if err != nil {
			return
		}
		for name := range parsed.Header {
			found := name == "Cache-Control" // net/http derives it from Pragma
			for _, h := range headers {
				found = found || strings.EqualFold(h.Name, name)
			}
			if !found {
				t.Errorf("%s is missing from %q", name, headers)
			}
		}
	})
}

// recorded is a connection that can only be read.
type recorded struct {
	net.Conn
	reader io.Reader
}

func (r recorded) Read(p []byte) (int, error) { return r.reader.Read(p) }
