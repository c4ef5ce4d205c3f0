package keyring

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"
)

// The bus connection is global to a process, so each test here runs itself
// again in a process with a home, and perhaps a bus, of its own.
const childVariable = "SIGPOST_TEST_CHILD"

// busConfig has no service directories, so the bus starts nothing by itself.
const busConfig = `<busconfig>
  <type>session</type>
  <listen>unix:dir=%s</listen>
  <policy context="default">
    <allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
  </policy>
</busconfig>`

// inChild reports whether this is the separate process. If it is not, it runs
// the test in one, with a new bus if withBus is set.
func inChild(t *testing.T, withBus bool) bool {
	t.Helper()
	if os.Getenv(childVariable) == t.Name() {
		return true
	}
	home, err := os.MkdirTemp("", "bus") // t.TempDir can be too long for a socket
	must(t, err)
	defer os.RemoveAll(home)
	args := []string{os.Args[0], "-test.run=^" + t.Name() + "$", "-test.v", "-test.timeout=3m"}
	if withBus {
		needProgram(t, "dbus-run-session")
		needProgram(t, "gnome-keyring-daemon")
		config := filepath.Join(home, "bus.conf")
		must(t, os.WriteFile(config, fmt.Appendf(nil, busConfig, home), 0o600))
		args = append([]string{"dbus-run-session", "--config-file=" + config, "--"}, args...)
	}
	child := exec.CommandContext(t.Context(), args[0], args[1:]...)
	child.Env = []string{
		childVariable + "=" + t.Name(), "PATH=" + os.Getenv("PATH"), "GORACE=atexit_sleep_ms=0",
		"DBUS_SESSION_BUS_ADDRESS=unix:path=" + filepath.Join(home, "bus"),
	}
	for _, name := range []string{"HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR"} {
		child.Env = append(child.Env, name+"="+home)
	}
	if out, err := child.CombinedOutput(); err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()) {
		t.Fatalf("%v\n%s", err, out)
	}
	return false
}

func needProgram(t *testing.T, name string) {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		if os.Getenv("SIGPOST_TEST_REQUIRE") == "1" {
			t.Fatalf("%s is not installed, and SIGPOST_TEST_REQUIRE=1", name)
		}
		t.Skipf("%s is not installed; install the dbus and gnome-keyring packages", name)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// startKeyring runs GNOME Keyring until the test ends. Without --unlock it has
// no login keyring.
func startKeyring(t *testing.T, flags ...string) *dbus.Conn {
	t.Helper()
	daemon := exec.Command("gnome-keyring-daemon", append(flags, "--foreground", "--components=secrets")...)
	daemon.Stdin = strings.NewReader("pw")
	daemon.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
	must(t, daemon.Start())
	t.Cleanup(func() {
		_ = daemon.Process.Kill()
		_ = daemon.Wait()
	})
	bus, err := dbus.ConnectSessionBus()
	must(t, err)
	for ready := false; !ready; time.Sleep(10 * time.Millisecond) {
		must(t, bus.BusObject().Call("org.freedesktop.DBus.NameHasOwner", 0, "org.freedesktop.secrets").Store(&ready))
	}
	return bus
}

// patientOS is OS with a deadline that a loaded machine can meet.
func patientOS() Store { return OSWithTimeout(time.Minute) }

func wantOutOfReach(t *testing.T, err error, words string) {
	t.Helper()
	wantError(t, err, ErrUnavailable, words)
	if errors.Is(err, ErrNoKeyring) || errors.Is(err, ErrNotSet) {
		t.Fatalf("%v: the keyring is there, and may have the secret", err)
	}
}

func TestRealSecretService(t *testing.T) {
	if !inChild(t, true) {
		return
	}
	bus := startKeyring(t, "--unlock")
	store := patientOS()
	checkStore(t, store)
	largest := strings.Repeat("x", maxStored)
	mustSet(t, store, apiKey, largest)
	wantValue(t, store, apiKey, largest)

	// Secrets that users have stored are found by these attributes.
	secrets := bus.Object("org.freedesktop.secrets", "/org/freedesktop/secrets")
	var unlocked, locked []dbus.ObjectPath
	attributes := map[string]string{"service": "sigpost", "username": "5b0c1f6e/test/api_key"}
	must(t, secrets.Call("org.freedesktop.Secret.Service.SearchItems", 0, attributes).Store(&unlocked, &locked))
	if len(unlocked) != 1 {
		t.Fatalf("found %v with %v", unlocked, attributes)
	}

	login := []dbus.ObjectPath{"/org/freedesktop/secrets/collection/login"}
	must(t, secrets.Call("org.freedesktop.Secret.Service.Lock", 0, login).Err)
	_, err := store.Get(t.Context(), apiKey)
	wantOutOfReach(t, err, "unlock it")
	wantOutOfReach(t, store.Set(t.Context(), apiKey, NewSecret("v")), "unlock it")
}

func TestSecretServiceWithoutAKeyring(t *testing.T) {
	if !inChild(t, true) {
		return
	}
	startKeyring(t)
	wantError(t, patientOS().Set(t.Context(), apiKey, NewSecret("v")), ErrNoKeyring, "no default keyring")
	_, err := patientOS().Get(t.Context(), apiKey)
	wantError(t, err, ErrNoKeyring, "no default keyring")
}

func TestBusWithoutSecretService(t *testing.T) {
	if !inChild(t, true) {
		return
	}
	_, err := patientOS().Get(t.Context(), apiKey)
	wantError(t, err, ErrNoKeyring, "no Secret Service")
}

func TestBusThatIsGone(t *testing.T) {
	if !inChild(t, false) {
		return
	}
	_, err := patientOS().Get(t.Context(), apiKey)
	wantError(t, err, ErrNoKeyring, "SIGPOST_VAR_")
	wantError(t, err, ErrUnavailable, "no D-Bus session")
}

func TestNoBusIsLaunched(t *testing.T) {
	if _, err := os.Stat(fmt.Sprintf("/run/user/%d", os.Getuid())); err == nil {
		t.Skip("this user may have a session bus, which would be found")
	}
	if !inChild(t, false) {
		return
	}
	home := os.Getenv("HOME")
	must(t, os.WriteFile(filepath.Join(home, "dbus-launch"), []byte("#!/bin/sh\n: >\"$HOME/launched\"\n"), 0o700))
	t.Setenv("PATH", home)
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "")
	_, err := patientOS().Get(t.Context(), apiKey)
	wantError(t, err, ErrNoKeyring, "no D-Bus session")
	if _, err := os.Stat(filepath.Join(home, "launched")); err == nil {
		t.Error("dbus-launch was run")
	}
}

func TestKeyringThatHangs(t *testing.T) {
	if !inChild(t, false) {
		return
	}
	listener, err := net.Listen("unix", filepath.Join(os.Getenv("HOME"), "bus"))
	must(t, err)
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() { _, _ = io.Copy(io.Discard, conn) }()
		}
	}()
	store := osStore{provider: systemProvider{}, timeout: 50 * time.Millisecond}
	_, err = store.Get(t.Context(), apiKey)
	wantOutOfReach(t, err, "did not answer")
	wantOutOfReach(t, store.Set(t.Context(), apiKey, NewSecret("v")), "did not answer")
	wantOutOfReach(t, store.Delete(t.Context(), apiKey), "did not answer")
}
