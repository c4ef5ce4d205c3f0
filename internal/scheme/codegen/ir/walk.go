package ir

import "slices"

func children(e Expr) []Expr {
	switch e := e.(type) {
	case *Call:
		return e.Args
	case *Concat:
		return e.Pieces
	case *Join:
		var all []Expr
		for _, item := range e.Items {
			all = append(all, item.When, item.Value)
		}
		return all
	case *If:
		return []Expr{e.Cond, e.Then, e.Else}
	case *Either:
		return []Expr{e.First, e.Second}
	case *And:
		return []Expr{e.Left, e.Right}
	case *Or:
		return []Expr{e.Left, e.Right}
	case *Not:
		return []Expr{e.Value}
	case *Named:
		return []Expr{e.Value}
	case *Shared:
		return []Expr{e.Value}
	case *Collect:
		return []Expr{e.List, e.Value}
	case *AsBytes:
		return []Expr{e.Value}
	case *AsText:
		return []Expr{e.Value}
	case *Clock:
		return []Expr{e.Time}
	}
	return nil
}

// Nodes is a set of expressions.
type Nodes map[Expr]bool

// Add puts e in the set, with everything under it.
func (n Nodes) Add(e Expr) {
	if e == nil || n[e] {
		return
	}
	n[e] = true
	for _, child := range children(e) {
		n.Add(child)
	}
}

// Calls reports whether the set has a call of the form.
func (n Nodes) Calls(form string) bool {
	for e := range n {
		if call, is := e.(*Call); is && call.Form == form {
			return true
		}
	}
	return false
}

// CanFail reports whether evaluating e may stop the program.
func CanFail(e Expr) bool {
	nodes := Nodes{}
	nodes.Add(e)
	for node := range nodes {
		if call, is := node.(*Call); is && Forms()[call.Form].Fails {
			return true
		}
	}
	return false
}

// Assigned returns the variables that are given a second value.
func Assigned(body []Stmt) map[*Var]bool {
	assigned := map[*Var]bool{}
	var visit func([]Stmt)
	visit = func(body []Stmt) {
		for _, stmt := range body {
			switch stmt := stmt.(type) {
			case *Set:
				assigned[stmt.Var] = true
			case *When:
				visit(stmt.Then)
			case *Each:
				visit(stmt.Body)
			}
		}
	}
	visit(body)
	return assigned
}

// Prune drops the variables that nothing reads, and returns what is left with
// every expression that it uses.
func Prune(body []Stmt) ([]Stmt, Nodes) {
	used := Nodes{}
	return prune(body, used), used
}

// prune works backwards, so that it meets a use before the declaration.
func prune(body []Stmt, used Nodes) []Stmt {
	var kept []Stmt
	for _, stmt := range slices.Backward(body) {
		switch stmt := stmt.(type) {
		case *Let:
			if !used[stmt.Var] {
				continue
			}
			used.Add(stmt.Value)
		case *Set:
			used.Add(stmt.Var)
			used.Add(stmt.Value)
		case *Do:
			used.Add(stmt.Call)
		case *When:
			stmt.Then = prune(stmt.Then, used)
			if !slices.ContainsFunc(stmt.Then, acts) {
				continue
			}
			used.Add(stmt.Cond)
		case *Each:
			stmt.Body = prune(stmt.Body, used)
			used.Add(stmt.List)
		}
		kept = append(kept, stmt)
	}
	slices.Reverse(kept)
	return kept
}

func acts(stmt Stmt) bool {
	_, isParagraph := stmt.(*Paragraph)
	return !isParagraph
}
