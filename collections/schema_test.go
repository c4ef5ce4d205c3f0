package collections

import (
	"encoding/json"
	"maps"
	"path/filepath"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"sigpost/internal/store/filenames"
)

// oddValues are put in every place of a file in turn.
const oddValues = `[null, "", "text", "NONE", "Yes", "off", true, false, 0, 1, 7, 201, -1, 1.5, "2xx", "200, 3XX", "5s", "{{v}}",
	"Basic", "oauth2", "password", "query", "body", [], ["a"], [201, "4xx"], [null], [[]], [{}], {}, {"a": "b"}, {"": null}, {"under": "1s"}]`

// fileKind is a reader, and the schema that must accept what it accepts.
type fileKind struct {
	schema *jsonschema.Schema
	read   func([]byte) error
}

func fileKinds(t *testing.T) map[string]fileKind {
	compiler := jsonschema.NewCompiler()
	compile := func(name string) *jsonschema.Schema {
		schema, err := compiler.Compile("../docs/schemas/" + name + ".schema.json")
		check(t, err)
		return schema
	}
	return map[string]fileKind{
		"sigpost": {compile("collection"), func(data []byte) error {
			_, err := decodeManifest(data)
			return err
		}},
		"_folder": {compile("folder"), func(data []byte) error {
			_, err := decodeFolder("f", data)
			return err
		}},
		"": {compile("request"), func(data []byte) error {
			_, err := decodeRequest("r.yaml", data)
			return err
		}},
	}
}

// accepts fails the test unless the reader and the schema agree.
func (k fileKind) accepts(t *testing.T, document any) bool {
	t.Helper()
	data, err := json.Marshal(document)
	check(t, err)
	readErr := k.read(data)
	valid := k.schema.Validate(document) == nil
	if valid != (readErr == nil) {
		t.Errorf("%s: the schema's verdict is %v, and the reader's error is %v", data, valid, readErr)
	}
	return valid
}

// variations yields value cut down to one branch, with one thing in it replaced or added.
func variations(value any, odd []any, keys []string, yield func(any)) {
	for _, other := range odd {
		yield(other)
	}
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			variations(item, odd, keys, func(changed any) { yield([]any{changed}) })
		}
	case map[string]any:
		with := func(key string, member any) {
			changed := maps.Clone(value)
			changed[key] = member
			yield(changed)
		}
		for key, member := range value {
			variations(member, odd, keys, func(changed any) { with(key, changed) })
		}
		for _, key := range keys {
			with(key, nil)
			with(key, "7")
		}
	}
}

func TestSchemasAcceptWhatTheReadersAccept(t *testing.T) {
	var odd []any
	check(t, json.Unmarshal([]byte(oddValues), &odd))
	keysBelow := map[string][]string{"auth": authKeys, "expect": checkKeys, "capture": captureKeys}
	kinds := fileKinds(t)
	verdicts := map[bool]int{}
	paths := added(t, "*/*.yaml")
	for _, name := range []string{"sigpost.yaml", "payments/_folder.yaml", "payments/create.yaml", "payments/refunds/form.yml", "file.yaml", "upload.yaml"} {
		paths = append(paths, filepath.Join(v1, name))
	}
	for _, path := range paths {
		kind, special := kinds[filenames.Stem(filepath.ToSlash(path))]
		if !special {
			kind = kinds[""]
		}
		var file map[string]any
		check(t, yaml.Unmarshal([]byte(read(t, ".", path)), &file))
		same(t, kind.accepts(t, file), true)
		for key, value := range file {
			variations(value, odd, append([]string{"unknown"}, keysBelow[key]...), func(changed any) {
				verdicts[kind.accepts(t, map[string]any{key: changed})]++
			})
		}
	}
	if verdicts[true] < 1000 || verdicts[false] < 1000 {
		t.Errorf("too few files were tried: %v", verdicts)
	}
}

func TestSchemaAndReaderAllowOneBody(t *testing.T) {
	request := fileKinds(t)[""]
	bodies := map[string]any{"body": "text", "form": []any{}, "multipart": []any{}, "body_file": "a.json"}
	for first := range bodies {
		for second := range bodies {
			same(t, request.accepts(t, map[string]any{first: bodies[first], second: bodies[second]}), first == second)
			same(t, request.accepts(t, map[string]any{first: bodies[first], second: nil}), true)
		}
	}
}
