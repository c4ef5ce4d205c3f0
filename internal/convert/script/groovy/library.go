package groovy

import (
	"math"
	"slices"
	"strings"

	"sigpost/internal/convert/script/world"
)

// libraryName is a package or a class that the script did not declare. Classes are
// told apart by their last name, since scripts import whole packages.
type libraryName string

func (n libraryName) className() string { return "Class" }

func (n libraryName) simple() string { return lastName(string(n)) }

func (m *machine) construct(of object, args []value) value {
	if own, ok := of.(*class); ok {
		m.staticsOf(own)
		return m.instantiate(own, args)
	}
	if made := m.ask(of, "new", args); made != unknown {
		return made
	}
	return m.lacks("the class %s", ownerName(of))
}

// guard stops a script that reaches outside itself.
func (n libraryName) guard(m *machine, member string) {
	class := n.simple()
	among := func(names string) bool { return slices.Contains(strings.Fields(names), class) }
	switch {
	case among("Files FileUtils FileReader FileWriter FileOutputStream PrintWriter RandomAccessFile Workbook WorkbookFactory " +
		"XSSFWorkbook HSSFWorkbook ZipFile File FileInputStream Paths"):
		m.refuse(world.Files, class)
	case among("Socket ServerSocket DatagramSocket InetAddress HttpURLConnection HttpClient HttpClients HttpClientBuilder " +
		"DefaultHttpClient HttpGet HttpPost HTTPBuilder RESTClient OkHttpClient Sql DriverManager"):
		m.refuse(world.Network, class)
	case among("Runtime ProcessBuilder AntBuilder GroovyShell GroovyClassLoader GroovyScriptEngine Eval ClassLoader URLClassLoader " +
		"ScriptEngineManager Class"):
		m.refuse(world.System, class)
	case slices.Contains([]string{"getClassLoader", "getMethods", "getMethod", "getDeclaredField", "getDeclaredMethod"}, member):
		m.refuse(world.System, "reflection")
	}
}

func (n libraryName) invoke(c *call) value {
	class := n.simple()
	if c.name == "new" && (class == "File" || class == "FileInputStream") || c.name == "get" && class == "Paths" {
		return c.ignore(unopened(class))
	}
	n.guard(c.machine, c.name)
	switch {
	case c.name == "newInstance" && class != "DocumentBuilderFactory":
		return c.construct(n, c.rest(0))
	case c.name == "toString" && !c.has(0):
		return "class " + string(n)
	case c.name == "getName":
		return string(n)
	case c.name == "getSimpleName":
		return class
	case c.name == "new":
		if made := c.newObject(class); made != unknown {
			return made
		}
	}
	return c.onClass(class, string(n))
}

// newObject has the classes that have no static members.
func (c *call) newObject(class string) value {
	switch class {
	case "StringBuilder", "StringBuffer", "StringWriter":
		if is[int32](c.peek(0)) {
			return c.ignore(&builder{})
		}
		return &builder{[]byte(c.textOr(0, ""))}
	case "StringJoiner":
		return newJoiner(c.text(0), c.textOr(1, ""), c.textOr(2, ""))
	case "StringTokenizer":
		return c.method(c.method(c.text(0), "tokenize", c.rest(1)...), "iterator")
	case "Formatter":
		if c.has(0) {
			return newFormatter(argument[*builder](c, 0))
		}
		return newFormatter(&builder{})
	case "Pair", "SimpleEntry", "BasicNameValuePair", "MapEntry":
		return &entry{c.arg(0), c.arg(1)}
	case "DecimalFormat":
		return c.decimalFormat(c.text(0))
	case "ByteArrayOutputStream":
		return c.ignore(&byteBuffer{})
	case "ByteArrayInputStream":
		return &byteBuffer{data: c.bytes(0)}
	case "SecretKeySpec":
		if len(c.byteRange()) == 0 {
			c.throw("IllegalArgumentException", "the key is empty")
		}
		return &key{c.byteRange(), c.show(c.arg(len(c.args) - 1))}
	case "PKCS8EncodedKeySpec":
		return &key{c.bytes(0), "RSA"}
	case "PasswordProtection", "BouncyCastleProvider", "Object", "Locale":
		return c.ignore(constant(class, c.show(c.peek(0))))
	case "BASE64Encoder":
		return &helper{class, (*call).onSunEncoder}
	case "BASE64Decoder":
		return decoder(true)
	case "URL", "URI":
		return c.newAddress(class)
	case "SimpleDateFormat":
		c.locale(1)
		return &timeFormat{pattern: c.text(0)}
	case "XmlSlurper", "XmlParser":
		return c.ignore(&helper{class, (*call).onXMLReader})
	case "XmlHolder":
		return c.newXMLHolder(c.text(0), nil)
	case "GroovyUtils", "GroovyUtilsPro":
		return c.ignore(&helper{class, (*call).onGroovyUtils})
	}
	if isExceptionName(class) {
		return c.ignore(&exception{class, c.peek(0)})
	}
	if made := c.newJSON(class); made != unknown {
		return made
	}
	return c.newCollection(class)
}

