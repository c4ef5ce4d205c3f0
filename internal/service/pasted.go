package service

import (
	"errors"
	"fmt"

	"sigpost/collections"
	"sigpost/internal/convert/curl"
	"sigpost/internal/convert/paste"
)

// ErrNotARequest means that a text does not show a request and where it goes.
var ErrNotARequest = errors.New("that is no request")

// PastedRequest is a request to edit and send, made from text that someone held.
type PastedRequest struct {
	Request *collections.Request
	// Form says what the text was, such as "a curl command".
	Form string
	// Notes say what was left out or is missing.
	Notes []string
}

// ReadPastedRequest reads the first request of a command, a log or any other
// paste that [Service.Verify] takes. A URL alone is [ErrNotARequest].
func ReadPastedRequest(text string) (*PastedRequest, error) {
	// A command says more than what was sent, such as its variables and files.
	if curl.Detect(text) {
		command, err := curl.Parse(text)
		if err == nil {
			return &PastedRequest{Request: command.Request(), Form: "the curl command", Notes: command.Notes}, nil
		}
		if pasted, other := readRecorded(text); other == nil && len(pasted.Notes) == 0 {
			return pasted, nil
		}
		return nil, err
	}
	return readRecorded(text)
}

func readRecorded(text string) (*PastedRequest, error) {
	pastes, err := paste.ParseAll([]byte(text), nil)
	if err != nil || !pastes[0].Sendable() {
		return nil, ErrNotARequest
	}
	first := pastes[0]
	pasted := &PastedRequest{Request: first.Saved(), Form: first.Form, Notes: first.Cautions()}
	if len(pastes) > 1 {
		pasted.Notes = append(pasted.Notes, fmt.Sprintf("only the first of %d requests was read", len(pastes)))
	}
	return pasted, nil
}
