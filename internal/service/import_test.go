package service_test

import (
	"os"
	"path/filepath"
	"testing"

	"sigpost/collections"
	"sigpost/internal/service"
	"sigpost/internal/store/state"
	"sigpost/keyring"
)

func TestImportRecordsWhereItsSecretsBelong(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(t.TempDir(), "shop")
	user := service.NewUser(service.UserOptions{Keyring: keyring.Memory(), StateRoot: root})
	command := service.ImportFile{
		Name: "pasted",
		Read: true,
		Data: []byte("curl -H 'X-Api-Key: k3y0fTheShop77' https://shop.example/orders"),
	}
	report, err := user.Import(t.Context(), service.ImportRequest{Dir: dir, Files: []service.ImportFile{command}})
	if err != nil || len(report.Stored) != 1 {
		t.Fatalf("got %v, %v; want one stored secret", report, err)
	}

	copied := t.TempDir()
	if err := os.CopyFS(copied, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	stranger, err := collections.Open(copied)
	if err != nil {
		t.Fatal(err)
	}
	if state.Open(root, stranger.ID, stranger.Dir).OtherHome() == "" {
		t.Error("a copy of the collection could claim the imported secret")
	}
}
