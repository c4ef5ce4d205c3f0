package paste

import (
	"encoding/hex"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"sigpost/internal/convert/paste/literal"
)

type transcriptPatterns struct{ start, inPacket, wireByte, dumpTitle, dumpRow, hexRow *regexp.Regexp }

var transcripts = sync.OnceValue(func() transcriptPatterns {
	return transcriptPatterns{
		start:     regexp.MustCompile(`(b?["']|\b)(?:` + methodNames + `) \S+ HTTP/[\d.]+(\[\\r\]|\\r\\n|\\n)`),
		inPacket:  regexp.MustCompile(`(?:` + methodNames + `) \S+ HTTP/1`),
		wireByte:  regexp.MustCompile(`\[(?:\\r|\\n|0x[0-9a-fA-F]{1,2})\]`),
		dumpTitle: regexp.MustCompile(`=> Send (header|data), (\d+) bytes`),
		dumpRow:   regexp.MustCompile(`^[> \t]*([0-9a-f]{4,8}): ?(.*?)\r?\n?$`),
		hexRow:    regexp.MustCompile(`^(?:[0-9a-f]{2} ){1,16}`),
	}
})

// readTranscript reads a log that has the bytes of a request in quoted pieces, each
// with the same words before it, as Apache HttpClient, Python and Ruby write.
func (s *scanner) readTranscript(index int) ([]*draft, error) {
	const mostSkipped = 200
	line := s.lines[index]
	if !strings.Contains(line, `\`) || !strings.Contains(line, " HTTP/") {
		return nil, nil
	}
	at := transcripts().start.FindStringSubmatchIndex(line)
	if at == nil {
		return nil, nil
	}
	lead := margin(line[:at[0]])
	decode := escapedPiece
	if line[at[4]] == '[' {
		decode = wirePiece
	} else if at[2] == at[3] {
		return []*draft{draftOfBytes(literal.Unescape(strings.TrimRight(line[at[0]:], "\r\n")))}, nil
	}
	first, _ := decode(s.text[s.starts[index]+at[0]:])
	var sent strings.Builder
	sent.WriteString(first)
	for i, skipped := index+1, 0; i < len(s.lines) && skipped < mostSkipped; i++ {
		rest, found := lead.cut(s.lines[i])
		piece, ok := decode(rest)
		if !found || !ok {
			skipped++
			continue
		}
		if transcripts().start.MatchString(rest[:min(len(rest), 8<<10)]) && startsRequest(firstLine(piece)) {
			break
		}
		sent.WriteString(piece)
		s.used[i] = true
		skipped = 0
	}
	return []*draft{draftOfBytes(sent.String())}, nil
}

func draftOfBytes(sent string) *draft {
	d, _ := readSheet(sent, "", true)
	d.form = formLog
	if !strings.Contains(toLF(sent), "\n\n") {
		d.doubt(Headers, Masked, "the log ends among the headers")
	}
	return d
}

// escapedPiece reads a string with backslash escapes. One that a log cut short
// gives what there is.
func escapedPiece(text string) (string, bool) {
	quoted := strings.TrimPrefix(text, "b")
	if quoted == "" || quoted[0] != '"' && quoted[0] != '\'' {
		return "", false
	}
	value, _ := literal.Read(text)
	if value == nil {
		return literal.Unescape(strings.TrimRight(firstLine(quoted[1:]), "\r\n")), true
	}
	return value.Text, true
}

// wirePiece reads a line of Apache's wire log, which escapes no quote.
func wirePiece(text string) (string, bool) {
	text, quoted := strings.CutPrefix(strings.TrimSpace(firstLine(text)), `"`)
	return transcripts().wireByte.ReplaceAllStringFunc(strings.TrimSuffix(text, `"`), func(code string) string {
		if code[1] == '\\' {
			return literal.Unescape(code[1:3])
		}
		value, _ := strconv.ParseUint(code[len("[0x"):len(code)-1], 16, 8) // the pattern has checked it
		return string([]byte{byte(value)})
	}), quoted
}

// readDump reads the output of curl --trace or --trace-ascii.
func (s *scanner) readDump(index int) ([]*draft, error) {
	if !strings.Contains(s.lines[index], "=> Send header") {
		return nil, nil
	}
	var sent strings.Builder
	dotted := false
	for i := index; i < len(s.lines); i++ {
		title := transcripts().dumpTitle.FindStringSubmatch(s.lines[i])
		if title == nil {
			continue
		}
		if title[1] == "header" && strings.Contains(sent.String(), "\r\n\r\n") {
			break
		}
		size, _ := strconv.Atoi(title[2]) // if it is absurd, the rows decide
		block, isText := s.dumpBlock(i, size)
		sent.WriteString(block)
		dotted = dotted || isText
	}
	if !startsRequest(firstLine(sent.String())) {
		return nil, nil
	}
	d := draftOfBytes(sent.String())
	d.body.dotted = dotted
	return []*draft{d}, nil
}

type dumpRow struct {
	offset int
	text   string
}

// dumpBlock joins the rows under a title. In text, a row ends at a CRLF that only
// the next row's offset shows.
func (s *scanner) dumpBlock(title, size int) (block string, isText bool) {
	const rowWidth = 64
	s.used[title] = true
	var rows []dumpRow
	for i := title + 1; i < len(s.lines); i++ {
		match := transcripts().dumpRow.FindStringSubmatch(s.lines[i])
		if match == nil {
			break
		}
		offset, _ := strconv.ParseInt(match[1], 16, 64) // the pattern has checked it
		rows = append(rows, dumpRow{offset: int(offset), text: match[2]})
		s.used[i] = true
	}
	var out strings.Builder
	for i, row := range rows {
		width := size - row.offset
		if i+1 < len(rows) {
			width = rows[i+1].offset - row.offset
		}
		digits := transcripts().hexRow.FindString(row.text)
		if width > 0 && len(digits) >= 3*width {
			bytes, _ := hex.DecodeString(strings.ReplaceAll(digits[:3*width], " ", "")) // likewise
			out.Write(bytes)
			continue
		}
		isText = true
		out.WriteString(row.text)
		switch missing := width - len(row.text); {
		case missing == 1, missing > 2 && width == rowWidth:
			out.WriteString(strings.Repeat(" ", missing)) // an editor trimmed the row
		case missing == 2:
			out.WriteString("\r\n")
		}
	}
	return out.String(), isText
}
