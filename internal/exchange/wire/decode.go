package wire

import (
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"mime"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/htmlindex"

	"sigpost/internal/text/textfile"
)

// maxCodings bounds the work that one header can ask for.
const maxCodings = 4

var errUnknownCoding = errors.New("unknown coding")

// Decompress undoes a Content-Encoding. Beside an error it returns the most
// that can be shown: what was decoded before the damage, or else the input.
func Decompress(body, contentEncoding string) (string, error) {
	codings := listItems(contentEncoding)
	if len(codings) > maxCodings {
		return body, fmt.Errorf("the body is compressed more than %d times over, and is left as it came", maxCodings)
	}
	for _, coding := range slices.Backward(codings) {
		if coding == "identity" || body == "" {
			continue
		}
		plain, err := inflate(body, coding)
		if errors.Is(err, errUnknownCoding) {
			return body, fmt.Errorf("the body is encoded as %.20q, which cannot be decoded; ask for gzip in Accept-Encoding", coding)
		}
		if errors.Is(err, errTooLarge) {
			return body, fmt.Errorf("the body decompresses to over %d MiB, and is left as it came", MaxBody>>20)
		}
		if plain != "" || err == nil {
			body = plain
		}
		if err != nil {
			return body, fmt.Errorf("the body is not whole %s data: %w", coding, err)
		}
	}
	return body, nil
}

func inflate(body, coding string) (string, error) {
	reader, err := decompressor(body, coding)
	if err != nil {
		return "", err
	}
	defer reader.Close()
	return readLimited(reader, untilClosed, func(int) {})
}

func decompressor(body, coding string) (io.ReadCloser, error) {
	source := strings.NewReader(body)
	switch coding {
	case "gzip", "x-gzip":
		return gzip.NewReader(source)
	case "deflate":
		if reader, err := zlib.NewReader(source); err == nil {
			return reader, nil
		}
		// Some servers leave out the zlib wrapper that "deflate" means.
		return flate.NewReader(strings.NewReader(body)), nil
	case "br":
		return io.NopCloser(brotli.NewReader(source)), nil
	case "zstd":
		decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(MaxBody))
		if err != nil {
			return nil, err
		}
		return decoder.IOReadCloser(), nil
	}
	return nil, errUnknownCoding
}

var xmlEncoding = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)`)
})

// ToUTF8 converts text from the charset that its byte-order mark, Content-Type
// or XML declaration names. Other bodies are returned as they are, as is the
// input beside an error.
func ToUTF8(body, contentType string) (string, error) {
	for _, mark := range []string{"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"} {
		if strings.HasPrefix(body, mark) {
			if text, err := textfile.Decode([]byte(body)); err == nil {
				return freeze(text), nil
			}
		}
	}
	name := charsetOf(body, contentType)
	if name == "" || name == "utf-8" || name == "utf8" || name == "binary" {
		return body, nil
	}
	charset, err := htmlindex.Get(name)
	if err != nil {
		return body, fmt.Errorf("the charset %.40q is not known, so the body is left as it came", name)
	}
	text, err := charset.NewDecoder().String(body)
	if err != nil {
		return body, fmt.Errorf("the body is not %s text: %w", name, err)
	}
	return text, nil
}

func charsetOf(body, contentType string) string {
	if strings.Contains(contentType, ";") {
		if _, parameters, _ := mime.ParseMediaType(contentType); parameters["charset"] != "" {
			return strings.ToLower(parameters["charset"])
		}
	}
	if !strings.HasPrefix(body, "<?xml") {
		return ""
	}
	match := xmlEncoding().FindStringSubmatch(body[:min(len(body), 200)])
	// A declaration that can be read as ASCII is not UTF-16, whatever it says.
	if match == nil || strings.HasPrefix(strings.ToLower(match[1]), "utf") {
		return ""
	}
	return strings.ToLower(match[1])
}
