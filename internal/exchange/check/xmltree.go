package check

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/antchfx/xmlquery"
	"golang.org/x/net/html/charset"
)

const maxXMLDepth = 1000

type xmlDocument struct {
	root *xmlquery.Node
	// prefixes lists the namespaces that each prefix stands for, anywhere.
	prefixes map[string][]string
	// spaces lists the namespaces in which each local name occurs.
	spaces map[string][]string
	err    error
}

func parseXML(body string) *xmlDocument {
	doc := &xmlDocument{prefixes: map[string][]string{}, spaces: map[string][]string{}}
	if body == "" {
		doc.err = errors.New("the body is empty, not XML")
		return doc
	}
	options := &xmlquery.DecoderOptions{Strict: true, Entity: xml.HTMLEntity, CharsetReader: charset.NewReaderLabel}
	if utf8.ValidString(body) {
		// Decoded already, whatever its declaration still says.
		options.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	}
	err := guard(func() (err error) {
		doc.root, err = xmlquery.ParseWithOptions(strings.NewReader(body), xmlquery.ParserOptions{Decoder: options})
		return err
	})
	if err == nil {
		err = doc.survey(doc.root, 0)
	}
	if err != nil {
		doc.err = fmt.Errorf("the body is not XML: %s", strings.TrimPrefix(err.Error(), "xmlquery: "))
	}
	return doc
}

// survey collects namespaces, and refuses nesting that would exhaust the stack.
func (d *xmlDocument) survey(node *xmlquery.Node, depth int) error {
	if depth > maxXMLDepth {
		return fmt.Errorf("it nests deeper than %d elements", maxXMLDepth)
	}
	if node.Type == xmlquery.CharDataNode {
		node.Type = xmlquery.TextNode // or the library gives text() of CDATA no value
	}
	if node.Type == xmlquery.ElementNode {
		noteNamespace(d.spaces, node.Data, node.NamespaceURI)
	}
	for _, attr := range node.Attr {
		noteNamespace(d.spaces, attr.Name.Local, attr.NamespaceURI)
		if attr.Name.Space == "xmlns" {
			noteNamespace(d.prefixes, attr.Name.Local, attr.Value)
		}
	}
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		if err := d.survey(child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

// noteNamespace keeps at most two for a name: enough to know that it is ambiguous.
func noteNamespace(index map[string][]string, name, namespace string) {
	if known := index[name]; len(known) < 2 && !slices.Contains(known, namespace) {
		index[name] = append(known, namespace)
	}
}

// guard turns a panic, which is how the XML libraries report some input, into an error.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	return work()
}
