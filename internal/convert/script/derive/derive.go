// Package derive turns a signing script into a scheme by watching it.
//
// It runs a request's scripts on made-up values, each a distinct marker, and on
// variations of the request. It explains what they hashed and where the results
// went. It then writes that as a scheme, and proves the scheme against further
// runs. What the scripts did besides signing becomes edits to the request.
//
// Nothing is adopted without a proof: a [Finding] that has none gives the reason.
package derive

import (
	"crypto/rand"
	"crypto/rsa"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script/world"
	"sigpost/internal/scheme/explain"
	"sigpost/internal/secret/detect"
)

// Job is a request and the scripts that run before it is sent.
type Job struct {
	Scripts []world.Script
	Request *collections.Request
	// Auth is the request's own, or the one that it inherits.
	Auth   collections.Auth
	Others []*collections.Request
	// Variable returns the collection's name for a variable that a script uses.
	Variable func(world.Key) string
	// Saved holds the values of the variables that the request sees, one for each
	// environment that differs.
	Saved map[string][]string
	// Secrets names the variables that are declared secret.
	Secrets []string
	// Code holds the variables whose values are scripts.
	Code map[string]string
}

// Finding is what a request's scripts come to.
type Finding struct {
	// Err says why the scripts cannot be replaced, as a clause that follows
	// "because". If it is set, only Literals and Secrets mean anything.
	Err error
	// Scheme is nil if the scripts do not sign the request.
	Scheme *Scheme
	// Edits make the request what the scripts made it, less what Scheme adds.
	Edits Edits
	// Literals are the values that Scheme and Edits take from the scripts' text,
	// by the names that stand for them.
	Literals map[string]Literal
	// Secrets names the variables that the scripts used as keys.
	Secrets []string
	// Set lists the variables that the scripts set.
	Set      []Setting
	Warnings []string
	// Steered is set if the scripts chose which requests are sent.
	Steered bool
	// Hashed is set if they hashed or signed anything, whether or not it was sent.
	Hashed bool
}

// Setting is a variable that a script sets.
type Setting struct {
	Name string
	// Value is its text, with references, if IsKnown.
	Value   string
	IsKnown bool
	// Alone is Value with no need of the edits' other variables, or empty.
	Alone string
	// IsHash is set if the value holds a hash or a signature.
	IsHash bool
}

// Deriver derives the schemes of one import.
type Deriver struct {
	run func(*world.World) (*world.Result, error)
	// keys holds the variables that each chain of scripts is known to use.
	keys map[string][]world.Key
	// stopped holds the chains that ran into a limit, which are not run again.
	stopped    map[string]*world.Stop
	groups     map[string]*group
	schemes    []*Scheme
	privateKey *rsa.PrivateKey
}

// group is the requests that have the same scripts and the same saved values.
type group struct {
	cast    *cast
	schemes []*Scheme
	// failures holds why deriving from one of its requests came to nothing.
	failures []error
}

// Limits on the work for one group.
const (
	maxFailures = 3
	maxSchemes  = 40
)

// New returns a deriver that runs scripts with run.
func New(run func(*world.World) (*world.Result, error)) *Deriver {
	return &Deriver{
		run:     run,
		keys:    map[string][]world.Key{},
		stopped: map[string]*world.Stop{},
		groups:  map[string]*group{},
	}
}

// Watch works out what a request's scripts do to it.
func (d *Deriver) Watch(job Job) *Finding {
	s := newSubject(d, job)
	finding := &Finding{}
	finding.Err = s.watch(finding)
	finding.Literals = s.cast.usedLiterals()
	finding.Secrets = s.cast.keys
	if finding.Err != nil && len(finding.Secrets) == 0 {
		finding.Secrets = s.likelyKeys()
	}
	return finding
}

// likelyKeys returns what looks like a key and is used only by the scripts.
func (s *subject) likelyKeys() []string {
	referenced := s.referenced(s.template)
	return slices.DeleteFunc(slices.Sorted(maps.Values(s.names)), func(name string) bool {
		return slices.Contains(referenced, name) || !slices.ContainsFunc(s.job.Saved[name], detect.LooksRandom)
	})
}

