package service

import (
	"context"
	"slices"

	"sigpost/collections"
	"sigpost/internal/exchange"
)

// SecretNames lists, sorted, every secret that the collection declares or that a
// request needs, be it saved or one of edits. It reads no store.
func (s *Service) SecretNames(ctx context.Context, edits ...*collections.Request) ([]string, error) {
	return secretNames(ctx, s.Collection(), s.Environment().Name, edits)
}

func secretNames(ctx context.Context, c *collections.Collection, environment string, edits []*collections.Request) ([]string, error) {
	names := slices.Clone(c.Secrets)
	err := resolveEach(ctx, c, environment, edits, func(resolved *exchange.Resolved) {
		for _, input := range resolved.Inputs {
			if input.Secret && input.From.Origin != exchange.FromOAuth {
				names = append(names, input.From.Name)
			}
		}
		for _, problem := range resolved.Problems {
			if problem.Kind == exchange.SecretNotSet {
				names = append(names, problem.Name)
			}
		}
	})
	slices.Sort(names)
	return slices.Compact(names), err
}

// needsListing reports whether a secret must be named in sigpost.yaml to be
// found. It need not be if a scheme asks for it wherever it is used.
func (s *Service) needsListing(ctx context.Context, name string, edits []*collections.Request) bool {
	c := s.Collection()
	if slices.Contains(c.Secrets, name) {
		return false
	}
	var asked, missed bool
	err := resolveEach(ctx, c, s.Environment().Name, edits, func(resolved *exchange.Resolved) {
		if slices.ContainsFunc(resolved.Inputs, func(input exchange.Input) bool { return input.Secret && input.From.Name == name }) {
			asked = true
			return
		}
		missed = missed || slices.ContainsFunc(resolved.Problems, func(problem *exchange.Problem) bool {
			return problem.Kind == exchange.UnknownVariable && problem.Name == name
		})
	})
	return err != nil || missed || !asked
}

// resolveEach visits every request, and a blank one for the collection's own
// settings. With no store and no process environment, it reads only files.
func resolveEach(ctx context.Context, c *collections.Collection, environment string, edits []*collections.Request, visit func(*exchange.Resolved)) error {
	session, err := exchange.NewSession(exchange.Config{Collection: c, Environment: environment})
	if err != nil {
		return err
	}
	if err := session.Load(ctx, []exchange.Need{exchange.SchemesNeed()}); err != nil {
		return err
	}
	for _, request := range slices.Concat(c.Requests(), edits, []*collections.Request{{}}) {
		visit(session.Resolve(request, exchange.TimeAndSeed{}))
	}
	return nil
}
