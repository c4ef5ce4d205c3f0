package service_test

import (
	"errors"
	"fmt"
	"testing"

	"sigpost/keyring"
)

func TestAnEnvironmentNamedLikeProductionGetsItsGuard(t *testing.T) {
	k := newTill(t, "")
	svc := k.open("")
	for _, name := range []string{"production", "Prod", "stage", "uat"} {
		k.must(svc.AddEnvironment(name))
	}
	k.says("adding one twice", svc.AddEnvironment("uat"), "one of that name")
	_, err := svc.RenameEnvironment(t.Context(), "uat", "eu-live")
	k.must(err)
	var guarded []string
	for _, environment := range k.read().Environments {
		if environment.Production {
			guarded = append(guarded, environment.Name)
		}
	}
	k.same("the guarded environments", guarded, "[live production Prod eu-live]")
}

func TestRenamingAnEnvironmentTakesEverySecretAlong(t *testing.T) {
	k := newTill(t, "", "pay.yaml", payRequest+"signing: tokenpay", "bearer.yaml", payRequest+"auth: {type: bearer, token: '{{token}}'}")
	names := []string{"api_key", "secret", "token"}
	for _, name := range names { // as they are when nothing lists them
		k.must(k.keyring.Set(t.Context(), keyring.Key{Collection: "till", Environment: "test", Name: name}, keyring.NewSecret("old-"+name)))
	}
	svc := k.open("")
	k.must(k.rotate(svc, "secret", "new-secret"))
	k.must(k.send(svc, "bearer.yaml").Err)

	moved, err := svc.RenameEnvironment(t.Context(), "test", "uat")
	k.must(err)
	k.same("the number moved", moved, 3)
	k.same("the environment", svc.Environment().Name, "uat")
	svc = k.open("uat")
	for _, secret := range svc.Secrets(t.Context(), names) {
		k.same("the error of "+secret.Name, secret.Err, nil)
		k.same("whether "+secret.Name+" has a previous value", !secret.PreviousUntil.IsZero(), secret.Name == "secret")
		_, err := k.keyring.Get(t.Context(), keyring.Key{Collection: "till", Environment: "test", Name: secret.Name})
		k.same("whether the old entry is gone", errors.Is(err, keyring.ErrNotSet), true)
	}
	k.asker.agreeToAll()
	k.must(k.send(svc, "bearer.yaml").Err)
	k.same("the number of questions about a known host", len(k.asker.asked), 0)
}

func TestAnEnvironmentIsNotRenamedWhileTheKeyringHangs(t *testing.T) {
	k := newTill(t, "secrets: [pin]")
	svc := k.open("")
	k.store(svc, "pin", "1234")
	k.keyring.err = fmt.Errorf("%w: it did not answer in time", keyring.ErrUnavailable)
	_, err := svc.RenameEnvironment(t.Context(), "test", "uat")
	k.says("the error", err, "not renamed, because the secret pin cannot go with it")
	k.same("the environment", k.read().Environments[0].Name, "test")

	k.keyring.err = nil
	moved, err := svc.RenameEnvironment(t.Context(), "test", "uat")
	k.same("the second try", []any{moved, err}, "[1 <nil>]")
}

func TestRenamingReplacesNoSecretThatADeletedEnvironmentLeft(t *testing.T) {
	k := newTill(t, "secrets: [pin]")
	left := keyring.Key{Collection: "till", Environment: "uat", Name: "pin"}
	k.must(k.keyring.Set(t.Context(), left, keyring.NewSecret("left")))
	svc := k.open("")
	k.store(svc, "pin", "1234")
	_, err := svc.RenameEnvironment(t.Context(), "test", "uat")
	k.says("the error", err, "left another value of the secret pin")
}
