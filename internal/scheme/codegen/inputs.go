package codegen

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"sigpost/internal/exchange/dynamic"
	"sigpost/internal/scheme/syntax"
)

// declared returns the variable for a value that is the same throughout the
// signing function, and declares it at the top when it is first used.
func (g *generator) declared(key syntax.Expr, name code, about string, value func() code) code {
	if known, found := g.names[key]; found {
		return known
	}
	line := g.form("let", name, value()).source
	line += g.label(syntax.Part{Label: about}, name, true)
	g.names[key], g.head[key] = name, indent(line, g.bodyDepth)
	return name
}

func (g *generator) input(input syntax.Input) code {
	url := word("url")
	switch input {
	case syntax.Query, syntax.Target:
		return g.form("url_"+string(input), url)
	case syntax.Host:
		if slices.ContainsFunc(g.Headers, func(h Header) bool { return strings.EqualFold(h.Name, "Host") }) {
			return g.form("get_header", word("headers"), g.literal("Host"))
		}
		fallthrough
	case syntax.Path:
		return g.declared(input, word(string(input)), "", func() code { return g.form("url_"+string(input), url) })
	case syntax.TheNonce:
		return g.declared(input, word("nonce"), "", func() code { return g.nonce(g.Scheme.Nonce) })
	}
	return word(string(input))
}

func (g *generator) nonce(shape syntax.Nonce) code {
	if shape.Alphabet == "" {
		return g.form("uuid")
	}
	return g.form("random_text", g.literal(shape.Alphabet), word(strconv.Itoa(shape.Length)))
}

func (g *generator) variable(ref syntax.VariableRef) code {
	if known, found := g.names[ref]; found {
		return known
	}
	if name, isEnv := EnvName(ref); isEnv {
		return g.env(name, false)
	}
	if kind, _, isDrawn := strings.Cut(string(ref), " "); isDrawn {
		name := string(ref[:strings.LastIndexByte(string(ref), ' ')])
		g.names[ref] = g.newName("fresh_" + cmp.Or(strings.TrimPrefix(strings.ToLower(kind), "$random"), "text"))
		g.drawn = append(g.drawn, g.form("global", g.names[ref], g.dynamic(name)).source)
		return g.names[ref]
	}
	variable, _ := g.Scheme.Variable(string(ref))
	return g.declared(ref, g.newName(variable.Name), variable.About, func() code {
		if name, isEnv := EnvName(g.Inputs[variable.Name]); isEnv {
			return g.env(name, variable.Optional)
		}
		return g.text(g.Inputs[variable.Name])
	})
}

func (g *generator) env(name string, optional bool) code {
	if !slices.Contains(g.environment, name) {
		g.environment = append(g.environment, name)
	}
	if optional {
		return g.form("optional_env", g.literal(name))
	}
	g.required = append(g.required, name)
	return g.form("require_env", g.literal(name))
}

// dynamic draws a value as the composer does.
func (g *generator) dynamic(name string) code {
	value, _ := dynamic.Parse(name)
	switch {
	case value.Kind == dynamic.Time:
		return g.clock(value.Clock, g.form("now"))
	case name == "$randomInt":
		return g.form("random int")
	case value.Kind != dynamic.Number:
		return g.nonce(value.Nonce)
	case !g.has("random between"):
		g.err = fmt.Errorf("a program in this language cannot draw {{%s}}; give it a fixed value first", name)
		return g.form("random int")
	}
	return g.form("random between", word(fmt.Sprint(value.Least)), word(fmt.Sprint(value.Most-value.Least+1)))
}

// clock formats a time. A zone is a shift whose name is known already.
func (g *generator) clock(clock syntax.Clock, now code) code {
	local := func() code { return g.shift(now, clock.Offset+clock.Zone) }
	if named := "time " + clock.Pattern; g.has(named) && (clock.Zone == 0 || !strings.Contains(clock.Pattern, "%s")) {
		return g.form(named, local())
	}
	var pieces []code
	var pattern string
	flush := func() {
		if pattern != "" {
			pieces, pattern = append(pieces, g.form("format_time", local(), g.literal(pattern))), ""
		}
	}
	for directive, literal := range clock.Pieces() {
		switch directive {
		case 0:
			pattern += strings.ReplaceAll(literal, "%", "%%")
		case 'z', 'Z':
			pattern += syntax.Clock{Pattern: "%" + string(directive), Zone: clock.Zone}.Format(time.Time{})
		case 's':
			flush()
			pieces = append(pieces, g.form("time "+syntax.Unix, g.shift(now, clock.Offset)))
		default:
			pattern += "%" + string(directive)
		}
	}
	flush()
	return chain(" + ", operation, pieces...)
}

func (g *generator) shift(now code, by time.Duration) code {
	switch {
	case by == 0:
		return now
	case by%time.Second == 0:
		return g.form("add seconds", now, word(strconv.FormatInt(int64(by/time.Second), 10)))
	}
	return g.form("add milliseconds", now, word(strconv.FormatInt(by.Milliseconds(), 10)))
}
