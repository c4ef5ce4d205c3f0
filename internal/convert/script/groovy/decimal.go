package groovy

import (
	"math/big"
	"strconv"
	"strings"
)

// decimal is Java's BigDecimal: unscaled × 10^-scale.
type decimal struct {
	unscaled *big.Int
	scale    int
}

func (m *machine) parseDecimal(text string) decimal {
	digits, exponent, hasExponent := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(digits, ".")
	d := decimal{m.parseWhole(whole+fraction, 10), len(fraction)}
	if hasExponent {
		d.scale -= int(m.toLong(m.parseNumber(exponent, "Integer", 10)))
	}
	m.limitBits(max(d.scale, -d.scale))
	return d
}

func (m *machine) toDecimal(v value) decimal {
	switch v := v.(type) {
	case decimal:
		return v
	case float64:
		return m.parseDecimal(showDouble(v))
	}
	return decimal{m.toBig(v), 0}
}

func (d decimal) digits() string { return new(big.Int).Abs(d.unscaled).String() }

func (d decimal) sign() string { return strings.Repeat("-", max(0, -d.unscaled.Sign())) }

func (d decimal) String() string {
	digits := d.digits()
	exponent := len(digits) - 1 - d.scale
	if d.scale >= 0 && exponent >= -6 {
		return d.plain()
	}
	text := d.sign() + strings.TrimSuffix(digits[:1]+"."+digits[1:], ".") + "E"
	if exponent >= 0 {
		text += "+"
	}
	return text + strconv.Itoa(exponent)
}

func (d decimal) plain() string {
	digits := d.digits()
	if d.scale <= 0 {
		return d.sign() + digits + strings.Repeat("0", -d.scale)
	}
	digits = strings.Repeat("0", max(0, d.scale+1-len(digits))) + digits
	return d.sign() + digits[:len(digits)-d.scale] + "." + digits[len(digits)-d.scale:]
}

// timesTen multiplies by a power of ten, if that is positive.
func (m *machine) timesTen(n *big.Int, power int) *big.Int {
	m.limitBits(n.BitLen() + power)
	factor := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(power, 0))), nil)
	return factor.Mul(factor, n)
}

func (m *machine) align(a, b decimal) (x, y decimal) {
	scale := max(a.scale, b.scale)
	return m.rescale(a, scale, "DOWN"), m.rescale(b, scale, "DOWN")
}

func (m *machine) rescale(d decimal, scale int, mode string) decimal {
	return m.quotient(d, decimal{big.NewInt(1), 0}, scale, mode)
}

// quotient divides to a scale. The mode is the name of one of Java's RoundingModes.
func (m *machine) quotient(a, b decimal, scale int, mode string) decimal {
	if b.unscaled.Sign() == 0 {
		m.throw("ArithmeticException", "division by zero")
	}
	m.limitBits(max(scale, -scale))
	shift := scale - a.scale + b.scale
	divisor := m.timesTen(b.unscaled, -shift)
	result, rest := new(big.Int).QuoRem(m.timesTen(a.unscaled, shift), divisor, new(big.Int))
	if rest.Sign() == 0 {
		return decimal{result, scale}
	}
	sign := a.unscaled.Sign() * b.unscaled.Sign()
	half := rest.Lsh(rest, 1).CmpAbs(divisor)
	isAway, known := map[string]bool{
		"UP":        true,
		"DOWN":      false,
		"CEILING":   sign > 0,
		"FLOOR":     sign < 0,
		"HALF_UP":   half >= 0,
		"HALF_DOWN": half > 0,
		"HALF_EVEN": half > 0 || half == 0 && result.Bit(0) == 1,
	}[mode]
	if !known {
		m.throw("ArithmeticException", "rounding is necessary")
	}
	if isAway {
		result.Add(result, big.NewInt(int64(sign)))
	}
	return decimal{result, scale}
}

