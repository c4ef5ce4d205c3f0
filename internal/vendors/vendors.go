// Package vendors holds what sigpost knows about each vendor beyond its
// signature, as one folder of data for each:
//
//	NAME/vendor.yaml    its hosts, and its credentials with a made-up value for each
//	NAME/starter/       the requests of a new collection, and of the demo
//	NAME/SCHEME/        requests that replace those for one scheme (optional)
//	NAME/sandbox.yaml   the routes and replies that the sandbox simulates (optional)
//	NAME/demo/          a _folder.yaml and further requests, for the demo alone (optional)
//
// A folder has the name of its scheme, or of a part of it that ends before a
// hyphen: visa serves visa-xpay and visa-mle. So finding a vendor reads one
// file, and there is no table to keep.
package vendors

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"sigpost/internal/store/yamldoc"
)

//go:embed */*.yaml */*/*.yaml
var files embed.FS

// loaded caches the vendors read so far, by folder.
var loaded sync.Map

// Vendor is the content of one folder.
type Vendor struct {
	Folder string
	Name   string
	// Summary is a few words for the welcome screen.
	Summary string
	// Schemes are in order of preference.
	Schemes []Scheme
	// Choices tell the schemes apart by the credentials that a user has, by name.
	Choices map[string]string
	// TestURL and ProductionURL are empty where the vendor has no such host.
	TestURL       string
	ProductionURL string
	// Caveat says what a user should know before trying the starter at the vendor.
	Caveat string
	// Variables are those that the starter's requests use, such as a test card.
	Variables   []Variable
	Credentials []Credential
}

// Scheme is one of a vendor's ways to sign.
type Scheme struct {
	Name string
	// Credentials names the values that a user of it needs, in the order to ask.
	Credentials []string
}

// Variable is a name and its value.
type Variable struct {
	Name  string
	Value string
}

// File is a file of a collection.
type File struct {
	Name string
	Data []byte
}

// Folders lists the vendors' folders, sorted.
func Folders() []string {
	entries, _ := files.ReadDir(".") // embedded, so it is there
	var folders []string
	for _, entry := range entries {
		if exists(entry.Name(), "vendor.yaml") {
			folders = append(folders, entry.Name())
		}
	}
	return folders
}

// Load reads one folder.
func Load(folder string) (*Vendor, error) {
	if cached, found := loaded.Load(folder); found {
		return cached.(*Vendor), nil
	}
	vendor, err := decodeFile(path.Join(folder, "vendor.yaml"), decodeVendor)
	if err != nil {
		return nil, err
	}
	vendor.Folder = folder
	cached, _ := loaded.LoadOrStore(folder, vendor)
	return cached.(*Vendor), nil
}

// Of returns the vendor of a built-in scheme, or nil if it has no folder. A test
// reads every folder, so there is no error to report.
func Of(scheme string) *Vendor {
	for folder := scheme; ; {
		if exists(folder, "vendor.yaml") {
			vendor, err := Load(folder)
			if err == nil && vendor.Signs(scheme) {
				return vendor
			}
		}
		hyphen := strings.LastIndex(folder, "-")
		if hyphen < 0 {
			return nil
		}
		folder = folder[:hyphen]
	}
}

// Signs reports whether a scheme is one of the vendor's.
func (v *Vendor) Signs(scheme string) bool {
	return slices.ContainsFunc(v.Schemes, func(s Scheme) bool { return s.Name == scheme })
}

// Requests returns the requests of a new collection for one of the vendor's schemes.
func (v *Vendor) Requests(scheme string) []File {
	if exists(v.Folder, scheme) {
		return filesIn(path.Join(v.Folder, scheme))
	}
	return filesIn(path.Join(v.Folder, "starter"))
}

// InDemo returns the vendors that have a place in the demo.
func InDemo() []*Vendor { return having("demo") }

// Simulated returns the vendors that have a [Simulation].
func Simulated() []*Vendor { return having("sandbox.yaml") }

func having(name string) []*Vendor {
	var vendors []*Vendor
	for _, folder := range Folders() {
		if !exists(folder, name) {
			continue
		}
		if vendor, err := Load(folder); err == nil {
			vendors = append(vendors, vendor)
		}
	}
	return vendors
}

// Demo returns the vendor's folder in the demo: its starter, and what the demo
// adds to that.
func (v *Vendor) Demo() []File {
	return append(filesIn(path.Join(v.Folder, "starter")), filesIn(path.Join(v.Folder, "demo"))...)
}

func exists(folder, name string) bool {
	_, err := fs.Stat(files, folder+"/"+name)
	return err == nil
}

func filesIn(dir string) []File {
	entries, _ := files.ReadDir(dir) // a vendor need not have it
	var found []File
	for _, entry := range entries {
		data, err := files.ReadFile(path.Join(dir, entry.Name()))
		if err == nil {
			found = append(found, File{Name: entry.Name(), Data: data})
		}
	}
	return found
}

func decodeFile[T any](name string, decode func(yamldoc.Value) *T) (*T, error) {
	data, err := files.ReadFile(name)
	if err != nil {
		return nil, err
	}
	document, err := yamldoc.Parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	root := yamldoc.Root(document)
	value := decode(root)
	if err := root.Err(); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return value, nil
}

func decodeVendor(root yamldoc.Value) *Vendor {
	file := root.Object("name", "summary", "schemes", "choices", "test", "production", "caveat", "variables", "credentials")
	vendor := &Vendor{
		Name:          file.Need("name").Text(),
		Summary:       file.Get("summary").Text(),
		Choices:       map[string]string{},
		TestURL:       file.Get("test").Text(),
		ProductionURL: file.Get("production").Text(),
		Caveat:        file.Get("caveat").Text(),
		Variables:     decodeVariables(file.Get("variables")),
	}
	for _, entry := range file.Get("choices").Entries() {
		vendor.Choices[entry.Key] = entry.Text()
	}
	for _, entry := range file.Get("credentials").Entries() {
		vendor.Credentials = append(vendor.Credentials, decodeCredential(entry))
	}
	for _, entry := range file.Need("schemes").Entries() {
		vendor.Schemes = append(vendor.Schemes, Scheme{Name: entry.Key, Credentials: entry.Texts()})
	}
	return vendor
}

func decodeVariables(mapping yamldoc.Value) []Variable {
	var variables []Variable
	for _, entry := range mapping.Entries() {
		variables = append(variables, Variable{Name: entry.Key, Value: entry.Text()})
	}
	return variables
}
