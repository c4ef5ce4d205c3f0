package recognise

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/script/derive"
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
	// Signed means that the request has all that its scripts did to it, with a
	// proved scheme for whatever they hashed.
	Signed
	// HeldBack means that the request is held back, with the reason and the scripts.
	HeldBack
)

// watched is a request whose scripts were run.
type watched struct {
	Scripted
	*derive.Finding
}

// Watch runs a request's scripts on made-up values, and puts a scheme in their
// place if they sign it. Call it before any of them is converted in another way.
func (s *Signers) Watch(job Scripted) Verdict {
	if !slices.ContainsFunc(job.Scripts, MaySign) {
		return NotSigned
	}
	if s.Run == nil {
		return s.holdBack(job, "its script may sign it, and no script was run")
	}
	return s.watch(job)
}

// Carry is for scripts that could not be converted by reading them. It runs them,
// and gives the request what they did to it, or else holds it back. The verdict is
// NotSigned if they do nothing to it.
func (s *Signers) Carry(job Scripted) Verdict {
	switch {
	case job.Request.HeldBack != "":
		return s.holdBack(job, "")
	case s.Run == nil:
		return s.holdBack(job, "part of its script was left out, and no script was run")
	}
	return s.watch(job)
}

func (s *Signers) watch(job Scripted) Verdict {
	if s.deriver == nil {
		s.deriver = derive.New(s.Run)
	}
	level := s.levelOf(job.Request)
	finding := s.deriver.Watch(derive.Job{
		Scripts:  job.Scripts,
		Request:  job.Request,
		Auth:     effectiveAuth(level),
		Others:   job.Others,
		Variable: job.Variable,
		Saved:    s.savedValues(level),
		Secrets:  s.draft.Secrets,
		Code:     s.Code,
	})
	for _, name := range finding.Secrets {
		if _, isLiteral := finding.Literals[name]; !isLiteral {
			s.draft.MarkSecret(name)
		}
	}
	s.watched = slices.DeleteFunc(s.watched, func(w watched) bool { return w.Request == job.Request })
	s.watched = append(s.watched, watched{job, finding})
	switch {
	case finding.Err != nil:
		for _, l := range finding.Literals {
			if l.IsSecret {
				s.draft.Conceal("secret", l.Value)
			}
		}
		return s.holdBack(job, reasonFor(finding.Err))
	case finding.Scheme == nil && finding.Edits.IsEmpty():
		return NotSigned
	}
	where := job.Scripts[len(job.Scripts)-1].Name
	for _, warning := range finding.Warnings {
		s.draft.Warn(where, "%s", warning)
	}
	if finding.Steered {
		s.draft.WarnOfFlow(where)
	}
	return Signed
}

func reasonFor(err error) string {
	if stop, isStop := errors.AsType[*world.Stop](err); isStop {
		return "its" + strings.TrimPrefix(stop.Error(), "the")
	}
	return err.Error()
}

func (s *Signers) holdBack(job Scripted, reason string) Verdict {
	s.draft.HoldBack(job.Request, "%s", reason)
	for _, code := range job.Scripts {
		s.draft.KeepScript(job.Request, code.Name, code.Source, derive.SyntaxOf(code.Language))
	}
	return HeldBack
}

func (s *Signers) levelOf(r *collections.Request) imported.Level {
	if _, known := s.levels[r]; !known {
		s.levels = map[*collections.Request]imported.Level{}
		for level := range s.draft.Levels() {
			s.levels[level.Request] = level
		}
	}
	return s.levels[r]
}

// savedValues returns each variable that a request sees, with its value in each
// environment. An environment overrides a file's variables, but not a folder's.
func (s *Signers) savedValues(level imported.Level) map[string][]string {
	const outerLevels = 2 // the draft's and the file's
	saved := map[string][]string{}
	define := func(variables []collections.Variable) {
		for _, v := range variables {
			saved[v.Name] = []string{v.Value}
		}
	}
	for _, folder := range level.Above[:outerLevels] {
		define(folder.Variables)
	}
	byEnvironment := map[string][]string{}
	for _, env := range s.draft.Environments {
		for _, v := range env.Variables {
			if v.Value != "" && !slices.Contains(byEnvironment[v.Name], v.Value) {
				byEnvironment[v.Name] = append(byEnvironment[v.Name], v.Value)
				saved[v.Name] = byEnvironment[v.Name]
			}
		}
	}
	for _, folder := range level.Above[outerLevels:] {
		define(folder.Variables)
	}
	define(level.Variables)
	return saved
}

// MaySign reports whether a script mentions a hash or a signature, or runs code
// from elsewhere. Any other is first converted by reading it.
func MaySign(code world.Script) bool {
	text := strings.ToLower(code.Source)
	words := []string{
		"hmac", "sha1", "sha-1", "sha2", "sha-2", "sha3", "sha5", "sha-5", "md5", "digest", "signature", ".sign(", "encrypt",
		"eval(", "evaluate(", "new function(",
	}
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(text, word) })
}

var hashCall = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?m)^[^/*\n]*\b(?:Hmac(?:SHA\d+|MD5)|createHmac|HMAC\.create|subtle\.sign|JWS\.sign|\.SHA\d+|\.MD5)\(`)
})

// HoldIfIdle holds back the requests of a script that is written to sign, and
// that hashed nothing for any of them. It may have caught an error, or waited for
// a setting. It reports whether it held them.
func (s *Signers) HoldIfIdle(source string, jobs []Scripted) bool {
	if !hashCall().MatchString(source) || slices.ContainsFunc(jobs, func(job Scripted) bool { return s.findingFor(job.Request).Hashed }) {
		return false
	}
	for _, job := range jobs {
		s.holdBack(job, "its script is written to sign, but hashed nothing when it was run on made-up values")
	}
	return true
}
