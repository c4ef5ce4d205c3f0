package service

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/text/suggest"
	"sigpost/internal/vendors"
)

// SimulationEnvironment is the environment of a starter that needs no credentials.
const SimulationEnvironment = vendors.SimulationEnvironment

// Starter is a collection that can be made, ready to send.
type Starter struct {
	Scheme string
	Title  string
	// Choice tells it from the vendor's other starters.
	Choice string
}

// Starters lists a starter for each built-in scheme that signs requests, by vendor.
// It reads every scheme, so it is slow.
func Starters() []Starter {
	var starters []Starter
	for _, entry := range eval.Catalog() {
		starters = appendStarter(starters, entry.Name)
	}
	return starters
}

// FeaturedVendor is a vendor whose everyday calls are all in its starters.
type FeaturedVendor struct {
	Name    string
	Summary string
}

// FeaturedVendors lists them by name.
func FeaturedVendors() []FeaturedVendor {
	var featured []FeaturedVendor
	for _, vendor := range vendors.InDemo() {
		featured = append(featured, FeaturedVendor{Name: vendor.Name, Summary: vendor.Summary})
	}
	return featured
}

// StartersOf lists the starters of one of the [FeaturedVendors], the usual one first.
func StartersOf(name string) []Starter {
	var starters []Starter
	for _, vendor := range vendors.InDemo() {
		if vendor.Name != name {
			continue
		}
		for _, scheme := range vendor.Schemes {
			starters = appendStarter(starters, scheme.Name)
		}
	}
	return starters
}

func appendStarter(starters []Starter, name string) []Starter {
	scheme, err := eval.Builtin(name)
	if err != nil || scheme.Definition().Callback {
		return starters
	}
	starter := Starter{Scheme: name, Title: scheme.Title(), Choice: scheme.Title()}
	if vendor := vendors.Of(name); vendor != nil {
		starter.Choice = cmp.Or(vendor.Choices[name], starter.Title)
	}
	return append(starters, starter)
}

// TestURL returns the base URL of the test system of a scheme's vendor, or "".
func TestURL(scheme string) string {
	if vendor := vendors.Of(scheme); vendor != nil {
		return vendor.TestURL
	}
	return ""
}

// Started is a starter that has been written.
type Started struct {
	Collection *collections.Collection
	Scheme     string
	// Caveat is what to know before sending its requests to the vendor, if anything.
	Caveat string
}

// NewStarter writes a starter into dir, which must be new or empty. name is that
// of a scheme, or of a vendor for its usual one. It waits for the disk.
func (u *User) NewStarter(name, dir string) (*Started, error) {
	scheme, err := starterScheme(name)
	if err != nil {
		return nil, err
	}
	if err := vendors.Write(dir, vendors.Starter(scheme)); err != nil {
		return nil, err
	}
	c, err := collections.Open(dir)
	if err != nil {
		return nil, err
	}
	started := &Started{Collection: c, Scheme: scheme.Name()}
	if vendor := vendors.Of(scheme.Name()); vendor != nil {
		started.Caveat = vendor.Caveat
	}
	return started, nil
}

func starterScheme(name string) (*eval.Scheme, error) {
	wanted := strings.ToLower(strings.TrimSpace(name))
	if !slices.Contains(eval.BuiltinNames(), wanted) && slices.Contains(vendors.Folders(), wanted) {
		vendor, err := vendors.Load(wanted)
		if err != nil {
			return nil, err
		}
		wanted = vendor.Schemes[0].Name
	}
	if !slices.Contains(eval.BuiltinNames(), wanted) {
		hint := suggest.Hint(wanted, slices.Concat(eval.BuiltinNames(), vendors.Folders()))
		return nil, fmt.Errorf("there is no starter called %q%s; `sigpost new --list` names them all", name, hint)
	}
	scheme, err := eval.Builtin(wanted)
	if err != nil {
		return nil, err
	}
	if scheme.Definition().Callback {
		return nil, fmt.Errorf("%s signs what the vendor sends to you, so it has no requests to start from; "+
			"receive its callbacks with `sigpost listen --scheme %[1]s`, or check a saved one with `sigpost verify FILE --scheme %[1]s`", wanted)
	}
	return scheme, nil
}
