package check

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/theory/jsonpath"
	"github.com/theory/jsonpath/spec"
)

const maxExpression = 8 << 10

type jsonDocument struct {
	root *jsonNode
	err  error
}

// jsonQuery is a parsed JSONPath. The library would select from Go maps, which
// have no order, so the segments are walked here and it judges only filters.
type jsonQuery struct {
	segments []*spec.Segment
	// longNumbers are those that filters test for equality. The library compares
	// floats, so they are given to it as marked strings, in path and body alike.
	longNumbers []string
}

const numberMark = "\U0010FFFD"

func (r *Response) findJSON(path string) ([]match, error) {
	query, err := compileJSONPath(path)
	if err != nil {
		return nil, err
	}
	if r.json == nil {
		r.json = new(jsonDocument)
		if body := r.trimmedBody(); body == "" {
			r.json.err = errors.New("the body is empty, not JSON")
		} else if r.json.root, err = parseJSON(body); err != nil {
			r.json.err = fmt.Errorf("the body is not JSON: %w", err)
		}
	}
	if r.json.err != nil {
		return nil, r.json.err
	}
	nodes, err := query.selectFrom(r.json.root)
	matches := make([]match, len(nodes))
	for i, node := range nodes {
		matches[i] = match{text: node.text(), json: node}
	}
	return matches, err
}

// pathTokens finds strings, to step over them; dotted names with a hyphen, which
// people write though the RFC forbids it; and long numbers beside == or !=.
var pathTokens = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"` +
		`|(\.\.?)([A-Za-z_]\w*-[\w-]*)` +
		`|([=!]=\s*)(-?[1-9]\d{15,})([\s)\]&|,])` +
		`|([\s(?&|])(-?[1-9]\d{15,})(\s*[=!]=)`)
})

func compileJSONPath(path string) (jsonQuery, error) {
	var query jsonQuery
	if len(path) > maxExpression {
		return query, fmt.Errorf("the JSONPath is longer than %d bytes", maxExpression)
	}
	switch path = strings.TrimSpace(path); {
	case strings.HasPrefix(path, "$"):
	case strings.HasPrefix(path, "."), strings.HasPrefix(path, "["):
		path = "$" + path
	default:
		path = "$." + path
	}
	if strings.ContainsAny(path, "-=") {
		path = pathTokens().ReplaceAllStringFunc(path, query.rewrite)
	}
	parsed, err := jsonpath.Parse(path)
	if err != nil {
		return query, fmt.Errorf("not a JSONPath (%s); write one such as $.items[0].id or $['a key']", strings.TrimPrefix(err.Error(), "jsonpath: "))
	}
	query.segments = parsed.Query().Segments()
	return query, nil
}

func (q *jsonQuery) rewrite(token string) string {
	groups := pathTokens().FindStringSubmatch(token)
	if dots, name := groups[1], groups[2]; name != "" {
		return strings.Repeat("..", len(dots)-1) + "['" + name + "']"
	}
	if number := groups[4] + groups[7]; number != "" {
		q.longNumbers = append(q.longNumbers, exactNumber(number))
		return groups[3] + groups[6] + "'" + numberMark + exactNumber(number) + "'" + groups[5] + groups[8]
	}
	return token
}

// jsonWalk is one evaluation of a query.
type jsonWalk struct {
	jsonQuery
	root     *jsonNode
	values   map[*jsonNode]any // containers as the library takes them
	selected []*jsonNode
	visits   int
}

func (q jsonQuery) selectFrom(root *jsonNode) ([]*jsonNode, error) {
	w := jsonWalk{jsonQuery: q, root: root, selected: []*jsonNode{root}}
	for _, segment := range q.segments {
		inputs := w.selected
		w.selected = nil
		for _, node := range inputs {
			if !w.visit(node, segment) {
				return nil, errTooMuch
			}
		}
	}
	return w.selected, nil
}

// visit applies a segment to a node, and reports whether the limits still hold.
func (w *jsonWalk) visit(node *jsonNode, segment *spec.Segment) bool {
	for _, selector := range segment.Selectors() {
		w.apply(node, selector)
		if w.visits++; w.visits > 20*maxMatches || len(w.selected) > maxMatches {
			return false
		}
	}
	if segment.IsDescendant() {
		for _, child := range node.children() {
			if !w.visit(child, segment) {
				return false
			}
		}
	}
	return true
}

func (w *jsonWalk) apply(node *jsonNode, selector spec.Selector) {
	switch s := selector.(type) {
	case spec.Name:
		if child := node.member(string(s)); child != nil {
			w.selected = append(w.selected, child)
		}
	case spec.WildcardSelector:
		w.selected = append(w.selected, node.children()...)
	case *spec.FilterSelector:
		for _, child := range node.children() {
			if s.Eval(w.value(child), w.value(w.root)) {
				w.selected = append(w.selected, child)
			}
		}
	default: // an index or a slice
		if !node.isArray() {
			return
		}
		items := make([]any, len(node.children()))
		for i, child := range node.children() {
			items[i] = child
		}
		for _, item := range s.Select(items, nil) {
			w.selected = append(w.selected, item.(*jsonNode))
		}
	}
}

// value returns a node in the form that encoding/json would give it.
func (w *jsonWalk) value(node *jsonNode) any {
	switch {
	case node.isString():
		return node.text()
	case node.isNumber():
		if len(w.longNumbers) > 0 && slices.Contains(w.longNumbers, exactNumber(node.raw)) {
			return numberMark + exactNumber(node.raw)
		}
		return json.Number(node.raw)
	case node.isArray(), node.isObject():
		if w.values == nil {
			w.values = map[*jsonNode]any{}
		}
		if w.values[node] == nil {
			w.values[node] = w.container(node)
		}
		return w.values[node]
	case node.raw == "null":
		return nil
	}
	return node.raw == "true"
}

func (w *jsonWalk) container(node *jsonNode) any {
	if node.isArray() {
		items := make([]any, len(node.children()))
		for i, child := range node.children() {
			items[i] = w.value(child)
		}
		return items
	}
	members := make(map[string]any, len(node.children()))
	for _, child := range node.children() {
		members[child.key] = w.value(child)
	}
	return members
}
