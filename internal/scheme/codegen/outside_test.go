//go:build outside

package codegen

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"encoding/pem"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sigpost/internal/scheme/codegen/language"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/keys"
	"sigpost/internal/scheme/syntax"
)

// A driver under testdata/drivers loads every program of its language into one
// process, and calls their functions. Each line of jobs.txt is one call, as fields
// in hex with spaces between: the function, the program's folder, the time in
// milliseconds, the nonce, the method, the URL, the body, the credentials, the
// headers, and "raw" if the body is bytes. Names and values each end in a zero byte.
// The driver answers each with "ok URL BODY HEADERS", "error TEXT" or "crash TEXT".
type driver struct {
	// files are copied from testdata/drivers, and program names each program's file.
	files   []string
	program string
	// adapt gives a program a namespace of its own.
	adapt func(source, folder string) string
	// commands are run in turn by bash, and the last prints the answers.
	commands []string
	// slow is set if the driver gets only some of the schemes, and fewer changes to each message.
	slow bool
}

func drivers() map[string]driver {
	replace := func(old, with string) func(string, string) string {
		return func(source, folder string) string {
			return strings.Replace(source, old, strings.ReplaceAll(with, "FOLDER", folder), 1)
		}
	}
	const quickJVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"
	return map[string]driver{
		"python": {files: []string{"driver.py"}, program: "program.py", commands: []string{"python3 -B -W error::SyntaxWarning driver.py"}},
		"node":   {files: []string{"driver.mjs"}, program: "program.mjs", commands: []string{`ln -s "$NODE_PATH" node_modules`, "node driver.mjs"}},
		"ruby":   {files: []string{"driver.rb"}, program: "program.rb", commands: []string{"ruby driver.rb"}},
		"php": {
			files:    []string{"driver.php"},
			program:  "program.php",
			adapt:    replace("\nnamespace Signing;", "\nnamespace FOLDER;"),
			commands: []string{"php driver.php"},
		},
		"shell": {files: []string{"driver.sh"}, program: "program.sh", commands: []string{"bash driver.sh"}, slow: true},
		"groovy": {
			files:    []string{"driver.groovy"},
			program:  "program.groovy",
			commands: []string{"JAVA_OPTS='" + quickJVM + "' groovy driver.groovy"},
			slow:     true,
		},
		"java": {
			files:   []string{"Driver.java"},
			program: "Program.java",
			adapt: func(source, folder string) string {
				return "package " + folder + ";\n" + strings.Replace(source, "\npublic final class", "\nfinal class", 1)
			},
			commands: []string{"javac -J-XX:TieredStopAtLevel=1 -Xlint:all -Werror Driver.java p*/Program.java", "java " + quickJVM + " Driver"},
		},
		"csharp": {
			files:   []string{"Driver.cs", "ModernCrypto.cs"},
			program: "Program.cs",
			adapt: func(source, folder string) string {
				// The stand-ins must be found before Mono's own classes are.
				imports, rest, _ := strings.Cut(source, "\n/// <summary>")
				return imports + "\nnamespace " + folder + " {\n/// <summary>" + rest + "}\n"
			},
			commands: []string{"mcs -langversion:latest -main:Driver -r:System.Net.Http -out:driver.exe *.cs p*/Program.cs >&2", "mono driver.exe"},
			slow:     true,
		},
		"go": {
			files:    []string{"driver.go.txt"},
			program:  "program.go",
			adapt:    replace("\npackage main\n", "\npackage FOLDER\n"),
			commands: []string{"mv driver.go.txt driver.go", "printf 'module programs\\ngo 1.22\\n' >go.mod", "go run -ldflags='-s -w' ."},
			slow:     true,
		},
	}
}

// TestOutsideFunctionsAgree calls each language's sign, verify and open functions on
// the catalog's vectors and on the schemes' own tests.
func TestOutsideFunctionsAgree(t *testing.T) {
	var all []job
	for _, s := range specimens(t) {
		all = append(all, jobsFor(s)...)
	}
	for _, info := range language.All() {
		t.Run(info.Name, func(t *testing.T) {
			t.Parallel()
			d, found := drivers()[info.Name]
			if !found {
				t.Fatal("this language has no driver")
			}
			jobs := slices.Clone(all)
			if d.slow {
				jobs = slices.DeleteFunc(jobs, func(j job) bool { return j.thorough || isRepetition(j) || !isChosen(j.scheme.Name()) })
			}
			b := batch{t: t, language: info.Name, driver: d, dir: t.TempDir(), folders: map[string]string{}}
			if keep := os.Getenv("SIGPOST_TEST_KEEP"); keep != "" {
				b.dir = filepath.Join(keep, info.Name)
			}
			b.run(jobs)
		})
	}
}

