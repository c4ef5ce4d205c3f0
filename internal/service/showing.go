package service

import (
	"context"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/vault"
)

// ForShowing returns a copy of signed in which a secret prints as a mask even where
// its value was typed out. Stored secrets that the request does not use are read
// only if the store is in use anyway, so that this brings up no keyring.
func (s *Service) ForShowing(ctx context.Context, request *collections.Request, signed *exchange.Signed) *exchange.Signed {
	storeInUse := s.Collection().Dir != "" && s.user.vault.Status().State != vault.NotAsked
	others := s.session.SecretValues(ctx, request, storeInUse)
	return signed.Concealing(redact.New(append(signed.SecretValues(), others...)...))
}
