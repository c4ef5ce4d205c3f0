package funcs

import (
	"regexp"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
)

var truth = taint.Plain("true")

// Truth returns the value of a condition.
func Truth(holds bool) taint.Text {
	if holds {
		return truth
	}
	return taint.Text{}
}

func testFuncs() []*Func {
	isASCII := func(text string) bool { return !strings.ContainsFunc(text, func(r rune) bool { return r > 0x7f }) }
	isJSON := func(text string) bool { return document.FormatOf(text) == document.JSON && jsondoc.Valid(text) }
	isXML := func(text string) bool { return document.FormatOf(text) == document.XML }
	return []*Func{
		anyOf("is", "is", func(text, arg string) bool { return text == arg }),
		anyOf("starts_with", "starts with", strings.HasPrefix),
		anyOf("ends_with", "ends with", strings.HasSuffix),
		anyOf("contains", "contains", strings.Contains),
		property("is_ascii", "is ASCII", isASCII),
		property("is_json", "is JSON", isJSON),
		property("is_xml", "is XML", isXML),
		define("matches", Testing, "matches", matches).taking(1, 1).with(EndsTaint | CanFail),
	}
}

func anyOf(name, does string, holds func(text, arg string) bool) *Func {
	return define(name, Testing, does, infallible(func(in taint.Text, args []taint.Text) taint.Text {
		text := in.Reveal()
		return Truth(slices.ContainsFunc(args, func(arg taint.Text) bool { return holds(text, arg.Reveal()) }))
	})).taking(1, many-1).with(EndsTaint)
}

func property(name, does string, holds func(string) bool) *Func {
	return define(name, Testing, does, infallible(func(in taint.Text, _ []taint.Text) taint.Text {
		return Truth(holds(in.Reveal()))
	})).with(EndsTaint)
}

func matches(in taint.Text, args []taint.Text) (taint.Text, error) {
	pattern, err := regexp.Compile(args[0].Reveal())
	if err != nil {
		return taint.Text{}, &ArgumentError{0, "is not a regular expression"}
	}
	return Truth(pattern.MatchString(in.Reveal())), nil
}
