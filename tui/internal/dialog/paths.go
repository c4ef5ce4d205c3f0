package dialog

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// mostPaths bounds what is read of a directory to complete a name in it.
const mostPaths = 5000

// CompletePath lists the paths that begin as typed does, in its own spelling. A
// relative one starts from dir, or with none from the working directory. Folders end
// in a slash. It waits for the disk.
func CompletePath(dir, typed string) []string {
	if typed == "~" {
		return []string{"~/"}
	}
	folder, start := filepath.Split(typed)
	place := PathFrom(dir, folder)
	if info, err := os.Stat(place); err != nil || !info.IsDir() {
		return nil // opening a pipe would wait for ever
	}
	opened, err := os.Open(place)
	if err != nil {
		return nil
	}
	defer opened.Close()
	names, _ := opened.Readdirnames(mostPaths) // what could be read is still of use
	var paths []string
	for _, name := range names {
		hidden := strings.HasPrefix(name, ".") && start == ""
		if hidden || !strings.HasPrefix(strings.ToLower(name), strings.ToLower(start)) {
			continue
		}
		if info, err := os.Stat(filepath.Join(place, name)); err == nil && info.IsDir() {
			name += "/"
		} else if name == start {
			return nil // it is whole, and enter must not make it a longer one
		}
		paths = append(paths, folder+name)
	}
	slices.Sort(paths)
	return paths
}

// PathFrom is [UserPath] for a relative path that starts from dir, if there is one.
func PathFrom(dir, typed string) string {
	path := unquoted(typed)
	if dir != "" && !filepath.IsAbs(path) && !strings.HasPrefix(path, "~/") {
		return filepath.Join(dir, path)
	}
	return UserPath(typed)
}

// unquoted undoes the quoting that a terminal gives a file that is dropped on it.
func unquoted(typed string) string {
	path := strings.TrimSpace(typed)
	if n := len(path); n > 1 && path[0] == path[n-1] && strings.ContainsRune(`'"`, rune(path[0])) {
		return path[1 : n-1]
	}
	if filepath.Separator == '/' {
		return strings.NewReplacer(`\ `, " ", `\(`, "(", `\)`, ")").Replace(path)
	}
	return path
}

// SharedStart returns the longest text that one or more paths all begin with.
func SharedStart(paths []string) string {
	shared := paths[0]
	for _, path := range paths {
		for !strings.HasPrefix(path, shared) {
			shared = shared[:len(shared)-1]
		}
	}
	return strings.ToValidUTF8(shared, "")
}
