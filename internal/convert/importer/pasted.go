package importer

import (
	"bytes"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"sigpost/internal/convert/curl"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/paste"
)

// recordedIn returns the requests in a log, a HAR file or the like. It returns
// none for a damaged file of another format, whose own error says more.
func recordedIn(data []byte) []*paste.Paste {
	start := data[:min(len(data), 4<<10)]
	for _, mark := range []string{"postman_", "getpostman.com", `"item"`, `"order"`, "openapi", "swagger", "__export_format"} {
		if bytes.Contains(start, []byte(mark)) && !bytes.Contains(start, []byte(" HTTP/")) && !bytes.Contains(start, []byte(`"log"`)) {
			return nil
		}
	}
	pastes, _ := paste.ParseAll(data, nil) // with none, the caller has a better error
	return slices.DeleteFunc(pastes, func(p *paste.Paste) bool { return !p.Sendable() })
}

func (j *job) addRecorded(source Source, pastes []*paste.Paste) {
	name := filepath.Base(source.Name)
	folder := imported.AddFolder(j.Root, strings.TrimSuffix(name, filepath.Ext(name)))
	for i, p := range pastes {
		where := fmt.Sprintf("%s, request %d", name, i+1)
		j.AddRequest(folder, p.Saved(), where)
		for _, caution := range p.Cautions() {
			j.Warn(where, "%s", caution)
		}
	}
}

// isShellScript tells commands from a mail that has one in it.
func isShellScript(data []byte) bool {
	_, err := curl.ParseAll(string(data))
	return err == nil
}
