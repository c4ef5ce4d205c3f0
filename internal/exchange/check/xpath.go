package check

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"
)

func (r *Response) findXPath(expression string) (matches []match, err error) {
	if r.xml == nil {
		r.xml = parseXML(r.trimmedBody())
	}
	if r.xml.err != nil {
		return nil, r.xml.err
	}
	compiled, err := compileXPath(expression, r.xml)
	if err != nil {
		return nil, err
	}
	err = guard(func() (err error) {
		matches, err = xpathMatches(compiled.Evaluate(xmlquery.CreateXPathNavigator(r.xml.root)))
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("the XPath cannot be evaluated: %w", err)
	}
	return matches, nil
}

func xpathMatches(result any) (matches []match, err error) {
	switch value := result.(type) {
	case bool:
		return []match{{text: strconv.FormatBool(value), computed: true, falsy: !value}}, nil
	case float64:
		return []match{{text: strconv.FormatFloat(value, 'f', -1, 64), computed: true, falsy: value == 0 || math.IsNaN(value)}}, nil
	case string:
		return []match{{text: value, computed: true, falsy: value == ""}}, nil
	case *xpath.NodeIterator:
		for size := 0; value.MoveNext(); {
			current := value.Current().(*xmlquery.NodeNavigator)
			m := match{text: current.Value()}
			if kind := current.NodeType(); kind == xpath.ElementNode || kind == xpath.RootNode {
				m.element = current.Current()
				m.text = m.element.InnerText()
			}
			if size += len(m.text); size > maxSelected || len(matches) >= maxMatches {
				return nil, errTooMuch
			}
			matches = append(matches, m)
		}
		return matches, nil
	}
	return nil, errors.New("it gives no value")
}

var (
	xpathDeclaration = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^\s*declare\s+(?:namespace\s+([^\s=]+)\s*=|default\s+element\s+namespace)\s*(?:'([^']*)'|"([^"]*)")\s*;?`)
	})
	// xpathTokens finds strings, brackets, variables, exists(), axes and prefixed names.
	xpathTokens = sync.OnceValue(func() *regexp.Regexp {
		const name = `[\pL_][\pL\pN_.-]*`
		return regexp.MustCompile(`'[^']*'|"[^"]*"|[()$]|exists\s*\(|` + name + `::|(?:\*|` + name + `):(?:\*|` + name + `)`)
	})
)

// compileXPath compiles an expression for doc. With no doc, any prefix may be used.
func compileXPath(expression string, doc *xmlDocument) (compiled *xpath.Expr, err error) {
	if len(expression) > maxExpression {
		return nil, fmt.Errorf("the XPath is longer than %d bytes", maxExpression)
	}
	w := xpathRewriter{doc: doc, namespaces: map[string]string{"xml": "http://www.w3.org/XML/1998/namespace"}}
	for d := xpathDeclaration().FindStringSubmatch(expression); d != nil; d = xpathDeclaration().FindStringSubmatch(expression) {
		w.namespaces[d[1]], expression = d[2]+d[3], expression[len(d[0]):]
	}
	w.positional = strings.Contains(expression, "position(") || strings.Contains(expression, "last(")
	expression = xpathTokens().ReplaceAllStringFunc(expression, w.rewrite)
	if w.err != nil {
		return nil, w.err
	}
	err = guard(func() (err error) {
		// The library ignores whatever follows a complete expression, unless it
		// is waiting for a bracket.
		if _, err = xpath.CompileWithNS("("+expression+")", w.namespaces); err == nil {
			compiled, err = xpath.CompileWithNS(expression, w.namespaces)
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("not an XPath (%w); write one such as //order/id or count(//item)", err)
	}
	return compiled, nil
}

// xpathRewriter binds prefixes, and spells out the name tests that the library lacks.
type xpathRewriter struct {
	doc        *xmlDocument
	namespaces map[string]string
	positional bool
	depth      int
	err        error
}

func (w *xpathRewriter) rewrite(token string) string {
	switch {
	case token == "(":
		w.depth++
	case strings.HasSuffix(token, "("): // exists() of XPath 2, common in SoapUI
		w.depth++
		return "boolean("
	case token == ")":
		if w.depth--; w.depth < 0 {
			w.err = errors.New(`the XPath has a ")" that closes nothing`)
		}
	case token == "$":
		w.err = errors.New("XPath variables are not supported; write {{name}}, or use json for a JSONPath")
	case token[0] != '\'' && token[0] != '"' && !strings.HasSuffix(token, "::"):
		return w.nameTest(token)
	}
	return token
}

func (w *xpathRewriter) nameTest(name string) string {
	prefix, local, _ := strings.Cut(name, ":")
	_, bound := w.namespaces[prefix]
	switch {
	case name == "*:*":
		return "*"
	case prefix == "*" && w.doc != nil && len(w.doc.spaces[local]) > 1:
		return w.anyWhere("local-name()='" + local + "'")
	case prefix == "*":
		prefix = "any." + local
		w.namespaces[prefix] = ""
		if w.doc != nil && len(w.doc.spaces[local]) == 1 {
			w.namespaces[prefix] = w.doc.spaces[local][0]
		}
	case bound:
	case w.doc == nil:
		w.namespaces[prefix] = prefix
	case len(w.doc.prefixes[prefix]) == 0:
		w.err = fmt.Errorf("the response has no prefix %q; begin with declare namespace %s='URI'; or write *:%s", prefix, prefix, local)
	case len(w.doc.prefixes[prefix]) == 1:
		w.namespaces[prefix] = w.doc.prefixes[prefix][0]
	case local == "*":
		return w.anyWhere("starts-with(name(),'" + prefix + ":')")
	default:
		return w.anyWhere("name()='" + name + "'")
	}
	if local == "*" {
		return w.anyWhere(`namespace-uri()="` + w.namespaces[prefix] + `"`)
	}
	return prefix + ":" + local
}

// anyWhere is the last resort, since the library's position() and last() count
// the nodes that an earlier predicate dropped.
func (w *xpathRewriter) anyWhere(condition string) string {
	if w.positional {
		w.err = errors.New("position() and last() cannot be used with a name that spans namespaces; declare the namespace and name the element")
	}
	return "*[" + condition + "]"
}
