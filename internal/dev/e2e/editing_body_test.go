//go:build unix

package e2e

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBodyKeepsEveryByteThroughEditSaveAndReopen(t *testing.T) {
	const body = "a\tb\r\n\xff\xfe\x00 日本 e\u0301 \r lone\nend  "
	d := openDesk(t, "", "pay.yaml", deskPost+"body: !!binary "+base64.StdEncoding.EncodeToString([]byte(body))+"\n")
	d.sees("mixed", "日本").types("€").press("ctrl+end").do("Insert a tab").types("界").picture("odd-bytes")
	d.sendsBody("€" + body + "\t界")
	d.press("ctrl+s").quit()
	d.reopen()
	d.sendsBody("€" + body + "\t界")
}

func TestCursorLinesUpAfterWideAndCombiningCharacters(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost+"body: \"日本e\\u0301x\\n0123456\"\n")
	d.press("right", "right", "right", "down").types("|")
	d.sendsBody("日本e\u0301x\n01234|56")
}

func TestUndoRedoAndTheUnsavedMarkerAgree(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost+"body: one\n")
	d.press("end").types(" two three").sees("● unsaved").press("ctrl+z")
	d.sendsBody("one two ")
	d.press("ctrl+z", "ctrl+z").gone("unsaved").press("ctrl+y", "ctrl+y").sees("● unsaved")
	d.sendsBody("one two ")
	d.press("ctrl+s").gone("unsaved").types("x").sees("● unsaved").press("backspace").gone("unsaved")
	d.press("ctrl+t").answer("a").types("1").sees("● unsaved").press("ctrl+x").gone("unsaved")
}

func TestSelectionIsCopiedCutAndPastedByteForByte(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost+`body: "alpha\r\nbeta\ngamma"`+"\n")
	d.press("shift+ctrl+right", "ctrl+c").sees("Copied the selection (5 B)")
	d.until("OSC 52", func(string) bool {
		return strings.Contains(d.Output(), "52;c;"+base64.StdEncoding.EncodeToString([]byte("alpha")))
	})
	d.press("ctrl+home", "shift+down", "shift+down", "ctrl+x")
	d.sendsBody("gamma")
	d.press("end", "ctrl+v")
	d.sendsBody("gammaalpha\r\nbeta\n")
	d.press("ctrl+a").types("new")
	d.sendsBody("new")
}

func TestPasteTakesTheLineEndingStyle(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost)
	d.press("enter").paste("a\n\tb\n").sees("· LF ·")
	d.sendsBody("a\n\tb\n")
	d.do("line endings").sees("· CRLF ·").paste("c\nd").press("enter")
	d.sendsBody("a\r\n\tb\r\nc\r\nd\r\n")
}

func TestFormatAndMinifyKeepOrderNumbersAndVariables(t *testing.T) {
	const compact = `{"z":10.00,"a":[1E3,{{n}}],"s":"{{n}} x"}`
	d := openDesk(t, "variables: {n: '7'}", "pay.yaml", deskPost+"body: '"+compact+"'\n")
	const formatted = "{\n  \"z\": 10.00,\n  \"a\": [\n    1E3,\n    7\n  ],\n  \"s\": \"7 x\"\n}"
	d.press("ctrl+f").sees(`"z": 10.00`).picture("formatted")
	d.sendsBody(formatted)
	d.do("line endings").press("ctrl+f")
	d.sendsBody(strings.ReplaceAll(formatted, "\n", "\r\n"))
	d.do("Minify").gone("unsaved")
	d.sendsBody(strings.ReplaceAll(compact, "{{n}}", "7"))
}

func TestSyntaxErrorIsMarkedAndDoesNotStopASend(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost+`body: "{\n\"a\": 1\n\"b\": 2\n}"`+"\n")
	d.sees("✗ line 3", "found", `3!"b"`).picture("syntax-error").press("ctrl+f")
	d.sendsBody("{\n\"a\": 1\n\"b\": 2\n}")
	d.do("Go to the syntax error").types(",").gone("✗ line").sees("JSON")
	d.press("ctrl+a").types("<a><b></a>").sees("✗ line 1")
}

