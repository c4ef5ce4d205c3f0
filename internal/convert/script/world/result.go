package world

// Result is the record of one run.
type Result struct {
	// Request is the world's, as the scripts left it.
	Request Request
	// Operations are in the order that they were done.
	Operations []Operation
	// Draws are the UUIDs, numbers and random bytes that were handed out, in order.
	Draws []Draw
	// Read names the variables that were read before any script set them.
	Read []string
	// Set holds the last value that each variable was given.
	Set map[string]string
	// Headers names, in lower case, the headers that were asked for by name.
	Headers []string
	// Unknown lists the variables that [World.Names] lacks, and NeedsKey is set if
	// [World.PrivateKey] was lacking. Either makes the rest worthless.
	Unknown  []Key
	NeedsKey bool
	// Steered is set if a script chose which requests are sent.
	Steered bool
	// Stop is why the scripts did not finish, or nil.
	Stop *Stop
}

// Operation is one hash, HMAC, signature or encoding.
type Operation struct {
	// Function is its name in the scheme language, such as hmac_sha256.
	Function           string
	Key, Input, Output string
}

// IsEncoding reports whether the output only spells the input in another way.
func (o Operation) IsEncoding() bool {
	return o.Function == string(Base64) || o.Function == string(Hex)
}

// Draw is a random value.
type Draw struct {
	IsUUID bool
	Value  string
	// Most is set for a number, which was asked to be from Least to Most.
	Least, Most int64
}

// Stop is why scripts did not run to their end.
type Stop struct {
	Cause Cause
	// Detail may quote the script, and so may hold a secret.
	Detail string
}

// Cause is a kind of [Stop]. It completes a sentence that starts "the script".
type Cause string

// The causes.
const (
	Failed      Cause = "failed"
	Unsupported Cause = "uses something that sigpost does not have"
	Network     Cause = "reaches for the network"
	Files       Cause = "reaches for a file"
	System      Cause = "reaches for a program or the environment"
	TooSlow     Cause = "does not finish"
	TooLarge    Cause = "uses too much memory"
)

func (s *Stop) Error() string {
	if s.Detail == "" {
		return "the script " + string(s.Cause)
	}
	return "the script " + string(s.Cause) + " (" + s.Detail + ")"
}

// IsGuard reports whether a limit or a refusal stopped the script, and not a fault.
func (s *Stop) IsGuard() bool { return s.Cause != Failed && s.Cause != Unsupported }
