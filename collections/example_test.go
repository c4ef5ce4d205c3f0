package collections_test

import (
	"fmt"
	"log"

	"sigpost/collections"
)

func Example() {
	c, err := collections.Open("testdata/v1")
	if err != nil {
		log.Fatal(err)
	}
	env, err := c.Environment("test")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range c.Folder("payments").Requests() {
		settings, err := c.Settings(r)
		if err != nil {
			log.Fatal(err)
		}
		amount := c.Scope(r, env)["amount"]
		fmt.Printf("%s %s: scheme %s, amount %s from the %s\n", r.Method, r.Path, settings.Signing.Scheme, amount.Value, amount.Level)
	}
	// Output:
	// POST payments/create.yaml: scheme acme, amount 12.50 from the request
	// POST payments/refunds/form.yml: scheme other, amount 10.00 from the collection
}
