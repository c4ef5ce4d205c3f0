package groovy

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

func (c *call) onNumber(n value) value {
	if d, ok := n.(decimal); ok {
		if result := c.onDecimal(d); result != unknown {
			return result
		}
	}
	switch c.name {
	case "plus", "minus", "multiply", "div", "intdiv", "mod", "power", "and", "or", "xor", "leftShift", "rightShift", "rightShiftUnsigned":
		return c.operate(c.name, n)
	case "add", "subtract", "divide", "pow", "shiftLeft", "shiftRight":
		return c.operate(map[string]string{
			"add":        "plus",
			"subtract":   "minus",
			"divide":     "intdiv",
			"pow":        "power",
			"shiftLeft":  "leftShift",
			"shiftRight": "rightShift",
		}[c.name], n)
	case "next":
		return c.arithmetic("plus", n, int32(1))
	case "previous":
		return c.arithmetic("minus", n, int32(1))
	case "negate":
		return c.arithmetic("multiply", n, int32(-1))
	case "bitwiseNegate":
		return c.arithmetic("xor", n, int32(-1))
	case "abs":
		return c.absolute(n)
	case "signum":
		return int32(c.compareNumbers(n, int32(0)))
	case "round", "trunc":
		return c.round(n)
	case "toString":
		if c.has(0) {
			return c.inRadix(n, c.int(0))
		}
	case "toByteArray":
		return c.byteArray(twosComplement(c.toBig(n)))
	case "times":
		c.count(int32(0), c.arithmetic("minus", n, int32(1)), int32(1), c.closure(0))
		return nil
	case "upto":
		return c.count(n, c.arg(0), int32(1), c.closure(1))
	case "downto":
		return c.count(n, c.arg(0), int32(-1), c.closure(1))
	case "step":
		return c.count(n, c.arithmetic("minus", c.arg(0), c.method(c.arg(1), "signum")), c.arg(1), c.closure(2))
	}
	return c.onNumberUnit(n)
}

// onNumberUnit has intValue, toLong and the like, and TimeCategory's 5.minutes.
func (c *call) onNumberUnit(n value) value {
	if primitive, ok := strings.CutSuffix(c.name, "Value"); ok && isNumeric(boxed(primitive)) {
		return c.toNumber(n, boxed(primitive))
	}
	if class, ok := strings.CutPrefix(c.name, "to"); ok && isNumeric(class) {
		return c.toNumber(n, class)
	}
	if unit, ok := strings.CutPrefix(c.name, "get"); ok {
		if p, known := periodOf(unit, c.toLong(n)); known {
			return p
		}
	}
	return unknown
}

func (c *call) operate(name string, n value) value {
	other := c.notNull(0)
	if text, ok := other.(string); ok && name == "plus" {
		return c.show(n) + text
	}
	if rankOf(other) == notNumber {
		return c.wrongArguments()
	}
	return c.arithmetic(name, n, other)
}

func (m *machine) absolute(n value) value {
	if m.compareNumbers(n, int32(0)) < 0 {
		return m.unary("-", n)
	}
	return n
}

func (c *call) round(n value) value {
	mode := "HALF_UP"
	if c.name == "trunc" {
		mode = "DOWN"
	}
	switch {
	case rankOf(n) == rankDouble && !c.has(0) && c.name == "round":
		return c.toLong(math.Floor(c.toDouble(n) + 0.5))
	case rankOf(n) == rankDouble:
		return c.toDouble(c.rescale(c.toDecimal(n), c.intOr(0, 0), mode))
	}
	return c.rescale(c.toDecimal(n), c.intOr(0, 0), mode)
}

func (m *machine) count(from, to, by value, body *closure) value {
	for n := from; m.compare(n, to)*m.compare(by, int32(0)) <= 0; n = m.binary("+", n, by) {
		m.callClosure(body, n)
	}
	return nil
}

func (m *machine) inRadix(n value, radix int) string {
	if data, found := m.magnitudes[n]; found && radix == 16 {
		return m.hex(data)
	}
	if radix < 2 || radix > 36 {
		radix = 10
	}
	return m.toBig(n).Text(radix)
}

func twosComplement(n *big.Int) []byte {
	if n.Sign() >= 0 {
		return n.FillBytes(make([]byte, n.BitLen()/8+1))
	}
	data := twosComplement(new(big.Int).Not(n))
	for i := range data {
		data[i] = ^data[i]
	}
	return data
}

