// Package history keeps a request's past exchanges, without secrets, credentials
// or card data, and compares two of them.
package history

import "time"

// Entry is one exchange. Its JSON form is version 1 of the file format. Its texts
// are valid UTF-8 but may hold control characters.
type Entry struct {
	Time        time.Time     `json:"time"`
	Environment string        `json:"environment"`
	Production  bool          `json:"production,omitempty"`
	Duration    time.Duration `json:"duration_ns"`
	// Error says why there was no whole response.
	Error string `json:"error,omitempty"`

	Method    string  `json:"method"`
	URL       string  `json:"url"`
	Request   Message `json:"request"`
	Canonical string  `json:"canonical,omitempty"`

	// Status is 0 if no response began.
	Status   int     `json:"status,omitempty"`
	Response Message `json:"response,omitzero"`
	Checks   []Check `json:"checks,omitempty"`

	// key made the fingerprints in the entry.
	key key
}

// Message is the headers and body of a request or a response.
type Message struct {
	Headers []Header `json:"headers,omitempty"`
	// Body is decompressed, for a response. It is empty if it was Binary.
	Body string `json:"body,omitempty"`
	// Size counts the bytes of the whole body.
	Size int `json:"size,omitempty"`
	// Cut is set if Body is only the start.
	Cut bool `json:"cut,omitempty"`
	// Binary bodies are not kept, since what they hide cannot be masked.
	Binary bool `json:"binary,omitempty"`
}

// Header is one header line.
type Header struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Check is the result of one check.
type Check struct {
	Description string `json:"description"`
	Passed      bool   `json:"passed"`
	Wanted      string `json:"wanted"`
	Got         string `json:"got"`
}
