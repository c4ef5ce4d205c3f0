package cli

import (
	"context"
	"errors"
	"math"

	"github.com/spf13/cobra"

	"sigpost/internal/service"
)

func (a *app) importCommand() *cobra.Command {
	var dir string
	cmd := &cobra.Command{
		Use:   "import FILE... --out DIR",
		Short: "Make a collection of SoapUI, Postman, OpenAPI or curl files",
		Long: `Make a collection of SoapUI projects, Postman collections and environments,
OpenAPI or Swagger descriptions and curl commands, or add them to one. No file is
overwritten, secrets go to the store, and the report lists what was left behind.`,
		Example: `  sigpost import visa-soapui-project.xml --out visa
  sigpost import shop.postman_collection.json test.postman_environment.json --out shop
  pbpaste | sigpost import - --out scratch`,
		Args: takes(1, math.MaxInt, "the files to import"),
		RunE: func(cmd *cobra.Command, args []string) error { return a.importFiles(cmd.Context(), args, dir) },
	}
	cmd.Flags().StringVar(&dir, "out", "", "write the collection to `DIR`")
	completeFlag(cmd, "out", completeDirs)
	a.addCommonFlags(cmd, "json")
	return cmd
}

func (a *app) importFiles(ctx context.Context, files []string, dir string) error {
	if dir == "" {
		return errors.New("import needs a place for the collection; give --out DIR")
	}
	request := service.ImportRequest{Dir: dir}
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
