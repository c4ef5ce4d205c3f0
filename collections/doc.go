// Package collections reads and writes sigpost's request files.
//
// A collection is a directory that holds sigpost.yaml. Its sub-directories are
// folders, and its other YAML files are requests. [Open] reads it into a
// [Collection], which no method changes: the Save methods write to disk, and
// the caller opens the directory again to see the result. A Collection is
// therefore safe to share between goroutines. Edit a [Request.Clone].
//
// A collection may come from a stranger. Nothing in it, symbolic links
// included, can make this package read or write outside its directory.
package collections
