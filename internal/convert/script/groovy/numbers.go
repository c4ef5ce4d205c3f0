package groovy

import (
	"cmp"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// rank orders the kinds of number. Arithmetic is done in the higher of two.
type rank int

const (
	notNumber rank = iota
	rankInt
	rankLong
	rankBig
	rankDecimal
	rankDouble
)

func rankOf(v value) rank {
	switch v.(type) {
	case int8, int32, char:
		return rankInt
	case int64:
		return rankLong
	case *big.Int:
		return rankBig
	case decimal:
		return rankDecimal
	case float64:
		return rankDouble
	}
	return notNumber
}

func (m *machine) literal(text string) value {
	text = strings.ToLower(text)
	suffixes := "ilgdf"
	radix := 10
	switch {
	case strings.HasPrefix(text, "0x"):
		suffixes = "ilg"
		radix = 16
	case strings.HasPrefix(text, "0b"):
		radix = 2
	}
	digits := strings.TrimRight(text, suffixes)
	suffix := text[len(digits):]
	switch {
	case radix != 10:
		digits = digits[2:]
	case suffix == "d" || suffix == "f":
		return m.parseNumber(digits, "Double", radix)
	case strings.ContainsAny(digits, ".e"):
		return m.parseNumber(digits, "BigDecimal", radix)
	case digits[0] == '0':
		radix = 8
	}
	n := m.parseWhole(digits, radix)
	switch suffix {
	case "l":
		return m.toLong(n)
	case "g":
		return n
	}
	return narrowest(n)
}

func narrowest(n *big.Int) value {
	switch {
	case !n.IsInt64():
		return n
	case n.Int64() == int64(int32(n.Int64())):
		return int32(n.Int64())
	}
	return n.Int64()
}

func (m *machine) parseWhole(text string, radix int) *big.Int {
	m.limitBits(len(text))
	if radix >= 2 && radix <= 36 {
		if n, ok := new(big.Int).SetString(text, radix); ok {
			return n
		}
	}
	m.throw("NumberFormatException", "a text is not a number")
	return nil
}

func (m *machine) limitBits(bits int) {
	if bits > maxBits {
		m.reserve(maxText + 1)
	}
	m.spend(max(bits, 0) / bytesInStep)
}

func (m *machine) parseNumber(text, class string, radix int) value {
	switch class {
	case "Double", "Float":
		if f, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
			return f
		}
	case "BigDecimal":
		return m.parseDecimal(text)
	default:
		n := m.parseWhole(text, radix)
		if narrowed := m.toNumber(n, class); m.compareNumbers(narrowed, n) == 0 {
			return narrowed
		}
	}
	return m.throw("NumberFormatException", "a text is not a number")
}

func (m *machine) toNumber(v value, class string) value {
	switch class {
	case "Byte":
		return int8(m.toLong(v))
	case "Short":
		return int32(int16(m.toLong(v)))
	case "Integer":
		if f, ok := v.(float64); ok {
			v = max(math.MinInt32, min(math.MaxInt32, f))
		}
		return int32(m.toLong(v))
	case "Long":
		return m.toLong(v)
	case "BigInteger":
		return m.toBig(v)
	case "BigDecimal":
		return m.toDecimal(v)
	}
	return m.toDouble(v)
}

func (m *machine) toLong(v value) int64 {
	switch v := v.(type) {
	case nil: // a primitive that was given no value
		return 0
	case int8:
		return int64(v)
	case int32:
		return int64(v)
	case char:
		return int64(v)
	case int64:
		return v
	case *big.Int, decimal:
		return int64(new(big.Int).And(m.toBig(v), new(big.Int).SetUint64(math.MaxUint64)).Uint64())
	case float64:
		switch {
		case math.IsNaN(v):
			return 0
		case v >= math.MaxInt64:
			return math.MaxInt64
		}
		return int64(max(v, math.MinInt64))
	}
	m.throw("GroovyCastException", "%s is not a number", typeName(v))
	return 0
}

func (m *machine) toBig(v value) *big.Int {
	switch v := v.(type) {
	case *big.Int:
		return v
	case decimal, float64:
		return m.rescale(m.toDecimal(v), 0, "DOWN").unscaled
	}
	return big.NewInt(m.toLong(v))
}

func (m *machine) toDouble(v value) float64 {
	switch v := v.(type) {
	case float64:
		return v
	case *big.Int, decimal:
		f, _ := strconv.ParseFloat(m.show(v), 64) // one that is too large is infinite
		return f
	}
	return float64(m.toLong(v))
}

