package funcs

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/scheme/document"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/jsondoc"
	"sigpost/internal/text/weburl"
)

// mostPatterns bounds the names that only_params looks for.
const mostPatterns = 1000

// Pair is an item of a list, decoded. A list is text in the shape of a query, so
// that one set of functions serves queries, forms and the members of any body.
type Pair struct{ Name, Value taint.Text }

// Pairs reads a list. A plus sign is a space, as in a form.
func Pairs(list taint.Text) []Pair {
	var pairs []Pair
	for _, p := range weburl.Params(list) {
		if taint.Len(p.Raw) > 0 {
			pairs = append(pairs, Pair{formDecode(p.Name), formDecode(p.Value)})
		}
	}
	return pairs
}

// listOf escapes as little as it can, so that a list stays readable.
func listOf(pairs []Pair) taint.Text {
	keep := func(c byte) bool { return c != '%' && c != '&' && c != '=' && c != '+' }
	return encodeList(pairs, func(text taint.Text) taint.Text {
		return taint.Map(text, func(s string) string { return weburl.Escape(s, keep) })
	})
}

func encodeList(pairs []Pair, encode func(taint.Text) taint.Text) taint.Text {
	equals := taint.Plain("=")
	items := make([]taint.Text, len(pairs))
	for i, pair := range pairs {
		items[i] = taint.Concat(encode(pair.Name), equals, encode(pair.Value))
	}
	return taint.Join(items, "&")
}

func listFuncs() []*Func {
	encoded := func(encode func(taint.Text) taint.Text) func(taint.Text) taint.Text {
		return func(in taint.Text) taint.Text { return encodeList(Pairs(in), encode) }
	}
	names := joined(func(p Pair) taint.Text { return p.Name })
	values := joined(func(p Pair) taint.Text { return p.Value })
	return []*Func{
		onList(edit("only_params", "only parameters", 1, onlyParams)).taking(1, many-1).with(Selects | Filters).growing(searchCost),
		onList(unary("without_empty_params", "without empty parameters", withoutEmpty)).with(Filters),
		onList(edit("without_values", "without the parameters whose value is", 1, withoutValues)).taking(1, many-1).with(Filters),
		onList(define("sort_params_by", Editing, "sort parameters by", sortParamsBy)).taking(1, 3).with(CanFail | KeepsHoles),
		onList(unary("lower_names", "lower-case the names", renamed(lower))),
		onList(unary("upper_names", "upper-case the names", renamed(upper))),
		onList(unary("encode_params", "URL-encode names and values", encoded(weburl.Encode))),
		onList(unary("form_encode_params", "form-encode names and values", encoded(formEncode))),
		onList(edit("join_names", "the names, joined by", 1, names)).with(Extracts | Selects).growing(marksGrowth),
		onList(edit("join_values", "the values, joined by", 1, values)).with(Extracts).growing(marksGrowth),
	}
}

// onList marks a function that would make nonsense of JSON or XML.
func onList(f *Func) *Func {
	f.Caution = func(in taint.Text, _ []taint.Text) string {
		text := in.Reveal()
		format := document.FormatOf(text)
		if format == document.Form || format == document.JSON && !jsondoc.Valid(text) {
			return ""
		}
		return "is " + strings.ToUpper(string(format)) + ", and " + f.Name + " reads it as a form; pipe it through members first"
	}
	return f.with(TakesList)
}

// marksGrowth is for a function that writes its arguments once for each item.
func marksGrowth(in taint.Text, args []taint.Text) int {
	each := 0
	for _, arg := range args {
		each += Weight(arg)
	}
	return strings.Count(in.Reveal(), "&") * each
}

// searchCost charges for holding every item against every pattern, since a sender may choose both.
func searchCost(list taint.Text, patterns []taint.Text) int {
	return strings.Count(list.Reveal(), "&") * min(strings.Count(taint.Join(patterns, ",").Reveal(), ","), mostPatterns)
}

