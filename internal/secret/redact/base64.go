package redact

import "sort"

const (
	minRun     = 8 // Base64 characters worth decoding
	minStretch = 6 // printable bytes in a row that are taken for text
)

// decodedRuns is all the readable text hidden in a source's Base64 runs, as
// stretches that each end in a NUL.
type decodedRuns struct {
	text      string
	stretches []stretch
}

// stretch records that text[at] began at the given bit of the source, counting
// six bits a character.
type stretch struct{ at, bit int }

// sextet returns what c stands for in Base64 or Base64url, or -1.
func sextet(c byte) int {
	switch {
	case c-'a' < 26:
		return int(c-'a') + 26
	case c-'A' < 26:
		return int(c - 'A')
	case isDigit(c):
		return int(c-'0') + 52
	case c == '+' || c == '-':
		return 62
	case c == '/' || c == '_':
		return 63
	}
	return -1
}

func decodeRuns(source string) (d decodedRuns) {
	var text []byte
	for start := 0; start < len(source); {
		end := start
		for end < len(source) && sextet(source[end]) >= 0 {
			end++
		}
		// A run may begin with something else, such as a path, so the encoded
		// part can start at any of four phases.
		for from := start; from < start+4 && end-from >= minRun; from++ {
			text = d.appendReadable(text, source[from:end], from*6)
		}
		start = end + 1
	}
	d.text = string(text)
	return d
}

// appendReadable decodes a run that starts at the given bit, and keeps the
// stretches that are text.
func (d *decodedRuns) appendReadable(text []byte, run string, bit int) []byte {
	open, pending, held := len(text), 0, 0
	for i := range len(run) {
		pending, held = (pending<<6|sextet(run[i]))&0xfff, held+6
		if held < 8 {
			continue
		}
		held -= 8
		if c := byte(pending >> held); c-' ' < 95 || c-'\t' < 5 {
			text = append(text, c)
		} else {
			text = d.closeStretch(text, open, bit)
			open = len(text)
		}
		bit += 8
	}
	return d.closeStretch(text, open, bit)
}

func (d *decodedRuns) closeStretch(text []byte, open, endBit int) []byte {
	size := len(text) - open
	if size < minStretch {
		return text[:open]
	}
	d.stretches = append(d.stretches, stretch{at: open, bit: endBit - 8*size})
	return append(text, 0)
}

// origins turns ranges of the text into the characters that encode them.
func (d decodedRuns) origins(ranges [][2]int) [][2]int {
	kept := ranges[:0]
	for _, hit := range ranges {
		next := sort.Search(len(d.stretches), func(i int) bool { return d.stretches[i].at > hit[0] })
		s, end := d.stretches[next-1], len(d.text)
		if next < len(d.stretches) {
			end = d.stretches[next].at
		}
		if hit[1] < end { // anything else took in the NUL, which is not in the source
			kept = append(kept, [2]int{(s.bit + 8*(hit[0]-s.at)) / 6, (s.bit + 8*(hit[1]-s.at) + 5) / 6})
		}
	}
	return kept
}
