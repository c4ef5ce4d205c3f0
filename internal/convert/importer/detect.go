package importer

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"sigpost/internal/convert/curl"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/openapi"
	"sigpost/internal/convert/paste"
	"sigpost/internal/convert/postman"
	"sigpost/internal/convert/soapui"
	"sigpost/internal/convert/tree"
	"sigpost/internal/text/printable"
	"sigpost/internal/text/textfile"
)

// Format is a kind of file that can be imported.
type Format string

// The formats.
const (
	SoapUI             Format = "SoapUI project"
	PostmanCollection  Format = "Postman collection"
	PostmanEnvironment Format = "Postman environment"
	OpenAPI            Format = "OpenAPI description"
	Curl               Format = "curl commands"
	Recorded           Format = "recorded requests"
)

const knownFormats = "sigpost imports SoapUI projects, Postman collections and environments, OpenAPI 3, Swagger 2, curl commands, HAR files and logs of requests"

// detected is a source whose format is known. It has a document unless it is
// XML or shell.
type detected struct {
	Source
	format   Format
	document *tree.Node
	recorded []*paste.Paste
}

// read converts the sources. Environments go first, since collections consult them.
func (j *job) read(sources []Source) error {
	var rest []detected
	for _, source := range sources {
		found, err := detect(source)
		if foreign := foreignText(source.Name, found.Data); err != nil && foreign != "" {
			return sourceError(source, fmt.Errorf("this is %s; %s", foreign, knownFormats))
		}
		if err != nil || found.format == Curl && !isShellScript(found.Data) {
			found.recorded = recordedIn(found.Data)
		}
		if len(found.recorded) > 0 {
			found.format = Recorded
		} else if err != nil {
			return sourceError(source, err)
		}
		j.report.Files = append(j.report.Files, File{source.Name, found.format})
		if found.format == PostmanEnvironment {
			postman.ReadEnvironment(j.Draft, j.signers, found.document)
		} else {
			rest = append(rest, found)
		}
	}
	for _, found := range rest {
		if err := j.convert(found); err != nil {
			return sourceError(found.Source, err)
		}
	}
	return nil
}

func sourceError(source Source, err error) error {
	return errors.New(printable.Line(source.Name + ": " + err.Error()))
}

func (j *job) convert(found detected) (err error) {
	switch found.format {
	case SoapUI:
		err = soapui.Read(j.Draft, j.signers, found.Data)
	case PostmanCollection:
		postman.ReadCollection(j.Draft, j.signers, found.document)
	case OpenAPI:
		j.examples[openapi.Read(j.Draft, found.document)] = true
	case Recorded:
		j.addRecorded(found.Source, found.recorded)
	default:
		err = j.readCurl(found.Source)
	}
	return err
}

func (j *job) readCurl(source Source) error {
	commands, err := curl.ParseAll(string(source.Data))
	if err != nil {
		return err
	}
	name := filepath.Base(source.Name)
	folder := imported.AddFolder(j.Root, strings.TrimSuffix(name, filepath.Ext(name)))
	for i, command := range commands {
		where := fmt.Sprintf("%s, command %d", name, i+1)
		j.AddRequest(folder, command.Request(), where)
		for _, note := range command.Notes {
			j.Warn(where, "%s", note)
		}
	}
	return nil
}

// detect tells a format by content. An error says what was found instead.
func detect(source Source) (found detected, err error) {
	if source.Data, err = textfile.Decode(source.Data); err != nil {
		return found, err
	}
	found.Source = source
	text := bytes.TrimSpace(source.Data)
	switch {
	case len(text) == 0:
		return found, errors.New("the file is empty")
	case bytes.HasPrefix(text, []byte("PK\x03\x04")), bytes.HasPrefix(text, []byte("\x1f\x8b")):
		return found, errors.New("this is a compressed archive; unpack it and import the files in it")
	case bytes.IndexByte(text[:min(len(text), 1024)], 0) >= 0:
		return found, errors.New("this is a binary file; " + knownFormats)
	case text[0] == '<':
		found.format = SoapUI
		return found, nil
	case curl.Detect(string(text[:min(len(text), 200)])):
		found.format = Curl
		return found, nil
	}
	if line := textfile.InvalidLine(source.Data); line > 0 {
		return found, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", line)
	}
	if found.document, err = parseDocument(source.Data); err == nil {
		found.format, err = classify(found.document)
	}
	if err != nil && text[0] != '{' && mentionsCurl(string(text)) {
		found.format, err = Curl, nil
	}
	return found, err
}

func parseDocument(data []byte) (*tree.Node, error) {
	if start := bytes.TrimSpace(data)[0]; start == '{' || start == '[' {
		return tree.ParseJSON(data)
	}
	if text := bytes.TrimSpace(data); bytes.HasPrefix(text, []byte("```")) || bytes.HasPrefix(text, []byte("//")) {
		return nil, errors.New("the file starts with a Markdown fence or a // comment, which JSON and YAML do not allow; remove it")
	}
	document, err := tree.ParseYAML(data)
	if err != nil && !bytes.Contains(data, []byte("openapi")) && !bytes.Contains(data, []byte("swagger")) {
		return nil, fmt.Errorf("this is text, but not JSON, YAML, XML or a curl command (%w); %s", err, knownFormats)
	}
	return document, err
}

// mentionsCurl finds a command below comments or variables, but not one in the
// descriptions of a damaged API file.
func mentionsCurl(text string) bool {
	for line := range strings.Lines(text) {
		if strings.HasPrefix(line, "openapi:") || strings.HasPrefix(line, "swagger:") {
			return false
		}
		if curl.Detect(line) {
			return true
		}
	}
	return false
}

func classify(document *tree.Node) (Format, error) {
	what := "plain text or a list"
	switch keys := document.Keys(); {
	case postman.IsCollection(document):
		return PostmanCollection, nil
	case postman.IsEnvironment(document):
		return PostmanEnvironment, nil
	case openapi.Is(document):
		return OpenAPI, nil
	case document.Get("requests") != nil && document.Get("order") != nil, document.Get("collections") != nil:
		return "", errors.New("this is a Postman collection or data dump in format 1; export each collection as v2.1")
	case document.Get("log", "entries") != nil:
		what = "a HAR file with no request, over 500 requests, or over 16 MiB"
	case document.Get("__export_format") != nil:
		what = "an Insomnia export"
	case isBrunoDocument(document):
		what = "a Bruno collection, which Bruno can export for Postman"
	case document.Get("swaggerVersion") != nil:
		what = "Swagger 1"
	case document.Kind() == tree.Map:
		what = fmt.Sprintf("JSON or YAML with the keys [%.80s]", strings.Join(keys[:min(len(keys), 5)], ", "))
	}
	return "", fmt.Errorf("this is %s; %s", what, knownFormats)
}
