package collections

// FileError says why a file of a collection could not be read.
type FileError struct {
	// Path is relative to the collection.
	Path string
	// Line is 0 if the fault has no one place.
	Line int
	Err  error
}
