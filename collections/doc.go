// Package collections reads and writes sigpost's request files.
//
// A collection is a directory that holds sigpost.yaml. Its sub-directories are
// folders, and its other YAML files are requests.
//
// # Reading
//
// [Open] reads a directory into a [Collection]. A broken file does not stop it:
// look in [Collection.Problems]. To read only one request or folder of a large
// collection, pass its name to [Locate] and the result to [OpenPath].
//
// A [Request] is as it was written, with each {{variable}} still in it.
// [Collection.Settings] adds the headers, signing and auth that it inherits.
//
// # Writing
//
// No method changes a Collection, so goroutines may share one. Edit a
// [Request.Clone], pass it to [Collection.SaveRequest], and open the directory
// again to see the result. A save keeps the file's comments, and fails with
// [ErrConflict] if someone else has changed the file since its [Revision] was
// read. [Create] starts a new collection.
//
// A collection may come from a stranger. Nothing in it, symbolic links
// included, can make this package read or write outside its directory.
package collections
