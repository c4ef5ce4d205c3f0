package keyring_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"sigpost/keyring"
)

func Example() {
	ctx := context.Background()
	store := keyring.Memory() // or keyring.OS(), or keyring.File(path, passphrase)
	key := keyring.Key{Collection: "5b0c1f6e", Environment: "test", Name: "api_key"}

	if _, err := store.Get(ctx, key); errors.Is(err, keyring.ErrNotSet) {
		fmt.Println("not set yet")
	}
	if err := store.Set(ctx, key, keyring.NewSecret("made-up-key")); err != nil {
		log.Fatal(err)
	}
	secret, err := store.Get(ctx, key)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(secret, secret.Reveal())
	// Output:
	// not set yet
	// •••••• made-up-key
}

func ExampleEnvName() {
	fmt.Println(keyring.EnvName("api-key"))
	// Output: SIGPOST_VAR_API_KEY
}
