package groovy

import (
	"strings"
	"testing"

	"sigpost/internal/convert/script/world"
)

func TestWhatAScriptMayNotOrCannotHaveIsNamed(t *testing.T) {
	for source, want := range map[string]world.Stop{
		`new File("a").text`:                                    {Cause: world.Files, Detail: "File.getText"},
		`new FileWriter("a")`:                                   {Cause: world.Files, Detail: "FileWriter"},
		`java.nio.file.Files.readAllBytes(null)`:                {Cause: world.Files, Detail: "Files"},
		`try { new File("a").delete() } catch (Throwable e) {}`: {Cause: world.Files, Detail: "File.delete"},
		`"http://127.0.0.1:9/".toURL().text`:                    {Cause: world.Network, Detail: "URL.getText"},
		`import groovy.sql.Sql; Sql.newInstance("a")`:           {Cause: world.Network, Detail: "Sql"},
		`"true".execute()`:                                      {Cause: world.System, Detail: "String.execute"},
		`Runtime.runtime`:                                       {Cause: world.System, Detail: "Runtime"},
		`System.getenv("HOME")`:                                 {Cause: world.System, Detail: "System.getenv"},
		`context.expand('${#Env#HOME}')`:                        {Cause: world.System, Detail: "#Env#"},
		`Class.forName("a")`:                                    {Cause: world.System, Detail: "Class"},
		`"".class.classLoader`:                                  {Cause: world.System, Detail: "reflection"},
		`String.metaClass`:                                      {Cause: world.System, Detail: "reflection"},
		`evaluate("1")`:                                         {Cause: world.System, Detail: "evaluate"},
		`javax.crypto.Cipher.getInstance("AES")`:                {Cause: world.Unsupported, Detail: "javax.crypto.Cipher.getInstance()"},
		`"a".trim(1)`:                                           {Cause: world.Unsupported, Detail: "trim(Integer)"},
		`"a".digest("SHA3-256")`:                                {Cause: world.Unsupported, Detail: "SHA3-256"},
		`while (true) {}`:                                       {Cause: world.TooSlow, Detail: "line 1"},
		`def f() { f() }; f()`:                                  {Cause: world.TooSlow, Detail: "nest too deeply"},
		`def l = []; l << l; "$l"`:                              {Cause: world.TooSlow, Detail: "nest too deeply"},
		`def s = "a"; while (true) s += s`:                      {Cause: world.TooLarge, Detail: "line 1"},
		`new byte[2000000000]`:                                  {Cause: world.TooLarge, Detail: "line 1"},
		`(0..9000000000L).sum()`:                                {Cause: world.TooLarge, Detail: "line 1"},
		`9 ** 99999999`:                                         {Cause: world.TooLarge, Detail: "line 1"},
		"\nthrow new Exception('a secret')":                     {Cause: world.Failed, Detail: "line 2: it throws Exception"},
	} {
		_, stop := valueOf(source)
		if stop == nil || stop.Cause != want.Cause || !strings.Contains(stop.Detail, want.Detail) {
			t.Errorf("%s: got %v, want %v", source, stop, &want)
		}
	}
}

// Real Groovy 2.4 has none of these, so their values are from the later manuals.
func TestLaterGroovyAndJava(t *testing.T) {
	for source, want := range map[string]string{
		`int[] a = {1, 2}; String[] b = new String[] {"x"}; var n = 0; do { n += a[n] } while (n < 2); n + b[0]`:   "3x",
		`["b", "a"].stream().sorted().map(s -> s + "!").map(String::toUpperCase).collect(Collectors.joining("&"))`: "A!&B!",
		`def a; a ?= "x"; [a !in ["y"], a !instanceof List, "a".md5()]`:                                            "[true, true, 0cc175b9c0f1b6a831c399e269772661]",
		`javax.xml.bind.DatatypeConverter.printHexBinary(new sun.misc.BASE64Decoder().decodeBuffer("/wE="))`:       "FF01",
	} {
		if got, stop := valueOf(source); got != want || stop != nil {
			t.Errorf("%s: got %q, %v", source, got, stop)
		}
	}
}

func FuzzInterpret(f *testing.F) {
	for _, e := range examples(f) {
		f.Add(e.source)
	}
	f.Add(`def r = testRunner.testCase.testStepList[0].testRequest; r.requestHeaders = [a: [context.expand('${=r.path}${a#b#//c}')]]`)
	f.Add(`def h = new XmlHolder('<a><b/></a>'); h['//b'] = 1; h.xml`)
	f.Fuzz(func(t *testing.T, source string) {
		// A fault of the script's says where it is. Any other is the interpreter's.
		if _, stop := valueOf(source); stop != nil && stop.Cause == world.Failed && strings.Contains(stop.Detail, "runtime error") {
			t.Fatal(stop)
		}
	})
}
