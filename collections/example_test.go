package collections_test

import (
	"errors"
	"fmt"
	"log"
	"os"

	"sigpost/collections"
)

func Example() {
	c, err := collections.Open("testdata/v1")
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range c.Folder("payments").Requests() {
		settings, err := c.Settings(r)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %s: scheme %s\n", r.Method, r.Path, settings.Signing.Scheme)
	}
	// Output:
	// POST payments/create.yaml: scheme acme
	// POST payments/refunds/form.yml: scheme other
}

func ExampleCollection_SaveRequest() {
	dir, _ := os.MkdirTemp("", "shop")
	defer os.RemoveAll(dir)
	c, _ := collections.Create(dir, collections.Manifest{Name: "Shop"})

	r := &collections.Request{Path: "ping.yaml", URL: "{{base_url}}/ping"}
	revision, err := c.SaveRequest(r)
	fmt.Println("new:", err)

	r.Method = "HEAD"
	_, err = c.SaveRequest(r)
	fmt.Println("conflict without its revision:", errors.Is(err, collections.ErrConflict))

	r.Revision = revision
	_, err = c.SaveRequest(r)
	fmt.Println("changed:", err)
	// Output:
	// new: <nil>
	// conflict without its revision: true
	// changed: <nil>
}
