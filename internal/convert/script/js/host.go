package js

import (
	"encoding/base64"
	"encoding/json"
	"strings"

	"github.com/dop251/goja"

	"sigpost/internal/convert/script/world"
)

// host is the library's way to the world. Bytes cross it as "binary strings",
// which have one character for each byte.
type host struct {
	vm      *goja.Runtime
	run     *world.Run
	modules map[string]goja.Value
	object  goja.Value
	// rejected is a promise whose failure nothing has handled.
	rejected *goja.Promise
}

const maxRandomBytes = 1 << 16

func (h *host) functions() goja.Value {
	if h.object == nil {
		h.object = h.vm.ToValue(map[string]any{
			"load":         h.load,
			"refuse":       h.refuse,
			"steer":        h.run.Steer,
			"askedFor":     h.run.AskedForHeader,
			"get":          h.get,
			"set":          func(name, value string) { h.run.Set(world.Key{Name: name}, value) },
			"unset":        func(name string) { h.run.Unset(world.Key{Name: name}) },
			"variables":    func() (string, error) { return toJSON(h.run.Variables()) },
			"request":      func() (string, error) { return toJSON(h.run.Request) },
			"setRequest":   h.setRequest,
			"randomNumber": h.run.RandomNumber,
			"uuid":         h.run.UUID,
			"randomBytes":  func(n int) string { return toBinary(h.run.RandomBytes(min(max(n, 0), maxRandomBytes))) },
			"hash":         h.hash,
			"hmac":         h.hmac,
			"signRSA":      h.signRSA,
			"encode":       h.encode,
			"fromBase64":   fromBase64,
			"fromText":     func(text string) string { return toBinary([]byte(text)) },
			"toText":       func(binary string) string { return string(fromBinary(binary)) },
		})
	}
	return h.object
}

func (h *host) refuse(kind, what string) error {
	switch kind {
	case "network":
		return h.run.Refuse(world.Network, what)
	case "files":
		return h.run.Refuse(world.Files, what)
	case "system":
		return h.run.Refuse(world.System, what)
	}
	return h.run.Refuse(world.Unsupported, what)
}

// get reads a variable. Postman's scopes share their names, as they do in a collection.
func (h *host) get(name string) goja.Value {
	value, isSet := h.run.Get(world.Key{Name: name})
	if !isSet {
		return goja.Undefined()
	}
	return h.vm.ToValue(value)
}

func toJSON(value any) (string, error) {
	text, err := json.Marshal(value)
	return string(text), err
}

func (h *host) setRequest(text string) error {
	var request world.Request
	err := json.Unmarshal([]byte(text), &request)
	*h.run.Request = request
	return err
}

func (h *host) hash(algorithm, input string) (string, error) {
	output, err := h.run.Hash(algorithm, fromBinary(input))
	return toBinary(output), err
}

func (h *host) hmac(algorithm, key, input string) (string, error) {
	output, err := h.run.HMAC(algorithm, fromBinary(key), fromBinary(input))
	return toBinary(output), err
}

func (h *host) signRSA(algorithm, key, input string) (string, error) {
	output, err := h.run.SignRSA(algorithm, fromBinary(key), fromBinary(input))
	return toBinary(output), err
}

func (h *host) encode(encoding, input string) (string, error) {
	return h.run.Encode(world.Encoding(encoding), fromBinary(input))
}

// fromBase64 is as lenient as the libraries are: it takes either alphabet, and
// passes over anything else.
func fromBase64(text string) string {
	text, _, _ = strings.Cut(text, "=")
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '-':
			return '+'
		case r == '_':
			return '/'
		case r == '+', r == '/', '0' <= r && r <= '9', 'a' <= r && r <= 'z', 'A' <= r && r <= 'Z':
			return r
		}
		return -1
	}, text)
	decoded, _ := base64.RawStdEncoding.DecodeString(text) // a stray last character is dropped
	return toBinary(decoded)
}

func toBinary(data []byte) string {
	var b strings.Builder
	for _, c := range data {
		b.WriteRune(rune(c))
	}
	return b.String()
}

func fromBinary(binary string) []byte {
	data := make([]byte, 0, len(binary))
	for _, r := range binary {
		data = append(data, byte(r))
	}
	return data
}
