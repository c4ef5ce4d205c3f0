package collections

// Grant is how an OAuth 2 client earns its token.
type Grant string

// The grants, spelt as OAuth 2 spells them.
const (
	GrantClientCredentials Grant = "client_credentials"
	GrantPassword          Grant = "password"
	GrantRefreshToken      Grant = "refresh_token"
	GrantAuthorizationCode Grant = "authorization_code"
)

// OAuth says how to get an access token. Its texts may refer to variables. The
// password grant takes its user name and password from [Auth].
type OAuth struct {
	// Grant is empty for [GrantClientCredentials].
	Grant        Grant
	TokenURL     string
	ClientID     string
	ClientSecret string
	// ClientInBody sends the client's id and secret as form fields, and not as Basic auth.
	ClientInBody bool
	// Scope has its scopes with spaces between.
	Scope    string
	Audience string
	Resource string

	// RefreshToken is for [GrantRefreshToken].
	RefreshToken string
	// AuthURL and RedirectURL are for [GrantAuthorizationCode]. With no
	// RedirectURL, a free port on 127.0.0.1 is used.
	AuthURL     string
	RedirectURL string
}
