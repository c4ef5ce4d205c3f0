package groovy

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"

	"sigpost/internal/convert/script/world"
)

const mimeLine = 76

func (m *machine) hex(data []byte) string {
	text, err := m.run.Encode(world.Hex, data)
	m.check(err)
	return text
}

func (m *machine) fromHex(text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil {
		m.throw("IllegalArgumentException", "a text is not hex")
	}
	return data
}

// base64Form is one library's way of writing Base64.
type base64Form struct {
	isURL, isUnpadded bool
	// lineEnd follows each full line, and with endsLast the last one too.
	lineEnd  string
	endsLast bool
}

func (m *machine) base64(data []byte, form base64Form) string {
	text, err := m.run.Encode(world.Base64, data)
	m.check(err)
	if form.isURL {
		text = strings.NewReplacer("+", "-", "/", "_").Replace(text)
	}
	if form.isUnpadded {
		text = strings.TrimRight(text, "=")
	}
	if form.lineEnd == "" || text == "" {
		return text
	}
	var lines []string
	for line := range slices.Chunk([]byte(text), mimeLine) {
		lines = append(lines, string(line))
	}
	if form.endsLast {
		lines = append(lines, "")
	}
	return strings.Join(lines, form.lineEnd)
}

// fromBase64 reads either alphabet. If it is lenient, it passes over all else.
func (m *machine) fromBase64(text string, isLenient bool) []byte {
	text = strings.Map(func(r rune) rune {
		isDigit := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' || '0' <= r && r <= '9' || r == '+' || r == '/'
		if r == '=' || r <= ' ' || isLenient && !isDigit {
			return -1
		}
		return r
	}, strings.NewReplacer("-", "+", "_", "/").Replace(text))
	if isLenient && len(text)%4 == 1 {
		text = text[:len(text)-1]
	}
	data, err := base64.RawStdEncoding.DecodeString(text)
	if err != nil {
		m.throw("IllegalArgumentException", "a text is not Base64")
	}
	return data
}

// onBytes has what Groovy adds to byte[].
func (c *call) onBytes(array *list) value {
	data := func() []byte { return (&call{machine: c.machine, args: []value{array}}).bytes(0) }
	switch c.name {
	case "encodeHex":
		return c.hex(data())
	case "encodeBase64":
		if c.flag(0) {
			return c.base64(data(), base64Form{lineEnd: "\r\n", endsLast: true})
		}
		return c.base64(data(), base64Form{})
	case "encodeBase64Url":
		return c.base64(data(), base64Form{isURL: true, isUnpadded: !c.flag(0)})
	case "md5", "sha256":
		return c.hex(c.hash(c.name, data()))
	case "digest":
		return c.hex(c.hash(c.text(0), data()))
	case "eachByte":
		return c.method(array, "each", c.arg(0))
	}
	return unknown
}

func encoder(form base64Form) value {
	return &helper{"Encoder", func(c *call) value {
		switch c.name {
		case "withoutPadding", "omitPadding":
			unpadded := form
			unpadded.isUnpadded = true
			return encoder(unpadded)
		case "encodeToString":
			return c.base64(c.bytes(0), form)
		case "encode":
			return c.byteArray([]byte(c.base64(c.bytes(0), form)))
		}
		return unknown
	}}
}

func decoder(isLenient bool) value {
	return &helper{"Decoder", func(c *call) value {
		if c.name != "decode" && c.name != "decodeBuffer" {
			return unknown
		}
		return c.byteArray(c.fromBase64(string(c.data(0)), isLenient))
	}}
}