// onlyParams keeps the order of the patterns, and takes each parameter once.
func onlyParams(list taint.Text, args []taint.Text) taint.Text {
	rest := Pairs(list)
	var kept []Pair
	for _, pattern := range strings.SplitN(taint.Join(args, ",").Reveal(), ",", mostPatterns) {
		pattern = strings.TrimSpace(pattern)
		rest = slices.DeleteFunc(rest, func(p Pair) bool {
			fits := document.Matches(pattern, p.Name.Reveal())
			if fits {
				kept = append(kept, p)
			}
			return fits
		})
	}
	return listOf(kept)
}

func withoutEmpty(list taint.Text) taint.Text {
	return weburl.Query(slices.DeleteFunc(weburl.Params(list), func(p weburl.Param) bool { return taint.Len(p.Value) == 0 }))
}

func withoutValues(list taint.Text, values []taint.Text) taint.Text {
	return weburl.Query(slices.DeleteFunc(weburl.Params(list), func(p weburl.Param) bool {
		value := formDecode(p.Value).Reveal()
		return slices.ContainsFunc(values, func(unwanted taint.Text) bool { return unwanted.Reveal() == value })
	}))
}

func renamed(change func(string) string) func(taint.Text) taint.Text {
	return func(list taint.Text) taint.Text {
		pairs := Pairs(list)
		for i := range pairs {
			pairs[i].Name = taint.Map(pairs[i].Name, change)
		}
		return listOf(pairs)
	}
}

func joined(pick func(Pair) taint.Text) func(taint.Text, []taint.Text) taint.Text {
	return func(list taint.Text, args []taint.Text) taint.Text {
		var pieces []taint.Text
		for i, pair := range Pairs(list) {
			if i > 0 {
				pieces = append(pieces, args[0])
			}
			pieces = append(pieces, pick(pair))
		}
		return taint.Concat(pieces...)
	}
}

// sortParamsBy compares names and values as they are written, and re-encodes nothing.
func sortParamsBy(list taint.Text, args []taint.Text) (taint.Text, error) {
	orders := make([]func(a, b weburl.Param) int, len(args))
	for i, arg := range args {
		orders[i] = paramOrder(arg.Reveal())
		if orders[i] == nil {
			return taint.Text{}, &ArgumentError{i, "is no order; use 'name', 'value', 'name, any case' or 'name, natural'"}
		}
	}
	params := slices.DeleteFunc(weburl.Params(list), func(p weburl.Param) bool { return taint.Len(p.Raw) == 0 })
	slices.SortStableFunc(params, func(a, b weburl.Param) int {
		for _, order := range orders {
			if result := order(a, b); result != 0 {
				return result
			}
		}
		return 0
	})
	return weburl.Query(params), nil
}

func paramOrder(name string) func(a, b weburl.Param) int {
	switch name {
	case "name":
		return func(a, b weburl.Param) int { return strings.Compare(a.Name.Reveal(), b.Name.Reveal()) }
	case "value":
		return func(a, b weburl.Param) int { return strings.Compare(a.Value.Reveal(), b.Value.Reveal()) }
	case "name, any case":
		return func(a, b weburl.Param) int { return strings.Compare(lower(a.Name.Reveal()), lower(b.Name.Reveal())) }
	case "name, natural":
		return func(a, b weburl.Param) int { return compareNaturally(a.Name.Reveal(), b.Name.Reveal()) }
	}
	return nil
}

// compareNaturally puts item2 before item10.
func compareNaturally(a, b string) int {
	for a != "" && b != "" {
		x := leadingDigits(a)
		y := leadingDigits(b)
		if x == "" || y == "" {
			x = a[:1]
			y = b[:1]
		}
		if result := cmp.Or(len(x)-len(y), strings.Compare(x, y)); result != 0 {
			return result
		}
		a = a[len(x):]
		b = b[len(y):]
	}
	return len(a) - len(b)
}

func leadingDigits(text string) string {
	return text[:len(text)-len(strings.TrimLeft(text, "0123456789"))]
}
