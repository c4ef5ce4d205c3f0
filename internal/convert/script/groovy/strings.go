package groovy

import (
	"slices"
	"strings"
	"unicode"

	"sigpost/internal/convert/script/world"
)

func (c *call) onString(s string) value {
	for _, group := range []func(string) value{c.readText, c.changeText, c.convertText, c.matchText} {
		if result := group(s); result != unknown {
			return result
		}
	}
	switch c.name {
	case "toList", "toSet", "iterator", "inject", "collectEntries", "sum", "min", "max":
		return c.onItems(s)
	case "execute":
		c.refuse(world.System, "String.execute")
	}
	return unknown
}

func (c *call) readText(s string) value {
	switch c.name {
	case "length", "size":
		return int32(length(s))
	case "isEmpty":
		return s == ""
	case "isBlank", "isAllWhitespace":
		return strings.TrimSpace(s) == ""
	case "charAt":
		return asCharacter(c.substring(s, c.int(0), c.int(0)+1))
	case "codePointAt":
		c.checkRange(c.int(0), c.int(0)+1, length(s))
		return []rune(c.substring(s, c.int(0), length(s)))[0]
	case "substring", "subSequence":
		return c.substring(s, c.int(0), c.intOr(1, length(s)))
	case "getAt":
		return c.textAt(s)
	case "take":
		return c.substring(s, 0, max(0, min(c.int(0), length(s))))
	case "drop":
		return c.substring(s, max(0, min(c.int(0), length(s))), length(s))
	case "takeRight":
		return c.substring(s, max(0, length(s)-c.int(0)), length(s))
	case "dropRight":
		return c.substring(s, 0, max(0, length(s)-c.int(0)))
	case "contains":
		return strings.Contains(s, c.text(0))
	case "startsWith":
		return strings.HasPrefix(s, c.text(0))
	case "endsWith":
		return strings.HasSuffix(s, c.text(0))
	case "contentEquals":
		return s == c.text(0)
	case "equalsIgnoreCase":
		return c.arg(0) != nil && strings.EqualFold(s, c.text(0))
	case "compareToIgnoreCase":
		return int32(compareText(strings.ToLower(s), strings.ToLower(c.text(0))))
	case "count":
		return int32(strings.Count(s, c.text(0)))
	case "indexOf":
		from := max(0, min(c.intOr(1, 0), length(s)))
		before, _, found := strings.Cut(c.substring(s, from, length(s)), c.sought(0))
		if !found {
			return int32(-1)
		}
		return int32(from + length(before))
	case "lastIndexOf":
		s = c.substring(s, 0, max(0, min(c.intOr(1, length(s))+length(c.sought(0)), length(s))))
		at := strings.LastIndex(s, c.sought(0))
		if at < 0 {
			return int32(-1)
		}
		return int32(length(s[:at]))
	}
	return unknown
}

// sought reads a text, or the code of a character.
func (c *call) sought(i int) string {
	if is[int32](c.peek(i)) {
		return string(rune(c.int(i)))
	}
	return c.text(i)
}

func (c *call) textAt(s string) value {
	if is[string](c.peek(0)) {
		return unknown
	}
	all := units(s)
	var chosen []uint16
	for _, at := range c.positions(c.arg(0), len(all)) {
		c.checkRange(at, at+1, len(all))
		chosen = append(chosen, all[at])
	}
	return fromUnits(chosen)
}

func (c *call) changeText(s string) value {
	switch c.name {
	case "plus":
		return c.join([]value{s, c.arg(0)}, "")
	case "concat":
		return s + c.text(0)
	case "minus":
		if pattern, ok := c.arg(0).(*regex); ok {
			return c.replace(pattern, s, "", 1)
		}
		return strings.Replace(s, c.show(c.arg(0)), "", 1)
	case "multiply", "repeat":
		return c.repeat(s, c.int(0))
	case "leftShift":
		return &builder{[]byte(s + c.show(c.arg(0)))}
	case "toUpperCase":
		return c.ignore(strings.ToUpper(strings.ReplaceAll(s, "ß", "SS")))
	case "toLowerCase":
		return c.ignore(strings.ToLower(s))
	case "capitalize":
		return capitalised(s)
	case "trim":
		return trimmedText(s)
	case "strip":
		return strings.TrimSpace(s)
	case "intern":
		return s
	case "reverse":
		runes := []rune(s)
		slices.Reverse(runes)
		return string(runes)
	case "replace":
		c.reserve(strings.Count(s, c.text(0)) * len(c.text(1)))
		return strings.ReplaceAll(s, c.text(0), c.text(1))
	case "tr":
		return c.translate(s)
	case "padLeft":
		return c.pad(s, c.int(0), c.textOr(1, " ")) + s
	case "padRight":
		return s + c.pad(s, c.int(0), c.textOr(1, " "))
	case "formatted":
		return c.format(s, c.varargs(0))
	case "format", "valueOf":
		return c.onStringClass()
	case "normalize":
		return normalised(s)
	case "stripIndent":
		return stripIndent(s)
	case "stripMargin":
		return stripMargin(s, c.textOr(0, "|"))
	}
	return unknown
}

func normalised(s string) string { return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s) }

func stripIndent(s string) string {
	lines := strings.Split(normalised(s), "\n")
	indent := len(s)
	for _, line := range lines {
		if rest := strings.TrimLeft(line, " \t"); rest != "" {
			indent = min(indent, len(line)-len(rest))
		}
	}
	for i, line := range lines {
		lines[i] = line[min(indent, len(line)):]
		if strings.TrimSpace(line) == "" {
			lines[i] = ""
		}
	}
	return strings.Join(lines, "\n")
}