func (c *call) newBigInteger() value {
	switch {
	case is[string](c.peek(0)):
		return c.parseWhole(c.text(0), c.intOr(1, 10))
	case is[*list](c.peek(1)):
		c.limitBits(8 * len(c.bytes(1)))
		n := new(big.Int).SetBytes(c.bytes(1))
		if c.place.KeepsZeros {
			c.magnitudes[n] = c.bytes(1)
		}
		return n.Mul(n, big.NewInt(c.long(0)))
	case c.has(1): // some random bits
		bits := max(c.int(0), 0)
		c.limitBits(bits)
		n := new(big.Int).SetBytes(c.run.RandomBytes((bits + 7) / 8))
		return c.ignore(n.Rsh(n, uint(-bits&7)))
	case rankOf(c.peek(0)) != notNumber:
		return c.toBig(c.arg(0))
	}
	data := c.bytes(0)
	c.limitBits(8 * len(data))
	n := new(big.Int).SetBytes(data)
	if len(data) > 0 && int8(data[0]) < 0 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
	}
	return n
}

// onNumberClass has the static members of Integer, Long and the others.
func (c *call) onNumberClass(class string) value {
	switch c.name {
	case "new", "valueOf", "parseInt", "parseLong", "parseDouble", "parseFloat", "parseByte", "parseShort":
		if class == "BigInteger" && c.name == "new" {
			return c.newBigInteger()
		}
		if text, ok := c.notNull(0).(string); ok {
			return c.parseNumber(text, class, c.intOr(1, 10))
		}
		return c.toNumber(c.arg(0), class)
	case "toString":
		if c.has(1) {
			return c.inRadix(c.arg(0), c.int(1))
		}
		return c.show(c.toNumber(c.arg(0), class))
	case "toHexString":
		return strconv.FormatUint(unsigned(c.long(0), class), 16)
	case "toOctalString":
		return strconv.FormatUint(unsigned(c.long(0), class), 8)
	case "toBinaryString":
		return strconv.FormatUint(unsigned(c.long(0), class), 2)
	case "toUnsignedString":
		return c.inRadix(new(big.Int).SetUint64(unsigned(c.long(0), class)), c.intOr(1, 10))
	case "toUnsignedInt":
		return int32(unsigned(c.long(0), class))
	case "compare":
		return int32(c.compareNumbers(c.arg(0), c.arg(1)))
	case "max", "min":
		return c.onMath()
	}
	return unknown
}

func widthOf(class string) int {
	switch class {
	case "Byte":
		return 8
	case "Short":
		return 16
	case "Integer":
		return 32
	}
	return 64
}

func unsigned(n int64, class string) uint64 {
	return uint64(n) & (math.MaxUint64 >> (64 - widthOf(class)))
}

func (m *machine) numberConstant(class, name string) value {
	isWhole := class == "Byte" || class == "Short" || class == "Integer" || class == "Long"
	switch {
	case name == "MAX_VALUE" && isWhole:
		return m.toNumber(int64(math.MaxInt64)>>(64-widthOf(class)), class)
	case name == "MIN_VALUE" && isWhole:
		return m.toNumber(int64(math.MinInt64)>>(64-widthOf(class)), class)
	case name == "BYTES" && isWhole:
		return int32(widthOf(class) / 8)
	case strings.HasPrefix(name, "ROUND_"):
		return constant("RoundingMode", name)
	}
	if n, found := map[string]int32{"ZERO": 0, "ONE": 1, "TEN": 10}[name]; found {
		return m.toNumber(n, class)
	}
	return unknown
}

func (c *call) onMath() value {
	switch c.name {
	case "random":
		return c.run.Random()
	case "abs":
		if is[decimal](c.arg(0)) {
			return math.Abs(c.toDouble(c.arg(0)))
		}
		return c.absolute(c.arg(0))
	case "max", "min":
		chosen := c.arg(0)
		if (c.compareNumbers(chosen, c.arg(1)) < 0) == (c.name == "max") {
			chosen = c.arg(1)
		}
		if max(rankOf(c.arg(0)), rankOf(c.arg(1))) > rankBig {
			return c.toDouble(chosen)
		}
		return chosen
	case "round":
		return c.toLong(math.Floor(c.toDouble(c.arg(0)) + 0.5))
	case "pow":
		return math.Pow(c.toDouble(c.arg(0)), c.toDouble(c.arg(1)))
	case "floorDiv":
		return c.toLong(c.quotient(c.toDecimal(c.arg(0)), c.toDecimal(c.arg(1)), 0, "FLOOR"))
	case "toIntExact":
		return int32(c.long(0))
	}
	function := map[string]func(float64) float64{
		"floor": math.Floor,
		"ceil":  math.Ceil,
		"rint":  math.RoundToEven,
		"sqrt":  math.Sqrt,
		"log":   math.Log,
		"log10": math.Log10,
	}[c.name]
	if function == nil {
		return unknown
	}
	return function(c.toDouble(c.arg(0)))
}
