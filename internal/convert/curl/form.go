package curl

import (
	"cmp"
	"path"
	"strings"
)

// addPart reads -F name=value, name=@file or name=<file. Each may be quoted, and
// followed by ;type= and ;filename=.
func (in *interpreter) addPart(field string) {
	name, content, _ := strings.Cut(field, "=")
	part := Part{Name: name, AsText: strings.HasPrefix(content, "<")}
	isFile := part.AsText || strings.HasPrefix(content, "@")
	if isFile {
		content = content[1:]
	}
	value, attributes := cutPartValue(content)
	if isFile {
		part.File = value
	} else {
		part.Value = value
	}
	in.readAttributes(&part, attributes)
	if part.AsText {
		part.FileName = "" // curl refuses it with a warning
	}
	part.ContentType = cmp.Or(part.ContentType, guessType(part))
	in.Parts = append(in.Parts, part)
}

func (in *interpreter) readAttributes(part *Part, attributes string) {
	inType := false
	for attributes != "" {
		key, rest, _ := strings.Cut(strings.TrimPrefix(attributes, ";"), "=")
		var value string
		value, attributes = cutPartValue(rest)
		switch name := strings.ToLower(strings.TrimSpace(key)); {
		case name == "type":
			part.ContentType = value
			inType = true
		case name == "filename":
			part.FileName = value
			inType = false
		case name == "headers" || name == "encoder" || !inType:
			in.note("an attribute of a -F field other than type and filename was ignored")
			inType = false
		default:
			part.ContentType += ";" + key + "=" + value
		}
	}
}

func cutPartValue(content string) (value, attributes string) {
	if strings.HasPrefix(content, `"`) {
		for i := 1; i < len(content); i++ {
			switch content[i] {
			case '\\':
				i++
			case '"':
				return unescape(content[1:i], `\"`), content[i+1:]
			}
		}
	}
	value, attributes, _ = strings.Cut(content, ";")
	return strings.TrimSpace(value), attributes
}

// guessType knows the extensions that curl does. Text that is sent as a field has no type.
func guessType(part Part) string {
	for _, name := range []string{part.FileName, part.File} {
		switch extension := strings.ToLower(path.Ext(name)); extension {
		case ".gif", ".jpeg", ".png":
			return "image/" + extension[1:]
		case ".jpg":
			return "image/jpeg"
		case ".svg":
			return "image/svg+xml"
		case ".htm", ".html":
			return "text/html"
		case ".pdf", ".xml":
			return "application/" + extension[1:]
		case ".txt":
			if !part.AsText {
				return "text/plain"
			}
		}
	}
	return ""
}
