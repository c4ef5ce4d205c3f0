//go:build unix

package child

import "syscall"

// confine backs up the interpreters, which offer no file or socket: the system
// now refuses to open one, to write a file or a core dump, and to hand out a
// block of memory so large that it would be filled before [watchMemory] looks.
func confine() {
	none := &syscall.Rlimit{}
	// A limit that the system lacks changes nothing else.
	_ = syscall.Setrlimit(syscall.RLIMIT_NOFILE, none)
	_ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, none)
	_ = syscall.Setrlimit(syscall.RLIMIT_CORE, none)
	if !raceDetector {
		_ = syscall.Setrlimit(syscall.RLIMIT_DATA, &syscall.Rlimit{Cur: 4 * memoryLimit, Max: 4 * memoryLimit})
	}
}
