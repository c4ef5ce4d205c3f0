package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/vendors"
	"sigpost/keyring"
)

// Credentials is all that one scheme needs from the user in one environment.
type Credentials struct {
	Vendor      string
	Environment string
	// Host is where the request goes, with its secrets masked. It may be empty.
	Host string
	// Simulated is set in a simulation. Then every field is optional, and there are
	// none for what it always makes up.
	Simulated bool
	Fields    []Credential

	scheme     *eval.Scheme
	options    map[string]string
	production bool
	request    *collections.Request
}

// Credential is one value that a vendor issues.
type Credential struct {
	// Variable is the name that holds it.
	Variable string
	// Label is what the vendor calls it, and Where says where to find it.
	Label string
	Where string
	// Secret values are stored outside the collection.
	Secret   bool
	Optional bool
	// Key is set for a key or certificate, which is given as a file.
	Key bool
	// Set is true if it has a value. Current is that value, unless it is secret.
	Set     bool
	Current string

	need vendors.Need
}

// Missing lists the credentials that are required and have no value.
func (c *Credentials) Missing() []Credential {
	return slices.DeleteFunc(slices.Clone(c.Fields), func(field Credential) bool { return field.Set || field.Optional })
}

// Credentials says what a request needs, and what it has. It is nil for a request
// with no scheme. It reads nothing: a secret that is still loading counts as unset.
func (s *Service) Credentials(signed *exchange.Signed, request *collections.Request) *Credentials {
	resolved := signed.Resolved
	if resolved.Scheme == nil {
		return nil
	}
	form := &Credentials{
		Vendor:      cmp.Or(resolved.Scheme.Title(), resolved.SchemeName),
		Environment: resolved.Environment,
		Simulated:   resolved.Simulated(),
		scheme:      resolved.Scheme,
		options:     resolved.Params.Options,
		request:     request,
		production:  s.Environment().Production,
	}
	vendor := vendors.Of(resolved.Scheme.Name())
	if vendor != nil {
		form.Vendor = vendor.Name
	}
	needs := vendor.Needs(resolved.Scheme)
	variables := resolved.Variables()
	if lacks(signed, vendors.BaseURL) {
		needs = slices.Insert(needs, 0, vendors.BaseURLNeed())
	} else {
		form.Host = signed.Host.String()
	}
	standIns := vendors.StandIns(resolved.Scheme)
	for _, need := range needs {
		if form.Simulated && !standIns[need.Name].Yields {
			continue
		}
		need.Optional = need.Optional || form.Simulated
		if need.Input || s.mentions(need.Name) {
			form.Fields = append(form.Fields, describeCredential(need, resolved.Inputs, variables))
		}
	}
	return form
}

func lacks(signed *exchange.Signed, name string) bool {
	return slices.ContainsFunc(signed.Problems, func(p *exchange.Problem) bool {
		return p.Kind == exchange.UnknownVariable && p.Name == name
	})
}

// mentions reports whether any request uses a variable. One that only a vendor's
// starter needs is not asked of a collection that was made in another way.
func (s *Service) mentions(name string) bool {
	c := s.Collection()
	reference := "{{" + name + "}}"
	return slices.Contains(c.Secrets, name) || slices.ContainsFunc(c.Requests(), func(r *collections.Request) bool {
		return strings.Contains(r.URL, reference) || strings.Contains(r.Body.Text, reference)
	})
}

func describeCredential(need vendors.Need, inputs []exchange.Input, variables []exchange.Variable) Credential {
	held := exchange.Variable{Name: need.Name}
	if i := slices.IndexFunc(inputs, func(input exchange.Input) bool { return input.Name == need.Name }); i >= 0 {
		held = inputs[i].From
	} else if i := slices.IndexFunc(variables, func(v exchange.Variable) bool { return v.Name == need.Name }); i >= 0 {
		held = variables[i]
	}
	field := Credential{
		Variable: held.Name,
		Label:    cmp.Or(need.Label, need.Name),
		Where:    need.Where,
		Secret:   need.Secret || held.Secret,
		Optional: need.Optional,
		Key:      need.Key,
		Set:      held.Origin != "" && held.Origin != exchange.FromSimulation && held.Problem == nil,
		need:     need,
	}
	if field.Set && !field.Secret && !field.Key {
		field.Current = held.Value.String()
	}
	return field
}

// SetCredentials keeps values, by variable, for the environment in force: secrets
// in the store, and the rest in sigpost.yaml. An empty one is left as it is. It
// checks them all before it keeps any, and asks at most once where secrets go.
// The place is empty if there were none.
func (s *Service) SetCredentials(ctx context.Context, form *Credentials, values map[string]string) (Place, error) {
	if form.Environment != s.Environment().Name {
		return "", errors.New("the environment changed meanwhile, so nothing was kept")
	}
	var secrets, plain []collections.Variable
	for _, field := range form.Fields {
		checked := form.Check(field, values)
		switch {
		case values[field.Variable] == "":
		case checked.Err != nil:
			return "", fmt.Errorf("%s: %w", field.Label, checked.Err)
		case field.Secret:
			secrets = append(secrets, collections.Variable{Name: field.Variable, Value: checked.value})
		default:
			plain = append(plain, collections.Variable{Name: field.Variable, Value: checked.value})
		}
	}
	if err := s.setVariables(plain); err != nil {
		return "", err
	}
	return s.setSecrets(ctx, secrets, form.request)
}

func (s *Service) setSecrets(ctx context.Context, secrets []collections.Variable, request *collections.Request) (Place, error) {
	var place Place
	for _, secret := range secrets {
		value := keyring.NewSecret(secret.Value)
		if place == InMemory {
			s.user.vault.Keep(s.session.SecretKey(secret.Name), value)
			s.session.ForgetSecrets()
			continue
		}
		var err error
		place, err = s.SetSecret(ctx, secret.Name, value, request)
		if err != nil {
			return place, err
		}
	}
	return place, nil
}

// setVariables writes variables of the environment in force, or of the
// collection if it has none.
func (s *Service) setVariables(variables []collections.Variable) error {
	if len(variables) == 0 {
		return nil
	}
	environment := s.Environment().Name
	return s.editManifest(func(manifest *collections.Manifest) error {
		list := &manifest.Variables
		for i := range manifest.Environments {
			if manifest.Environments[i].Name == environment {
				list = &manifest.Environments[i].Variables
			}
		}
		for _, variable := range variables {
			at := slices.IndexFunc(*list, func(v collections.Variable) bool { return v.Name == variable.Name })
			if at < 0 {
				*list = append(*list, variable)
			} else {
				(*list)[at] = variable
			}
		}
		return nil
	})
}