// isRepetition is for the jobs that add least to the others.
func isRepetition(j job) bool {
	switch j.scheme.Name() {
	case "text", "lists", "ciphers", "lazy":
		return j.verifier
	case "cybersource-mle", "globalpayments", "redsys", "rfc9421", "truelayer", "trustly", "visa-xpay":
		return j.vector == nil && !j.received
	}
	return false
}

// isChosen picks the schemes for a slow driver. SIGPOST_TEST_SCHEMES may name others, or be "all".
func isChosen(scheme string) bool {
	chosen := strings.Fields(os.Getenv("SIGPOST_TEST_SCHEMES"))
	if len(chosen) == 0 {
		chosen = coveringSet()
	}
	return slices.Contains(chosen, scheme) || chosen[0] == "all"
}

type batch struct {
	driver
	t        *testing.T
	language string
	dir      string
	// folders holds the folder of each program by its source, and programs holds each by what it is for.
	folders  map[string]string
	programs map[string]string
}

func (b *batch) write(name, text string) {
	path := filepath.Join(b.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		b.t.Fatal(err)
	}
}

// source returns nothing if the language refuses the job's scheme.
func (b *batch) source(j job) string {
	key := fmt.Sprint(j.exported.name, j.exported.received, j.verifier)
	if source, done := b.programs[key]; done {
		return source
	}
	printed, err := j.exported.generate(b.language, j.verifier)
	if _, refused := errors.AsType[*language.Refusal](err); err != nil && !refused {
		b.t.Errorf("%s: %v", j.name, err)
	}
	b.programs[key] = printed.Source
	return printed.Source
}

func (b *batch) run(jobs []job) {
	b.programs = map[string]string{}
	jobs = slices.DeleteFunc(jobs, func(j job) bool { return b.source(j) == "" })
	var lines strings.Builder
	for _, j := range jobs {
		source := b.source(j)
		if b.folders[source] == "" {
			folder := fmt.Sprint("p", len(b.folders))
			b.folders[source] = folder
			adapted := source
			if b.adapt != nil {
				adapted = b.adapt(source, folder)
			}
			b.write(filepath.Join(folder, b.program), adapted)
		}
		lines.WriteString(b.line(j, b.folders[source]))
	}
	b.write("jobs.txt", lines.String())
	for _, name := range b.files {
		b.write(name, read(b.t, filepath.Join("testdata/drivers", name)))
	}
	if b.language == "go" {
		b.listGoFunctions()
	}
	answers := strings.Split(b.execute(), "\n")
	if len(answers) != len(jobs)+1 {
		b.t.Fatalf("there are %d answers to %d jobs", len(answers)-1, len(jobs))
	}
	counts := map[string]int{}
	failed := map[string]bool{}
	for i, j := range jobs {
		got, err := parseAnswer(j, answers[i])
		counts[j.op+map[bool]string{true: " refused"}[got.failure != ""]]++
		err = cmp.Or(err, j.judge(got))
		if isOnlyAmbiguous(j, got) {
			counts["verify passed, though ambiguous"]++
		} else if err != nil && !isKnownLimit(b.language, j, got) && !failed[b.source(j)] {
			failed[b.source(j)] = true
			b.t.Errorf("%s %s (%s): %v", j.op, j.name, b.folders[b.source(j)], err)
		}
	}
	b.t.Logf("%d programs: %v", len(b.folders), counts)
	if counts["sign"] == 0 || counts["verify"] == 0 || counts["verify refused"] == 0 {
		b.t.Error("some kind of job never ran")
	}
}

// isOnlyAmbiguous is for a correctly signed message that the engine refuses because a
// name has a twin. docs/exporting.md says that exported verifiers do not look for twins.
func isOnlyAmbiguous(j job, got result) bool {
	if j.op != "verify" || got.failure != "" {
		return false
	}
	err := j.judge(got)
	return err != nil && strings.Contains(err.Error(), "differs only in case from a name that the scheme reads")
}

// isKnownLimit is for .NET's AesGcm, which takes no IV of 16 bytes, and for Mono's
// Uri, which decodes a colon in a query.
func isKnownLimit(language string, j job, got result) bool {
	if language != "csharp" {
		return false
	}
	if j.op == "sign" && strings.Contains(j.request.URL.Reveal(), "%3A") && got.failure == "" {
		_, err := j.scheme.Verify(got.request, j.params)
		return err == nil
	}
	return j.scheme.Name() == "mastercard-jwe" && strings.Contains(got.failure, "nonce is not a valid size")
}

