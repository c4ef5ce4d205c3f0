//go:build !darwin && !windows

package keyring

import (
	"errors"
	"strings"

	"github.com/godbus/dbus/v5"
)

// One entry of a Secret Service takes any secret.
const entrySize = maxStored

// probe looks for a session bus. With none, go-keyring would run dbus-launch
// and leave a daemon behind.
func probe() error {
	bus, err := dbus.SessionBusPrivateNoAutoStartup()
	if err != nil {
		return absent("no D-Bus session, as is usual over SSH and in containers")
	}
	_ = bus.Close()
	return nil
}

// whyAbsent explains a failed call if the cause is that the bus has no
// keyring. It returns "" if there is one, or may be.
func whyAbsent() string {
	bus, err := dbus.SessionBus()
	if err != nil {
		return "the D-Bus session refused the connection"
	}
	var collection dbus.ObjectPath
	err = bus.Object("org.freedesktop.secrets", "/org/freedesktop/secrets").
		Call("org.freedesktop.Secret.Service.ReadAlias", 0, "default").Store(&collection)
	var refusal dbus.Error
	switch {
	case errors.As(err, &refusal) && meansNoService(refusal.Name):
		return "no Secret Service, such as GNOME Keyring or KWallet, is running"
	case err == nil && collection == "/":
		return "the Secret Service has no default keyring"
	}
	return ""
}

func meansNoService(errorName string) bool {
	kind := strings.TrimPrefix(errorName, "org.freedesktop.DBus.Error.")
	return kind == "ServiceUnknown" || kind == "NameHasNoOwner" || strings.HasPrefix(kind, "Spawn.")
}
