package service

import (
	"context"
	"errors"

	"sigpost/internal/exchange"
	"sigpost/keyring"
)

// The answers that any question may get in place of its own.
var (
	// ErrDeclined means that the user said no, or dismissed the question. A method
	// that returns it has done nothing, and there is no more to say.
	ErrDeclined = errors.New("declined")
	// ErrUnattended means that nobody is there to ask.
	ErrUnattended = errors.New("there is nobody to ask")
)

// Asker puts questions to the user. Its methods are called on the goroutine of
// the operation that needs the answer, and wait for it or for ctx to end.
type Asker interface {
	// ApproveSend returns nil if the request may go out.
	ApproveSend(ctx context.Context, question SendQuestion) error
	// ChooseStore asks where to keep a secret that the keyring cannot take. The
	// answer is [InFile] or [InMemory].
	ChooseStore(ctx context.Context, question StoreQuestion) (Place, error)
	// Passphrase asks for the passphrase of the encrypted file.
	Passphrase(ctx context.Context, question PassphraseQuestion) (keyring.Secret, error)
	// SignIn takes the user to a page to sign in at. ctx ends once they have.
	SignIn(ctx context.Context, question SignInQuestion) error
}

// SendQuestion says why a request needs the user's approval.
type SendQuestion struct {
	Request *exchange.Signed
	// Production is set if the request may change something in a live system.
	Production bool
	// WholeRun is set if agreeing to production holds for the rest of a run.
	WholeRun bool
	// NewUses are the stored secrets that would go where they have never been.
	NewUses []NewUse
}

// NewUse is a first use of stored secrets for a host.
type NewUse struct {
	Secrets []string
	// Hosts are the host, and then any proxy that the collection chose. They have
	// their secrets masked.
	Hosts []string
}

// StoreQuestion says why the keyring did not take a secret.
type StoreQuestion struct {
	Name  string
	Cause error
	// Locked is set if all that is missing is the encrypted file's passphrase.
	Locked bool
}

// PassphraseQuestion asks for the passphrase of the encrypted file.
type PassphraseQuestion struct {
	File string
	// New is set if the file has yet to be made, so the answer is typed twice.
	New bool
	// Wrong is set if the last answer did not open the file.
	Wrong bool
}

// SignInQuestion is the page at which the user allows an OAuth 2 client.
type SignInQuestion struct {
	URL string
	// OpenBrowser tries to show the page, and does not wait.
	OpenBrowser func() error
	// BrowserChosen is set if the user has named a browser, which may need nobody at the terminal.
	BrowserChosen bool
}

// Place is where a secret is kept.
type Place string

// The places, as a sentence names them.
const (
	InKeyring Place = "keyring"
	InFile    Place = "encrypted file"
	InMemory  Place = "memory"
)

// Unattended is the [Asker] of a script: it answers every question with [ErrUnattended].
type Unattended struct{}

// ApproveSend returns [ErrUnattended].
func (Unattended) ApproveSend(context.Context, SendQuestion) error { return ErrUnattended }

// ChooseStore returns [ErrUnattended].
func (Unattended) ChooseStore(context.Context, StoreQuestion) (Place, error) {
	return "", ErrUnattended
}

// Passphrase returns [ErrUnattended].
func (Unattended) Passphrase(context.Context, PassphraseQuestion) (keyring.Secret, error) {
	return keyring.Secret{}, ErrUnattended
}

// SignIn returns [ErrUnattended].
func (Unattended) SignIn(context.Context, SignInQuestion) error { return ErrUnattended }
