package export

import (
	"crypto/rand"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/codegen"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/placeholder"
	"sigpost/keyring"
)

// probe ends a mark. What the pipeline makes of it shows how the value was encoded.
const probe = " ="

// marks stand in for the values that a program finds when it runs. A request is
// resolved with marks, and its bytes are then read back as expressions.
type marks struct {
	// prefix is random, so that no text of the request can pass for a mark.
	prefix string
	values []syntax.Expr
	// host is the host of a first attempt. A probe would spoil it.
	host    string
	probing bool
	// origin is the variable, if any, that the URL starts with.
	origin string
}

// resolveWithMarks resolves a request with a mark for every secret and dynamic value.
func resolveWithMarks(exportable *exchange.Exportable, request *collections.Request) (*exchange.Signed, *marks) {
	m := &marks{prefix: "m" + strings.ToLower(rand.Text())}
	for ref := range placeholder.All(strings.TrimSpace(request.URL)) {
		if ref.Start == 0 {
			m.origin = ref.Name
		}
	}
	m.host, m.probing = m.resolve(exportable).Host.Reveal(), true
	return m.resolve(exportable), m
}

func (m *marks) resolve(exportable *exchange.Exportable) *exchange.Signed {
	m.values = nil
	values := map[string]string{}
	for _, name := range exportable.Secrets {
		if slices.Contains(exportable.Aliases, name) {
			continue
		}
		if values[name] = m.add(codegen.Env(keyring.EnvName(name))); name == m.origin {
			values[name] = "https://" + m.prefix + "o" + strings.TrimPrefix(values[name], m.prefix)
			values[name] = strings.TrimSuffix(values[name], probe)
		}
	}
	dynamic := func(name string) string { return m.add(codegen.Drawn(name, len(m.values))) }
	return exportable.Sign(values, dynamic, exchange.TimeAndSeed{})
}

func (m *marks) add(value syntax.Expr) string {
	mark := m.prefix + strconv.Itoa(len(m.values)) + "x"
	m.values = append(m.values, value)
	if m.probing && !strings.Contains(m.host, mark) {
		mark += probe
	}
	return mark
}

// read turns resolved text into an expression.
func (m *marks) read(text string) syntax.Expr {
	stretches := strings.Split(strings.ReplaceAll(text, "https://"+m.prefix+"o", m.prefix), m.prefix)
	pieces := []syntax.Expr{syntax.Literal(stretches[0])}
	for _, stretch := range stretches[1:] {
		number, rest, _ := strings.Cut(strings.TrimPrefix(stretch, "o"), "x")
		index, _ := strconv.Atoi(number)
		value := m.values[index]
		for ending, encoded := range map[string]syntax.Expr{
			probe: value, "%20=": value, "%20%3D": urlEncoded(value), "+%3D": formEncoded(value),
		} {
			if strings.HasPrefix(stretch, number+"x"+ending) {
				value, rest = encoded, rest[len(ending):]
			}
		}
		pieces = append(pieces, value, syntax.Literal(rest))
	}
	return codegen.Concat(pieces...)
}

// readHeader is read, and looks inside Basic credentials.
func (m *marks) readHeader(value string) syntax.Expr {
	if pair, isBasic := basicPair(value); isBasic && strings.Contains(pair, m.prefix) {
		return codegen.Concat(syntax.Literal(basicPrefix), codegen.Call("base64", m.read(pair)))
	}
	return m.read(value)
}

const basicPrefix = "Basic "

func basicPair(header string) (pair string, ok bool) {
	encoded, found := strings.CutPrefix(header, basicPrefix)
	decoded, err := base64.StdEncoding.DecodeString(encoded)
	return string(decoded), found && err == nil && strings.Contains(string(decoded), ":")
}

func urlEncoded(value syntax.Expr) syntax.Expr { return codegen.Call("url_encode", value) }

func formEncoded(value syntax.Expr) syntax.Expr {
	return codegen.Call("replace", urlEncoded(value), syntax.Literal("%20"), syntax.Literal("+"))
}
