package receiver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"

	"sigpost/internal/scheme/eval"
	"sigpost/internal/scheme/syntax"
	"sigpost/internal/secret/taint"
)

// MaxBody is the size of the largest body that is read.
const MaxBody = 16 << 20

// Unread says why a request's body could not be read.
type Unread struct {
	Status int
	Reason string
}

// Read returns a request with its target and body as they arrived. If the body
// cannot be read, it is left out.
func Read(w http.ResponseWriter, r *http.Request) (eval.Request, *Unread) {
	request := eval.Request{
		Method: r.Method,
		URL:    eval.Plain("http://" + cmp.Or(r.Host, loopback) + target(r)),
	}
	for _, name := range slices.Sorted(maps.Keys(r.Header)) {
		for _, value := range r.Header[name] {
			request.Headers = append(request.Headers, eval.Header{Name: name, Value: eval.Plain(value)})
		}
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, MaxBody))
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); tooLarge {
		return request, &Unread{http.StatusRequestEntityTooLarge, fmt.Sprintf("The body is over the limit of %d MiB.", MaxBody>>20)}
	} else if err != nil {
		return request, &Unread{http.StatusBadRequest, "The body stopped short. Check Content-Length, which counts bytes and not characters."}
	}
	request.Body = eval.Plain(string(body))
	return request, nil
}

// Conceal marks as secret the headers that hold credentials. The scheme may be nil.
func Conceal(scheme *eval.Scheme, request eval.Request) eval.Request {
	request.Headers = slices.Clone(request.Headers)
	for i, h := range request.Headers {
		if holdsCredential(scheme, h.Name) {
			request.Headers[i].Value = taint.Conceal(h.Value)
		}
	}
	return request
}

func holdsCredential(scheme *eval.Scheme, header string) bool {
	if scheme != nil {
		def := scheme.Definition()
		isSecret := func(e syntax.Expr) bool {
			name, _ := e.(syntax.VariableRef)
			variable, _ := def.Variable(string(name))
			return variable.Secret
		}
		for _, output := range def.Outputs {
			if strings.EqualFold(output.Name, header) {
				return !def.CarriesSignature(output.Value) && def.Reaches(output.Value, isSecret)
			}
		}
	}
	return header == "Authorization"
}

// target returns the path and query as the request line had them.
func target(r *http.Request) string {
	if strings.HasPrefix(r.RequestURI, "/") {
		return r.RequestURI
	}
	// A client that takes the server for a proxy sends the whole URL.
	_, rest, _ := strings.Cut(r.RequestURI, "://")
	if i := strings.IndexAny(rest, "/?"); i >= 0 {
		return "/" + strings.TrimPrefix(rest[i:], "/")
	}
	return "/"
}
