// Package js runs Postman's pre-request scripts against a made-up world.
package js

import "sigpost/internal/convert/script/world"

// Interpret is the [world.Interpreter] for JavaScript.
func Interpret(run *world.Run) error { return run.Refuse(world.Unsupported, "JavaScript") }
