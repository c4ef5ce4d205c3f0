package sandbox

import (
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

const (
	maxWholeDigits = 14
	maxPlaces      = 4
	maxLabel       = 255
)

// amount is an exact sum of money. It is read from a JSON string or number, and
// written as a string.
type amount struct {
	// units are ten-thousandths.
	units int64
	// places is how many decimals it was written with.
	places int
	given  bool
}

func (a *amount) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	whole, fraction, dotted := strings.Cut(strings.Trim(string(data), `"`), ".")
	if whole != "" && len(whole) <= maxWholeDigits && len(fraction) <= maxPlaces && dotted == (fraction != "") {
		if units, err := strconv.ParseUint(whole+fraction+strings.Repeat("0", maxPlaces-len(fraction)), 10, 63); err == nil {
			*a = amount{units: int64(units), places: len(fraction), given: true}
			return nil
		}
	}
	return fmt.Errorf("an amount must be like 10.00, with no sign and at most %d digits and %d decimals", maxWholeDigits, maxPlaces)
}

func (a amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

func (a amount) String() string {
	digits := fmt.Sprintf("%0*d", maxPlaces+1, a.units)
	point := len(digits) - maxPlaces
	return strings.TrimSuffix(digits[:point]+"."+digits[point:point+a.places], ".")
}

func (a amount) plus(b amount) amount {
	return amount{units: a.units + b.units, places: max(a.places, b.places), given: true}
}

func (a amount) minus(b amount) amount {
	b.units = -b.units
	return a.plus(b)
}

// label is a short JSON string or number, such as a currency or a reference. Its
// limit bounds what the sandbox remembers.
type label string

func (l *label) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) != nil {
		var number json.Number
		if json.Unmarshal(data, &number) != nil {
			return errors.New("a currency, reference or card number must be a string")
		}
		text = number.String()
	}
	if len(text) > maxLabel {
		return fmt.Errorf("a currency, reference or card number may have at most %d bytes", maxLabel)
	}
	*l = label(text)
	return nil
}
