package importer

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// orderStep leaves room to put a request between two imported ones.
const orderStep = 10

func (j *job) write(ctx context.Context, dir string) (*collections.Collection, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	save := j.create
	if j.existing != nil {
		save = j.extend
	}
	c, items, err := save(dir)
	if err != nil {
		return nil, err
	}
	if err := j.writeSchemes(c.Dir); err != nil {
		return nil, err
	}
	j.report.Name = c.Name
	last := 0
	for _, item := range c.Root.Items {
		last = max(last, item.Order())
	}
	if err := j.writeItems(ctx, c, "", items, last); err != nil {
		return nil, fmt.Errorf("the import stopped after %d requests, which are in %s: %w", j.report.Requests, dir, err)
	}
	return c, nil
}

func schemePath(name string) string { return filenames.Schemes + "/" + name + ".yaml" }

// schemesIn names the scheme files of a directory, which need not exist yet.
func schemesIn(dir string) []string {
	paths, _ := filenames.SchemeFiles(dir)
	for i, path := range paths {
		paths[i] = filenames.Stem(path)
	}
	return paths
}

func (j *job) writeSchemes(dir string) error {
	if len(j.schemeFiles) == 0 {
		return nil
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return err
	}
	defer root.Close()
	if err := root.MkdirAll(filenames.Schemes, 0o777); err != nil {
		return err
	}
	for _, file := range j.schemeFiles {
		if err := safefile.CreateIn(root, schemePath(file.Name), file.Source, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// create makes a new collection. A lone file's folder becomes the collection itself.
func (j *job) create(dir string) (*collections.Collection, []collections.Item, error) {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return nil, nil, err
	}
	manifest := collections.Manifest{Name: filepath.Base(absolute), Defaults: j.Root.Defaults, Secrets: j.Secrets, Environments: j.Environments}
	manifest.Cookies = j.Cookies
	for i := range manifest.Environments {
		manifest.Environments[i].TLS = j.TLS
	}
	items := j.Root.Items
	if len(items) == 1 {
		file := items[0].Folder
		manifest.Name, manifest.Signing, manifest.Auth, items = file.Name, file.Signing, file.Auth, file.Items
		for _, v := range file.Variables {
			imported.Define(&manifest.Variables, v.Name, v.Value)
		}
	}
	c, err := collections.Create(dir, manifest)
	return c, items, err
}

// extend adds to the existing manifest whatever it lacks. Each file keeps a
// folder, which inherits no signing or credentials from the collection.
func (j *job) extend(string) (*collections.Collection, []collections.Item, error) {
	c := j.existing
	if j.Cookies && !c.Cookies {
		j.Skip("settings", "keeping cookies, which would change the collection's other requests; set cookies: true")
	}
	if j.TLS.PKCS12 != "" {
		j.Skip("settings", "the client certificate; set tls.pkcs12 and tls.password in the environments that need it")
	}
	c.Variables = j.addVariables(c.Variables, j.Root.Variables, "variables")
	for _, name := range j.Secrets {
		if !slices.Contains(c.Secrets, name) {
			c.Secrets = append(c.Secrets, name)
		}
	}
	for _, env := range j.Environments {
		if at := slices.IndexFunc(c.Environments, func(old collections.Environment) bool { return old.Name == env.Name }); at >= 0 {
			c.Environments[at].Variables = j.addVariables(c.Environments[at].Variables, env.Variables, "environment "+env.Name)
		} else {
			c.Environments = append(c.Environments, env)
		}
	}
	for _, file := range j.Root.Items {
		isolate(file.Folder, c.Defaults)
	}
	_, err := c.SaveManifest(c.Manifest)
	return c, j.Root.Items, err
}

func isolate(folder *collections.Folder, above collections.Defaults) {
	if above.Signing.Scheme != "" {
		folder.Signing.Scheme = cmp.Or(folder.Signing.Scheme, collections.NoScheme)
	}
	if folder.Signing.Scheme == above.Signing.Scheme { // mappings would be inherited
		for _, input := range above.Signing.With {
			if _, own := imported.Lookup(folder.Signing.With, input.Name); !own {
				imported.Define(&folder.Signing.With, input.Name, input.Name)
			}
		}
	}
	if above.Auth.Type != collections.AuthInherit {
		folder.Auth.Type = cmp.Or(folder.Auth.Type, collections.AuthNone)
	}
	for _, h := range above.Headers {
		folder.Headers = append(folder.Headers, collections.Field{Name: h.Name, Disabled: true})
	}
}

func (j *job) addVariables(list, added []collections.Variable, where string) []collections.Variable {
	for _, v := range added {
		if old, defined := imported.Lookup(list, v.Name); !defined {
			list = append(list, v)
		} else if old != v.Value {
			j.Skip(where, "the imported value of %s, since the collection has another", v.Name)
		}
	}
	return list
}

func (j *job) writeItems(ctx context.Context, c *collections.Collection, parent string, items []collections.Item, order int) error {
	for _, item := range items {
		order += orderStep
		err := ctx.Err()
		if err == nil && item.Folder != nil {
			err = j.writeFolder(ctx, c, parent, item.Folder, order)
		} else if err == nil {
			err = j.writeRequest(c, parent, item.Request, order)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (j *job) writeFolder(ctx context.Context, c *collections.Collection, parent string, f *collections.Folder, order int) (err error) {
	if f.Path, err = filenames.NewFolderPath(c.Dir, parent, f.Name); err != nil {
		return err
	}
	f.Order = order
	if _, err := c.SaveFolder(f); err != nil {
		return err
	}
	j.report.Folders++
	return j.writeItems(ctx, c, f.Path, f.Items, 0)
}

func (j *job) writeRequest(c *collections.Collection, parent string, r *collections.Request, order int) (err error) {
	if r.Path, err = filenames.NewRequestPath(c.Dir, parent, r.Name); err != nil {
		return err
	}
	r.Order = order
	if _, err := c.SaveRequest(r); err != nil {
		return err
	}
	j.report.Requests++
	if r.Skip {
		j.report.LeftOut++
	}
	j.report.Checks += len(r.Checks)
	j.report.Captures += len(r.Captures)
	return nil
}
