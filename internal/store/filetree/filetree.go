// Package filetree rearranges a collection on disk, and watches it for changes.
//
// Each operation takes a snapshot and the path of a request or folder in it,
// and leaves the snapshot as it was: open the collection again afterwards, even
// after an error, since an operation on several files may stop part-way.
package filetree

import (
	"errors"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"sigpost/collections"
	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
	"sigpost/internal/text/phrase"
)

// NewRequest saves a copy of r as the last item of a folder, in a file named
// after it, and returns the copy with its Path, Order and Revision.
func NewRequest(c *collections.Collection, folder string, r *collections.Request) (*collections.Request, error) {
	r = r.Clone()
	r.Name = phrase.OneLine(r.Name)
	free, err := filenames.NewRequestPath(c.Dir, folder, r.Name)
	if err != nil {
		return nil, err
	}
	r.Path = free
	r.Order = lastOrder(c.Folder(folder))
	r.Revision = ""
	if r.Revision, err = c.SaveRequest(r); err != nil {
		return nil, err
	}
	return r, nil
}

// NewFolder makes a folder as the last item of parent, and returns its path.
func NewFolder(c *collections.Collection, parent, name string) (string, error) {
	name = phrase.OneLine(name)
	free, err := filenames.NewFolderPath(c.Dir, parent, name)
	if err != nil {
		return "", err
	}
	_, err = c.SaveFolder(&collections.Folder{Path: free, Name: name, Order: lastOrder(c.Folder(parent))})
	return free, err
}

// Rename gives an item a new display name and returns its path. The file or
// directory is renamed to match, unless that would change the run order.
func Rename(c *collections.Collection, itemPath, name string) (string, error) {
	item, err := find(c, itemPath)
	if err != nil {
		return "", err
	}
	name = phrase.OneLine(name)
	if name == "" {
		return "", errors.New("the name is empty; type one")
	}
	if err := update(c, item, name, item.Order()); err != nil {
		return "", err
	}
	parent, newPath := filenames.Parent(itemPath), itemPath
	err = locked(c, func(root *os.Root) error {
		free, err := filenames.FreePath(root, parent, name, extension(item), itemPath)
		if err != nil || free == itemPath || !keepsPlace(c.Folder(parent), item, free) {
			return err
		}
		newPath = free
		return root.Rename(itemPath, free)
	})
	if err != nil {
		return itemPath, err
	}
	return newPath, followFiles(c, item, newPath)
}

// Move makes an item the last of another folder, and returns its new path.
func Move(c *collections.Collection, itemPath, folder string) (string, error) {
	item, err := find(c, itemPath)
	switch {
	case err != nil:
		return "", err
	case c.Folder(folder) == nil:
		return "", fmt.Errorf("there is no folder %q", folder)
	case strings.HasPrefix(folder+"/", itemPath+"/"):
		return "", errors.New("a folder cannot move into itself; choose another")
	case folder == filenames.Parent(itemPath):
		return itemPath, nil
	}
	var newPath string
	err = locked(c, func(root *os.Root) (err error) {
		if newPath, err = vacancy(root, path.Join(folder, path.Base(itemPath)), extension(item)); err != nil {
			return err
		}
		return root.Rename(itemPath, newPath)
	})
	if err != nil {
		return "", err
	}
	err = settle(c, newPath, nameOf(item), lastOrder(c.Folder(folder)))
	return newPath, errors.Join(err, followFiles(c, item, newPath))
}

// Duplicate copies an item, comments and all, and returns the copy's path.
func Duplicate(c *collections.Collection, itemPath string) (string, error) {
	item, err := find(c, itemPath)
	if err != nil {
		return "", err
	}
	parent, name := filenames.Parent(itemPath), nameOf(item)+" copy"
	var newPath string
	err = locked(c, func(root *os.Root) (err error) {
		if newPath, err = filenames.FreePath(root, parent, name, extension(item), ""); err != nil {
			return err
		}
		if item.Folder != nil {
			return copyTree(root, itemPath, root, newPath)
		}
		return copyFile(root, itemPath, root, newPath) // through a link, lest an edit reach the original
	})
	if err != nil {
		return "", err
	}
	return newPath, settle(c, newPath, name, orderAfter(c.Folder(parent), item))
}

