package collections

import (
	"fmt"
	"slices"
	"strings"

	"sigpost/internal/store/filenames"
	"sigpost/internal/text/suggest"
)

// Path returns the path of the folder or request.
func (i Item) Path() string {
	if i.Folder != nil {
		return i.Folder.Path
	}
	return i.Request.Path
}

// Order returns the order of the folder or request.
func (i Item) Order() int {
	if i.Folder != nil {
		return i.Folder.Order
	}
	return i.Request.Order
}

// Requests returns every request, in run order.
func (c *Collection) Requests() []*Request { return c.Root.Requests() }

// Requests returns the requests in and below the folder, in run order.
func (f *Folder) Requests() []*Request {
	if f == nil {
		return nil
	}
	var requests []*Request
	for _, item := range f.Items {
		if item.Folder != nil {
			requests = append(requests, item.Folder.Requests()...)
		} else {
			requests = append(requests, item.Request)
		}
	}
	return requests
}

// Request returns the request at path, or nil.
func (c *Collection) Request(path string) *Request {
	return c.Folder(filenames.Parent(path)).child(path).Request
}

// Folder returns the folder at path, or nil. The empty path is Root's.
func (c *Collection) Folder(path string) *Folder {
	if path == "" {
		return c.Root
	}
	return c.Folder(filenames.Parent(path)).child(path).Folder
}

func (f *Folder) child(path string) Item {
	if f != nil {
		if i := slices.IndexFunc(f.Items, func(item Item) bool { return item.Path() == path }); i >= 0 {
			return f.Items[i]
		}
	}
	return Item{}
}

// Ancestors returns the folders above path, outermost first and without Root.
// The path need not exist yet.
func (c *Collection) Ancestors(path string) []*Folder {
	var chain []*Folder
	folder := c.Root
	for i := range len(path) {
		if path[i] != '/' {
			continue
		}
		if folder = folder.child(path[:i]).Folder; folder == nil {
			break
		}
		chain = append(chain, folder)
	}
	return chain
}

// Environment returns the environment called name. The empty name stands for
// the first, or for a zero Environment if there are none.
func (c *Collection) Environment(name string) (Environment, error) {
	var names []string
	for _, env := range c.Environments {
		if env.Name == name || name == "" {
			return env, nil
		}
		names = append(names, env.Name)
	}
	switch {
	case name == "":
		return Environment{}, nil
	case len(names) == 0:
		return Environment{}, fmt.Errorf("unknown environment %q; add it under environments in sigpost.yaml", name)
	}
	return Environment{}, fmt.Errorf("unknown environment %q%s; the collection has %s",
		name, suggest.Hint(name, names), strings.Join(names, ", "))
}
