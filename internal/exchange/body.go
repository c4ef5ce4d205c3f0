package exchange

import (
	"cmp"
	"encoding/hex"
	"mime"
	"net/url"
	"path"
	"strings"

	"sigpost/collections"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/weburl"
)

const formType = "application/x-www-form-urlencoded"

// body builds the request's body. A form's Content-Type is part of its encoding
// and is set here; for the other kinds it returns one to fall back on.
func (x *expander) body(request *eval.Request, body collections.Body) (fallbackType string) {
	switch body.Kind {
	case collections.BodyForm:
		request.Body = x.form(body.Form)
		if i := indexOf(request.Headers, "Content-Type"); i < 0 {
			request.Headers = append(request.Headers, plainHeader("Content-Type", formType))
		} else if typed := request.Headers[i].Value; !strings.Contains(strings.ToLower(typed.Reveal()), formType) {
			x.warn("the body is a form, but Content-Type is %s", typed)
		}
		return ""
	case collections.BodyMultipart:
		request.Body = x.multipart(body.Multipart, x.boundary(request))
		return ""
	case collections.BodyFile:
		request.Body = x.file(x.expand("file", body.File))
		if body.StripLineBreaks {
			request.Body = taint.Map(request.Body, strings.NewReplacer("\r", "", "\n", "").Replace)
		}
		return cmp.Or(sniff(request.Body), "application/octet-stream")
	}
	if request.Body = x.expand("body", body.Text); taint.Len(request.Body) == 0 {
		return ""
	}
	return cmp.Or(sniff(request.Body), "text/plain")
}

func sniff(body taint.Text) string {
	start := strings.TrimLeft(taint.Slice(body, 0, 512).Reveal(), "\ufeff \t\r\n")
	switch {
	case strings.HasPrefix(start, "{"), strings.HasPrefix(start, "["):
		return "application/json"
	case strings.HasPrefix(start, "<"):
		return "text/xml"
	}
	return ""
}

func (x *expander) form(fields []collections.Field) taint.Text {
	var pairs []taint.Text
	for _, field := range fields {
		if inUse(field) {
			name := taint.Map(x.expand("form name", field.Name), url.QueryEscape)
			value := taint.Map(x.expand("form "+field.Name, field.Value), url.QueryEscape)
			pairs = append(pairs, taint.Concat(name, taint.Plain("="), value))
		}
	}
	return taint.Join(pairs, "&")
}

// inUse leaves out disabled rows, and blank ones that are still being typed.
func inUse(field collections.Field) bool { return !field.Disabled && field.Name+field.Value != "" }

// boundary returns the multipart boundary, and sees that Content-Type names it.
func (x *expander) boundary(request *eval.Request) string {
	random := x.seed.random(spot{site: "boundary"}, 0)
	boundary := "sigpost-" + hex.EncodeToString(random[:16])
	i := indexOf(request.Headers, "Content-Type")
	if i < 0 {
		request.Headers = append(request.Headers, plainHeader("Content-Type", "multipart/form-data; boundary="+boundary))
		return boundary
	}
	typed := &request.Headers[i].Value
	switch mediaType, parameters, _ := mime.ParseMediaType(typed.Reveal()); {
	case !strings.HasPrefix(mediaType, "multipart/") || taint.HasSecret(*typed):
		x.warn("the body is multipart, but Content-Type is %s; disable that header", *typed)
	case parameters["boundary"] != "":
		return parameters["boundary"]
	default:
		*typed = taint.Concat(taint.Trim(*typed, "; "), taint.Plain("; boundary="+boundary))
	}
	return boundary
}

func (x *expander) multipart(parts []collections.Part, boundary string) taint.Text {
	var b builder
	for _, part := range parts {
		if part.Disabled || part.Name+part.Value+part.File == "" {
			continue
		}
		b.write("--" + boundary + "\r\nContent-Disposition: form-data; name=\"")
		b.add(taint.Map(x.expand("part name", part.Name), escapeQuoted))
		b.write(`"`)
		contentType := x.expand("part type", part.ContentType)
		content, fileName := x.partContent(part)
		if taint.Len(fileName) > 0 {
			b.write(`; filename="`)
			b.add(taint.Map(fileName, escapeQuoted))
			b.write(`"`)
			if taint.Len(contentType) == 0 && part.File != "" {
				contentType = taint.Plain("application/octet-stream")
			}
		}
		if taint.Len(contentType) > 0 {
			if problem := checkHeader(eval.Header{Name: "Content-Type", Value: contentType}); problem != nil {
				x.fail(BadHeader, "Content-Type", "in the part %q, %v", part.Name, problem)
			}
			b.write("\r\nContent-Type: ")
			b.add(contentType)
		}
		b.write("\r\n\r\n")
		b.add(content)
		b.write("\r\n")
	}
	b.write("--" + boundary + "--\r\n")
	return b.text()
}

func (x *expander) partContent(part collections.Part) (content, fileName taint.Text) {
	fileName = x.expand("part file name", part.FileName)
	if part.File == "" {
		return x.expand("part "+part.Name, part.Value), fileName
	}
	file := x.expand("file", part.File)
	if part.AsText {
		return x.file(file), taint.Text{}
	}
	if part.FileName == "" {
		fileName = taint.Plain(path.Base(file.String()))
	}
	return x.file(file), fileName
}

// escapeQuoted escapes a field or file name as browsers do.
func escapeQuoted(name string) string {
	return weburl.Escape(name, func(c byte) bool { return c != '"' && c != '\r' && c != '\n' })
}