// onBase64 has every class called Base64. Their methods differ in name, but for
// encode, which gives bytes in Commons Codec and Bouncy Castle, and text in the others.
func (c *call) onBase64(path string) value {
	plain := base64Form{}
	url := base64Form{isURL: true, isUnpadded: true}
	chunked := base64Form{lineEnd: "\r\n", endsLast: true}
	switch c.name {
	case "getEncoder":
		return encoder(plain)
	case "getUrlEncoder":
		return encoder(base64Form{isURL: true})
	case "getMimeEncoder":
		return encoder(base64Form{lineEnd: "\r\n"})
	case "getDecoder", "getUrlDecoder", "getMimeDecoder":
		return decoder(c.name == "getMimeDecoder")
	case "new":
		return libraryName(path)
	case "encodeBase64String", "encodeToString", "encodeAsString", "toBase64String", "encodeBytes", "printBase64Binary":
		return c.base64(c.bytes(0), plain)
	case "encodeBase64URLSafeString":
		return c.base64(c.bytes(0), url)
	case "encodeBase64URLSafe":
		return c.byteArray([]byte(c.base64(c.bytes(0), url)))
	case "encodeBase64", "encodeBase64Chunked":
		if c.name == "encodeBase64Chunked" || c.flag(1) {
			plain = chunked
		}
		return c.byteArray([]byte(c.base64(c.bytes(0), plain)))
	case "encode":
		if strings.Contains(path, "xml") || strings.Contains(path, "xerces") || strings.Contains(path, "ws.") {
			return c.base64(c.bytes(0), plain)
		}
		return c.byteArray([]byte(c.base64(c.bytes(0), plain)))
	case "decode", "decodeBase64", "parseBase64Binary":
		return c.byteArray(c.fromBase64(string(c.data(0)), true))
	}
	return unknown
}

// onSunEncoder is sun.misc.BASE64Encoder, which breaks its lines.
func (c *call) onSunEncoder() value {
	if c.name != "encode" && c.name != "encodeBuffer" {
		return unknown
	}
	const fullLine = 57
	data := c.bytes(0)
	return c.base64(data, base64Form{lineEnd: "\n", endsLast: c.name == "encodeBuffer" || len(data)%fullLine == 0})
}

// onHex has the Hex of Commons Codec and Bouncy Castle, HexFormat and DatatypeConverter.
func (c *call) onHex(path string) value {
	switch c.name {
	case "new", "of":
		return libraryName(path)
	case "withUpperCase":
		return &helper{"HexFormat", func(upper *call) value { return upper.method(upper.onHex(path), "toUpperCase") }}
	case "encodeHexString", "toHexString", "formatHex", "encodeHex":
		text := c.hex(c.bytes(0))
		if c.has(1) && !c.flag(1) {
			text = strings.ToUpper(text)
		}
		if c.name == "encodeHex" {
			return c.method(text, "toCharArray")
		}
		return text
	case "printHexBinary":
		return strings.ToUpper(c.hex(c.bytes(0)))
	case "encode":
		return c.byteArray([]byte(c.hex(c.bytes(0))))
	case "decodeHex", "parseHexBinary", "parseHex":
		return c.byteArray(c.fromHex(c.textOf(c.notNull(0))))
	case "decode":
		return c.byteArray(c.fromHex(string(c.data(0))))
	case "printBase64Binary", "parseBase64Binary":
		return c.onBase64(path)
	}
	return unknown
}

// byteBuffer is a ByteArrayOutputStream, or a ByteBuffer that is filled once.
type byteBuffer struct {
	data []byte
	size int
}

func (b *byteBuffer) className() string { return "ByteBuffer" }

func (b *byteBuffer) invoke(c *call) value {
	c.reserve(len(b.data))
	switch c.name {
	case "write", "put", "leftShift", "writeBytes":
		if rankOf(c.peek(0)) != notNumber {
			b.data = append(b.data, byte(c.long(0)))
		} else {
			b.data = append(b.data, c.byteRange()...)
		}
	case "putLong":
		b.data = binary.BigEndian.AppendUint64(b.data, uint64(c.long(0)))
	case "putInt":
		b.data = binary.BigEndian.AppendUint32(b.data, uint32(c.long(0)))
	case "toByteArray", "array":
		return c.byteArray(append(slices.Clone(b.data), make([]byte, max(0, b.size-len(b.data)))...))
	case "toString":
		return decodeText(b.data, c.charset(0))
	case "size":
		return int32(len(b.data))
	case "close", "flush":
	default:
		return unknown
	}
	return b
}
