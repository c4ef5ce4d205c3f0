package funcs

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

func urlFuncs() []*Func {
	joinPhrase := func(args []string) string {
		return "decode parameters, with " + args[0] + " after a name and " + args[1] + " between them"
	}
	return []*Func{
		unary("url_encode", "URL-encode", weburl.Encode).undoneBy("url_decode"),
		unary("url_decode", "URL-decode", weburl.Decode).with(DecodesURL),
		unary("form_encode", "form-encode", formEncode).undoneBy("form_decode"),
		unary("form_decode", "form-decode", formDecode).with(DecodesURL),
		edit("drop_segments", "drop leading segments:", 1, dropSegments).counting(),
		unary("clean_path", "resolve dots and doubled slashes", cleanPath),
		onList(edit("without_params", "without parameters", 1, withoutParams)).taking(1, many-1).with(Filters),
		onList(unary("sort_params", "sort parameters", weburl.Sort)),
		onList(unary("normalize_params", "re-encode and sort parameters", normalizeParams)).with(DecodesURL),
		onList(unary("param_values", "values of the parameters", paramValues)).with(DecodesURL | Extracts),
		onList(edit("param", "parameter", 1, param)).with(DecodesURL | Extracts | Selects | TakesName),
		onList(edit("join_params", "decode and join parameters", 2, joinParams)).with(DecodesURL).phrased(joinPhrase).growing(marksGrowth),
	}
}

// formEncode is the encoding of browsers and of Java's URLEncoder.
func formEncode(in taint.Text) taint.Text {
	keep := func(c byte) bool { return c == ' ' || c == '*' || c != '~' && weburl.Unreserved(c) }
	return taint.Map(in, func(text string) string { return strings.ReplaceAll(weburl.Escape(text, keep), " ", "+") })
}

func formDecode(in taint.Text) taint.Text { return weburl.Decode(replaceText(in, "+", " ")) }

// dropSegments leaves the slash before the first segment that it keeps.
func dropSegments(path taint.Text, args []taint.Text) taint.Text {
	text := path.Reveal()
	rest := text
	for range number(args[0]) {
		rest = strings.TrimPrefix(rest, "/")
		segment, _, _ := strings.Cut(rest, "/")
		rest = rest[len(segment):]
	}
	return taint.Slice(path, len(text)-len(rest), len(text))
}

func cleanPath(path taint.Text) taint.Text {
	kept := []taint.Text{{}}
	for _, segment := range taint.Split(path, "/") {
		switch segment.Reveal() {
		case "", ".":
		case "..":
			kept = kept[:max(1, len(kept)-1)]
		default:
			kept = append(kept, segment)
		}
	}
	if len(kept) == 1 || strings.HasSuffix(path.Reveal(), "/") {
		kept = append(kept, taint.Text{})
	}
	return taint.Join(kept, "/")
}

func normalizeParams(query taint.Text) taint.Text {
	var params []weburl.Param
	for _, p := range weburl.Params(query) {
		if taint.Len(p.Raw) > 0 {
			name := weburl.Encode(weburl.Decode(p.Name))
			value := weburl.Encode(weburl.Decode(p.Value))
			params = append(params, weburl.Param{Name: name, Value: value, Raw: taint.Concat(name, taint.Plain("="), value)})
		}
	}
	slices.SortFunc(params, func(a, b weburl.Param) int {
		return cmp.Or(strings.Compare(a.Name.Reveal(), b.Name.Reveal()), strings.Compare(a.Value.Reveal(), b.Value.Reveal()))
	})
	return weburl.Query(params)
}

func paramValues(query taint.Text) taint.Text {
	var values []taint.Text
	for _, p := range weburl.Params(query) {
		values = append(values, weburl.Decode(p.Value))
	}
	return taint.Concat(values...)
}

// joinParams decodes as a form is decoded, so a plus sign is a space.
func joinParams(query taint.Text, marks []taint.Text) taint.Text {
	var pieces []taint.Text
	for _, p := range weburl.Params(replaceText(query, "+", " ")) {
		if taint.Len(p.Raw) == 0 {
			continue
		}
		if len(pieces) > 0 {
			pieces = append(pieces, marks[1])
		}
		pieces = append(pieces, weburl.Decode(p.Name), marks[0], weburl.Decode(p.Value))
	}
	return taint.Concat(pieces...)
}

func param(query taint.Text, args []taint.Text) taint.Text {
	for _, p := range weburl.Params(query) {
		if p.Is(args[0].Reveal()) {
			return weburl.Decode(p.Value)
		}
	}
	return taint.Text{}
}

func withoutParams(query taint.Text, names []taint.Text) taint.Text {
	return weburl.Query(slices.DeleteFunc(weburl.Params(query), func(p weburl.Param) bool {
		return slices.ContainsFunc(names, func(name taint.Text) bool { return p.Is(name.Reveal()) })
	}))
}
