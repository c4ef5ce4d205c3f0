package datafile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"
)

func show(rows []Row) string {
	var lines []string
	for _, row := range rows {
		lines = append(lines, fmt.Sprint(row.Values))
	}
	return strings.Join(lines, "")
}

func littleEndian(text string) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestSameRowsHoweverSaved(t *testing.T) {
	const want = "[{name Zoë} {amount 10.00}][{name {{x}}} {amount 12345678901234567890}]"
	const plain = "name,amount\nZoë,10.00\n{{x}},12345678901234567890\n"
	for name, text := range map[string]string{
		"plain":         plain,
		"no last break": strings.TrimSpace(plain),
		"BOM and CRLF":  "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(plain, "\n", "\r"),
		"semicolons":    strings.ReplaceAll(plain, ",", ";"),
		"Unicode text":  littleEndian("\ufeff" + strings.ReplaceAll(plain, ",", "\t")),
		"sep line":      "sep=:\r\n" + strings.ReplaceAll(plain, ",", ":"),
		"empty rows":    ",\n\n" + strings.ReplaceAll(plain, "\n", "\n,\n \n"),
		"empty columns": strings.ReplaceAll(plain, "\n", ",,\n"),
		"margin":        ",name,amount\n,Zoë,10.00\n,{{x}},12345678901234567890",
		"padded header": strings.Replace(plain, "name,amount", "\u00a0name ,amount ", 1),
		"padded":        strings.ReplaceAll(plain, ",", " , "),
		"quoted":        `"name";"amount"` + "\n" + `"Zoë"; "10.00"` + "\n" + `"{{x}}" ;"12345678901234567890"`,
		"JSON":          "\ufeff" + `[{"name":"Zo\u00eb","amount":10.00}, {}, {"name":"{{x}}","amount":12345678901234567890}]`,
		"JSON lines":    `{"name":"Zoë","amount":10.00}` + "\r\n\r\n" + `{"name":"{{x}}","amount":"12345678901234567890"}`,
	} {
		if rows, err := parse([]byte(text)); err != nil || show(rows) != want {
			t.Errorf("%s: got %s, %v", name, show(rows), err)
		}
	}
}

func TestValuesKeepTheirBytes(t *testing.T) {
	for text, want := range map[string]string{
		"a;b\n10,50;007":                       "[{a 10,50} {b 007}]",
		"a,b\n\"x\r\ny \"\"z\"\"\", 5\" disc ": "[{a x\r\ny \"z\"} {b  5\" disc }]",
		"a\nx;y\n1e3":                          "[{a x;y}][{a 1e3}]",
		"a,b\n1,":                              "[{a 1} {b }]",
		`[{"a": null, "b": {"z": 1.0, "y": []}}]`: `[{a null} {b {"z":1.0,"y":[]}}]`,
	} {
		if rows, err := parse([]byte(text)); err != nil || show(rows) != want {
			t.Errorf("%q: got %q, %v", text, show(rows), err)
		}
	}
}

func TestRowsKnowTheirLines(t *testing.T) {
	for _, text := range []string{"sep=,\r\na\r\n\"x\r\ny\"\r\n\r\nz", "[\n\n{\"a\":\n1},\n\n{\"a\":2}]"} {
		if rows, err := parse([]byte(text)); err != nil || len(rows) != 2 || rows[0].Line != 3 || rows[1].Line != 6 {
			t.Errorf("%q: got %v, %v", text, rows, err)
		}
	}
}

func TestAmbiguityIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		"":                        "no rows",
		"a,b\n":                   "no rows",
		"a\rb\rZo\xeb":            "line 3: byte 0xEB is not UTF-8",
		"a,b\n1,2\n3":             "line 3: the row's values number 1",
		"a,b\n10,50,2":            "line 2: the row's values number 3",
		"a,b\n1,\n10,50,":         "line 3: the row's values number 3",
		"a,b,a\n1,2,3":            "line 1: columns 1 and 3",
		"a,,b\n1,2,3":             "line 2: column 2 has a value but no name",
		"Payments\na,b\n1,2":      "remove any title",
		"card number\n1":          "line 1: the name of column 1",
		"x,4111111111111111\ny,1": "line 1: the name of column 2",
		"a,b\n1,2\na,b":           "line 3: the row of names appears again",
		"a\n\"x\ny":               "line 2: a quote is opened",
		"a\n\"x\"y\"":             "line 2: text follows",
		"card\n4.11111E+15":       "spreadsheet rounded",
		"a,b\nx,1\ny,2\nTotal,3":  "line 4: the last row looks like a total",
		"PK\x03\x04":              "workbook",
		"[\n1]":                   "line 2: each row must be an object",
		`[{"a":1,"a":2}]`:         "twice",
		"[{\"a\":1},\n{\"a\":":    "cut short",
		`[{"a":1}`:                "cut short",
		"[{\"a\":1,\n}]":          "not valid JSON",
		`[{"a":1}] [{"a":2}]`:     "follows the last row",
		`{"rows":[{"a":1}]}`:      "inside an object",
	} {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "41111") {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestLoadNamesTheFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rows.csv")
	if _, err := Load(path); err == nil || strings.Count(err.Error(), path) != 1 {
		t.Errorf("got %v", err)
	}
	if err := os.WriteFile(path, []byte("a\n1"), 0o600); err != nil {
		t.Fatal(err)
	}
	if rows, err := Load(path); err != nil || show(rows) != "[{a 1}]" {
		t.Errorf("got %v, %v", rows, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"a,b\r\n\"x\"\"\",2", "sep=;\na;b\n1;2;", `[{"a":1.0},{"b":[]}]`, littleEndian("\ufeffa\tb\n1\t2")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		rows, err := parse(data)
		if (err == nil) != (len(rows) > 0) {
			t.Fatalf("%d rows and error %v", len(rows), err)
		}
		for _, row := range rows {
			if len(row.Values) == 0 || row.Line < 1 {
				t.Errorf("bad row %v", row)
			}
		}
	})
}
