package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/text/placeholder"
)

const targetHelp = `TARGET is a request file, or a URL with curl's -X, -H and --data-binary.
Secrets come from SIGPOST_VAR_<NAME> or from the collection's store.`

// targetFlags describe a request as curl's flags do, or amend a saved one.
type targetFlags struct {
	method, collection   string
	headers, exact, data []string
}

// target is a request and the session that it is to go through.
type target struct {
	request *collections.Request
	// collection is nil for a bare URL.
	collection *collections.Collection
	service    *service.Service
}

func (f *targetFlags) addTo(cmd *cobra.Command) {
	cmd.Args = takes(1, 1, "one request file or URL")
	flags := cmd.Flags()
	flags.StringVarP(&f.method, "request", "X", "", "use this `METHOD` (default: GET, or POST with a body)")
	flags.VarP((*repeated)(&f.headers), "header", "H", "add the header `'Name: value'`")
	flags.Var((*repeated)(&f.exact), "data-binary", "send exactly `TEXT|@FILE` as the body; @- is stdin")
	flags.VarP((*repeated)(&f.data), "data", "d", "send `TEXT|@FILE` with its {{variables}} filled in")
	addCollectionFlag(cmd, &f.collection, "for a URL, use the variables, secrets and signing of the collection in `DIR`")
}

func addCollectionFlag(cmd *cobra.Command, dir *string, usage string) {
	cmd.Flags().StringVar(dir, "collection", "", usage)
	completeFlag(cmd, "collection", completeDirs)
}

func isURL(arg string) bool { return strings.Contains(arg, "://") || strings.HasPrefix(arg, "{{") }

func (a *app) openTarget(ctx context.Context, arg string, flags *targetFlags) (t target, err error) {
	if isURL(arg) {
		t.request = &collections.Request{Method: http.MethodGet, URL: arg}
		if len(flags.exact)+len(flags.data) > 0 {
			t.request.Method = http.MethodPost
		}
		t.collection, err = a.openLender(flags.collection)
	} else {
		t, err = openRequest(arg, flags.collection)
	}
	if err != nil {
		return t, err
	}
	t.request.Method = cmp.Or(flags.method, t.request.Method)
	if err := setHeaders(t.request, flags.headers); err != nil {
		return t, err
	}
	if err := a.setBody(ctx, t.request, flags); err != nil {
		return t, err
	}
	t.service, err = a.openPartial(t.collection)
	return t, err
}

// prepare resolves and signs the request.
func (t target) prepare(ctx context.Context) (*exchange.Signed, error) {
	return t.service.Session().Prepare(ctx, t.request, exchange.TimeAndSeed{})
}

func openRequest(name, lender string) (target, error) {
	if _, err := os.Lstat(name); errors.Is(err, fs.ErrNotExist) {
		return target{}, fmt.Errorf("there is no file %s; give a request file, or a URL that starts with https:// or http://", name)
	}
	c, path, err := service.ReadPath(name)
	if err != nil {
		return target{}, err
	}
	request := c.Request(path)
	if request == nil {
		return target{}, fmt.Errorf("%s is not a request; `sigpost list` shows its requests, and `sigpost run` sends them all", name)
	}
	if lender != "" {
		if dir, _, _ := collections.Locate(lender); dir != c.Dir {
			return target{}, fmt.Errorf("%s is not in the collection %s; leave out --collection, which is for a URL", name, lender)
		}
	}
	return target{request: request.Clone(), collection: c}, nil
}

// setHeaders reads -H as curl does: "Name:" leaves a header out, and "Name;"
// sends it empty. Each replaces the saved headers of its name.
func setHeaders(request *collections.Request, args []string) error {
	var given []collections.Field
	for i, arg := range args {
		name, value, found := strings.Cut(arg, ":")
		field := collections.Field{Name: name, Value: strings.Trim(value, " \t")}
		field.Disabled = found && field.Value == ""
		if !found {
			field.Name, found = strings.CutSuffix(arg, ";")
		}
		if !found || field.Name == "" {
			return fmt.Errorf("%s is not a header; write it like -H 'Name: value'", nth("-H", i, len(args)))
		}
		request.Headers = slices.DeleteFunc(request.Headers, func(saved collections.Field) bool {
			return strings.EqualFold(saved.Name, field.Name)
		})
		given = append(given, field)
	}
	request.Headers = append(request.Headers, given...)
	return nil
}

func (a *app) setBody(ctx context.Context, request *collections.Request, flags *targetFlags) error {
	switch {
	case len(flags.exact) > 0 && len(flags.data) > 0:
		return errors.New("--data-binary and --data were both given; use one of them")
	case len(flags.exact) > 0:
		text, err := a.joinData(ctx, flags.exact, strings.NewReplacer())
		for ref := range placeholder.All(text) {
			a.note("--data-binary sends {{" + ref.Name + "}} as it is; --data would fill it in")
			break
		}
		request.Body = collections.Body{Text: placeholder.Escape(text)}
		return err
	case len(flags.data) > 0:
		text, err := a.joinData(ctx, flags.data, strings.NewReplacer("\r", "", "\n", ""))
		request.Body = collections.Body{Text: text}
		typed := slices.ContainsFunc(request.Headers, func(h collections.Field) bool { return strings.EqualFold(h.Name, "Content-Type") })
		if name, _, isPair := strings.Cut(text, "="); isPair && !typed && !strings.ContainsAny(name, "{< \"") {
			request.Headers = append(request.Headers, collections.Field{Name: "Content-Type", Value: "application/x-www-form-urlencoded"})
		}
		return err
	}
	return nil
}

// joinData joins the values of a repeated flag as curl does. The content of each
// @FILE goes through clean.
func (a *app) joinData(ctx context.Context, args []string, clean *strings.Replacer) (string, error) {
	pieces := slices.Clone(args)
	for i, arg := range args {
		if name, isFile := strings.CutPrefix(arg, "@"); isFile {
			content, err := a.readInput(ctx, name)
			if err != nil {
				return "", err
			}
			pieces[i] = clean.Replace(string(content))
		}
	}
	return strings.Join(pieces, "&"), nil
}
