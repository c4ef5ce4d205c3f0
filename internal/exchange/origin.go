package exchange

import "sigpost/collections"

// Origin is where a variable's value came from.
type Origin string

// The origins, in the order they are searched.
const (
	FromFlag        Origin = "--var"
	FromProcess     Origin = "process environment"
	FromRow         Origin = "data row"
	FromCapture     Origin = "capture"
	FromStore       Origin = "secret store"
	FromRequest     Origin = "request"
	FromFolder      Origin = "folder"
	FromEnvironment Origin = "environment"
	FromCollection  Origin = "collection"
	FromDynamic     Origin = "dynamic"
)

// Definition is a variable's unexpanded value in a collection's files.
type Definition struct {
	Value  string
	Origin Origin
	// Owner is the name of the request, folder, environment or collection.
	Owner string
}

// Definitions returns, by name, the nearest definition of every variable that r
// can see in env. With a nil r, only the environment and the collection count.
func Definitions(c *collections.Collection, r *collections.Request, env collections.Environment) map[string]Definition {
	defined := make(map[string]Definition)
	define := func(origin Origin, owner string, variables []collections.Variable) {
		for _, variable := range variables {
			defined[variable.Name] = Definition{variable.Value, origin, owner}
		}
	}
	define(FromCollection, c.Name, c.Variables)
	define(FromEnvironment, env.Name, env.Variables)
	if r != nil {
		for _, folder := range c.Ancestors(r.Path) {
			define(FromFolder, folder.Name, folder.Variables)
		}
		define(FromRequest, r.Name, r.Variables)
	}
	return defined
}