func (b *batch) line(j job, folder string) string {
	var headers, raw string
	for _, h := range j.request.Headers {
		value, _ := j.request.Header(h.Name)
		headers += h.Name + "\x00" + value.Reveal() + "\x00"
	}
	if j.verifier {
		raw = "raw"
	}
	fields := []string{
		j.op, folder, fmt.Sprint(j.params.Time.UnixMilli()), j.params.Nonce,
		j.request.Method, j.request.URL.Reveal(), j.request.Body.Reveal(), b.credentials(j), headers, raw,
	}
	for i, field := range fields {
		fields[i] = hex.EncodeToString([]byte(field))
	}
	return strings.Join(fields, " ") + "\n"
}

// credentials are named in lower case with no underscores, so that one name suits every language.
func (b *batch) credentials(j job) string {
	def := j.scheme.Definition()
	given := func(name string) string { return j.params.Variables[name].Reveal() }
	var table string
	for _, v := range def.Variables {
		value := given(v.Name)
		switch {
		case v.Name == syntax.PublicKeyVariable && j.verifier:
			value = cmp.Or(value, given("private_key"))
		case v.Name == "server_cert" && value == "" && v.Default != nil:
			value = namedCertificate(b.t, given("private_key"), given(syntax.PasswordVariable))
		}
		if v.Key != "" && value != "" {
			// Only the gateway has the private half of the key that requests are encrypted to.
			private := v.Key == syntax.PrivateKey || j.op == "open" || !j.verifier && def.Callback
			value = asPEM(b.t, value, given(syntax.PasswordVariable), private)
		}
		table += strings.ReplaceAll(v.Name, "_", "") + "\x00" + value + "\x00"
	}
	return table
}

func (b *batch) listGoFunctions() {
	var imports, entries []string
	for source, folder := range b.folders {
		imports = append(imports, fmt.Sprintf("%q\n", "programs/"+folder))
		for op, names := range map[string][]string{"sign": {"SignAt", "Sign"}, "verify": {"VerifyAt", "Verify"}, "open": {"OpenBody"}} {
			if i := slices.IndexFunc(names, func(name string) bool { return strings.Contains(source, "\nfunc "+name+"(") }); i >= 0 {
				entries = append(entries, fmt.Sprintf("%q: %s.%s,\n", folder+" "+op, folder, names[i]))
			}
		}
	}
	slices.Sort(imports)
	slices.Sort(entries)
	b.write("programs.go", "package main\nimport (\n"+strings.Join(imports, "")+")\nvar functions = map[string]any{\n"+strings.Join(entries, "")+"}\n")
}

func (b *batch) execute() string {
	cmd := exec.CommandContext(b.t.Context(), "bash", "-ec", strings.Join(b.commands, "\n"))
	cmd.Dir = b.dir
	// A program must not depend on the machine's zone.
	cmd.Env = append(os.Environ(), "TZ=Asia/Kathmandu", "LC_ALL=C.UTF-8")
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		b.t.Fatalf("%v\n%.5000s\n%s", err, stderr.String(), output[max(0, len(output)-600):])
	}
	b.t.Logf("it took %.1f s of CPU", (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
	return string(output)
}

func parseAnswer(j job, answer string) (result, error) {
	fields := strings.Split(answer+"   ", " ")
	for i := 1; i < len(fields); i++ {
		data, _ := hex.DecodeString(fields[i])
		fields[i] = string(data)
	}
	switch fields[0] {
	case "error":
		return result{failure: "refused: " + fields[1]}, nil
	case "ok":
		request := eval.Request{Method: j.request.Method, URL: eval.Plain(fields[1]), Body: eval.Plain(fields[2])}
		texts := strings.Split(fields[3], "\x00")
		for i := 0; i+1 < len(texts); i += 2 {
			request.Headers = append(request.Headers, eval.Header{Name: texts[i], Value: eval.Plain(texts[i+1])})
		}
		return result{request: request}, nil
	}
	return result{failure: fields[1]}, fmt.Errorf("it crashed: %.300s %.700s", fields[0], fields[1])
}

func namedCertificate(t *testing.T, bundle, password string) string {
	t.Helper()
	loaded, err := keys.Load(bundle, password)
	if err != nil {
		t.Fatal(err)
	}
	certificate, found := loaded.Named("CyberSource_SJC_US")
	if !found {
		return ""
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate.Raw}))
}
