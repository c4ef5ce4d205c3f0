package collections

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"
)

// EncodeDraft returns every field of r, Path and Revision included, as JSON.
// Unlike a request file it holds any unfinished edit exactly.
func EncodeDraft(r *Request) []byte {
	draft := r.Clone()
	mapStrings(reflect.ValueOf(draft).Elem(), bytesToRunes)
	data, _ := json.Marshal(draft) // strings, numbers and booleans always marshal
	return data
}

// DecodeDraft returns the request that [EncodeDraft] was given.
func DecodeDraft(data []byte) (*Request, error) {
	var r Request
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
