package cli

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange"
	"sigpost/internal/secret/redact"
	"sigpost/internal/secret/taint"
	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
)

// loginAction is a sub-command of cookies or tokens.
type loginAction func(ctx context.Context, svc *service.Service, args []string) error

func (a *app) addLoginCommand(parent, sub *cobra.Command, action loginAction, used ...string) {
	var dir string
	sub.ValidArgsFunction = cobra.NoFileCompletions
	sub.RunE = func(cmd *cobra.Command, args []string) error {
		c, err := openCollection(dir)
		if err != nil {
			return err
		}
		svc, err := a.open(c)
		if err != nil {
			return err
		}
		defer svc.Close()
		return action(cmd.Context(), svc, args)
	}
	addCollectionFlag(sub, &dir, "use the collection in `DIR` (default: the working directory's)")
	a.addCommonFlags(sub, append(used, "env")...)
	parent.AddCommand(sub)
}

func (a *app) cookiesCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "cookies",
		Short: "List or clear an environment's cookie jar",
		Long: `With cookies: true in sigpost.yaml, each environment keeps the cookies that servers
set, and sends them back.`,
		Example: "  sigpost cookies list --collection shop --env test\n  sigpost cookies clear --collection shop",
		RunE:    needsSubcommand("list or clear"),
	}
	a.addLoginCommand(cmd, &cobra.Command{
		Use:     "list",
		Short:   "List the cookies, with their values masked",
		Example: "  sigpost cookies list --env test --json",
		Args:    takes(0, 0, "only flags"),
	}, a.listCookies, "json", "reveal")
	a.addLoginCommand(cmd, &cobra.Command{
		Use:     "clear [NAME...]",
		Short:   "Remove the cookies of these names, or all of them",
		Example: "  sigpost cookies clear --env test\n  sigpost cookies clear JSESSIONID",
		Args:    cobra.ArbitraryArgs,
	}, a.clearCookies)
	return cmd
}

func (a *app) tokensCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tokens",
		Short: "List or clear an environment's OAuth 2 tokens",
		Long: `A request with OAuth 2 auth fetches a token when it is sent, and the token is kept
until it expires. Clear it to sign in as someone else.`,
		Example: "  sigpost tokens list --collection shop --env test\n  sigpost tokens clear --collection shop",
		RunE:    needsSubcommand("list or clear"),
	}
	a.addLoginCommand(cmd, &cobra.Command{
		Use:     "list",
		Short:   "Say where each token is from, and when it expires",
		Example: "  sigpost tokens list --env test --json",
		Args:    takes(0, 0, "only flags"),
	}, a.listTokens, "json", "reveal")
	a.addLoginCommand(cmd, &cobra.Command{
		Use:     "clear",
		Short:   "Forget the tokens, so that the next send gets new ones",
		Example: "  sigpost tokens clear --env test",
		Args:    takes(0, 0, "only flags"),
	}, a.clearTokens)
	return cmd
}

type cookieJSON struct {
	namedJSON
	Domain     string    `json:"domain"`
	Subdomains bool      `json:"subdomains"`
	Path       string    `json:"path"`
	Secure     bool      `json:"secure"`
	Expires    time.Time `json:"expires,omitzero"`
}

func (a *app) listCookies(ctx context.Context, svc *service.Service, _ []string) error {
	logins, err := svc.Logins(ctx)
	if err != nil {
		return err
	}
	var mask *redact.Redactor // a path may repeat a value
	if !a.reveal {
		mask = redact.New(logins.CookieValues()...)
	}
	listed := []cookieJSON{}
	var rows [][]string
	for _, cookie := range logins.Cookies {
		value := a.shown(taint.Secret(string(cookie.Value)))
		listed = append(listed, cookieJSON{
			namedJSON:  newNamedJSON(cookie.Name, value),
			Domain:     cookie.Domain,
			Subdomains: cookie.Subdomains,
			Path:       mask.Mask(cookie.Path),
			Secure:     cookie.Secure,
			Expires:    toTheSecond(cookie.Expires),
		})
		rows = append(rows, []string{cookie.Name, mask.Mask(cookie.Site()), expiry(cookie.Expires, "when cleared"), value})
	}
	switch {
	case !svc.Collection().Cookies:
		a.note("this collection sends no cookies; put `cookies: true` in sigpost.yaml to give it a jar")
	case len(rows) == 0 && !a.json:
		a.note("there are no cookies" + forEnvironment(svc))
	}
	return a.printList(listed, []string{"NAME", "SITE", "EXPIRES", "VALUE"}, rows)
}

type tokenJSON struct {
	Issuer      string    `json:"issuer"`
	Scope       string    `json:"scope"`
	Usable      bool      `json:"usable"`
	Refreshable bool      `json:"refreshable"`
	Expires     time.Time `json:"expires,omitzero"`
	AccessToken string    `json:"access_token"`
}

func (a *app) listTokens(ctx context.Context, svc *service.Service, _ []string) error {
	logins, err := svc.Logins(ctx)
	if err != nil {
		return err
	}
	listed := []tokenJSON{}
	var rows [][]string
	for _, token := range logins.Tokens {
		entry := tokenJSON{
			Issuer:      token.Issuer,
			Scope:       token.Scope,
			Usable:      token.Usable(time.Now()),
			Refreshable: token.Refresh != "",
			Expires:     toTheSecond(token.Expires),
			AccessToken: a.shown(taint.Secret(token.Access)),
		}
		expires := expiry(token.Expires, "when refused")
		if !entry.Usable {
			expires = "expired"
		}
		listed = append(listed, entry)
		rows = append(rows, []string{entry.Issuer, entry.Scope, expires, entry.AccessToken})
	}
	if len(rows) == 0 && !a.json {
		a.note("there are no tokens" + forEnvironment(svc))
	}
	return a.printList(listed, []string{"ISSUER", "SCOPE", "EXPIRES", "TOKEN"}, rows)
}

func (a *app) printList(document any, heading []string, rows [][]string) error {
	if a.json {
		return a.out.json(document)
	}
	if len(rows) > 0 {
		a.out.table(heading, rows)
	}
	return nil
}

func toTheSecond(at time.Time) time.Time { return at.UTC().Truncate(time.Second) }

func expiry(at time.Time, otherwise string) string {
	if at.IsZero() {
		return otherwise
	}
	return at.UTC().Format(time.RFC3339)
}

func forEnvironment(svc *service.Service) string {
	if svc.Environment().Name == "" {
		return ""
	}
	return " for " + printable.Line(svc.Environment().Name)
}

func (a *app) clearCookies(ctx context.Context, svc *service.Service, names []string) error {
	removed, err := svc.ClearCookies(ctx, func(cookie service.Cookie) bool { return len(names) == 0 || slices.Contains(names, cookie.Name) })
	if err != nil {
		return err
	}
	if removed == 0 && len(names) > 0 {
		return fmt.Errorf("there is no such cookie%s; `sigpost cookies list` shows those that there are", forEnvironment(svc))
	}
	a.out.printf("Removed %s%s.\n", phrase.Count(removed, "cookie"), forEnvironment(svc))
	return nil
}

func (a *app) clearTokens(ctx context.Context, svc *service.Service, _ []string) error {
	removed, err := svc.ClearTokens(ctx, func(exchange.KeptToken) bool { return true })
	if err == nil {
		a.out.printf("Removed %s%s.\n", phrase.Count(removed, "token"), forEnvironment(svc))
	}
	return err
}
