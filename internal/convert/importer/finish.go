package importer

import (
	"cmp"
	"maps"
	"path"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/convert/imported"
	"sigpost/internal/convert/recognise"
	"sigpost/internal/scheme/eval"
	"sigpost/internal/secret/redact"
)

// job is one import, from the first file read to the report.
type job struct {
	*imported.Draft
	signers *recognise.Signers
	// existing is the collection that is added to, or nil.
	existing *collections.Collection
	// examples holds the files whose bodies are published examples.
	examples map[*collections.Folder]bool
	// needed holds the variables that requests and their schemes read.
	needed      map[string]bool
	secrets     []imported.Secret
	redactor    *redact.Redactor
	schemeFiles []recognise.SchemeFile
	report      Report
}

// finish takes the converted files through the steps that all formats share.
func (j *job) finish() error {
	known := j.knownNames()
	j.mendRequests()
	j.signers.Adopt()
	j.nameInputs()
	j.shieldFromCaptures()
	j.signers.Canonicalise(known)
	for _, file := range j.Root.Items {
		j.LiftSecrets(file.Folder, !j.examples[file.Folder])
		j.Rebase(file.Folder)
	}
	j.Share()
	j.keepApart(known)
	j.dropBlanks()
	j.Classify()
	j.confineFiles()
	j.secrets, j.redactor = j.Secure()
	var err error
	j.schemeFiles, err = j.signers.Files(j.redactor)
	if err != nil {
		return err
	}
	j.needed = j.Needed()
	j.warnOfUndefined(known)
	j.report.Schemes = j.schemes()
	for _, file := range j.Root.Items {
		recognise.Settle(file.Folder)
	}
	j.orderEnvironments()
	return nil
}

// nameInputs maps every input of a scheme that a file named itself, as
// [recognise.Signers.Adopt] does for those it finds.
func (j *job) nameInputs() {
	for _, r := range j.Root.Requests() {
		if r.Signing.Scheme == "" || j.signers.IsDerived(r.Signing.Scheme) {
			continue
		}
		scheme, err := eval.Builtin(r.Signing.Scheme)
		if err != nil {
			j.Warn(r.Signing.Scheme, "this scheme is not built in; copy its file to schemes/")
			continue
		}
		for _, input := range scheme.Variables() {
			name, mapped := imported.Lookup(r.Signing.With, input.Name)
			if !mapped && (!input.Optional || input.Secret) {
				name = input.Name
				imported.Define(&r.Signing.With, name, name)
			}
			if input.Secret {
				j.MarkSecret(name)
			}
		}
	}
}

// knownNames returns the variables that the existing collection defines.
func (j *job) knownNames() map[string]bool {
	if j.existing == nil {
		return nil
	}
	return j.existingAsDraft().Defined()
}

func (j *job) existingAsDraft() *imported.Draft {
	c := j.existing
	return &imported.Draft{Root: &collections.Folder{Defaults: c.Defaults, Items: c.Root.Items}, Environments: c.Environments, Secrets: c.Secrets}
}

// keepApart renames what the import defines and the existing requests have their
// own use for, so that neither sends the other's values.
func (j *job) keepApart(known map[string]bool) {
	switch {
	case j.existing == nil || len(j.existing.Requests()) == 0:
		return
	case len(j.Root.Items) == 0:
		settings, _ := j.existing.Settings(j.existing.Requests()[0])
		recognise.MatchInputs(j.Draft, settings.Signing.Scheme, j.existingAsDraft().Names())
		return
	}
	j.pinBaseURL(known)
	defined, taken, renames := j.Defined(), j.Names(), map[string]string{}
	maps.Copy(taken, known)
	for _, name := range slices.Sorted(maps.Keys(j.Names())) {
		isOurs := defined[name] || slices.Contains(j.existing.Secrets, name)
		if known[name] && isOurs && (name != imported.BaseURL || j.definesInEnvironment(name)) {
			renames[name] = imported.Unique(name, "_", taken)
			j.Warn("variables", "the collection already has %s, so the imported one is %s", name, renames[name])
		}
	}
	j.Rename(renames)
}

