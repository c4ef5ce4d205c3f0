package syntax

import (
	"slices"
	"strings"

	"sigpost/internal/scheme/builtin"
	"sigpost/internal/store/yamldoc"
	"sigpost/internal/text/suggest"
)

// layers are the mappings that make one definition: what is extended, and then
// what extends it.
type layers []yamldoc.Object

// sideKeys are those that a callback or a response may have for itself.
func sideKeys() []string {
	return []string{
		"extends", "nonce", "tolerance", "sign_when", "steps", "batch", "body", "body_format", "wrap", "encrypt",
		"query", "sort_query", "headers", "rules",
	}
}

func fileKeys() []string {
	return append(sideKeys(),
		"version", "name", "title", "vendor", "about", "checked", "checked_against", "kind", "variables", "options",
		"header_join", "callback", "response", "reply", "signed_responses", "errors", "tests")
}

// readLayers reads a file and the built-in schemes that it extends.
func readLayers(source []byte) (layers, error) {
	document, err := yamldoc.Parse(source)
	if err != nil {
		return nil, err
	}
	root := yamldoc.Root(document)
	for _, entry := range root.Entries() {
		if entry.Key == "version" && entry.Int() > Version {
			entry.Fail("this scheme is version %d, and this sigpost reads up to %d; upgrade sigpost", entry.Int(), Version)
		}
	}
	file := root.Object(fileKeys()...)
	extends := file.Get("extends")
	if !extends.Present() {
		return layers{file}, nil
	}
	baseSource, found := builtin.Source(extends.Text())
	if !found {
		extends.Fail("extends names %q, which is no built-in scheme%s", extends.Text(), suggest.Hint(extends.Text(), builtin.Names()))
		return nil, root.Err()
	}
	base, err := readLayers(baseSource)
	return append(base, file), err
}

// top is the layer that the others are there for.
func (l layers) top() yamldoc.Object { return l[len(l)-1] }

// failed reports whether any layer has a fault so far.
func (l layers) failed() bool {
	return slices.ContainsFunc(l, func(layer yamldoc.Object) bool { return layer.Err() != nil })
}

// get returns a key's value from the last layer that has it.
func (l layers) get(key string) yamldoc.Value {
	for _, layer := range slices.Backward(l) {
		if layer.Get(key).Present() {
			return layer.Get(key)
		}
	}
	return l.top().Get(key)
}

// entries merges mappings. A later entry takes the place of its namesake.
func (l layers) entries(key string) []inherited[yamldoc.Entry] {
	var merged []inherited[yamldoc.Entry]
	for depth, layer := range l {
		for _, entry := range layer.Get(key).Entries() {
			next := inherited[yamldoc.Entry]{entry, depth < len(l)-1}
			i := slices.IndexFunc(merged, func(e inherited[yamldoc.Entry]) bool { return e.value.Key == entry.Key })
			if i < 0 {
				merged = append(merged, next)
			} else {
				merged[i] = next
			}
		}
	}
	return merged
}

// inherited is something from a layer, and whether that layer is an extended one.
type inherited[T any] struct {
	value    T
	fromBase bool
}

// items runs the layers' lists together.
func (l layers) items(key string) []inherited[yamldoc.Value] {
	var all []inherited[yamldoc.Value]
	for depth, layer := range l {
		for _, item := range layer.Get(key).List() {
			all = append(all, inherited[yamldoc.Value]{item, depth < len(l)-1})
		}
	}
	return all
}

// outputs merges lists of outputs. A layer's own take the place of all their
// namesakes in earlier layers, and an empty list that of them all.
func (l layers) outputs(key string) []inherited[yamldoc.Object] {
	var merged []inherited[yamldoc.Object]
	for depth, layer := range l {
		var own []inherited[yamldoc.Object]
		if list := layer.Get(key); list.IsList() && len(list.List()) == 0 {
			merged = nil
		}
		for _, item := range layer.Get(key).List() {
			output := item.Object(outputKeys()...)
			merged = slices.DeleteFunc(merged, func(earlier inherited[yamldoc.Object]) bool {
				return strings.EqualFold(earlier.value.Get("name").Text(), output.Get("name").Text())
			})
			if !output.Get("remove").Bool() {
				own = append(own, inherited[yamldoc.Object]{output, depth < len(l)-1})
			}
		}
		merged = append(merged, own...)
	}
	return merged
}

// stepSource is a step, and the parts that later layers add to it.
type stepSource struct {
	yamldoc.Object
	more []yamldoc.Value
}

func (l layers) steps() []stepSource {
	var merged []stepSource
	for _, layer := range l {
		merged = mergeSteps(merged, layer.Get("steps"))
	}
	return merged
}

// mergeSteps lets a step replace its namesake. New steps go before the next one
// that does, since that one may need them, or else at the end.
func mergeSteps(merged []stepSource, list yamldoc.Value) []stepSource {
	var fresh []stepSource
	for _, item := range list.List() {
		step := item.Object(stepKeys()...)
		name := step.Need("name").Text()
		more := step.Get("more")
		i := slices.IndexFunc(merged, func(s stepSource) bool { return s.Get("name").Text() == name })
		switch {
		case i < 0 && more.Present():
			more.Fail("more adds parts to a step of what is extended, which has none named %q", name)
			continue
		case step.Get("remove").Bool():
			merged = slices.DeleteFunc(merged, func(s stepSource) bool { return s.Get("name").Text() == name })
			continue
		case i < 0:
			fresh = append(fresh, stepSource{Object: step})
			continue
		case more.Present():
			merged[i].more = append(merged[i].more, more)
		default:
			merged[i] = stepSource{Object: step}
		}
		merged = slices.Insert(merged, i, fresh...)
		fresh = nil
	}
	return append(merged, fresh...)
}

// side returns the layers of a callback or a response, or none.
func (l layers) side(key string) layers {
	value := l.get(key)
	if !value.Present() {
		return nil
	}
	side := value.Object(sideKeys()...)
	bases := []string{"request"}
	if key == "response" {
		bases = append(bases, "callback")
	}
	switch side.Get("extends").OneOf(bases...) {
	case "request":
		return append(slices.Clone(l), side)
	case "callback":
		callback := l.side("callback")
		if callback == nil {
			side.Get("extends").Fail("there is no callback to extend")
		}
		return append(callback, side)
	}
	return layers{side}
}