var errComputed = errors.New("its script works out a value in a way that could not be kept")

func (s *subject) watch(finding *Finding) error {
	g, err := s.join()
	if err != nil {
		return err
	}
	own, err := s.trials(s.template, nil, firstTake, secondTake)
	if err != nil {
		return err
	}
	likeTheFile, err := s.trials(s.template, s.cast.savedRoles(), proofTake)
	if err != nil {
		return err
	}
	own = append(own, likeTheFile...)
	if err := s.checkEnvironments(own[0]); err != nil {
		return err
	}
	effect := s.effectOf(own)
	finding.Steered = own[0].result.Steered
	finding.Hashed = slices.ContainsFunc(own[0].operations, func(operation explain.Operation) bool { return operation.Function != "" })
	finding.Set = effect.settings
	finding.Warnings = slices.Clone(s.cast.warnings)
	if !effect.signs && effect.computed == "" {
		finding.Edits, err = s.editsFor(effect, nil)
		if err != nil {
			return err
		}
		_, err = s.prove(nil, finding.Edits, own)
		return err
	}
	err = s.sign(finding, g, effect, own)
	if _, isStop := errors.AsType[*world.Stop](err); err != nil && !isStop && !effect.signs {
		return fmt.Errorf("%w (%s)", errComputed, effect.computed)
	}
	return err
}

// sign gives the request the first of its group's schemes that is proved for it,
// or else one of its own.
func (s *subject) sign(finding *Finding, g *group, effect *effect, own []*trial) error {
	owned := effect.owned()
	asWritten, err := s.editsFor(effect, owned)
	if err != nil {
		return err
	}
	adopt := func(scheme *Scheme) error {
		edits := asWritten
		evidence, err := s.prove(scheme, edits, own)
		if err != nil { // some scripts sign the time last, wherever the request has it
			edits = edits.withoutParameters(owned)
			evidence, _ = s.prove(scheme, edits, own)
		}
		if len(evidence) == 0 && strings.ContainsAny(s.job.Request.URL, `'"`) {
			edits = asWritten
			edits.escapeQuotes = true
			evidence, _ = s.prove(scheme, edits, own)
		}
		if len(evidence) > 0 {
			err = nil
			scheme.evidence = append(scheme.evidence, evidence...)
			finding.Scheme = scheme
			finding.Edits = edits
			finding.Warnings = append(finding.Warnings, scheme.warnings...)
		}
		return err
	}
	for _, scheme := range g.schemes {
		if adopt(scheme) == nil {
			return nil
		}
	}
	if len(g.failures) >= maxFailures {
		return g.failures[0]
	}
	if len(g.schemes) >= maxSchemes {
		return errors.New("its script signs each request in another way")
	}
	err = s.deriveScheme(effect, owned, adopt)
	if err != nil {
		g.failures = append(g.failures, err)
		return err
	}
	g.schemes = append(g.schemes, finding.Scheme)
	s.schemes = append(s.schemes, finding.Scheme)
	return nil
}

// join finds the request's group, and casts its variables if it is the first.
func (s *subject) join() (*group, error) {
	first, err := s.try(s.template, firstTake, nil)
	if err != nil {
		return nil, err
	}
	key := []string{s.chain, fmt.Sprint(first.signs())}
	for _, name := range slices.Sorted(slices.Values(first.result.Read)) {
		key = append(key, name, strings.Join(s.job.Saved[name], "\x01"))
	}
	g := s.groups[strings.Join(key, "\x00")]
	if g == nil {
		if err := s.settleCast(first); err != nil {
			return nil, err
		}
		g = &group{cast: s.cast}
		s.groups[strings.Join(key, "\x00")] = g
	}
	s.cast = g.cast
	return g, nil
}

// key returns the RSA key that stands in for every private key.
func (d *Deriver) key() (*rsa.PrivateKey, error) {
	const bits = 2048
	if d.privateKey != nil {
		return d.privateKey, nil
	}
	key, err := rsa.GenerateKey(rand.Reader, bits)
	d.privateKey = key
	return key, err
}
