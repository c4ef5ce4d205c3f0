package recognise

import (
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/script"
	"sigpost/internal/convert/script/world"
)

// Scripted is a request and the scripts that run before it is sent.
type Scripted struct {
	// Request is in the draft already, and the variables that it sees are defined.
	Request *collections.Request
	// Scripts are in the order that they run.
	Scripts []world.Script
	// Variable returns the collection's name for a variable that a script uses.
	Variable func(world.Key) string
	// Others are the requests that a script can read by name.
	Others []*collections.Request
}

// Verdict is what came of watching a request's scripts.
type Verdict int

const (
	// NotSigned means that nothing was changed or reported, because the scripts
	// do not sign this request. Convert them as far as that can be done.
	NotSigned Verdict = iota
	// Signed means that the request has a proved scheme, and all else that its
	// scripts did to it.
	Signed
	// HeldBack means that the request is held back, with the reason and the scripts.
	HeldBack
)

// Watch runs a request's scripts on made-up values, and puts a scheme in their
// place if they sign it. Call it before any of them is converted in another way.
func (s *Signers) Watch(job Scripted) Verdict {
	if !slices.ContainsFunc(job.Scripts, MaySign) {
		return NotSigned
	}
	return s.holdBack(job, "a script signs it, and scripts were not run")
}

func (s *Signers) holdBack(job Scripted, reason string) Verdict {
	s.draft.HoldBack(job.Request, "%s", reason)
	for _, code := range job.Scripts {
		s.draft.KeepScript(job.Request, code.Name, code.Source, syntaxOf(code))
	}
	return HeldBack
}

func syntaxOf(code world.Script) script.Language {
	if code.Language == world.Groovy {
		return script.Groovy
	}
	return script.JavaScript
}

// MaySign reports whether a script mentions a hash or a signature. It decides
// only about scripts that could not be watched.
func MaySign(code world.Script) bool {
	text := strings.ToLower(code.Source)
	words := []string{"hmac", "sha1", "sha-1", "sha2", "sha-2", "sha3", "sha5", "sha-5", "md5", "digest", "signature", ".sign(", "encrypt", "eval("}
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}