// pinBaseURL moves base_url to the imported folders if the collection has its own.
func (j *job) pinBaseURL(known map[string]bool) {
	value, defined := imported.Lookup(j.Root.Variables, imported.BaseURL)
	if !defined || !known[imported.BaseURL] || j.definesInEnvironment(imported.BaseURL) {
		return
	}
	j.Root.Variables = slices.DeleteFunc(j.Root.Variables, func(v collections.Variable) bool { return v.Name == imported.BaseURL })
	for _, file := range j.Root.Items {
		if _, own := imported.Lookup(file.Folder.Variables, imported.BaseURL); !own {
			imported.Define(&file.Folder.Variables, imported.BaseURL, value)
		}
	}
}

func (j *job) definesInEnvironment(name string) bool {
	return slices.ContainsFunc(j.Environments, func(env collections.Environment) bool {
		_, defined := imported.Lookup(env.Variables, name)
		return defined
	})
}

// dropBlanks removes the empty variables that a capture fills or a scheme reads.
// They would hide an environment's value, or let a request go with a hole in it.
func (j *job) dropBlanks() {
	awaited := imported.Captured(j.Root)
	for _, r := range j.Root.Requests() {
		for _, input := range r.Signing.With {
			awaited[input.Value] = true
		}
	}
	j.Undefine(func(v collections.Variable) bool { return v.Value == "" && awaited[v.Name] })
}

// confineFiles points every body file into the collection. None is copied: a
// stranger's file could name any path.
func (j *job) confineFiles() {
	for _, r := range j.Root.Requests() {
		r.Body.File = j.confine(r, r.Body.File)
		for i := range r.Body.Multipart {
			part := &r.Body.Multipart[i]
			original := baseName(part.File)
			part.File = j.confine(r, part.File)
			if part.FileName == "" && !part.AsText && baseName(part.File) != original {
				part.FileName = original
			}
		}
	}
}

func (j *job) confine(r *collections.Request, file string) string {
	if file == "" {
		return ""
	}
	file = "files/" + cmp.Or(strings.Trim(imported.Spell(baseName(file)), ".-"), "body")
	j.Skip(j.Where(r), "the content of a file; put it in the collection as %s", file)
	return file
}

func baseName(file string) string { return path.Base(strings.ReplaceAll(file, `\`, "/")) }

func (j *job) warnOfUndefined(known map[string]bool) {
	defined := j.Defined()
	var missing []string
	for _, name := range slices.Sorted(maps.Keys(j.needed)) {
		if !defined[name] && !known[name] && !strings.HasPrefix(name, "$") {
			missing = append(missing, name)
		}
	}
	if len(missing) > 0 {
		j.Warn("variables", "these have no value yet; set them in an environment or with --var: %s", strings.Join(missing, ", "))
	}
}

func (j *job) schemes() []SchemeUse {
	counts := map[string]int{}
	for _, r := range j.Root.Requests() {
		counts[r.Signing.Scheme]++
	}
	delete(counts, "")
	uses := []SchemeUse{}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		use := SchemeUse{Name: name, Requests: counts[name]}
		if j.signers.IsDerived(name) {
			use.File = schemePath(name)
		}
		uses = append(uses, use)
	}
	return uses
}

// orderEnvironments sees that there is one, and that the first, which is used
// when none is named, is not production if it need not be.
func (j *job) orderEnvironments() {
	if len(j.Environments) == 0 && (j.existing == nil || len(j.existing.Environments) == 0) {
		j.Environment(imported.DefaultEnvironment)
	}
	if at := slices.IndexFunc(j.Environments, func(env collections.Environment) bool { return !env.Production }); at > 0 {
		j.Environments[0], j.Environments[at] = j.Environments[at], j.Environments[0]
	}
}
