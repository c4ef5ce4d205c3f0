package cli

import (
	"context"
	"errors"
	"math"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
)

func (a *app) importCommand() *cobra.Command {
	var request service.ImportRequest
	cmd := &cobra.Command{
		Use:   "import FILE... --out DIR",
		Short: "Make a collection of SoapUI, Postman, OpenAPI or curl files",
		Long: `Make a collection of SoapUI projects, Postman collections and environments,
OpenAPI or Swagger descriptions and curl commands, or add them to one. No file is
overwritten, secrets go to the store, and the report lists what was not converted.

A script that signs becomes a scheme. To find out how it signs, the import runs it
on made-up values, in a process that has no file, network or stored secret.`,
		Example: `  sigpost import visa-soapui-project.xml --out visa
  sigpost import shop.postman_collection.json test.postman_environment.json --out shop
  pbpaste | sigpost import - --out scratch`,
		Args: takes(1, math.MaxInt, "the files to import"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.importFiles(cmd.Context(), args, request) },
	}
	cmd.Flags().StringVar(&request.Dir, "out", "", "write the collection to `DIR`")
	cmd.Flags().BoolVar(&request.NoScripts, "no-scripts", false, "run no script, and hold back the requests that need one")
	completeFlag(cmd, "out", completeDirs)
	a.addCommonFlags(cmd, "json")
	return cmd
}

func (a *app) importFiles(ctx context.Context, files []string, request service.ImportRequest) error {
	if request.Dir == "" {
		return errors.New("import needs a place for the collection; give --out DIR")
	}
	for _, name := range files {
		file, err := a.importFile(ctx, name)
		if err != nil {
			return err
		}
		request.Files = append(request.Files, file)
	}
	report, err := a.user.Import(ctx, request)
	if err != nil {
		return err
	}
	if a.json {
		return a.out.json(report)
	}
	a.out.print(report.String())
	return nil
}

func (a *app) importFile(ctx context.Context, name string) (service.ImportFile, error) {
	if name != "-" {
		return service.ImportFile{Name: name}, nil
	}
	data, err := a.readInput(ctx, name)
	return service.ImportFile{Name: "stdin", Read: true, Data: data}, err
}