func withEditor(t *testing.T, script string) *desk {
	t.Helper()
	u := newUser(t)
	path := filepath.Join(u.home, "editor.sh")
	u.must(os.WriteFile(path, []byte(script), 0o600))
	u.env = append(u.env, "EDITOR=sh "+path)
	return u.sitDown("", "pay.yaml", deskPost+"body: \"old\\tbody\"\n")
}

func TestExternalEditorGetsAndReturnsTheBytes(t *testing.T) {
	d := withEditor(t, `printf '\r\n\377added\n' >> "$1"`)
	d.press("f4").sees("added", "Left out the final newline")
	d.sendsBody("old\tbody\r\n\xffadded")
	d.press("ctrl+z").gone("unsaved")
	if left, _ := filepath.Glob(filepath.Join(d.home, "sigpost-body-*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestExternalEditorThatFailsLosesNeitherVersion(t *testing.T) {
	d := withEditor(t, `printf written > "$1"; exit 1`)
	d.press("f4").sees("The editor failed", "ctrl+y")
	d.sendsBody("old\tbody")
	d.press("ctrl+y")
	d.sendsBody("written")
}

func TestExternalEditorThatIsMissingIsNamed(t *testing.T) {
	d := withEditor(t, "exec ./no-such-editor")
	d.types("x").press("f4").sees("The editor failed", "$EDITOR")
	d.sendsBody("xold\tbody")
}

func TestBrokenFileIsMendedInTheExternalEditor(t *testing.T) {
	d := withEditor(t, `printf 'name: Mended\n' > "$1"`)
	d.write("bad.yaml", "name: [\n")
	d.sees("bad.yaml:").press("alt+1", "end").sees("e mend").press("e").sees("GET  Mended")
}

func TestFormBody(t *testing.T) {
	d := openDesk(t, "", "pay.yaml", deskPost)
	d.do("Body type").answer("form").answer("note=a b&c").answer("off=1").types("sum=€5").press("up", "ctrl+d").sees("○ off").picture("form-body")
	request := d.sent()
	d.same("the body", request.body, "note=a+b%26c&sum=%E2%82%AC5")
	d.same("the type", request.header.Get("Content-Type"), "application/x-www-form-urlencoded")
	d.press("ctrl+s")
	d.onDisk("pay.yaml", "form:", "disabled: true")
}

func TestMultipartBodyIsSignedWithItsBoundary(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_API_KEY=tp_test_1", "SIGPOST_VAR_SECRET=parts-key")
	d := u.sitDown("signing: tokenpay", "pay.yaml", deskPost, "rows.csv", "a,b\r\n\xff")
	d.do("Body type").answer("multipart").answer("note=hello").types("upload=@rows.csv;type=text/csv").sees("@path is a file").picture("multipart")
	request := d.sent()
	d.verifyTokenPay(request, "parts-key")
	_, parameters, err := mime.ParseMediaType(request.header.Get("Content-Type"))
	d.must(err)
	reader := multipart.NewReader(strings.NewReader(request.body), parameters["boundary"])
	for _, want := range []string{"note|||hello", "upload|rows.csv|text/csv|a,b\r\n\xff"} {
		part, err := reader.NextPart()
		d.must(err)
		content, _ := io.ReadAll(part)
		d.same("a part", strings.Join([]string{part.FormName(), part.FileName(), part.Header.Get("Content-Type"), string(content)}, "|"), want)
	}
}

func TestFileBodyFollowsItsFile(t *testing.T) {
	u := newUser(t)
	u.env = append(u.env, "SIGPOST_VAR_API_KEY=tp_test_1", "SIGPOST_VAR_SECRET=file-key")
	d := u.sitDown("signing: tokenpay", "pay.yaml", deskPost, "data.bin", "{{raw}}\x00\r\n")
	d.do("Body type").answer("file").types("data.bi").press("ctrl+r").sees("Not sent", "data.bi").types("n")
	d.sendsBody("{{raw}}\x00\r\n")
	d.write("data.bin", "changed")
	d.sees(fmt.Sprintf("%.6x", sha256.Sum256([]byte("changed"))))
	d.sendsBody("changed")
}
