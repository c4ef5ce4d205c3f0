package collections

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"sigpost/internal/store/filenames"
	"sigpost/internal/store/safefile"
)

// loader walks the directories first, then parses the requests it met in parallel.
type loader struct {
	root     *os.Root
	files    []requestFile
	problems []*FileError
}

type requestFile struct {
	folder  *Folder
	path    string
	request *Request
	problem *FileError
}

// load fills top with the target and the folders that lead to it.
func load(root *os.Root, top *Folder, target string) ([]*FileError, error) {
	info, err := root.Stat(cmp.Or(target, "."))
	if err != nil {
		return nil, fileError(target, err)
	}
	dir := target
	if !info.IsDir() {
		dir = filenames.Parent(target)
	}
	if !filenames.IsFolder(dir) || !info.IsDir() && !filenames.IsRequest(target) {
		return nil, fileError(target, errors.New("not a request (*.yaml) or a folder of this collection"))
	}
	l := &loader{root: root}
	if name, found := filenames.Find(root, "", filenames.FolderFile); found {
		l.report(name, errors.New("the top folder's settings belong in sigpost.yaml; move them there"))
	}
	folder := top
	for name := range strings.FieldsFuncSeq(dir, func(r rune) bool { return r == '/' }) {
		folder = l.addFolder(folder, path.Join(folder.Path, name))
	}
	if info.IsDir() {
		l.walk(folder)
	} else {
		l.files = []requestFile{{folder: folder, path: target}}
	}
	l.readRequests()
	sortItems(top)
	slices.SortFunc(l.problems, func(a, b *FileError) int { return strings.Compare(a.Path, b.Path) })
	if !info.IsDir() && l.files[0].problem != nil {
		return nil, l.files[0].problem
	}
	return l.problems, nil
}

func (l *loader) report(name string, err error) {
	l.problems = append(l.problems, fileError(name, err))
}

func (l *loader) addFolder(parent *Folder, dir string) *Folder {
	folder := &Folder{Path: dir, Name: path.Base(dir)}
	if name, found := filenames.Find(l.root, dir, filenames.FolderFile); found {
		if settings, problem := readFile(l.root, name, dir, decodeFolder); problem != nil {
			l.problems = append(l.problems, problem)
		} else {
			folder = settings
		}
	}
	parent.Items = append(parent.Items, Item{Folder: folder})
	return folder
}

func (l *loader) walk(folder *Folder) {
	if strings.Count(folder.Path, "/") >= maxFolderDepth {
		l.report(folder.Path, fmt.Errorf("folders are nested more than %d deep", maxFolderDepth))
		return
	}
	entries, err := filenames.List(l.root, folder.Path)
	if err != nil {
		l.report(cmp.Or(folder.Path, "."), err)
	}
	for _, entry := range entries {
		switch name := path.Join(folder.Path, entry.Name()); {
		case filenames.Skipped(name):
		case entry.IsDir():
			if _, another := filenames.Find(l.root, name, filenames.Manifest); !another {
				l.walk(l.addFolder(folder, name))
			}
		case filenames.IsRequest(name):
			l.files = append(l.files, requestFile{folder: folder, path: name})
		case entry.Type()&fs.ModeSymlink != 0 && path.Ext(name) == "":
			if info, err := l.root.Stat(name); err != nil || info.IsDir() {
				l.report(name, errors.New("links to folders are not followed; copy the folder here"))
			}
		}
	}
}

func (l *loader) readRequests() {
	var next atomic.Int64
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(l.files)) {
		workers.Go(func() {
			reader := &requestReader{root: l.root}
			defer reader.leave()
			for i := next.Add(1) - 1; i < int64(len(l.files)); i = next.Add(1) - 1 {
				reader.read(&l.files[i])
			}
		})
	}
	workers.Wait()
	for _, file := range l.files {
		if file.problem != nil {
			l.problems = append(l.problems, file.problem)
		} else {
			file.folder.Items = append(file.folder.Items, Item{Request: file.request})
		}
	}
}

// requestReader keeps a folder open while it reads the requests in it, since a
// root opens every directory of a path anew for each file.
type requestReader struct {
	root   *os.Root
	folder *Folder
	// inside is nil if the folder is the top one, or cannot be opened.
	inside *os.Root
}

func (r *requestReader) read(file *requestFile) {
	if r.folder != file.folder {
		r.leave()
		r.folder = file.folder
		r.inside, _ = r.root.OpenRoot(file.folder.Path)
	}
	if r.inside != nil {
		file.request, _ = readFile(r.inside, path.Base(file.path), file.path, decodeRequest)
	}
	// From the top, a link may lead out of the folder, and an error has the whole path.
	if file.request == nil {
		file.request, file.problem = readFile(r.root, file.path, file.path, decodeRequest)
	}
}

func (r *requestReader) leave() {
	if r.inside != nil {
		_ = r.inside.Close()
	}
}

// readFile decodes the file called name, which describes the item at itemPath.
func readFile[T any](root *os.Root, name, itemPath string, decode func(string, []byte) (*T, error)) (*T, *FileError) {
	data, err := safefile.ReadIn(root, name, maxYAMLBytes)
	if err != nil {
		return nil, fileError(name, err)
	}
	item, err := decode(itemPath, data)
	if err != nil {
		return nil, fileError(name, err)
	}
	return item, nil
}

func sortItems(folder *Folder) {
	slices.SortFunc(folder.Items, func(a, b Item) int {
		return cmp.Or(cmp.Compare(a.Order(), b.Order()), strings.Compare(a.Path(), b.Path()))
	})
	for _, item := range folder.Items {
		if item.Folder != nil {
			sortItems(item.Folder)
		}
	}
}
