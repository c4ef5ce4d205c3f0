package paste

import (
	"encoding/hex"
	"html"
	"io"
	"mime/quotedprintable"
	"regexp"
	"strings"
	"sync"
)

type layerPatterns struct {
	colour, softBreak, lineTag, tag, boldLine, ticks, shownEnding, hexRow *regexp.Regexp
}

var layers = sync.OnceValue(func() layerPatterns {
	const digit = `[0-9a-fA-F]`
	const pairs = `(?: {1,3}` + digit + `{2}){1,16}`
	const groups = `(?: {1,2}(?:` + digit + `{2}){1,2}){1,8}`
	return layerPatterns{
		colour:      regexp.MustCompile(`\x1b\[[\d;:]*[mK]`),
		softBreak:   regexp.MustCompile(`(?m)^.{72,75}=\r?$`),
		lineTag:     regexp.MustCompile(`(?i)(?:<br ?/?>|</div>|</p>)\r?\n?`),
		tag:         regexp.MustCompile(`</?[A-Za-z][^<>]*>`),
		boldLine:    regexp.MustCompile("(?m)^(?:\\*\\*|`)(" + methodNames + ")(?:\\*\\*|`)? `?([^\\s`]+)`?"),
		ticks:       regexp.MustCompile("(?m)(^|: |:\\*\\* )`([^`\n]+)`(\r?)$"),
		shownEnding: regexp.MustCompile(`(?m)\\r\\n\r?$`),
		hexRow:      regexp.MustCompile(`^[> \t]*(?:0x)?` + digit + `{4,8}:?(` + pairs + `|` + groups + `)(?:\s|$)`),
	}
})

// withoutLayers undoes what a terminal, a mail program, a web page or a packet
// viewer did to the whole text. Each is told by the request's head, since a body
// may hold anything.
func withoutLayers(text string) string {
	for _, undo := range []func(string) string{withoutColours, withoutMailEncoding, withoutTags, withoutEmphasis, withoutShownEndings} {
		text = undo(text)
	}
	return text
}

func withoutColours(text string) string {
	before, _, found := strings.Cut(text, "\x1b[")
	inBody := strings.Contains(before, "\n\n") || strings.Contains(before, "\r\n\r\n")
	if !found || inBody && patterns().loose.MatchString(firstLine(text)) {
		return text
	}
	return layers().colour.ReplaceAllString(text, "")
}

// withoutMailEncoding decodes the source of a mail, in which each = is =3D.
func withoutMailEncoding(text string) string {
	before, _, declared := strings.Cut(text, "Content-Transfer-Encoding: quoted-printable")
	ofRequest := declared && strings.Contains(before, " HTTP/1.")
	if ofRequest || !strings.Contains(text, "=3D") || !declared && !layers().softBreak.MatchString(text) {
		return text
	}
	decoded, err := io.ReadAll(quotedprintable.NewReader(strings.NewReader(text)))
	if err != nil {
		return text
	}
	return string(decoded)
}

// afterVersion returns what follows the version in the first request line.
func afterVersion(text string) string {
	_, after, _ := strings.Cut(text, " HTTP/1.1")
	return after
}

// withoutTags reads a web page's source, in which a tag ends each line.
func withoutTags(text string) string {
	after := afterVersion(text)
	if at := layers().lineTag.FindStringIndex(after[:min(len(after), len("<br />"))]); at == nil || at[0] > 0 {
		return text
	}
	text = layers().lineTag.ReplaceAllString(text, "\n")
	return html.UnescapeString(layers().tag.ReplaceAllString(text, ""))
}

// withoutEmphasis reads Markdown that has the method in bold, and values as code.
func withoutEmphasis(text string) string {
	const farthest = 8 << 10
	start := text[:min(len(text), farthest)]
	if patterns().loose.MatchString(firstLine(start)) || !layers().boldLine.MatchString(start) {
		return text
	}
	return layers().ticks.ReplaceAllString(layers().boldLine.ReplaceAllString(text, "$1 $2"), "$1$2$3")
}

// withoutShownEndings reads a packet viewer's lines, which spell out their CRLF and
// are followed by its remarks.
func withoutShownEndings(text string) string {
	if strings.TrimRight(firstLine(afterVersion(text)), "\r\n") != `\r\n` {
		return text
	}
	var out strings.Builder
	inHead := true
	for line := range strings.Lines(text) {
		bare := strings.TrimSpace(line)
		isRemark := len(bare) > 2 && bare[0] == '[' && 'A' <= bare[1] && bare[1] <= 'Z' || strings.HasPrefix(bare, "File Data: ")
		if !isRemark && (!inHead || strings.HasSuffix(bare, `\r\n`)) {
			out.WriteString(layers().shownEnding.ReplaceAllString(bare, "") + "\n")
		}
		inHead = inHead && bare != `\r\n`
	}
	return out.String()
}

// readHexDump reads the rows that xxd, hexdump, od, tcpdump and Wireshark print.
func (s *scanner) readHexDump(index int) ([]*draft, error) {
	if len(hexRow(s.lines[index])) == 0 || index > 0 && len(hexRow(s.lines[index-1])) > 0 {
		return nil, nil
	}
	var sent []byte
	end := index
	for ; end < len(s.lines); end++ {
		row := hexRow(s.lines[end])
		if len(row) == 0 {
			break
		}
		sent = append(sent, row...)
	}
	// A packet has the headers of the layers below before the request.
	at := transcripts().inPacket.FindIndex(sent)
	if at == nil {
		return nil, nil
	}
	for i := index; i < end; i++ {
		s.used[i] = true
	}
	return []*draft{draftOfBytes(string(sent[at[0]:]))}, nil
}

func hexRow(line string) []byte {
	match := layers().hexRow.FindStringSubmatch(line[:min(len(line), longestLead)])
	if match == nil {
		return nil
	}
	row, _ := hex.DecodeString(strings.ReplaceAll(match[1], " ", "")) // the pattern has checked it
	return row
}