// trimmed drops trailing zeros, down to a scale.
func (m *machine) trimmed(d decimal, least int) decimal {
	digits := d.digits()
	zeros := len(digits) - len(strings.TrimRight(digits, "0"))
	if d.unscaled.Sign() == 0 {
		return decimal{d.unscaled, max(least, 0)}
	}
	return m.rescale(d, max(d.scale-zeros, least), "DOWN")
}

// divide is exact if it can be, and otherwise keeps ten more digits, as Groovy does.
func (m *machine) divide(a, b decimal) decimal {
	const extra = 10
	long := m.quotient(a, b, a.scale-b.scale+b.unscaled.BitLen()+len(a.digits())+2*extra, "DOWN")
	if m.compareNumbers(m.decimalArithmetic("multiply", long, b), a) == 0 {
		return m.trimmed(long, a.scale-b.scale)
	}
	precision := max(len(a.digits()), len(b.digits())) + extra
	rounded := m.quotient(a, b, long.scale-len(long.digits())+precision, "HALF_UP")
	return m.rescale(rounded, min(rounded.scale, max(a.scale, b.scale, extra)), "HALF_UP")
}

func (m *machine) decimalArithmetic(name string, a, b decimal) value {
	switch name {
	case "multiply":
		m.limitBits(max(a.scale+b.scale, -a.scale-b.scale))
		return decimal{m.bigArithmetic(name, a.unscaled, b.unscaled), a.scale + b.scale}
	case "div":
		return m.divide(a, b)
	case "plus", "minus":
		x, y := m.align(a, b)
		return decimal{m.bigArithmetic(name, x.unscaled, y.unscaled), x.scale}
	}
	return unknown
}

func (c *call) roundingMode(i int, otherwise string) string {
	if !c.has(i) {
		return otherwise
	}
	if rankOf(c.peek(i)) == notNumber {
		return strings.TrimPrefix(c.show(c.arg(i)), "ROUND_")
	}
	modes := []string{"UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN"}
	c.checkRange(c.int(i), c.int(i)+1, len(modes))
	return modes[c.int(i)]
}

func (c *call) onDecimal(d decimal) value {
	switch c.name {
	case "setScale":
		return c.rescale(d, c.int(0), c.roundingMode(1, ""))
	case "divide":
		switch len(c.args) {
		case 2:
			return c.quotient(d, c.toDecimal(c.arg(0)), d.scale, c.roundingMode(1, ""))
		case 3:
			return c.quotient(d, c.toDecimal(c.arg(0)), c.int(1), c.roundingMode(2, ""))
		}
		return c.divide(d, c.toDecimal(c.arg(0)))
	case "toPlainString":
		return d.plain()
	case "stripTrailingZeros":
		return c.trimmed(d, -maxBits)
	case "scale":
		return int32(d.scale)
	case "movePointRight":
		return c.rescale(decimal{d.unscaled, d.scale - c.int(0)}, max(0, d.scale-c.int(0)), "")
	case "movePointLeft":
		return c.rescale(decimal{d.unscaled, d.scale + c.int(0)}, max(0, d.scale+c.int(0)), "")
	}
	return unknown
}

// decimalFormat has the patterns of DecimalFormat that are made of 0, #, a comma and a point.
func (m *machine) decimalFormat(pattern string) value {
	if strings.Trim(pattern, "0#,.") != "" {
		m.lacks("this pattern of DecimalFormat")
	}
	whole, fraction, _ := strings.Cut(pattern, ".")
	return &helper{"DecimalFormat", func(c *call) value {
		if c.name != "format" {
			return unknown
		}
		d := c.trimmed(c.rescale(c.toDecimal(c.arg(0)), len(fraction), "HALF_EVEN"), strings.Count(fraction, "0"))
		before, after, _ := strings.Cut(strings.TrimPrefix(d.plain(), "-"), ".")
		if before == "0" && strings.Contains(fraction, "0") {
			before = ""
		}
		before = c.pad(before, strings.Count(whole, "0"), "0") + before
		if strings.Contains(whole, ",") {
			before = grouped(before)
		}
		return d.sign() + strings.TrimSuffix(before+"."+after, ".")
	}}
}

func grouped(digits string) string {
	for at := len(digits) - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}
