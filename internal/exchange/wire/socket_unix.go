//go:build unix

package wire

import (
	"errors"
	"net"
	"syscall"
	"time"
)

// probeWait is in the past: quiet asks the kernel without waiting.
const probeWait = -time.Second

const errRefused = syscall.ECONNREFUSED

// quiet reports whether there is nothing to read on a socket, not even its end.
func quiet(socket net.Conn) bool {
	raw, err := socket.(*net.TCPConn).SyscallConn()
	if err != nil {
		return false
	}
	var readErr error
	err = raw.Read(func(fd uintptr) bool {
		_, readErr = syscall.Read(int(fd), make([]byte, 1))
		return true
	})
	return err == nil && errors.Is(readErr, syscall.EAGAIN)
}
