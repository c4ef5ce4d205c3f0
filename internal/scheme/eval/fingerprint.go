package eval

import (
	"crypto/sha256"
	"encoding/hex"

	"sigpost/internal/scheme/syntax"
)

// Fingerprints identify what was signed: one for a message, or one for each item of a batch.
func (v *Verified) Fingerprints() []string {
	if len(v.Items) == 0 {
		return []string{v.Trace.fingerprint()}
	}
	fingerprints := make([]string, len(v.Items))
	for i, item := range v.Items {
		fingerprints[i] = item.trace.fingerprint()
	}
	return fingerprints
}

// fingerprint hashes what the verifier worked out, and not the signature as it was
// sent, which a replay can spell in another way.
func (t Trace) fingerprint() string {
	h := sha256.New()
	for _, step := range t {
		if step.Name == syntax.CanonicalStep || step.Name == syntax.SignatureStep {
			h.Write([]byte(step.Value.Reveal()))
		}
	}
	return hex.EncodeToString(h.Sum(nil))
}
