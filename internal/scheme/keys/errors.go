package keys

import "fmt"

// Kind is the cause of an [Error].
type Kind int

// The kinds of error.
const (
	Unreadable Kind = iota
	Unsupported
	NeedsPassword
	WrongPassword
	NotPrivate
	NoCertificate
	Ambiguous
	Mismatch
	Expired
)

// Error says what is wrong with a key. Its message is a clause about "it", so
// that a caller can put the variable's or the file's name in front.
type Error struct {
	Kind    Kind
	message string
}

func (e *Error) Error() string { return e.message }

func failf(kind Kind, format string, args ...any) error {
	return &Error{kind, fmt.Sprintf(format, args...)}
}

func notAKey() error {
	return failf(Unreadable, "it is not a key or a certificate; give PEM, JWK, DER, PKCS#12 or JKS, as it is or in Base64")
}

func damaged(what string) error {
	return failf(Unreadable, "it is %s that is damaged or cut short; copy or export it again", what)
}

func sshKey() error {
	return failf(Unsupported, "it is an SSH key; convert it with `ssh-keygen -p -m PKCS8`, or `-e -m PKCS8` for a public one")
}

func unknownAlgorithm(oid string) error {
	return failf(Unsupported, "it is protected by an algorithm that sigpost does not know (%.64s); export it again with AES", oid)
}

func (l *loader) wrongPassword() error {
	if l.password == "" {
		return failf(NeedsPassword, "it is protected by a password, and none was given")
	}
	return failf(WrongPassword, "the password does not open it")
}
