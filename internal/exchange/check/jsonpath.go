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

	"sigpost/internal/text/jsondoc"
)

const maxExpression = 8 << 10

type jsonDocument struct {
	root *jsondoc.Value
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
		} else if r.json.root, err = jsondoc.Parse(body); err != nil {
			r.json.err = fmt.Errorf("the body is not JSON: %w", err)
		}
	}
	if r.json.err != nil {
		return nil, r.json.err
	}
	nodes, err := query.selectFrom(r.json.root)
	matches := make([]match, len(nodes))
	for i, node := range nodes {
		matches[i] = match{text: node.Text(), json: node}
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
		q.longNumbers = append(q.longNumbers, jsondoc.ExactNumber(number))
		return groups[3] + groups[6] + "'" + numberMark + jsondoc.ExactNumber(number) + "'" + groups[5] + groups[8]
	}
	return token
}

// jsonWalk is one evaluation of a query.
type jsonWalk struct {
	jsonQuery
	root     *jsondoc.Value
	values   map[*jsondoc.Value]any // containers as the library takes them
	selected []*jsondoc.Value
	visits   int
}

func (q jsonQuery) selectFrom(root *jsondoc.Value) ([]*jsondoc.Value, error) {
	w := jsonWalk{jsonQuery: q, root: root, selected: []*jsondoc.Value{root}}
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
func (w *jsonWalk) visit(node *jsondoc.Value, segment *spec.Segment) bool {
	for _, selector := range segment.Selectors() {
		w.apply(node, selector)
		if w.visits++; w.visits > 20*maxMatches || len(w.selected) > maxMatches {
			return false
		}
	}
	if segment.IsDescendant() {
		for _, child := range node.Members() {
			if !w.visit(child, segment) {
				return false
			}
		}
	}
	return true
}

func (w *jsonWalk) apply(node *jsondoc.Value, selector spec.Selector) {
	switch s := selector.(type) {
	case spec.Name:
		if child := node.Member(string(s)); child != nil {
			w.selected = append(w.selected, child)
		}
	case spec.WildcardSelector:
		w.selected = append(w.selected, node.Members()...)
	case *spec.FilterSelector:
		for _, child := range node.Members() {
			if s.Eval(w.value(child), w.value(w.root)) {
				w.selected = append(w.selected, child)
			}
		}
	default: // an index or a slice
		if node.Kind() != jsondoc.Array {
			return
		}
		items := make([]any, len(node.Members()))
		for i, child := range node.Members() {
			items[i] = child
		}
		for _, item := range s.Select(items, nil) {
			w.selected = append(w.selected, item.(*jsondoc.Value))
		}
	}
}

// value returns a node in the form that encoding/json would give it.
func (w *jsonWalk) value(node *jsondoc.Value) any {
	switch {
	case node.Kind() == jsondoc.String:
		return node.Text()
	case node.Kind() == jsondoc.Number:
		if len(w.longNumbers) > 0 && slices.Contains(w.longNumbers, jsondoc.ExactNumber(node.Raw)) {
			return numberMark + jsondoc.ExactNumber(node.Raw)
		}
		return json.Number(node.Raw)
	case node.Kind() == jsondoc.Array, node.Kind() == jsondoc.Object:
		if w.values == nil {
			w.values = map[*jsondoc.Value]any{}
		}
		if w.values[node] == nil {
			w.values[node] = w.container(node)
		}
		return w.values[node]
	case node.Raw == "null":
		return nil
	}
	return node.Raw == "true"
}

func (w *jsonWalk) container(node *jsondoc.Value) any {
	if node.Kind() == jsondoc.Array {
		items := make([]any, len(node.Members()))
		for i, child := range node.Members() {
			items[i] = w.value(child)
		}
		return items
	}
	members := make(map[string]any, len(node.Members()))
	for _, child := range node.Members() {
		members[child.Name] = w.value(child)
	}
	return members
}
