package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"sigpost/internal/exchange"
	"sigpost/internal/service"
	"sigpost/internal/text/phrase"
	"sigpost/internal/text/printable"
	"sigpost/internal/vendors"
)

func (a *app) newCommand() *cobra.Command {
	var list bool
	cmd := &cobra.Command{
		Use:   "new VENDOR DIR",
		Short: "Start a collection for a vendor, with its hosts and everyday calls",
		Long: `Write a collection that is ready to send. VENDOR is the name of a scheme, or a
vendor's name, which stands for its usual scheme. DIR must be new or empty.

The collection has the vendor's test environment, a simulation that needs no
credentials or network, and a production environment, in which the composer asks
before it changes anything.`,
		Example: `  sigpost new cybersource-jwt shop
  sigpost run shop --env simulation
  sigpost new --list`,
		Args: func(cmd *cobra.Command, args []string) error {
			if list {
				return takes(0, 0, "nothing beside --list")(cmd, args)
			}
			return takes(2, 2, "a vendor and a directory")(cmd, args)
		},
		ValidArgsFunction: completeStarter,
		RunE: func(_ *cobra.Command, args []string) error {
			if list {
				a.listStarters()
				return nil
			}
			return a.writeStarter(args[0], args[1])
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the values that VENDOR can take, and write nothing")
	return cmd
}

func completeStarter(_ *cobra.Command, args []string, _ string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveFilterDirs
	}
	var names []cobra.Completion
	for _, starter := range service.Starters() {
		names = append(names, cobra.CompletionWithDesc(starter.Scheme, starter.Title))
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (a *app) listStarters() {
	for _, starter := range service.Starters() {
		a.out.printf("%-24s%s\n", starter.Scheme, starter.Title)
	}
}

func (a *app) writeStarter(name, dir string) error {
	started, err := a.user.NewStarter(name, dir)
	if err != nil {
		return err
	}
	var names []string
	for _, request := range started.Collection.Requests() {
		names = append(names, request.Name)
	}
	a.out.printf("Wrote the %s collection to %s, signed with %s.\n", started.Collection.Name, printable.Line(dir), started.Scheme)
	a.out.printf("%s\n\nTry it now, with no credentials or network:\n\n", wrapWords("Its requests: "+strings.Join(names, ", ")+".", ""))
	a.out.printf("  %s\n", phrase.Shell("sigpost", "run", dir, "--env", service.SimulationEnvironment))

	form, err := a.starterCredentials(started)
	if err != nil {
		return err
	}
	var choice []string
	if form.Environment != started.Collection.Environments[0].Name {
		choice = []string{"--env", form.Environment}
	}
	a.describeNeeds(form, dir, choice)
	if started.Caveat != "" {
		a.out.printf("\n%s\n", wrapWords(started.Caveat, ""))
	}
	return nil
}

// starterCredentials returns what the first environment that is not the simulation
// needs. A preview reads no store.
func (a *app) starterCredentials(started *service.Started) (*service.Credentials, error) {
	c := started.Collection
	environment := c.Environments[0].Name
	if environment == service.SimulationEnvironment {
		environment = c.Environments[1].Name
	}
	svc, err := a.user.Open(c, service.Settings{Environment: environment})
	if err != nil {
		return nil, err
	}
	defer svc.Close()
	request := c.Requests()[0]
	return svc.Credentials(svc.Session().Preview(request, exchange.TimeAndSeed{}), request), nil
}

// describeNeeds says how to give the credentials. choice has the flags that choose
// their environment, unless it is the default.
func (a *app) describeNeeds(form *service.Credentials, dir string, choice []string) {
	command := func(words ...string) string {
		return phrase.Shell(slices.Concat([]string{"sigpost"}, words, choice)...)
	}
	a.out.printf("\nThen open it and send. One form asks for what the %s environment needs:\n\n", form.Environment)
	a.out.printf("  %s\n\n", command(dir))
	for _, field := range form.Fields {
		heading := field.Variable
		if field.Label != field.Variable {
			heading = fmt.Sprintf("%s (%s)", field.Label, field.Variable)
		}
		a.out.printf("  %s\n", heading)
		if field.Where != "" {
			a.out.printf("%s\n", a.out.paint(muted, wrapWords(field.Where, "    ")))
		}
	}
	a.out.print("\nA script gives each of them as SIGPOST_VAR_ and its name in capitals.\n")
	for _, field := range form.Fields {
		if field.Key && field.Secret {
			a.out.print("To store your key, and then try it without calling the vendor:\n\n")
			a.out.printf("  %s\n", command("secret", "set", field.Variable, "--file", "FILE", "--collection", dir))
			a.out.printf("  %s --var base_url=https://%s\n", command("run", dir), vendors.SimulationHost)
			return
		}
	}
}

// wrapWords breaks prose into indented lines that fit 80 columns.
func wrapWords(prose, indent string) string {
	return indent + strings.Join(phrase.Wrap(prose, 79-len(indent)), "\n"+indent)
}
