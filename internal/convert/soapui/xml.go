package soapui

import (
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/net/html/charset"

	"sigpost/internal/text/textfile"
)

// Limits on what a project may expand to.
const (
	maxDepth    = 100
	maxUnpacked = 64 << 20 // all compressed bodies together
)

// element is an XML element. Every method accepts a nil one.
type element struct {
	name     xml.Name
	attrs    []xml.Attr
	content  []byte
	children []*element
}

// parseXML reads a document that is UTF-8, or else in the encoding it declares.
func parseXML(data []byte) (*element, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(label string, input io.Reader) (io.Reader, error) {
		if utf8.Valid(data) { // it may have been decoded already
			return input, nil
		}
		return charset.NewReaderLabel(label, input)
	}
	open := []*element{{}}
	for {
		token, err := decoder.Token()
		if err != nil {
			return nil, describeXML(err)
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return nil, fmt.Errorf("the XML is nested more than %d deep", maxDepth)
			}
			child := &element{name: token.Name, attrs: token.Attr}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.CharData:
			parent.content = append(parent.content, token...)
		case xml.EndElement:
			if open = open[:len(open)-1]; len(open) == 1 {
				return parent, nil
			}
		}
	}
}

func describeXML(err error) error {
	syntax, ok := errors.AsType[*xml.SyntaxError](err)
	switch {
	case errors.Is(err, io.EOF):
		return errors.New("the XML has no elements")
	case !ok:
		return err
	case strings.Contains(syntax.Msg, "EOF"):
		return fmt.Errorf("line %d: the XML ends too soon; is the file cut short?", syntax.Line)
	case strings.Contains(syntax.Msg, "UTF-8"):
		return fmt.Errorf("line %d is not UTF-8, and no other encoding is declared; save the file as UTF-8", syntax.Line)
	}
	return fmt.Errorf("line %d: not valid XML: %.80s", syntax.Line, syntax.Msg)
}

// all returns the elements that a path of local names leads to.
func (e *element) all(path ...string) []*element {
	if e == nil {
		return nil
	}
	if len(path) == 0 {
		return []*element{e}
	}
	var found []*element
	for _, child := range e.children {
		if child.name.Local == path[0] {
			found = append(found, child.all(path[1:]...)...)
		}
	}
	return found
}

func (e *element) first(path ...string) *element {
	if found := e.all(path...); len(found) > 0 {
		return found[0]
	}
	return nil
}

func (e *element) text(path ...string) string {
	if e = e.first(path...); e == nil {
		return ""
	}
	return string(e.content)
}

// word is text without the space that an indenting editor adds.
func (e *element) word(path ...string) string { return strings.TrimSpace(e.text(path...)) }

func (e *element) attr(name string) string {
	if e == nil {
		return ""
	}
	if at := slices.IndexFunc(e.attrs, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return e.attrs[at].Value
	}
	return ""
}

func (e *element) isDisabled() bool { return e.attr("disabled") == "true" }

// setting returns the setting whose id has a suffix.
func (e *element) setting(suffix string) string {
	for _, setting := range e.all("settings", "setting") {
		if strings.HasSuffix(setting.attr("id"), suffix) {
			return setting.word()
		}
	}
	return ""
}

// entries returns the entries of a map, which SoapUI may write as a lone entry.
func (e *element) entries() []*element {
	if e.attr("key") != "" {
		return []*element{e}
	}
	return e.all("entry")
}

// body returns the text of a request element, unpacked and with its carriage returns.
func (p *project) body(e *element) (string, error) {
	text := e.text()
	if e.attr("compression") != "" {
		packed := base64.NewDecoder(base64.StdEncoding, strings.NewReader(strings.Join(strings.Fields(text), "")))
		reader, err := gzip.NewReader(packed)
		if err != nil {
			return "", fmt.Errorf("it cannot be unpacked: %w", err)
		}
		unpacked, err := textfile.ReadAll(reader, max(0, maxUnpacked-p.unpacked))
		if p.unpacked += int64(len(unpacked)); err != nil {
			p.unpacked += maxUnpacked / 4 // so that many bombs cost no more than a few
			return "", fmt.Errorf("it is damaged, or unpacks to more than the limit of %d MiB", maxUnpacked>>20)
		}
		text = string(unpacked)
	}
	return strings.NewReplacer(`\_r`, `\r`, `\r`, "\r").Replace(text), nil
}