func (c *call) onClass(class, path string) value {
	switch class {
	case "String":
		return c.onStringClass()
	case "Character":
		return c.onCharacterClass()
	case "Byte", "Short", "Integer", "Long", "Float", "Double", "BigInteger", "BigDecimal":
		return c.onNumberClass(class)
	case "Math":
		return c.onMath()
	case "StringUtils", "Strings":
		return c.onStringUtils()
	case "Pattern", "Matcher":
		return c.onPatternClass()
	case "Collections", "Arrays", "List", "Collectors", "Comparator", "Entry", "Stream":
		return c.onCollections()
	case "Base64":
		return c.onBase64(path)
	case "Hex", "HexFormat", "DatatypeConverter":
		return c.onHex(path)
	case "MessageDigest", "Mac", "Signature":
		return c.onDigesterClass(class)
	case "KeyFactory":
		return c.onKeyFactory()
	case "KeyStore":
		return c.onKeyStore()
	case "DigestUtils":
		return c.onDigestUtils()
	case "HmacUtils":
		return c.onHmacUtils()
	case "Hashing":
		return c.onHashing()
	case "Random", "SecureRandom", "ThreadLocalRandom", "RandomUtils":
		return c.onRandom()
	case "RandomStringUtils":
		return c.onRandomStringUtils()
	case "UUID":
		return c.onUUIDClass()
	case "URLEncoder", "URLDecoder", "URI", "URLEncodedUtils":
		return c.onAddressClass()
	case "JsonOutput":
		return c.onJSONOutput()
	case "System":
		return c.onSystem()
	case "SoapUI", "PropertyExpander", "PropertyExpansionUtils":
		return c.onSoapUIClass()
	}
	if result := c.onTimeClass(class); result != unknown {
		return result
	}
	return c.onSmallClass(class + "." + c.name)
}

// onSmallClass has the classes of which scripts use a method or two.
func (c *call) onSmallClass(method string) value {
	switch method {
	case "Boolean.valueOf", "Boolean.parseBoolean", "Boolean.new":
		return strings.EqualFold(c.show(c.arg(0)), "true")
	case "Objects.toString":
		return c.show(c.arg(0))
	case "Objects.equals":
		return c.equal(c.arg(0), c.arg(1))
	case "Objects.isNull", "Objects.nonNull":
		return (c.arg(0) == nil) == (c.name == "isNull")
	case "Objects.requireNonNull":
		return c.ignore(c.notNull(0))
	case "Optional.of", "Optional.ofNullable":
		return optional(c.arg(0))
	case "Map.of":
		return c.method(c.method(listOf(c.rest(0)), "collate", int32(2)), "collectEntries")
	case "Charset.forName":
		return constant("Charset", c.text(0))
	case "Charset.defaultCharset":
		return constant("Charset", "UTF-8")
	case "Locale.getDefault":
		return constant("Locale", "US")
	case "ByteBuffer.allocate":
		c.reserveItems(c.int(0))
		return &byteBuffer{size: c.int(0)}
	case "Thread.sleep", "Security.addProvider":
		return c.ignore(nil)
	case "Logger.getLogger", "LogManager.getLogger", "LoggerFactory.getLogger":
		return c.ignore(silent())
	}
	return unknown
}

func optional(v value) value {
	return &helper{"Optional", func(c *call) value {
		switch {
		case c.name == "isPresent":
			return v != nil
		case c.name == "orElse" && v == nil:
			return c.arg(0)
		case v != nil && (c.name == "orElse" || c.name == "get"):
			return c.ignore(v)
		}
		return unknown
	}}
}

// silent is a log, which keeps nothing.
func silent() value { return &helper{"Logger", func(c *call) value { return c.ignore(nil) }} }

func (c *call) onSystem() value {
	switch c.name {
	case "currentTimeMillis":
		return c.run.Now().UnixMilli()
	case "currentTimeSeconds":
		return c.run.Now().Unix()
	case "nanoTime":
		return c.run.Now().UnixNano()
	case "lineSeparator":
		return "\n"
	case "getOut", "getErr":
		return silent()
	case "arraycopy":
		from := argument[*list](c, 0).items
		to := argument[*list](c, 2).items
		c.checkRange(c.int(1), c.int(1)+c.int(4), len(from))
		c.checkRange(c.int(3), c.int(3)+c.int(4), len(to))
		c.reserveItems(c.int(4))
		copy(to[c.int(3):], from[c.int(1):][:c.int(4)])
		return nil
	case "getProperty", "getProperties", "setProperty", "getenv", "getEnv", "exit", "load", "loadLibrary", "console", "getIn":
		if c.peek(0) == "line.separator" {
			return c.ignore("\n")
		}
		c.refuse(world.System, "System."+c.name)
	}
	return unknown
}

func (n libraryName) property(m *machine, name string) value {
	class := n.simple()
	switch {
	case !isCapitalised(class): // a package
		return libraryName(string(n) + "." + name)
	case isNumeric(class):
		return m.numberConstant(class, name)
	case isClassName(name):
		return libraryName(string(n) + "." + name)
	case name != strings.ToUpper(name):
		return unknown
	}
	switch class {
	case "StandardCharsets", "Charsets":
		return constant("Charset", strings.ReplaceAll(name, "_", "-"))
	case "CharEncoding", "MessageDigestAlgorithms":
		return strings.ReplaceAll(name, "_", "-")
	case "Locale", "RoundingMode", "HmacAlgorithms", "JsonParserType", "TestStepStatus", "Status":
		return constant(class, name)
	}
	if v := m.timeConstant(class, name); v != unknown {
		return v
	}
	return m.smallConstant(class + "." + name)
}

func (m *machine) smallConstant(name string) value {
	switch name {
	case "Math.PI":
		return math.Pi
	case "Boolean.TRUE", "Boolean.FALSE":
		return name == "Boolean.TRUE"
	case "StringUtils.EMPTY":
		return ""
	case "Pattern.CASE_INSENSITIVE":
		return int32(2)
	case "Pattern.MULTILINE":
		return int32(8)
	case "Pattern.DOTALL":
		return int32(32)
	case "String.CASE_INSENSITIVE_ORDER":
		return m.comparator(func(v value) value { return strings.ToLower(m.show(v)) }, 1)
	}
	return unknown
}