// showDouble is Java's Double.toString.
func showDouble(f float64) string {
	switch {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 0):
		return strings.TrimPrefix(strconv.FormatFloat(f, 'f', 0, 64), "+") + "inity"
	}
	text := strconv.FormatFloat(f, 'f', -1, 64)
	exponent := ""
	if size := math.Abs(f); size != 0 && (size < 1e-3 || size >= 1e7) {
		text, exponent, _ = strings.Cut(strconv.FormatFloat(f, 'e', -1, 64), "e")
		power, _ := strconv.Atoi(exponent)
		exponent = "E" + strconv.Itoa(power)
	}
	if !strings.Contains(text, ".") {
		text += ".0"
	}
	return text + exponent
}

func (m *machine) compareNumbers(a, b value) int {
	switch max(rankOf(a), rankOf(b)) {
	case rankDouble:
		return cmp.Compare(m.toDouble(a), m.toDouble(b))
	case rankDecimal, rankBig:
		x, y := m.align(m.toDecimal(a), m.toDecimal(b))
		return x.unscaled.Cmp(y.unscaled)
	}
	return cmp.Compare(m.toLong(a), m.toLong(b))
}

// arithmetic applies an operator, by the name of its method, to two numbers.
func (m *machine) arithmetic(name string, a, b value) value {
	kind := max(rankOf(a), rankOf(b))
	switch {
	case name == "power":
		return m.power(a, b)
	case strings.Contains(name, "Shift"):
		return m.shift(name, a, int(m.toLong(b)))
	case kind == rankDouble:
		return doubleArithmetic(name, m.toDouble(a), m.toDouble(b))
	case (name == "div" || name == "intdiv" || name == "mod") && !m.truth(b):
		return m.throw("ArithmeticException", "division by zero")
	case kind == rankDecimal || name == "div":
		return m.decimalArithmetic(name, m.toDecimal(a), m.toDecimal(b))
	case kind == rankBig:
		return m.bigArithmetic(name, m.toBig(a), m.toBig(b))
	}
	result := longArithmetic(name, m.toLong(a), m.toLong(b))
	if kind == rankInt {
		return int32(result)
	}
	return result
}

func longArithmetic(name string, a, b int64) int64 {
	switch name {
	case "plus":
		return a + b
	case "minus":
		return a - b
	case "multiply":
		return a * b
	case "intdiv":
		return a / b
	case "mod":
		return a % b
	case "and":
		return a & b
	case "or":
		return a | b
	}
	return a ^ b
}

func doubleArithmetic(name string, a, b float64) value {
	switch name {
	case "plus":
		return a + b
	case "minus":
		return a - b
	case "multiply":
		return a * b
	case "div":
		return a / b
	case "mod":
		return math.Mod(a, b)
	}
	return unknown
}

func (m *machine) bigArithmetic(name string, a, b *big.Int) *big.Int {
	m.limitBits(a.BitLen() + b.BitLen())
	result := new(big.Int)
	switch name {
	case "plus":
		return result.Add(a, b)
	case "minus":
		return result.Sub(a, b)
	case "multiply":
		return result.Mul(a, b)
	case "intdiv":
		return result.Quo(a, b)
	case "mod":
		return result.Mod(a, b)
	case "and":
		return result.And(a, b)
	case "or":
		return result.Or(a, b)
	}
	return result.Xor(a, b)
}

func (m *machine) shift(name string, v value, by int) value {
	switch rankOf(v) {
	case rankInt:
		n := int32(m.toLong(v))
		return shifted(name, n, int32(uint32(n)>>(by&31)), by&31)
	case rankLong:
		n := m.toLong(v)
		return shifted(name, n, int64(uint64(n)>>(by&63)), by&63)
	case rankBig:
		m.limitBits(m.toBig(v).BitLen() + min(max(by, 0), maxBits))
		if name == "leftShift" && by >= 0 {
			return new(big.Int).Lsh(m.toBig(v), uint(by))
		}
		if name == "rightShift" && by >= 0 {
			return new(big.Int).Rsh(m.toBig(v), uint(by))
		}
	}
	return unknown
}

func shifted[T int32 | int64](name string, n, unsigned T, by int) T {
	switch name {
	case "leftShift":
		return n << by
	case "rightShift":
		return n >> by
	}
	return unsigned
}

func (m *machine) power(base, exponent value) value {
	if rankOf(base) > rankDecimal || rankOf(exponent) > rankInt || m.toLong(exponent) < 0 {
		result := math.Pow(m.toDouble(base), m.toDouble(exponent))
		if result == math.Trunc(result) && math.Abs(result) < math.MaxInt64 {
			return narrowest(big.NewInt(int64(result)))
		}
		return result
	}
	d := m.toDecimal(base)
	times := int(m.toLong(exponent))
	m.limitBits((d.unscaled.BitLen() + max(d.scale, -d.scale)) * times)
	result := new(big.Int).Exp(d.unscaled, big.NewInt(int64(times)), nil)
	switch {
	case rankOf(base) == rankDecimal:
		return decimal{result, d.scale * times}
	case rankOf(base) == rankBig:
		return result
	case rankOf(base) == rankLong && result.IsInt64():
		return result.Int64()
	}
	return narrowest(result)
}
