package cli

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"sigpost/collections"
	"sigpost/internal/service"
)

const credentialsHelp = `Give the scheme's secret and its other inputs as SIGPOST_VAR_<NAME> or --var, or
take them from a collection with --collection and --env. After a rotation, the
previous secret is accepted too, from the store or SIGPOST_VAR_PREVIOUS_SECRET.`

// verifierFlags are shared by the commands that check other people's signatures.
type verifierFlags struct {
	collection string
	tolerance  time.Duration
}

func (f *verifierFlags) addTo(cmd *cobra.Command) {
	addCollectionFlag(cmd, &f.collection, "take the scheme's inputs from the collection or folder in `DIR`")
	cmd.Flags().DurationVar(&f.tolerance, "tolerance", 0, "accept a signature whose time is up to `DURATION` from the clock (default: the scheme's)")
}

// openVerifying opens the collection that lends a verifier its credentials, if any.
func (a *app) openVerifying(flags verifierFlags) (*service.Service, service.VerifierOptions, error) {
	options := service.VerifierOptions{Tolerance: flags.tolerance}
	c, err := a.openLender(flags.collection)
	if err != nil {
		return nil, options, err
	}
	svc, err := a.open(c)
	if err == nil && c != nil {
		_, place, _ := collections.Locate(flags.collection) // the collection was opened by it
		options.Within = svc.RequestSignedWith(place, a.scheme)
	}
	return svc, options, err
}

func (a *app) openVerifier(ctx context.Context, flags verifierFlags) (*service.Verifier, error) {
	svc, options, err := a.openVerifying(flags)
	if err != nil {
		return nil, err
	}
	v, err := svc.Verifier(ctx, options)
	if err != nil {
		return nil, err
	}
	a.warn(v.Warnings...)
	return v, nil
}

// now is the present, or the time that --time fixes.
func (a *app) now() time.Time {
	if a.time.IsZero() {
		return time.Now()
	}
	return a.time
}