func find(c *collections.Collection, itemPath string) (collections.Item, error) {
	item := collections.Item{Request: c.Request(itemPath), Folder: c.Folder(itemPath)}
	if itemPath == "" || item == (collections.Item{}) {
		return item, fmt.Errorf("there is no request or folder %q", itemPath)
	}
	return item, nil
}

func nameOf(item collections.Item) string {
	if item.Folder != nil {
		return item.Folder.Name
	}
	return item.Request.Name
}

func extension(item collections.Item) string {
	if item.Folder != nil {
		return ""
	}
	return path.Ext(item.Request.Path)
}

// update saves an item under another name or order.
func update(c *collections.Collection, item collections.Item, name string, order int) (err error) {
	if item.Folder != nil {
		folder := *item.Folder
		folder.Name, folder.Order = name, order
		_, err = c.SaveFolder(&folder)
		return err
	}
	request := *item.Request
	request.Name, request.Order = name, order
	_, err = c.SaveRequest(&request)
	return err
}

// settle is update for an item that the snapshot does not hold yet.
func settle(c *collections.Collection, itemPath, name string, order int) error {
	fresh, err := collections.OpenPath(c.Dir, itemPath)
	if err != nil {
		return err
	}
	item, err := find(fresh, itemPath)
	if err != nil {
		return err
	}
	return update(fresh, item, name, order)
}

// vacancy returns wanted if nothing has that name in any case, or else a free path like it.
func vacancy(root *os.Root, wanted, ext string) (string, error) {
	dir, name := filenames.Parent(wanted), path.Base(wanted)
	entries, err := filenames.List(root, dir)
	if err != nil {
		return "", err
	}
	taken := slices.ContainsFunc(entries, func(entry os.DirEntry) bool { return strings.EqualFold(entry.Name(), name) })
	if !taken && filenames.IsFolder(wanted) {
		return wanted, nil
	}
	return filenames.FreePath(root, dir, strings.TrimSuffix(name, ext), ext, "")
}

func locked(c *collections.Collection, change func(*os.Root) error) error {
	root, err := os.OpenRoot(c.Dir)
	if err != nil {
		return err
	}
	defer root.Close()
	unlock, err := safefile.Lock(c.Dir)
	if err != nil {
		return err
	}
	defer unlock()
	rearranging.Lock()
	defer rearranging.Unlock()
	return change(root)
}

// followFiles corrects the references to bodies and certificates in a folder that moved.
func followFiles(old *collections.Collection, item collections.Item, newPath string) error {
	if item.Folder == nil || newPath == item.Path() {
		return nil
	}
	c, err := collections.Open(old.Dir)
	if err != nil {
		return err
	}
	follow := func(files ...*string) (changed bool) {
		for _, file := range files {
			if rest, inside := strings.CutPrefix(path.Clean(*file), item.Path()+"/"); inside {
				*file, changed = path.Join(newPath, rest), true
			}
		}
		return changed
	}
	var failures []error
	for _, r := range c.Requests() { // this snapshot is ours to change
		files := []*string{&r.Body.File}
		for i := range r.Body.Multipart {
			files = append(files, &r.Body.Multipart[i].File)
		}
		if follow(files...) {
			_, err := c.SaveRequest(r)
			failures = append(failures, err)
		}
	}
	var files []*string
	for i := range c.Environments {
		tls := &c.Environments[i].TLS
		files = append(files, &tls.CA, &tls.Cert, &tls.Key, &tls.PKCS12)
	}
	if follow(files...) {
		_, err := c.SaveManifest(c.Manifest)
		failures = append(failures, err)
	}
	return errors.Join(failures...)
}
