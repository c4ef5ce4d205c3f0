package service_test

import (
	"errors"
	"testing"

	"sigpost/internal/service"
	"sigpost/keyring"
)

func (k *till) pin(svc *service.Service) service.Secret {
	return svc.Secrets(k.t.Context(), []string{"pin"})[0]
}

func (k *till) rotate(svc *service.Service, name, value string) error {
	return svc.RotateSecret(k.t.Context(), name, func() (keyring.Secret, error) { return keyring.NewSecret(value), nil })
}

func TestASecretIsSetRotatedAndRemoved(t *testing.T) {
	k := newTill(t, "")
	svc := k.open("")
	k.same("rotating nothing", errors.Is(k.rotate(svc, "pin", "x"), keyring.ErrNotSet), true)
	k.store(svc, "pin", "first")
	k.same("the listed secrets", k.read().Secrets, "[pin]")
	k.same("rotating to the same", k.rotate(svc, "pin", "first"), service.ErrSameValue)
	k.must(k.rotate(svc, "pin", "second"))
	found := k.pin(svc)
	k.same("the secret", []any{found.Value.Reveal(), found.Place, found.PreviousUntil.IsZero()}, "[second keyring false]")
	k.same("the other environment's", errors.Is(k.pin(k.open("live")).Err, keyring.ErrNotSet), true)
	k.must(svc.RemoveSecret(t.Context(), "pin"))
	k.same("the removed secret", errors.Is(k.pin(svc).Err, keyring.ErrNotSet), true)
}

func TestASchemesSecretIsListedOnlyIfARequestWouldMissIt(t *testing.T) {
	k := newTill(t, "", "pay.yaml", payRequest+"signing: tokenpay", "plain.yaml", "url: '{{base_url}}/{{api_key}}'")
	svc := k.open("")
	k.store(svc, "secret", "one")
	k.store(svc, "api_key", "two")
	k.same("the listed secrets", k.read().Secrets, "[api_key]")
}

func TestWithNoKeyringTheUserChoosesWhereASecretGoes(t *testing.T) {
	k := newTill(t, "")
	k.keyring.err = keyring.ErrNoKeyring
	svc := k.open("")
	_, err := svc.SetSecret(t.Context(), "pin", keyring.NewSecret("1234"))
	k.says("the error", err, "SIGPOST_PASSPHRASE")
	k.asker.place = service.InMemory
	k.store(svc, "pin", "1234")
	k.same("the place", k.pin(svc).Place, service.InMemory)
}

func TestATypedCredentialBecomesASecretOfAFreeName(t *testing.T) {
	k := newTill(t, "variables: {token: plain}")
	svc := k.open("")
	for _, step := range [][2]string{{"one", "token_2"}, {"two", "token_3"}, {"one", "token_2"}} {
		name, _, err := svc.AsSecret(t.Context(), "token", keyring.NewSecret(step[0]), nil)
		k.must(err)
		k.same("the name of "+step[0], name, step[1])
	}
}

func TestACaptureDoesNotTakeAStoredSecretsPlaceInSilence(t *testing.T) {
	for name, c := range map[string]struct{ stored, capture, sent, warning string }{
		"plain":          {"t0ken", "{json: $.id}", "t0ken", "is the stored secret"},
		"failed":         {"t0ken", "{json: $.none}", "t0ken", "is the stored secret"},
		"marked":         {"t0ken", "{json: $.id, secret: true}", "from-server", "not the stored secret"},
		"nothing stored": {"", "{json: $.id}", "from-server", "[]"},
	} {
		t.Run(name, func(t *testing.T) {
			k := newTill(t, bearerManifest, "pay.yaml", payRequest,
				"login.yaml", "url: '{{base_url}}/login'\nauth: none\ncapture: {token: "+c.capture+"}")
			svc := k.open("")
			if c.stored != "" {
				k.store(svc, "token", c.stored)
			}
			k.send(svc, "login.yaml")
			k.says("the warnings", k.send(svc, "pay.yaml").Request.Warnings, c.warning)
			k.same("what was sent", k.gateway.take(), "/login | /pay Bearer "+c.sent)
		})
	}
}

func TestACaptureDoesNotHideAStoredSecretThatNothingLists(t *testing.T) {
	k := newTill(t, "auth: {type: bearer, token: '{{token}}'}", "pay.yaml", payRequest,
		"login.yaml", "url: '{{base_url}}/login'\nauth: none\ncapture: {token: {json: $.id}}")
	k.must(k.keyring.Set(t.Context(), keyring.Key{Collection: "till", Environment: "test", Name: "token"}, keyring.NewSecret("t0ken")))
	k.open("").PlanRun("").Start(t.Context())
	k.same("what was sent", k.gateway.take(), "/login | /pay Bearer t0ken")

	k.keyring.err = keyring.ErrUnavailable
	k.open("").PlanRun("").Start(t.Context())
	k.same("what was sent with no store", k.gateway.take(), "/login | /pay Bearer from-server")
}
