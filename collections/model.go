package collections

import "time"

// Collection is a directory of requests and the settings they share.
type Collection struct {
	// Dir is the absolute path of the directory that holds sigpost.yaml.
	Dir string
	Manifest
	// Root holds the requests and folders directly in Dir. Its Defaults are
	// empty: the collection's own are in the Manifest.
	Root *Folder
	// Problems lists the files that could not be read. The rest are in Root.
	Problems []*FileError
}

// Manifest is the content of sigpost.yaml.
type Manifest struct {
	// ID keys stored secrets and drafts, so that the directory can move.
	ID   string
	Name string
	Defaults
	// Secrets names the variables whose values are never written to a file.
	Secrets      []string
	Environments []Environment
	Revision     Revision
	// Cookies gives each environment a jar.
	Cookies bool
}

// Revision identifies a file's content when it was read. It is empty for
// something that has not been saved yet.
type Revision string

// Defaults are the settings that pass from a collection to its folders and on
// to their requests. A nearer level overrides a farther one.
type Defaults struct {
	Variables []Variable
	Headers   []Field
	Signing   Signing
	Auth      Auth
}

// Variable is a name that {{name}} stands for.
type Variable struct {
	Name, Value string
}

// Field is a header, a query parameter or a form field.
type Field struct {
	Name, Value string
	Disabled    bool
}

// Signing chooses a scheme and its inputs.
type Signing struct {
	// Scheme is a scheme's name, [NoScheme], or empty to inherit.
	Scheme  string
	Options []Variable
	// With maps a scheme's input (Name) to the variable that holds it (Value).
	With []Variable
}

// NoScheme turns off an inherited scheme.
const NoScheme = "none"

// AuthType is a way to authenticate that needs no signature.
type AuthType string

// The values of [Auth.Type].
const (
	AuthInherit AuthType = ""
	AuthNone    AuthType = "none"
	AuthBasic   AuthType = "basic"
	AuthBearer  AuthType = "bearer"
	AuthAPIKey  AuthType = "api-key"
	AuthOAuth2  AuthType = "oauth2"
)

// Auth holds credentials as text that may refer to variables.
type Auth struct {
	Type               AuthType
	Username, Password string // basic, and OAuth 2's password grant
	Token              string // bearer
	Name, Value        string // api-key
	InQuery            bool   // api-key: a query parameter instead of a header
	OAuth              OAuth  // oauth2
}

// Environment is one deployment of an API, such as test or live.
type Environment struct {
	Name       string
	Production bool
	Variables  []Variable
	Proxy      string
	TLS        TLS
}

// TLS configures connections. File names are relative to the collection.
type TLS struct {
	CA        string // roots, trusted beside the system's
	Cert, Key string // a client certificate and its key
	PKCS12    string // a client certificate in a PKCS#12 or JKS keystore
	Password  string // of a protected file; usually a reference to a secret
	Insecure  bool   // do not verify the server's certificate
	// Legacy allows RSA key exchange, CBC with SHA-256 and a negative serial number.
	Legacy bool
	// MaxVersion is "1.2" or "1.3". Empty is the latest.
	MaxVersion string
}

// Folder is a sub-directory of a collection.
type Folder struct {
	// Path is relative to the collection, with forward slashes; "" for the root.
	Path  string
	Name  string
	Order int
	Defaults
	// Items are in run order.
	Items    []Item
	Revision Revision
}

// Item is a folder's child: exactly one field is set.
type Item struct {
	Folder  *Folder
	Request *Request
}

// Request is a request as saved, with its variables not yet resolved.
type Request struct {
	// Path is the file's, relative to the collection, with forward slashes.
	Path        string
	Name        string
	Description string
	Order       int
	Method      string
	URL         string
	// Query holds parameters beyond those in URL. Enabled ones are appended.
	Query []Field
	Defaults
	Body            Body
	Captures        []Capture
	Checks          []Check
	FollowRedirects bool
	// Delay is how long a run waits before it signs and sends this request.
	Delay time.Duration
	// Skip leaves this request out of a run of several.
	Skip bool
	// HeldBack says why the request must not be sent, or is empty. An import sets
	// it where the request depends on something that was left out.
	HeldBack string
	// OriginalScript is the text of a script that an import left out. It never runs.
	OriginalScript string
	Revision       Revision
}

// BodyKind says which field of a [Body] is sent.
type BodyKind int

// The values of [Body.Kind]. An empty text body is no body.
const (
	BodyText BodyKind = iota
	BodyForm
	BodyMultipart
	BodyFile
)

// Body is a request's content.
type Body struct {
	Kind BodyKind
	// Text may hold any bytes.
	Text      string
	Form      []Field
	Multipart []Part
	// File is relative to the collection. Its bytes are sent unexpanded.
	File string
	// StripLineBreaks leaves out the file's CRs and LFs, as curl's -d does.
	StripLineBreaks bool
}

// Part is one part of a multipart body: the text Value, or the content of File.
type Part struct {
	Name, Value string
	File        string
	ContentType string
	Disabled    bool
	// FileName is sent in place of the file's own name.
	FileName string
	// AsText sends the file's content as a plain field, with no file name.
	AsText bool
}

// Source is the part of a response that a capture or a check reads.
type Source string

// The sources, spelt as their keys are in a request file.
const (
	FromStatus Source = "status" // checks only
	FromHeader Source = "header"
	FromJSON   Source = "json"
	FromXPath  Source = "xpath"
	FromRegex  Source = "regex" // the first group, or else the whole match
	FromBody   Source = "body"
	FromTime   Source = "time" // checks only
	// FromSent captures the value that the variable of that name had in the request.
	FromSent Source = "sent"
)

// Capture stores a piece of a response as a variable for later requests.
type Capture struct {
	Name   string
	Source Source
	// Path is the header name, JSONPath, XPath or regular expression.
	Path   string
	Secret bool
}

// Comparison is how a [Check] tests what it read.
type Comparison string

// The comparisons, spelt as their keys are in a request file.
const (
	Equals   Comparison = "equals"
	Contains Comparison = "contains"
	Matches  Comparison = "matches"
	Exists   Comparison = "exists"
	Count    Comparison = "count"
	Under    Comparison = "under"  // response time only
	Type     Comparison = "type"   // JSON only: string, number, boolean, array, object or null
	Length   Comparison = "length" // of a text in characters, or of a JSON array or object
)

// Check is an expectation of a response.
type Check struct {
	Source Source
	// Path is the header name, JSONPath, XPath or regular expression.
	Path       string
	Comparison Comparison
	// Want may refer to variables. For a status it is a comma-separated list of
	// codes or classes ("200, 3xx"); for a time, a duration ("500ms"); for
	// Exists it is empty.
	Want string
	// Not inverts the result.
	Not bool
}
