package codegen

import (
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"sigpost/internal/scheme/funcs"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/text/weburl"
)

// Flags choose among the lines of a language's file.
const (
	flagSigned = "signed"
	// flagBinary makes every string hold one byte a character. It is for values
	// that are not UTF-8; otherwise strings are ordinary text.
	flagBinary = "binary"
	// flagManaged is set if a header is one that clients set for themselves.
	flagManaged = "managed"
	// flagExact is set if the language's usual client would refuse or change the request.
	flagExact = "exact"
)

func flagsFor(language string, p Program) map[string]bool {
	target, body := sample(p.URL), sample(p.Body)
	var fields string
	var names []string
	for _, h := range p.Headers {
		fields, names = fields+sample(h.Value)+"\n", append(names, strings.ToLower(h.Name))
	}
	decodes := false
	if p.Scheme != nil {
		for _, value := range p.Inputs {
			fields += sample(value) + "\n"
		}
		for _, output := range p.Scheme.Outputs {
			if !output.InQuery {
				fields, names = fields+sample(output.Value)+"\n", append(names, strings.ToLower(output.Name))
			}
		}
		decodes = uses(p.Scheme, func(e syntax.Expr) bool {
			return hasTrait(e, funcs.DecodesURL)
		})
	}
	flags := map[string]bool{
		flagSigned: p.Scheme != nil,
		flagBinary: decodes && !utf8.ValidString(weburl.Unescape(target+"\n"+body+"\n"+fields)),
		flagManaged: slices.ContainsFunc(names, func(name string) bool {
			return slices.Contains([]string{"host", "user-agent", "content-length", "connection", "expect", "upgrade"}, name)
		}),
	}
	parsed, err := url.Parse(target)
	switch language {
	case "go":
		unknown := slices.ContainsFunc(Pieces(p.URL), func(e syntax.Expr) bool {
			_, isEnv := EnvName(e)
			return isEnv
		})
		flags[flagExact] = unknown || err != nil || !strings.HasSuffix(target, parsed.Host+parsed.RequestURI())
	case "java":
		flags[flagExact] = err != nil || !isASCII(fields) || !suitsJavaURI(target, parsed) || slices.Contains(names, "content-length")
	}
	return flags
}

// sample is the fixed text of e, with a letter for each value that is not known yet.
func sample(e syntax.Expr) string {
	var b strings.Builder
	switch e := e.(type) {
	case syntax.Literal:
		return string(e)
	case *syntax.Template, *syntax.Join:
		for _, child := range Children(e) {
			b.WriteString(sample(child))
		}
		return b.String()
	}
	return "x"
}

func suitsJavaURI(text string, parsed *url.URL) bool {
	_, err := url.PathUnescape(parsed.RawQuery)
	return err == nil && !parsed.ForceQuery && !strings.ContainsAny(text, "\"<>[\\]^`{|}") && !strings.ContainsAny(parsed.Host, "_~")
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}
