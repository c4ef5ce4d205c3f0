package redact

import "strings"

const (
	minCard, maxCard = 13, 19
	shownDigits      = 4
	maxGroup         = 10 // digits between two separators of a card number
	minHexID         = 24
)

// findCardData returns the card numbers and security codes in text.
func findCardData(text string) (found [][2]int) {
	for start := 0; start < len(text); {
		end := digitsEnd(text, start)
		if size := end - start; size >= 3 {
			if hidden, cardEnd, ok := readCard(text, start, end); ok {
				found, end = append(found, [2]int{start, hidden}), cardEnd
			} else if size <= 4 && followsCodeField(text[:start]) {
				found = append(found, [2]int{start, end})
			}
		}
		start = end + 1
	}
	return found
}

func digitsEnd(text string, i int) int {
	for i < len(text) && isDigit(text[i]) {
		i++
	}
	return i
}

// readCard reads a card number whose first run of digits is text[start:end]. It
// returns where its hidden part ends and where it ends.
func readCard(text string, start, end int) (hiddenEnd, cardEnd int, ok bool) {
	if end-start > maxGroup {
		return end - shownDigits, end, isCard([]byte(text[start:min(end, start+maxCard+1)])) && !isPartOfOther(text, start, end)
	}
	if end-start == 8 && byteAt(text, end) == '-' { // the start of a UUID
		return 0, 0, false
	}
	digits := append(make([]byte, 0, maxCard+maxGroup), text[start:end]...)
	for len(digits) < maxCard && strings.IndexByte(" -+", byteAt(text, end)) >= 0 {
		next := digitsEnd(text, end+1)
		group := text[end+1 : next]
		if group == "" || len(group) > maxGroup || isLetter(byteAt(text, next)) {
			break
		}
		digits, end = append(digits, group...), next
		if isCard(digits) {
			cardEnd, ok = end, true
		}
		if len(group) < 3 {
			break
		}
	}
	hiddenEnd = cardEnd
	for shown := 0; ok && (shown < shownDigits || !isDigit(text[hiddenEnd-1])); hiddenEnd-- {
		if isDigit(text[hiddenEnd-1]) {
			shown++
		}
	}
	return hiddenEnd, cardEnd, ok
}

// isPartOfOther reports whether the digits are a fraction or lie in a hex digest.
func isPartOfOther(text string, start, end int) bool {
	if strings.HasSuffix(text[:start], "0.") && !isDigit(byteAt(text, start-3)) {
		return true
	}
	for end-start < minHexID {
		switch {
		case isHex(byteAt(text, start-1)):
			start--
		case isHex(byteAt(text, end)):
			end++
		default:
			return false
		}
	}
	return true
}

func isCard(digits []byte) bool {
	return len(digits) >= minCard && len(digits) <= maxCard && hasIssuer(digits) && passesLuhn(digits)
}

// hasIssuer reports whether a card network issues numbers of this prefix and length.
func hasIssuer(digits []byte) bool {
	prefix, size := 0, len(digits)
	for _, c := range digits[:4] {
		prefix = prefix*10 + int(c-'0')
	}
	within := func(low, high int) bool { return low <= prefix && prefix <= high }
	switch {
	case within(4000, 4999):
		return size == 13 || size == 16 || size == 18 || size == 19
	case within(5100, 5599), within(2221, 2720), within(8100, 8299), within(9792, 9792):
		return size == 16
	case within(3400, 3499), within(3700, 3799):
		return size == 15
	case within(3000, 3059), within(3095, 3095), within(3600, 3699), within(3800, 3999):
		return size == 14 || size == 16 || size == 19
	case within(2200, 2205), within(3500, 3599):
		return size >= 16
	}
	return within(5000, 5099) || within(5600, 5899) || within(6000, 6999)
}

func passesLuhn(digits []byte) bool {
	sum := 0
	for i, c := range digits {
		n := int(c - '0')
		if (len(digits)-i)%2 == 0 {
			n = n*2%10 + n/5
		}
		sum += n
	}
	return sum%10 == 0
}
