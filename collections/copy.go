package collections

import "slices"

// Clone returns a copy that shares nothing with r.
func (r *Request) Clone() *Request {
	clone := *r
	clone.Query = slices.Clone(r.Query)
	clone.Defaults = r.clone()
	clone.Body.Form = slices.Clone(r.Body.Form)
	clone.Body.Multipart = slices.Clone(r.Body.Multipart)
	clone.Captures = slices.Clone(r.Captures)
	clone.Checks = slices.Clone(r.Checks)
	return &clone
}

// Clone returns a copy that shares nothing with m.
func (m Manifest) Clone() Manifest {
	m.Defaults = m.clone()
	m.Secrets = slices.Clone(m.Secrets)
	m.Environments = slices.Clone(m.Environments)
	for i, env := range m.Environments {
		m.Environments[i].Variables = slices.Clone(env.Variables)
	}
	return m
}

func (d Defaults) clone() Defaults {
	d.Variables = slices.Clone(d.Variables)
	d.Headers = slices.Clone(d.Headers)
	d.Signing.Options = slices.Clone(d.Signing.Options)
	d.Signing.With = slices.Clone(d.Signing.With)
	return d
}

// Equal reports whether two requests have the same path and content. It
// ignores what a save would drop: Revision, and the fields of body kinds and
// auth types that are not selected.
func (r *Request) Equal(other *Request) bool {
	if r == nil || other == nil {
		return r == other
	}
	return r.Path == other.Path && r.Name == other.Name && r.Description == other.Description &&
		r.Order == other.Order && r.Method == other.Method && r.URL == other.URL &&
		r.FollowRedirects == other.FollowRedirects && r.Delay == other.Delay && r.Skip == other.Skip &&
		r.HeldBack == other.HeldBack && r.OriginalScript == other.OriginalScript &&
		slices.Equal(r.Query, other.Query) && r.equal(other.Defaults) && r.Body.equal(other.Body) &&
		slices.Equal(r.Captures, other.Captures) && slices.Equal(r.Checks, other.Checks)
}

func (d Defaults) equal(other Defaults) bool {
	return slices.Equal(d.Variables, other.Variables) && slices.Equal(d.Headers, other.Headers) &&
		d.Auth.selected() == other.Auth.selected() && d.Signing.Scheme == other.Signing.Scheme &&
		slices.Equal(d.Signing.Options, other.Signing.Options) && slices.Equal(d.Signing.With, other.Signing.With)
}

func (b Body) equal(other Body) bool {
	if b.Kind != other.Kind {
		return false
	}
	switch b.Kind {
	case BodyForm:
		return slices.Equal(b.Form, other.Form)
	case BodyMultipart:
		return slices.Equal(b.Multipart, other.Multipart)
	case BodyFile:
		return b.File == other.File && b.StripLineBreaks == other.StripLineBreaks
	default:
		return b.Text == other.Text
	}
}
