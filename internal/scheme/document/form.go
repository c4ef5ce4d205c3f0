package document

import (
	"errors"
	"strings"

	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

// parseForm refuses a name that no form has, as in JSON under a comment or in UTF-16.
func parseForm(raw string) (*Node, error) {
	root := &Node{Kind: Object, whole: span{0, len(raw)}, value: span{0, len(raw)}}
	start := 0
	for pair := range strings.SplitSeq(raw, "&") {
		end := start + len(pair)
		name, value, _ := strings.Cut(pair, "=")
		if strings.ContainsAny(strings.TrimSpace(name), "\x00\n") {
			return nil, errors.New("is not JSON, XML or a form")
		}
		if pair != "" {
			root.members = append(root.members, &Node{
				Name:   formDecode(name),
				parent: root,
				whole:  span{start, end},
				value:  span{end - len(value), end},
				text:   formDecode(value),
			})
		}
		start = end + len("&")
	}
	return root, nil
}

func formDecode(text string) string { return weburl.Unescape(strings.ReplaceAll(text, "+", " ")) }

func (d *Document) setForm(n *Node, value taint.Text) edit {
	value = weburl.Encode(value)
	if !strings.Contains(d.raw[n.whole.start:n.whole.end], "=") {
		value = taint.Concat(taint.Plain("="), value)
	}
	return edit{n.value, value}
}

func (d *Document) addForm(name string, value taint.Text) edit {
	pair := weburl.NewParam(name, value).Raw
	if d.raw != "" {
		pair = taint.Concat(taint.Plain("&"), pair)
	}
	return edit{span{len(d.raw), len(d.raw)}, pair}
}
