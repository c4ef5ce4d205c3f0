package funcs

import (
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"sigpost/internal/secret/taint"
)

func jsonFuncs() []*Func {
	return []*Func{{Name: "json_field", Kind: Editing, Does: "JSON field", MinArgs: 2, MaxArgs: 2, Traits: CanFail | Extracts, Apply: jsonField}}
}

var errNotJSON = errors.New("is not JSON")

// jsonField gives a string without its quotes and escapes, and a number as it is
// written. No text at all has no fields, so that a GET can be signed too.
func jsonField(in taint.Text, args []taint.Text) (taint.Text, error) {
	text := in.Reveal()
	if text == "" {
		return taint.Text{}, nil
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	var value any
	if !utf8.ValidString(text) || decoder.Decode(&value) != nil {
		return taint.Text{}, errNotJSON
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return taint.Text{}, errNotJSON
	}
	for name := range strings.SplitSeq(args[0].Reveal(), ".") {
		value = member(value, name)
	}
	switch value := value.(type) {
	case string:
		return taint.Derive(in, value), nil
	case json.Number:
		return taint.Derive(in, value.String()), nil
	case bool:
		return taint.Derive(in, strconv.FormatBool(value)), nil
	}
	return taint.Text{}, nil
}

func member(parent any, name string) any {
	switch parent := parent.(type) {
	case map[string]any:
		return parent[name]
	case []any:
		if i, err := strconv.Atoi(name); err == nil && strconv.Itoa(i) == name && 0 <= i && i < len(parent) {
			return parent[i]
		}
	}
	return nil
}
