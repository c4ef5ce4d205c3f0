package syntax

import "time"

// clock reads what follows "now": any shifts, and then one format.
func (p *parser) clock() Expr {
	var clock Clock
	if args := p.arguments(); len(args) > 0 {
		name, _ := args[0].(Literal)
		if name == "" || len(args) > 1 {
			return p.fail("a second clock takes a name in quotes, as in now('date')")
		}
		clock.Name = string(name)
	}
	for clock.Pattern == "" && p.accept("|") {
		name := p.word()
		var argument Literal
		if args := p.arguments(); len(args) == 1 {
			argument, _ = args[0].(Literal)
		}
		if !clock.apply(name, string(argument)) {
			return p.fail("after now, write add('2m'), zone('+08:00') or deadline if needed, then %s", formatNames())
		}
	}
	if clock.Pattern == "" {
		return p.fail("now needs a format: pipe it to %s", formatNames())
	}
	if err := clock.check(); err != nil {
		return p.fail("%v", err)
	}
	return clock
}

func (c *Clock) apply(function, argument string) bool {
	switch function {
	case "add":
		offset, err := time.ParseDuration(argument)
		c.Offset += offset
		return err == nil
	case "zone":
		t, err := time.Parse("-07:00", argument)
		_, seconds := t.Zone()
		c.Zone = time.Duration(seconds) * time.Second
		return err == nil
	case "deadline":
		c.Deadline = true
		return argument == ""
	case "format":
		c.Pattern = argument
	}
	for _, named := range namedPatterns {
		if named.name == function && argument == "" {
			c.Pattern = named.pattern
		}
	}
	return c.Pattern != ""
}

func formatNames() string {
	var names string
	for _, named := range namedPatterns {
		names += named.name + ", "
	}
	return names + "or format('%Y%m%d')"
}
