package importer

import (
	"regexp"
	"strings"
	"sync"

	"sigpost/internal/convert/tree"
)

var foreignMarks = sync.OnceValue(func() (marks struct{ bruno, httpFile, requestLine *regexp.Regexp }) {
	marks.bruno = regexp.MustCompile(`(?m)^(meta|vars|vars:secret|auth|get|post|put|patch|delete) *[{\[]\s*$`)
	marks.httpFile = regexp.MustCompile(`(?m)^(###|@[\w.-]+ *=|(#|//) *@name\b)|\{\{`)
	marks.requestLine = regexp.MustCompile(`(?m)^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) +(https?://|\{\{|/)`)
	return marks
})

// foreignText names another client's file that is neither JSON nor YAML, or returns "".
func foreignText(name string, data []byte) string {
	start := data[:min(len(data), 64<<10)]
	marks := foreignMarks()
	switch {
	case strings.HasSuffix(name, ".bru"), marks.bruno.Match(start):
		return "a Bruno file, which Bruno can export as a Postman collection"
	case marks.requestLine.Match(start) && marks.httpFile.Match(start):
		return "an .http file, as VS Code's REST Client and JetBrains' HTTP Client use; they can copy each request as curl"
	}
	return ""
}

func isBrunoDocument(document *tree.Node) bool {
	return document.Get("brunoConfig") != nil || document.Text("type") == "collection" && document.Get("version") != nil ||
		document.Get("opencollection") != nil
}
