package paste

import (
	"regexp"
	"strings"
	"sync"

	"sigpost/internal/scheme/eval"
)

type maskPatterns struct{ anywhere, ellipsis, inHead *regexp.Regexp }

var masks = sync.OnceValue(func() maskPatterns {
	const words = `redacted|filtered|hidden|masked|removed|omitted|scrubbed|censored|snip|truncated|sanitized|obfuscated`
	return maskPatterns{
		anywhere: regexp.MustCompile(`\*{3}|xxxx|XXXX|####|••|██|(?i:%2a%2a%2a)|\$\{SIGPOST_VAR_|REDACTED|"(?i:xxx|redacted|masked|hidden)"` +
			`|(?i:(?:[\[<({_]|%5b|%3c)[\w .-]{0,24}?(?:` + words + `))`),
		ellipsis: regexp.MustCompile(`\.\.\.|…`),
		// No client sends these, so someone has typed over the value.
		inHead: regexp.MustCompile(`<[\w .-]+>|\$\{\w+\}|(?i:(?:^|[ =:"])(?:x{3}|\*\*|` + words + `)(?:$|[ ,&"]))`),
	}
})

func hasMask(text string) bool { return masks().anywhere.MatchString(text) }

func hasEllipsis(text string) bool { return masks().ellipsis.MatchString(text) }

// LooksRedacted reports whether someone seems to have typed over a value, or cut it short.
func LooksRedacted(text string) bool {
	return hasMask(text) || hasEllipsis(text) || masks().inHead.MatchString(text)
}

// findMasks doubts each part that looks redacted or shortened.
func (d *draft) findMasks(request eval.Request) {
	if LooksRedacted(request.URL.Reveal()) {
		d.doubt(URL, Masked, "part of the URL is redacted or cut")
	}
	for _, h := range request.Headers {
		if LooksRedacted(h.Value.Reveal()) {
			d.doubtHeader(h.Name, Masked, "is redacted or cut")
		}
		if strings.Contains(h.Value.Reveal(), "${SIGPOST_VAR_") {
			d.note("A header refers to a SIGPOST_VAR_ variable. If sigpost exported this request, export it with --reveal.")
		}
	}
	// The pattern is slow, and whoever masks a large body masks its start too.
	const searched = 256 << 10
	body := request.Body.Reveal()
	if hasMask(body[:min(len(body), searched)]) {
		d.doubt(Body, Masked, "part of the body looks masked")
	}
}
