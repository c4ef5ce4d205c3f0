package script

// Held returns what e holds if it is a local name, and otherwise e.
func (s *Script) Held(e Expr) Expr {
	for range maxAliases {
		if len(e) != 1 || e[0].kind != word {
			break
		}
		held := s.Assigned(e[0].text, e)
		if held == nil {
			break
		}
		e = held
	}
	return e
}

// Object returns the members of the object literal that e is or holds, or nil.
func (s *Script) Object(e Expr) map[string]Expr {
	inside, ok := s.Held(e).Inside("{")
	if !ok {
		return nil
	}
	members := map[string]Expr{}
	for _, member := range inside.Split(",") {
		switch {
		case len(member) == 0:
		case len(member) == 1:
			members[member[0].text] = member
		case member[1].is(":"):
			members[member[0].text] = member[2:]
		default:
			return nil
		}
	}
	return members
}

// List returns the items of the list literal that e is or holds.
func (s *Script) List(e Expr) (items []Expr, ok bool) {
	inside, ok := s.Held(e).Inside("[")
	for _, item := range inside.Split(",") {
		if len(item) > 0 {
			items = append(items, item)
		}
	}
	return items, ok
}

// Terms returns the pieces that e joins with + or in a template.
func (s *Script) Terms(e Expr) []Expr {
	e = s.Held(e)
	if len(e) != 1 || e[0].kind != template {
		return e.Split("+")
	}
	var terms []Expr
	t := e[0]
	done := 0
	addText := func(end int) {
		if end > done {
			terms = append(terms, Expr{{kind: text, text: t.text[done:end], index: t.index}})
		}
	}
	for _, at := range interpolation().FindAllStringIndex(t.text, -1) {
		if t.text[at[0]+1] != '{' {
			continue
		}
		addText(at[0])
		inner := scan(t.text[at[0]+len("${"):at[1]-len("}")], s.language)
		for i := range inner {
			inner[i].index = t.index
		}
		terms = append(terms, inner)
		done = at[1]
	}
	addText(len(t.text))
	return terms
}
