package state

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"sigpost/collections"
)

// EncodeRequest returns every field of r, Path and Revision included, as the
// content of a [Draft]. Unlike a request file it holds any unfinished edit
// exactly. Its JSON keys are the names of the fields.
func EncodeRequest(r *collections.Request) []byte {
	draft := r.Clone()
	mapStrings(reflect.ValueOf(draft).Elem(), bytesToRunes)
	data, _ := json.Marshal(draft) // strings, numbers and booleans always marshal
	return data
}

// DecodeRequest returns the request that [EncodeRequest] was given.
func DecodeRequest(data []byte) (*collections.Request, error) {
	var r collections.Request
	if err := json.Unmarshal(data, &r); err != nil {
		return nil, fmt.Errorf("the draft is damaged: %w", err)
	}
	mapStrings(reflect.ValueOf(&r).Elem(), runesToBytes)
	return &r, nil
}

func mapStrings(v reflect.Value, change func(string) string) {
	switch v.Kind() {
	case reflect.String:
		v.SetString(change(v.String()))
	case reflect.Slice:
		for i := range v.Len() {
			mapStrings(v.Index(i), change)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			mapStrings(v.Field(i), change)
		}
	}
}

// rawMark starts a string that has one character for each byte of the
// original, because JSON cannot hold bytes that are not UTF-8.
const rawMark = "\x00"

func bytesToRunes(text string) string {
	if utf8.ValidString(text) && !strings.HasPrefix(text, rawMark) {
		return text
	}
	marked := []byte(rawMark)
	for _, b := range []byte(text) {
		marked = utf8.AppendRune(marked, rune(b))
	}
	return string(marked)
}

func runesToBytes(text string) string {
	marked, raw := strings.CutPrefix(text, rawMark)
	if !raw {
		return text
	}
	original := make([]byte, 0, len(marked))
	for _, r := range marked {
		original = append(original, byte(r))
	}
	return string(original)
}
