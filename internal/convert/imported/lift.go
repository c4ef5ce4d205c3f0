package imported

import (
	"encoding/base64"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/curl"
	"sigpost/internal/secret/detect"
	"sigpost/internal/text/weburl"
)

// MarkSecret declares a variable secret.
func (d *Draft) MarkSecret(name string) {
	if !slices.Contains(d.Secrets, name) {
		d.Secrets = append(d.Secrets, name)
	}
}

// Conceal records a credential that is not imported, such as one in a script,
// so that no copy of it is either.
func (d *Draft) Conceal(name, text string) {
	if value, ok := Literal(text); ok && detect.IsSecretSetting(name, value) {
		d.concealed = append(d.concealed, collections.Variable{Name: Spell(name), Value: value})
	}
}

// Lift returns text that stands for a credential: a literal becomes a secret
// named after hint, and a lone variable is declared secret. Of a mixture, the
// pieces that look like a key become secrets.
func (d *Draft) Lift(hint, text string) string {
	name, isRef := OnlyRef(text)
	if isLiteral(text) && text != "" {
		name = d.Hold(strings.Join(detect.Words(hint), "_"), text)
	} else if !isRef {
		return Rewrite(text, func(piece string) string {
			if isLiteral(piece) && detect.LooksRandom(piece) {
				return d.Lift(hint, piece)
			}
			return piece
		}, Ref)
	}
	d.MarkSecret(name)
	return Ref(name)
}

// LiftSecrets moves the credentials written in a file's auth, headers and URLs
// to secret variables, and with bodies those in the bodies too.
func (d *Draft) LiftSecrets(file *collections.Folder, bodies bool) {
	for level := range Levels(collections.Item{Folder: file}) {
		if r := level.Request; r != nil {
			d.liftURL(r)
			if bodies {
				d.liftBody(r)
			}
		}
		d.liftAuth(&level.Auth)
		for i, h := range level.Headers {
			level.Headers[i].Value = d.liftHeader(h)
		}
	}
}

func (d *Draft) liftAuth(auth *collections.Auth) {
	if auth.Type == collections.AuthBasic && auth.Password == "" { // the user name is an API key
		auth.Username = d.Lift("api_key", auth.Username)
	}
	auth.Password = d.Lift("password", auth.Password)
	auth.Token = d.Lift("token", auth.Token)
	auth.Value = d.Lift("api_key", auth.Value)
	auth.OAuth.ClientSecret = d.Lift("client_secret", auth.OAuth.ClientSecret)
	auth.OAuth.RefreshToken = d.Lift("refresh_token", auth.OAuth.RefreshToken)
}

func (d *Draft) liftHeader(h collections.Field) string {
	kind, credential, _ := strings.Cut(h.Value, " ")
	switch {
	case strings.EqualFold(kind, "Bearer"):
		return kind + " " + d.Lift("token", credential)
	case strings.EqualFold(kind, "Basic") && detect.IsSecretName(h.Name):
		if pair, err := base64.StdEncoding.DecodeString(credential); err == nil {
			_, password, _ := strings.Cut(string(pair), ":")
			d.Conceal("password", password)
		}
		return kind + " " + d.Lift("basic_credentials", credential)
	}
	return d.liftField(strings.TrimPrefix(strings.ToLower(h.Name), "x-"), h.Name, h.Value)
}

func (d *Draft) liftField(hint, name, value string) string {
	if detect.IsSecretSetting(name, value) {
		return d.Lift(hint, value)
	}
	return value
}

func (d *Draft) liftURL(r *collections.Request) {
	if bare, user := curl.CutUser(r.URL); user != "" {
		name, password, _ := strings.Cut(user, ":")
		if r.URL = bare; r.Auth.Type == collections.AuthInherit || r.Auth.Type == collections.AuthNone {
			r.Auth = collections.Auth{Type: collections.AuthBasic, Username: name, Password: password}
		}
	}
	r.URL = d.liftQuery(r.URL)
	for i, f := range r.Query {
		if decoded := weburl.Unescape(f.Value); detect.IsSecretSetting(f.Name, decoded) { // a variable here is encoded when sent
			r.Query[i].Value = EscapeURL(d.Lift(f.Name, decoded))
		}
	}
}

func (d *Draft) liftQuery(address string) string {
	return RewriteQuery(address, func(parameter string) string {
		if name, value, ok := strings.Cut(parameter, "="); ok {
			return name + "=" + d.liftField(name, name, value)
		}
		return parameter
	})
}

// liftFromVariables takes credentials out of the URLs and documents that
// variables hold, unless the whole value is a secret.
func (d *Draft) liftFromVariables() {
	lifted := map[collections.Variable]string{}
	values := d.Values()
	for _, name := range sortedKeys(values) {
		for _, value := range values[name] {
			if detect.IsSecretSetting(name, value) || slices.Contains(d.Secrets, name) {
				continue
			}
			if !strings.HasPrefix(value, "http") {
				lifted[collections.Variable{Name: name, Value: value}] = d.liftMembers(value)
				continue
			}
			clean := d.liftQuery(value)
			if bare, user := curl.CutUser(clean); user != "" {
				scheme, rest, _ := strings.Cut(bare, "://")
				written := strings.TrimSuffix(clean[len(scheme+"://"):], "@"+rest)
				clean = scheme + "://" + d.Lift(name+"_credentials", written) + "@" + rest
			}
			lifted[collections.Variable{Name: name, Value: value}] = clean
		}
	}
	for level := range d.everywhere {
		for i, v := range level.Variables {
			if clean, ok := lifted[v]; ok {
				level.Variables[i].Value = clean
			}
		}
	}
}

func (d *Draft) liftBody(r *collections.Request) {
	for i, f := range r.Body.Form {
		r.Body.Form[i].Value = d.liftMember(f.Name, f.Value)
	}
	for i, p := range r.Body.Multipart {
		r.Body.Multipart[i].Value = d.liftMember(p.Name, p.Value)
	}
	r.Body.Text = d.liftMembers(r.Body.Text)
}

func (d *Draft) liftMember(name, value string) string {
	if detect.IsSecretMember(name, value) {
		return d.Lift(name, value)
	}
	return value
}

// liftMembers takes credentials out of JSON, XML or a form.
func (d *Draft) liftMembers(text string) string {
	var b strings.Builder
	done := 0
	for pair := range detect.Pairs(text) {
		value := text[pair.Start:pair.End]
		isMember := pair.Syntax == detect.Delimited || pair.Syntax == detect.Assigned
		if isMember && pair.Start >= done && detect.IsSecretMember(pair.Name, value) {
			b.WriteString(text[done:pair.Start])
			b.WriteString(d.Lift(pair.Name, value))
			done = pair.End
		}
	}
	return b.String() + text[done:]
}
