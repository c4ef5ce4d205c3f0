package curl

import (
	"net/url"
	"strings"
)

// applyBody handles an option that carries data, and reports whether o is one.
func (in *interpreter) applyBody(o option) bool {
	switch o.name {
	case "data", "data-ascii":
		in.addData(in.dataOrFile(o.value, true), "&")
	case "data-binary":
		in.addData(in.dataOrFile(o.value, false), "&")
	case "data-raw":
		in.addData(o.value, "&")
	case "data-urlencode":
		in.addData(in.encodeField(o.value), "&")
	case "json":
		in.isJSON = true
		in.addData(in.dataOrFile(o.value, false), "")
	case "url-query":
		field, raw := strings.CutPrefix(o.value, "+")
		if !raw {
			field = in.encodeField(field)
		}
		in.query = append(in.query, field)
	case "upload-file":
		in.upload = true
		in.data = []byte(in.dataOrFile("@"+o.value, false))
	case "form":
		in.addPart(o.value)
	case "form-string":
		name, value, _ := strings.Cut(o.value, "=")
		in.Parts = append(in.Parts, Part{Name: name, Value: value})
	default:
		return false
	}
	return true
}

func (in *interpreter) addData(text, separator string) {
	if len(in.data) > 0 {
		in.data = append(in.data, separator...)
	}
	in.data, in.hasData = append(in.data, text...), true
}

func (in *interpreter) dataOrFile(value string, strip bool) string {
	file, isFile := strings.CutPrefix(value, "@")
	switch {
	case !isFile:
		return value
	case file == "-" && in.stdin != nil:
		text := *in.stdin
		in.stdin = new("")
		if strip {
			return stripLineBreaks(text)
		}
		return text
	case in.BodyFile != "":
		in.note("only the last file of the body is used")
	}
	in.BodyFile, in.stripsFile = file, strip
	return ""
}

// encodeField reads the forms of --data-urlencode: content, =content and name=content.
func (in *interpreter) encodeField(field string) string {
	name, content, named := strings.Cut(field, "=")
	if !named {
		if strings.Contains(field, "@") {
			in.note("a field to be URL-encoded from a file was left out")
			return ""
		}
		name, content = "", field
	}
	encoded := url.QueryEscape(content)
	for _, variable := range in.Variables {
		reference := "${" + variable + "}"
		encoded = strings.ReplaceAll(encoded, url.QueryEscape(reference), reference)
	}
	if name == "" {
		return encoded
	}
	return name + "=" + encoded
}
