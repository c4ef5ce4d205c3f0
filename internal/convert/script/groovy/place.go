package groovy

import (
	"encoding/json"
	"strings"

	"sigpost/internal/convert/script/world"
)

// The scopes of a [world.Key]. The first three are as in ${#Project#name}.
const (
	ProjectScope = "Project"
	SuiteScope   = "TestSuite"
	CaseScope    = "TestCase"
	// AnyScope is that of ${name}, which looks everywhere.
	AnyScope = ""
	// ContextScope is that of context.name.
	ContextScope = "Context"
	// InlineScope holds the value of each ${=…}, by [Place.Result].
	InlineScope = "Inline"
	// KeyStoreScope has one variable, with no name: the key in a script's KeyStore.
	KeyStoreScope = "KeyStore"
	// StepScope is followed by a step's name.
	StepScope = "Step "
	// ResponseScope is followed by a step's name. The key's name is a path in its
	// response, or empty for all of it.
	ResponseScope = "Response "
)

// Role says when a script runs.
type Role int

// The roles.
const (
	// InOrder is a Groovy step or a setup script.
	InOrder Role = iota
	// OnCall is a step that runs only when another script runs it.
	OnCall
	// Inline is a ${=…} in the request.
	Inline
	// OnEvent is an event handler, which is given the request.
	OnEvent
)

// Place is where a script is in its project.
type Place struct {
	Role                 Role
	Project, Suite, Case string
	Steps                []Step
	// Own is the name of the script's step, if it is one.
	Own string
	// Result names the variable that takes the value of an [Inline] script.
	Result string
	Paste  Paste
	// KeepsZeros has new BigInteger(1, hash).toString(16) keep its leading zeros. Losing one
	// is too rare for a proof to meet it reliably.
	KeepsZeros bool
	// SortsJSON is set for Groovy 2.4, whose JsonSlurper sorts members by name.
	SortsJSON bool
	// Properties names those that each scope has.
	Properties map[string][]string
}

// Paste names a local of the script whose value its user copies into a header.
type Paste struct{ Header, Local string }

// Step is a step of a test case.
type Step struct {
	Name string
	// Kind is its type in the project file, such as restrequest.
	Kind       string
	IsDisabled bool
	// EndpointSegments is how much of the URL's path is part of a REST step's endpoint.
	EndpointSegments int
	Parameters       []Parameter
	// PostsQuery is set if the parameters are sent as a form, and so are not its content.
	PostsQuery bool
	// Implied names the headers that SoapUI adds, and a script neither sees nor removes.
	Implied []string
}

// Parameter is a parameter of a REST or HTTP step.
type Parameter struct {
	// Style is QUERY, HEADER, TEMPLATE or MATRIX.
	Name, Style string
	// Segment is a template's place in the URL's path, counting from 1, or else 0.
	Segment int
	// IsEmpty is set if the step gives it no value, so that it is not in the request.
	IsEmpty bool
}

// Script returns a script for the world.
func (p Place) Script(where, source string) world.Script {
	setting, _ := json.Marshal(p) // never fails for these types
	return world.Script{Language: world.Groovy, Name: where, Source: source, Setting: string(setting)}
}

func placeOf(script world.Script) Place {
	var p Place
	_ = json.Unmarshal([]byte(script.Setting), &p) // a script with none is in an empty test case
	return p
}

// NextExpansion finds the first ${…} in text. It returns an end of 0 if there is none.
func NextExpansion(text string) (start, end int) {
	start = strings.Index(text, "${")
	for i, depth := start, 0; start >= 0 && i < len(text); i++ {
		switch text[i] {
		case '{':
			depth++
		case '}':
			depth--
			if depth == 0 {
				return start, i + 1
			}
		}
	}
	return 0, 0
}