func stripMargin(s, margin string) string {
	lines := strings.Split(normalised(s), "\n")
	for i, line := range lines {
		if rest, found := strings.CutPrefix(strings.TrimLeftFunc(line, unicode.IsSpace), margin); found {
			lines[i] = rest
		}
	}
	return strings.Join(lines, "\n")
}

func (c *call) translate(s string) string {
	from := c.spelledOut(c.text(0))
	to := c.spelledOut(c.text(1))
	if len(to) == 0 {
		c.wrongArguments()
	}
	c.reserve(len(s) * len(from))
	return strings.Map(func(r rune) rune {
		if at := slices.Index(from, r); at >= 0 {
			return to[min(at, len(to)-1)]
		}
		return r
	}, s)
}

// spelledOut turns a-c into abc.
func (m *machine) spelledOut(set string) []rune {
	runes := []rune(set)
	var all []rune
	for i, r := range runes {
		if r != '-' || i == 0 || i == len(runes)-1 {
			all = append(all, r)
			continue
		}
		for between := runes[i-1] + 1; between < runes[i+1]; between++ {
			m.spend(1)
			all = append(all, between)
		}
	}
	return all
}

func (c *call) convertText(s string) value {
	switch c.name {
	case "getBytes":
		return c.byteArray(encodeText(s, c.charset(0)))
	case "toCharArray", "getChars":
		c.reserveItems(len(s))
		array := &list{element: "char"}
		for _, unit := range units(s) {
			array.items = append(array.items, char(unit))
		}
		return array
	case "toCharacter":
		return asCharacter(c.substring(s, 0, 1))
	case "toInteger", "toLong", "toShort", "toDouble", "toFloat", "toBigInteger", "toBigDecimal":
		return c.parseNumber(trimmedText(s), strings.TrimPrefix(c.name, "to"), 10)
	case "isInteger", "isLong", "isDouble", "isBigInteger", "isBigDecimal", "isNumber":
		class := strings.Replace(strings.TrimPrefix(c.name, "is"), "Number", "BigDecimal", 1)
		return attempt(func() { c.parseNumber(trimmedText(s), class, 10) }) == nil
	case "toBoolean":
		return slices.Contains([]string{"true", "y", "1"}, strings.ToLower(trimmedText(s)))
	case "toURL", "toURI":
		return c.parseAddress(strings.TrimPrefix(c.name, "to"), s)
	case "decodeBase64", "decodeBase64Url":
		return c.byteArray(c.fromBase64(s, false))
	case "decodeHex":
		return c.byteArray(c.fromHex(s))
	case "md5", "sha256":
		return c.hex(c.hash(c.name, []byte(s)))
	case "digest":
		return c.hex(c.hash(c.text(0), []byte(s)))
	case "tokenize":
		separators := c.textOr(0, " \t\n\r\f")
		return listOfTexts(strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(separators, r) }))
	case "readLines":
		return linesOf(s)
	case "eachLine":
		return c.method(linesOf(s), "each", c.arg(0))
	}
	return unknown
}

func linesOf(s string) *list {
	lines := &list{}
	for line := range strings.Lines(normalised(s)) {
		lines.items = append(lines.items, strings.TrimSuffix(line, "\n"))
	}
	return lines
}

// onStringUtils has the StringUtils of Apache's libraries, and SoapUI's own.
func (c *call) onStringUtils() value {
	switch c.name {
	case "join":
		if !c.has(1) {
			return c.join(c.items(c.arg(0)), "")
		}
		return c.join(c.items(c.arg(0)), c.text(1))
	case "newStringUtf8":
		return decodeText(c.bytes(0), "UTF8")
	case "isEmpty", "isNotEmpty":
		return c.truth(c.arg(0)) == (c.name == "isNotEmpty")
	case "isBlank", "isNullOrEmpty", "isNotBlank", "hasContent":
		isBlank := c.arg(0) == nil || strings.TrimSpace(c.text(0)) == ""
		return isBlank == (c.name == "isBlank" || c.name == "isNullOrEmpty")
	case "defaultString":
		if c.arg(0) == nil {
			return c.textOr(1, "")
		}
		return c.ignore(c.arg(0))
	}
	if !is[string](c.peek(0)) {
		return unknown
	}
	return c.onTextUtility(c.text(0))
}

func (c *call) onTextUtility(s string) value {
	switch c.name {
	case "getBytesUtf8":
		return c.byteArray([]byte(s))
	case "deleteWhitespace":
		return strings.Join(strings.Fields(s), "")
	case "chomp":
		return strings.TrimSuffix(strings.TrimSuffix(s, "\n"), "\r")
	case "remove":
		return strings.ReplaceAll(s, c.text(1), "")
	case "removeStart":
		return strings.TrimPrefix(s, c.text(1))
	case "removeEnd":
		return strings.TrimSuffix(s, c.text(1))
	case "stripEnd":
		return strings.TrimRight(s, c.text(1))
	case "substringBefore":
		before, _, _ := strings.Cut(s, c.text(1))
		return before
	case "substringAfter":
		_, after, _ := strings.Cut(s, c.text(1))
		return after
	case "substringBetween":
		_, after, _ := strings.Cut(s, c.text(1))
		if between, _, found := strings.Cut(after, c.textOr(2, c.text(1))); found {
			return between
		}
		return nil
	case "trim", "replace", "contains", "equals", "equalsIgnoreCase", "startsWith", "endsWith", "repeat", "reverse", "capitalize":
		return c.method(s, c.name, c.rest(1)...)
	}
	same := map[string]string{
		"leftPad":   "padLeft",
		"rightPad":  "padRight",
		"left":      "take",
		"right":     "takeRight",
		"upperCase": "toUpperCase",
		"lowerCase": "toLowerCase",
	}[c.name]
	if same == "" {
		return unknown
	}
	return c.method(s, same, c.rest(1)...)
}
