package groovy

import (
	"encoding/xml"
	"io"
	"regexp"
	"strings"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"sigpost/internal/convert/script/world"
)

func (m *machine) parseXML(text string) *xmlquery.Node {
	m.spend(len(text) / 4)
	asItIs := func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	options := xmlquery.ParserOptions{Decoder: &xmlquery.DecoderOptions{Strict: true, CharsetReader: asItIs}}
	document, err := xmlquery.ParseWithOptions(strings.NewReader(text), options)
	if err != nil || strings.Count(text, "<") > maxBits {
		m.throw("SAXParseException", "a text is not XML")
	}
	return document
}

// xmlNodes is what XmlSlurper and XmlParser give: any number of elements or attributes.
type xmlNodes struct{ nodes []*xmlquery.Node }

func (c *call) onXMLReader() value {
	if c.name != "parseText" {
		return unknown
	}
	return (&xmlNodes{[]*xmlquery.Node{c.parseXML(c.text(0))}}).property(c.machine, "*")
}

func (x *xmlNodes) className() string { return "GPathResult" }

func (x *xmlNodes) all(*machine) []value {
	items := make([]value, len(x.nodes))
	for i := range x.nodes {
		items[i] = &xmlNodes{x.nodes[i : i+1]}
	}
	return items
}

func (x *xmlNodes) property(m *machine, name string) value {
	found := &xmlNodes{}
	for _, node := range x.nodes {
		found.gather(m, node, name)
	}
	return found
}

func (x *xmlNodes) gather(m *machine, node *xmlquery.Node, name string) {
	defer m.enter()()
	if name == "**" {
		x.nodes = append(x.nodes, node)
	}
	for _, attribute := range node.Attr {
		if name == "@"+attribute.Name.Local {
			x.nodes = append(x.nodes, &xmlquery.Node{Type: xmlquery.TextNode, Data: attribute.Value})
		}
	}
	for child := node.FirstChild; child != nil; child = child.NextSibling {
		m.spend(1)
		switch {
		case child.Type != xmlquery.ElementNode:
		case name == "**":
			x.gather(m, child, name)
		case name == "*" || name == child.Data || name == child.Prefix+":"+child.Data:
			x.nodes = append(x.nodes, child)
		}
	}
}

// text leaves out the white space between elements.
func (x *xmlNodes) text(m *machine) string {
	var out builder
	var visit func(node *xmlquery.Node)
	visit = func(node *xmlquery.Node) {
		defer m.enter()()
		if (node.Type == xmlquery.TextNode || node.Type == xmlquery.CharDataNode) && strings.TrimSpace(node.Data) != "" {
			out.add(m, node.Data)
		}
		for child := node.FirstChild; child != nil; child = child.NextSibling {
			visit(child)
		}
	}
	for _, node := range x.nodes {
		visit(node)
	}
	return string(out.text)
}

func (x *xmlNodes) invoke(c *call) value {
	switch c.name {
	case "text", "toString":
		return x.text(c.machine)
	case "toInteger", "toBigDecimal", "toLong", "toBoolean":
		return c.onString(x.text(c.machine))
	case "name":
		c.checkRange(0, 1, len(x.nodes))
		return x.nodes[0].Data
	case "children":
		return x.property(c.machine, "*")
	case "depthFirst":
		return x.property(c.machine, "**")
	case "declareNamespace":
		return c.ignore(x)
	case "getAt":
		return listOf(x.all(c.machine)).invoke(c)
	}
	return c.onItems(x)
}

// xmlHolder is SoapUI's XmlHolder, which reads and writes by XPath in any namespace.
type xmlHolder struct {
	text string
	// from is the step whose request it holds, or nil.
	from *step
}

func (m *machine) newXMLHolder(text string, from *step) value { return &xmlHolder{text, from} }

