//go:build !unix

package child

// confine has no limits of the system to add here. The interpreters offer no
// file or socket, and [watchMemory] holds the memory.
func confine() {}
