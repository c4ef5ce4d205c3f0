package soapui

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/groovy"
	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/scheme/syntax"
)

func randomText(alphabet string, length int64) symbol {
	return asTemplate(dynamicText(dynamic.Value{Kind: dynamic.Text, Nonce: syntax.Nonce{Alphabet: alphabet, Length: int(length)}}))
}

// rangeText draws a number that is too large for $randomInt as one that is not, and more digits.
func rangeText(least, most int64) (string, bool) {
	digits := 0
	for ; most > dynamic.MaxInt; digits++ {
		least = max(1, (least+9)/10)
		most = (most+1)/10 - 1
	}
	text, known := dynamicText(dynamic.Value{Kind: dynamic.Number, Least: least, Most: most})
	if digits > 0 {
		text += imported.Ref("$random " + strconv.Itoa(digits) + " 0-9")
	}
	return text, known
}

func drawRandom(class thing, c invocation) symbol {
	first, _ := c.arg(0).(whole)
	second, _ := c.arg(1).(whole)
	isRandom := strings.HasSuffix(string(class), "Random") || class == "RandomUtils"
	switch method := string(class) + "." + c.name; {
	case method == "UUID.randomUUID":
		return uuidText
	case method == "Math.random", isRandom && c.name == "nextDouble":
		return chance{span: 1}
	case class == "Math" && len(c.args) == 1:
		return rounded(c.name, c.arg(0))
	case isRandom && (c.name == "new" || c.name == "current") && len(c.args) == 0:
		return class
	case isRandom && (c.name == "nextInt" || c.name == "nextLong"):
		return nextWhole(len(c.args), int64(first), int64(second))
	case class == "RandomStringUtils" && len(c.args) == 1 && groovy.Alphabet(c.name) != "":
		return randomText(groovy.Alphabet(c.name), int64(first))
	case method == "RandomStringUtils.random" && len(c.args) == 3:
		return randomText(map[[2]symbol]string{
			{keyword("true"), keyword("true")}:  groovy.Alphabet("randomAlphanumeric"),
			{keyword("true"), keyword("false")}: groovy.Alphabet("randomAlphabetic"),
			{keyword("false"), keyword("true")}: groovy.Alphabet("randomNumeric"),
		}[[2]symbol{c.arg(1), c.arg(2)}], int64(first))
	case method == "RandomStringUtils.random" && len(c.args) == 2:
		alphabet, _ := fixedText(c.arg(1))
		return randomText(alphabet, int64(first))
	case method == "String.format" && len(c.args) == 2:
		return zeroPadded(c.arg(0), c.arg(1))
	}
	return nil
}

func nextWhole(arguments int, first, second int64) symbol {
	switch {
	case arguments == 0:
		return anyInt{}
	case arguments == 1 && first > 0:
		return chance{span: first, isWhole: true}
	case arguments == 2 && first > 0 && second > first:
		return chance{least: first, span: second - first, isWhole: true}
	}
	return nil
}

func rounded(function string, s symbol) symbol {
	switch s := s.(type) {
	case anyInt:
		if function == "abs" {
			return anyInt{isPositive: true}
		}
	case epoch:
		if function == "round" {
			return truncated(s)
		}
	case chance:
		switch {
		case function == "abs" && s.least >= 0:
			return s
		case function == "floor" && !s.isWhole:
			s.isFloored = true
			return s
		case function == "round" && s.isFloored:
			return truncated(s)
		case function == "round" && !s.isWhole:
			return chance{least: s.least, span: s.span + 1, isWhole: true}
		}
	}
	return nil
}

// zeroPadded is String.format("%06d", nextInt(1000000)).
func zeroPadded(format, number symbol) symbol {
	n, _ := number.(chance)
	digits := len(strconv.FormatInt(n.span, 10)) - 1
	if !n.isWhole || n.least != 0 || float64(n.span) != math.Pow10(digits) || format != template("%0"+strconv.Itoa(digits)+"d") {
		return nil
	}
	return randomText("0123456789", int64(digits))
}

// partOfFraction is a substring of [fractionText].
func partOfFraction(c invocation) symbol {
	const point, digits = 2, 16
	from, isFrom := c.arg(0).(whole)
	to, isTo := c.arg(1).(whole)
	if len(c.args) == 1 {
		to = point + digits
	}
	if !isFrom || !isTo && len(c.args) > 1 || from < 0 || to > point+digits {
		return nil
	}
	drawn, known := randomText(groovy.Alphabet("randomNumeric"), int64(to-max(from, point))).(template)
	if !known {
		return nil
	}
	return fractionText[min(from, point):point] + drawn
}

// changedDraw has what is often done to a UUID or a random text.
func changedDraw(text template, c invocation) symbol {
	if text == fractionText && c.name == "substring" {
		return partOfFraction(c)
	}
	const hex, firstGroup = "0123456789abcdef", 8
	name := strings.Trim(string(text), "{}")
	v, isDynamic := dynamic.Parse(name)
	if !isDynamic || v.Kind != dynamic.Text || string(text) != imported.Ref(name) {
		return nil
	}
	length, _ := c.arg(len(c.args) - min(1, len(c.args))).(whole)
	isStart := c.name == "take" || c.name == "substring" && c.arg(0) == whole(0) && len(c.args) == 2
	isReplace := c.name == "replace" || c.name == "replaceAll"
	switch {
	case text == uuidText && isReplace && c.arg(0) == template("-") && c.arg(1) == template(""):
		return template("{{$randomHex}}")
	case text == uuidText && isStart && length <= firstGroup:
		return randomText(hex, int64(length))
	case text == uuidText:
		return nil
	case isStart && int(length) <= v.Nonce.Length:
		return randomText(v.Nonce.Alphabet, int64(length))
	case c.name == "toUpperCase":
		upper := slices.Compact(slices.Sorted(slices.Values([]byte(strings.ToUpper(v.Nonce.Alphabet)))))
		return randomText(string(upper), int64(v.Nonce.Length))
	}
	return nil
}
