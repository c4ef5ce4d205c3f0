package groovy

import (
	"strings"

	"sigpost/internal/convert/script/world"
)

func (m *machine) hash(algorithm string, data []byte) []byte {
	sum, err := m.run.Hash(algorithm, data)
	m.check(err)
	return sum
}

func (m *machine) hmac(algorithm string, key, data []byte) []byte {
	sum, err := m.run.HMAC(algorithm, key, data)
	m.check(err)
	return sum
}

// key is a secret key, a private key, or a specification of one. None is parsed.
type key struct {
	material  []byte
	algorithm string
}

func (k *key) className() string { return "Key" }

func (k *key) invoke(c *call) value {
	switch c.name {
	case "getEncoded":
		return c.byteArray(k.material)
	case "getAlgorithm":
		return k.algorithm
	case "getPrivateKey", "getPrivate":
		return k
	}
	return unknown
}

// digester is a MessageDigest, a Mac or a Signature.
type digester struct {
	class, algorithm string
	key              *key
	input            []byte
}

func (d *digester) className() string { return d.class }

func (d *digester) invoke(c *call) value {
	switch c.name {
	case "init", "initSign":
		d.key = argument[*key](c, 0)
		d.input = nil
		return c.ignore(nil)
	case "reset":
		d.input = nil
		return nil
	case "update":
		d.update(c)
		return nil
	case "digest", "doFinal", "sign":
		if c.has(0) {
			d.input = append(d.input, c.bytes(0)...)
		}
		return c.byteArray(d.finish(c.machine))
	case "getAlgorithm":
		return d.algorithm
	}
	return unknown
}

func (d *digester) update(c *call) {
	if rankOf(c.peek(0)) != notNumber {
		d.input = append(d.input, byte(c.long(0)))
		return
	}
	d.input = append(d.input, c.byteRange()...)
	c.reserve(len(d.input))
}

func (d *digester) finish(m *machine) []byte {
	input := d.input
	d.input = nil
	switch {
	case d.class == "MessageDigest":
		return m.hash(d.algorithm, input)
	case d.key == nil:
		m.throw("IllegalStateException", "the %s has no key", d.class)
	case d.class == "Mac":
		return m.hmac(d.algorithm, d.key.material, input)
	}
	signature, err := m.run.SignRSA(d.algorithm, d.key.material, input)
	m.check(err)
	return signature
}

func (c *call) onDigesterClass(class string) value {
	switch c.name {
	case "getInstance":
		return c.ignore(&digester{class: class, algorithm: c.text(0)}) // any provider will do
	case "isEqual":
		return c.onCollections()
	}
	return unknown
}

func (c *call) onKeyFactory() value {
	switch c.name {
	case "getInstance":
		return c.ignore(libraryName("KeyFactory"))
	case "generatePrivate":
		return argument[*key](c, 0)
	}
	return unknown
}

// onKeyStore opens nothing. Its key is a variable, which the user gives a value later.
func (c *call) onKeyStore() value {
	switch c.name {
	case "getInstance":
		return c.ignore(&helper{"KeyStore", (*call).onKeyStore})
	case "getDefaultType":
		return "pkcs12"
	case "load":
		return c.ignore(nil)
	case "aliases":
		return &iterator{[]value{"key"}}
	case "containsAlias", "isKeyEntry":
		return c.ignore(true)
	case "getKey", "getEntry":
		material, _ := c.run.Get(world.Key{Scope: KeyStoreScope})
		return c.ignore(&key{[]byte(material), "RSA"})
	}
	return unknown
}

// unopened stands for a file, which a script may only hand to a KeyStore.
func unopened(class string) value {
	self := &helper{class: class}
	self.methods = func(c *call) value {
		switch c.name {
		case "close":
			return nil
		case "newInputStream", "toPath":
			return self
		case "withInputStream", "withCloseable", "withStream":
			return c.callClosure(c.closure(0), self)
		}
		c.refuse(world.Files, class+"."+c.name)
		return nil
	}
	return self
}

// onDigestUtils has Commons Codec's sha256Hex, md5 and the like.
func (c *call) onDigestUtils() value {
	if algorithm, ok := strings.CutSuffix(strings.TrimPrefix(c.name, "get"), "Digest"); ok {
		return &digester{class: "MessageDigest", algorithm: c.textOr(0, algorithm)}
	}
	if !strings.HasPrefix(c.name, "sha") && !strings.HasPrefix(c.name, "md") {
		return unknown
	}
	algorithm, isHex := strings.CutSuffix(c.name, "Hex")
	return c.bytesOrHex(c.hash(algorithm, c.data(0)), isHex)
}

func (m *machine) bytesOrHex(data []byte, isHex bool) value {
	if isHex {
		return m.hex(data)
	}
	return m.byteArray(data)
}

func (c *call) onHmacUtils() value {
	switch {
	case c.name == "new":
		algorithm := c.show(c.arg(0))
		secret := c.data(1)
		return &helper{"HmacUtils", func(c *call) value {
			if c.name != "hmac" && c.name != "hmacHex" {
				return unknown
			}
			return c.bytesOrHex(c.hmac(algorithm, secret, c.data(0)), c.name == "hmacHex")
		}}
	case c.name == "getInitializedMac":
		return &digester{class: "Mac", algorithm: c.show(c.arg(0)), key: &key{material: c.bytes(1)}}
	case strings.HasPrefix(c.name, "getHmac"):
		return &digester{class: "Mac", algorithm: strings.TrimPrefix(c.name, "get"), key: &key{material: c.bytes(0)}}
	case strings.HasPrefix(c.name, "hmac"):
		algorithm, isHex := strings.CutSuffix(c.name, "Hex")
		return c.bytesOrHex(c.hmac(algorithm, c.data(0), c.data(1)), isHex)
	}
	return unknown
}

// onHashing has Guava's Hashing.sha256().hashString(…), which SoapUI comes with.
func (c *call) onHashing() value {
	algorithm := c.name
	var secret []byte
	switch {
	case is[*key](c.peek(0)):
		secret = argument[*key](c, 0).material
	case strings.HasPrefix(algorithm, "hmac"):
		secret = c.bytes(0)
	case !strings.HasPrefix(algorithm, "sha") && algorithm != "md5":
		return unknown
	}
	return &helper{"HashFunction", func(c *call) value {
		if c.name != "hashString" && c.name != "hashBytes" {
			return unknown
		}
		data := c.data(0)
		if c.name == "hashString" {
			data = encodeText(c.text(0), c.charset(1))
		}
		if secret == nil {
			return hashCodeOf(c.hash(algorithm, data))
		}
		return hashCodeOf(c.hmac(algorithm, secret, data))
	}}
}

func hashCodeOf(sum []byte) value {
	return &helper{"HashCode", func(c *call) value {
		if c.name != "toString" && c.name != "asBytes" {
			return unknown
		}
		return c.bytesOrHex(sum, c.name == "toString")
	}}
}
