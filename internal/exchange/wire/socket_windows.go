package wire

import (
	"net"
	"time"

	"golang.org/x/sys/windows"
)

// probeWait gives a read the time to find a closed connection, since these
// sockets cannot be asked without waiting.
const probeWait = time.Millisecond

const errRefused = windows.WSAECONNREFUSED

func quiet(net.Conn) bool { return true }
