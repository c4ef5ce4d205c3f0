package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"sigpost/internal/exchange"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/taint"
	"sigpost/internal/text/placeholder"
	"sigpost/internal/text/suggest"
)

// commonFlags are accepted by every command, so that a script can pass one set
// to all of them.
type commonFlags struct {
	environment, scheme, nonce string
	json, reveal               bool
	timeout                    time.Duration

	// These are parsed here and not by pflag, whose errors quote the value.
	varArgs, optionArgs []string
	timeArg             string

	vars, options map[string]string
	time          time.Time
}

// addCommonFlags gives a command the common flags. Those that are not named as
// used are hidden from its help, and draw a warning.
func (a *app) addCommonFlags(cmd *cobra.Command, used ...string) {
	common := pflag.NewFlagSet("common", pflag.ContinueOnError)
	common.StringVar(&a.environment, "env", "", "use the environment `NAME` (default: the first)")
	common.Var((*repeated)(&a.varArgs), "var", "set a variable, as `name=value`")
	common.StringVar(&a.scheme, "scheme", "", "use the signing scheme `NAME|FILE`")
	common.Var((*repeated)(&a.optionArgs), "option", "set an option of the scheme, as `name=value`")
	common.StringVar(&a.timeArg, "time", "", "use this `RFC3339` time in place of the clock")
	common.StringVar(&a.nonce, "nonce", "", "sign with this nonce `TEXT` instead of a random one")
	common.DurationVar(&a.timeout, "timeout", exchange.DefaultTimeout, "give up on a request after this `DURATION`")
	common.BoolVar(&a.json, "json", false, "print JSON")
	common.BoolVar(&a.reveal, "reveal", false, "show secrets and card data instead of masks")
	common.VisitAll(func(flag *pflag.Flag) { flag.Hidden = !slices.Contains(used, flag.Name) })
	cmd.Flags().AddFlagSet(common)
	completeFlag(cmd, "env", completeEnvironments)
	completeFlag(cmd, "scheme", completeSchemes)
}

// signingFlags returns the common flags that shape a signature, and more.
func signingFlags(more ...string) []string {
	return append([]string{"env", "var", "scheme", "option", "time", "nonce"}, more...)
}

func (a *app) readCommonFlags(cmd *cobra.Command) (err error) {
	if a.vars, err = readPairs("--var", a.varArgs); err != nil {
		return err
	}
	if a.options, err = readPairs("--option", a.optionArgs); err != nil {
		return err
	}
	if cmd.Flags().Changed("time") {
		if a.time, err = time.Parse(time.RFC3339, strings.ToUpper(a.timeArg)); err != nil {
			return fmt.Errorf("--time %q is not an RFC 3339 time; write it like 2026-03-04T12:00:00Z", a.timeArg)
		}
	}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if length, notDuration := cmd.Flags().GetDuration(flag.Name); notDuration == nil && length <= 0 {
			err = fmt.Errorf("--%s must be more than zero; write it like 30s or 5m", flag.Name)
		}
		if flag.Hidden {
			a.warn(fmt.Sprintf("--%s has no effect on `%s`", flag.Name, cmd.CommandPath()))
		}
	})
	return err
}

// readPairs parses name=value arguments. Its error quotes none, since a bare
// value may be a secret.
func readPairs(flag string, args []string) (map[string]string, error) {
	pairs := map[string]string{}
	for i, arg := range args {
		name, value, found := strings.Cut(arg, "=")
		if !found || !placeholder.IsName(name) {
			return nil, fmt.Errorf(`%s is not name=value; write it like %s name=value, with only letters, digits, "_", "-" and "." in the name`,
				nth(flag, i, len(args)), flag)
		}
		pairs[name] = value
	}
	return pairs, nil
}

// nth names one use of a flag that may be repeated.
func nth(flag string, index, count int) string {
	if count == 1 {
		return flag
	}
	return fmt.Sprintf("%s number %d", flag, index+1)
}

// shown returns text with its secrets masked, unless --reveal was given.
func (f *commonFlags) shown(text eval.Text) string {
	if !f.reveal {
		return text.String()
	}
	var shown strings.Builder
	for span := range taint.All(text) {
		if span.Unknown { // its bare name would pass for a value
			shown.WriteString(taint.Unknown(span.Reveal()).String())
		} else {
			shown.WriteString(span.Reveal())
		}
	}
	return shown.String()
}

func explainFlagError(cmd *cobra.Command, err error) error {
	help := "see `" + cmd.CommandPath() + " --help`"
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if unknown.GetSpecifiedShortnames() != "" { // pflag would quote the rest, as in -uname:password
			return fmt.Errorf("unknown flag -%s; %s", unknown.GetSpecifiedName(), help)
		}
		var names []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
		name := "--" + unknown.GetSpecifiedName()
		return fmt.Errorf("unknown flag %s%s; %s", name, suggest.Hint(name, names), help)
	}
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		if flag := invalid.GetFlag(); flag.Value.Type() == "duration" {
			return fmt.Errorf("--%s %q is not a duration; give it a unit, like 30s or 5m", flag.Name, invalid.GetValue())
		}
		return fmt.Errorf("--%s takes no value; %s", invalid.GetFlag().Name, help)
	}
	if _, ok := errors.AsType[*pflag.InvalidSyntaxError](err); ok {
		return fmt.Errorf("a flag is malformed; %s", help)
	}
	return fmt.Errorf("%w; %s", err, help)
}

// takes checks the number of arguments. Its error quotes none, since a stray one
// may be a secret.
func takes(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		help := "see `" + cmd.CommandPath() + " --help`"
		name := strings.TrimPrefix(cmd.CommandPath(), "sigpost ")
		switch {
		case len(args) < least:
			return fmt.Errorf("%s needs %s; %s", name, what, help)
		case len(args) > most:
			return fmt.Errorf("too many arguments: %s takes %s; %s", name, what, help)
		}
		return nil
	}
}

// needsSubcommand is what a command does when none of its own was named.
func needsSubcommand(choices string) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		hint := ""
		if len(args) > 0 {
			hint = commandHint(cmd, args[0])
		}
		return fmt.Errorf("%s takes %s%s; see `%s --help`", cmd.Name(), choices, hint, cmd.CommandPath())
	}
}

// repeated is a flag that may be given many times. pflag's own formats its empty
// default through a CSV writer, which costs every command's start-up.
type repeated []string

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

func (r *repeated) String() string { return strings.Join(*r, " ") }

// Type is the name by which cobra knows to complete the flag more than once.
func (*repeated) Type() string { return "stringArray" }
