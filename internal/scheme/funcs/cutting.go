package funcs

import (
	"slices"
	"strconv"
	"strings"

	"sigpost/internal/secret/taint"
)

func cuttingFuncs() []*Func {
	pieceOf := func(args []string) string { return "piece " + args[1] + " between each " + args[0] }
	return []*Func{
		edit("trim", "trim", 0, trim).guessedBy(unchanged),
		edit("trim_prefix", "drop a leading", 1, trimPrefix),
		edit("trim_suffix", "drop a trailing", 1, trimSuffix).guessedBy(unchanged),
		edit("trim_end", "drop every trailing", 1, trimEnd).guessedBy(unchanged),
		edit("first", "first bytes:", 1, first).counting().with(Selects),
		edit("last", "last bytes:", 1, last).counting().with(Selects),
		edit("skip", "skip bytes:", 1, skip).counting().with(Selects),
		edit("before", "up to", 1, before).with(Selects),
		edit("after", "what follows", 1, after).with(Selects),
		define("split", Editing, "split", split).taking(2, 2).with(CanFail | Extracts | Selects).phrased(pieceOf),
		define("pad_left", Editing, "pad on the left to", infallible(padLeft)).taking(2, 2).counting(),
		define("pad_right", Editing, "pad on the right to", infallible(padRight)).taking(2, 2).counting(),
	}
}

func number(text taint.Text) int {
	n, _ := strconv.Atoi(text.Reveal()) // the parser has checked it
	return n
}

func trim(in taint.Text, _ []taint.Text) taint.Text { return taint.Trim(in, Whitespace) }

func trimPrefix(in taint.Text, args []taint.Text) taint.Text {
	rest := strings.TrimPrefix(in.Reveal(), args[0].Reveal())
	return taint.Slice(in, taint.Len(in)-len(rest), taint.Len(in))
}

func trimSuffix(in taint.Text, args []taint.Text) taint.Text {
	return taint.Slice(in, 0, len(strings.TrimSuffix(in.Reveal(), args[0].Reveal())))
}

func trimEnd(in taint.Text, args []taint.Text) taint.Text {
	text := in.Reveal()
	suffix := args[0].Reveal()
	for suffix != "" && strings.HasSuffix(text, suffix) {
		text = text[:len(text)-len(suffix)]
	}
	return taint.Slice(in, 0, len(text))
}

func first(in taint.Text, args []taint.Text) taint.Text { return taint.Slice(in, 0, number(args[0])) }

func last(in taint.Text, args []taint.Text) taint.Text {
	return taint.Slice(in, max(0, taint.Len(in)-number(args[0])), taint.Len(in))
}

func skip(in taint.Text, args []taint.Text) taint.Text {
	return taint.Slice(in, min(number(args[0]), taint.Len(in)), taint.Len(in))
}

func before(in taint.Text, args []taint.Text) taint.Text {
	head, _, _ := taint.Cut(in, args[0].Reveal())
	return head
}

func after(in taint.Text, args []taint.Text) taint.Text {
	_, tail, _ := taint.Cut(in, args[0].Reveal())
	return tail
}

// split counts pieces from 0, or back from -1.
func split(in taint.Text, args []taint.Text) (taint.Text, error) {
	mark := args[0].Reveal()
	if mark == "" {
		return taint.Text{}, &ArgumentError{0, "is empty, so nothing can be split at it"}
	}
	index, err := strconv.Atoi(args[1].Reveal())
	if err != nil {
		return taint.Text{}, &ArgumentError{1, "is not the number of a piece, such as 0 or -1"}
	}
	text := in.Reveal()
	if index < 0 {
		index += strings.Count(text, mark) + 1
	}
	start := 0
	for piece := range strings.SplitSeq(text, mark) {
		if index == 0 {
			return taint.Slice(in, start, start+len(piece)), nil
		}
		start += len(piece) + len(mark)
		index--
	}
	return taint.Text{}, nil
}

// padding is secret beside a secret, since it tells the length.
func padding(in taint.Text, args []taint.Text) taint.Text {
	size := max(0, number(args[0])-taint.Len(in))
	fill := []byte(args[1].Reveal())
	if len(fill) == 0 {
		return taint.Text{}
	}
	return taint.Derive(taint.Concat(in, args[1]), string(slices.Repeat(fill, size/len(fill)+1)[:size]))
}

func padLeft(in taint.Text, args []taint.Text) taint.Text { return taint.Concat(padding(in, args), in) }

func padRight(in taint.Text, args []taint.Text) taint.Text {
	return taint.Concat(in, padding(in, args))
}
