package vendors

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"net/url"
	"strconv"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/phrase"
)

// The environments of a starter.
const (
	TestEnvironment       = "test"
	SimulationEnvironment = "simulation"
	ProductionEnvironment = "production"
)

// BaseURL is the variable that holds an environment's host.
const BaseURL = "base_url"

// SimulationHost is answered by sigpost itself. No resolver knows the name, so a
// command or program that is exported from a simulation reaches nobody.
const SimulationHost = "simulation.invalid"

// BaseURLNeed is what to ask for where the vendor has no one host.
func BaseURLNeed() Need {
	return Need{Credential: Credential{Name: BaseURL, Label: "Base URL", Where: "Where the API is, such as https://api.example.com."}}
}

const plainRequest = `name: First request
description: Put the path and the body of your API here.
method: POST
url: "{{base_url}}/payments"
headers:
  - {name: Content-Type, value: application/json}
body: |-
  {
    "amount": "10.00"
  }
expect:
  - {status: 2xx}
`

// NewID returns the ID for a new collection.
func NewID() string {
	id := make([]byte, 8)
	_, _ = rand.Read(id) // never fails
	return hex.EncodeToString(id)
}

// Starter returns the files of a new collection for a scheme that signs requests.
// A scheme whose folder has no requests gets a plain one.
func Starter(scheme *eval.Scheme) []File {
	vendor := Of(scheme.Name())
	var requests []File
	if vendor == nil {
		vendor = &Vendor{Name: cmp.Or(scheme.Title(), scheme.Name())}
	} else {
		requests = vendor.Requests(scheme.Name())
	}
	if len(requests) == 0 {
		requests = []File{{Name: "first-request.yaml", Data: []byte(plainRequest)}}
	}
	return append(requests, File{Name: "sigpost.yaml", Data: []byte(vendor.manifest(scheme))})
}

func (v *Vendor) manifest(scheme *eval.Scheme) string {
	var text strings.Builder
	text.WriteString("# A collection is a directory of YAML files, made to be kept in git.\n")
	text.WriteString(comment(v.Caveat))
	fmt.Fprintf(&text, "version: 1\nid: %q\nname: %s\nsigning: %s\n", NewID(), scalar(v.Name), scheme.Name())

	if secrets := v.secretNames(scheme); len(secrets) > 0 {
		text.WriteString("\n# Names only. The values are stored for each environment, outside these files.\n")
		fmt.Fprintf(&text, "secrets: [%s]\n", strings.Join(secrets, ", "))
	}
	if len(v.Variables) > 0 {
		text.WriteString("\n" + variables("", v.Variables))
	}

	text.WriteString("\nenvironments:\n")
	// A vendor with a live host alone starts in the simulation.
	if v.TestURL != "" || v.ProductionURL == "" {
		text.WriteString("  " + TestEnvironment + ":\n" + host(v.TestURL))
	}
	text.WriteString("  # sigpost answers this host itself, and makes up the credentials.\n")
	text.WriteString("  " + SimulationEnvironment + ":\n")
	text.WriteString(variables("    ", v.simulationVariables(scheme)))
	text.WriteString("  # The composer asks before it changes anything here.\n")
	text.WriteString("  " + ProductionEnvironment + ":\n    production: true\n" + host(v.ProductionURL))
	return text.String()
}

// secretNames lists the secrets that a user of the scheme is asked for.
func (v *Vendor) secretNames(scheme *eval.Scheme) []string {
	var names []string
	for _, need := range v.Needs(scheme) {
		if need.Secret {
			names = append(names, need.Name)
		}
	}
	return names
}

// simulationVariables are the host, and the ids that the requests use but the
// scheme does not. The simulation itself supplies the scheme's.
func (v *Vendor) simulationVariables(scheme *eval.Scheme) []Variable {
	base := "https://" + SimulationHost
	if test, err := url.Parse(v.TestURL); err == nil {
		base += test.Path
	}
	list := []Variable{{Name: BaseURL, Value: base}}
	for _, need := range v.Needs(scheme) {
		if !need.Input && !need.Secret && need.MadeUp != "" {
			list = append(list, Variable{Name: need.Name, Value: need.MadeUp})
		}
	}
	return list
}

func host(base string) string {
	if base == "" {
		return ""
	}
	return variables("    ", []Variable{{Name: BaseURL, Value: base}})
}

func variables(indent string, list []Variable) string {
	text := indent + "variables:\n"
	for _, variable := range list {
		text += indent + "  " + variable.Name + ": " + scalar(variable.Value) + "\n"
	}
	return text
}

// scalar quotes what YAML might not take as plain text.
func scalar(text string) string {
	plain := text != "" && !strings.ContainsAny(text, "#{}[],&*!|>'\"%@`\n") && !strings.Contains(text, ": ")
	if plain && (text[0] < '0' || text[0] > '9') {
		return text
	}
	return strconv.Quote(text)
}

// comment wraps prose as YAML comments.
func comment(prose string) string {
	var text strings.Builder
	for _, line := range phrase.Wrap(prose, 76) {
		text.WriteString("# " + line + "\n")
	}
	return text.String()
}