func (c *call) onGroovyUtils() value {
	switch c.name {
	case "getXmlHolder":
		name, property, _ := strings.Cut(c.text(0), "#")
		if from := c.stepNamed(name); from != nil {
			return c.newXMLHolder(c.show(c.method(from, "getPropertyValue", property)), from)
		}
		return c.newXMLHolder(c.text(0), nil)
	case "expand":
		return c.expand(c.text(0))
	case "setPropertyValue":
		return c.method(c.method(c.holder(CaseScope), "getTestStepByName", c.arg(0)), c.name, c.rest(1)...)
	case "getProjectPath":
		c.refuse(world.Files, "the project's folder")
	}
	return unknown
}

func (h *xmlHolder) className() string { return "XmlHolder" }

// anyNamespace drops an XPath's declarations, and lets each name have any prefix.
func anyNamespace(path string) string {
	path = path[strings.LastIndexByte(path, ';')+1:]
	return regexp.MustCompile(`/(?:[\w.*-]+:)?([A-Za-z_][\w.-]*\(?)`).ReplaceAllStringFunc(path, func(step string) string {
		if strings.HasSuffix(step, "(") {
			return step
		}
		return "/*[local-name()='" + step[strings.LastIndexAny(step, "/:")+1:] + "']"
	})
}

func (h *xmlHolder) find(m *machine, path string) []*xmlquery.Node {
	m.spend(compileCost)
	compiled, err := xpath.Compile(anyNamespace(path))
	if err != nil || !strings.Contains(path, "/") {
		m.lacks("an XPath of this form")
	}
	return xmlquery.QuerySelectorAll(m.parseXML(h.text), compiled)
}

func (h *xmlHolder) values(m *machine, path string) []value {
	if from, isResponse := m.responses[h.text]; isResponse {
		return []value{m.response(from, path)}
	}
	var values []value
	for _, node := range h.find(m, path) {
		values = append(values, node.InnerText())
	}
	return values
}

func (h *xmlHolder) invoke(c *call) value {
	switch c.name {
	case "getNodeValue", "getAt", "get":
		return append(h.values(c.machine, c.text(0)), nil)[0]
	case "getNodeValues":
		return &list{element: "String", items: h.values(c.machine, c.text(0))}
	case "setNodeValue", "putAt", "put":
		h.set(c.machine, c.text(0), c.show(c.arg(1)))
		return nil
	case "getNamespaces":
		return &dict{}
	case "declareNamespace":
		return c.ignore(nil)
	case "getXml":
		return h.text
	case "updateProperty":
		if h.from != nil && !c.flag(0) {
			return c.method(h.from, "setPropertyValue", "Request", h.text)
		}
	}
	return unknown
}

// set replaces the content of the elements at a path, and leaves every other byte.
func (h *xmlHolder) set(m *machine, path, content string) {
	content = strings.NewReplacer("&", "&amp;", "<", "&lt;").Replace(content)
	for _, node := range h.find(m, path) {
		if node.Type != xmlquery.ElementNode {
			m.lacks("setting a node that is not an element")
		}
		root := node
		for root.Parent != nil {
			root = root.Parent
		}
		for i, element := range (&xmlNodes{[]*xmlquery.Node{root}}).property(m, "**").(*xmlNodes).nodes {
			if element == node {
				h.text = withContent(h.text, i, content)
			}
		}
	}
	m.reserve(len(h.text))
}

// withContent replaces the content of the nth element, counting from 1.
func withContent(text string, nth int, content string) string {
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	for nth > 0 {
		token, err := decoder.Token()
		if err != nil {
			return text
		}
		if is[xml.StartElement](token) {
			nth--
		}
	}
	start := int(decoder.InputOffset())
	if head, isEmpty := strings.CutSuffix(text[:start], "/>"); isEmpty {
		name := strings.Fields(head[strings.LastIndexByte(head, '<')+1:])[0]
		return head + ">" + content + "</" + name + ">" + text[start:]
	}
	if decoder.Skip() != nil {
		return text
	}
	return text[:start] + content + text[strings.LastIndexByte(text[:decoder.InputOffset()], '<'):]
}
