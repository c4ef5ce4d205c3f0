// Package ir is a program that belongs to no language: a few kinds of statement
// and expression, and calls to the forms that forms.yaml lists. Package codegen
// builds one from a scheme, and package language prints it.
//
// As in a scheme, an expression has no declared type. The printer knows what
// each form takes and gives, and converts between text, bytes and truth.
package ir

// Expr is an expression. Evaluating one changes nothing.
type Expr interface{ isExpr() }

// Literal is fixed text, or any other bytes.
type Literal string

// Number is a whole number.
type Number int64

// Word is a choice from a fixed set, such as the name of a hash. It is written
// into the program as it is, so it must never hold a user's text.
type Word string

// Var is a local variable. Two with one name are still two variables.
type Var struct{ Name string }

// Credential is one of the credentials that a function is given.
type Credential string

// Call applies a form.
type Call struct {
	Form string
	Args []Expr
}

// Concat is its pieces, one after another.
type Concat struct{ Pieces []Expr }

// Join is its items, with a separator between them.
type Join struct {
	// Name is for the list of items, should that need a variable.
	Name      string
	Separator string
	Items     []Item
	// Held asks for that variable in any case.
	Held bool
}

// Item is one item of a [Join]. When is nil if it is always there.
type Item struct {
	Value Expr
	When  Expr
}

// If evaluates only the arm that it chooses.
type If struct{ Cond, Then, Else Expr }

// Either is First, or Second if First is empty.
type Either struct{ First, Second Expr }

// And is true if both are. Right is not evaluated if Left decides.
type And struct{ Left, Right Expr }

// Or is true if either is. Right is not evaluated if Left decides.
type Or struct{ Left, Right Expr }

// Not is true if Value is false or empty.
type Not struct{ Value Expr }

// Named suggests a name, should Value need a variable.
type Named struct {
	Name  string
	Value Expr
}

// Shared is a value that is used more than once. It gets a variable where it is
// first needed, so it is never evaluated on a path that does not use it.
type Shared struct {
	Name  string
	Value Expr
}

// Collect is Value for each item of a list, with a separator between them and End
// after each. The list is one of texts or of pairs.
type Collect struct {
	Item      *Var
	List      Expr
	Value     Expr
	Separator string
	End       string
}

// AsBytes is Value as bytes, even if it is text.
type AsBytes struct{ Value Expr }

// AsText is Value as text, even if it is bytes.
type AsText struct{ Value Expr }

// Clock is a time as text. Pattern has the directives of a scheme, less the zone's.
type Clock struct {
	Time    Expr
	Pattern string
}

func (Literal) isExpr()    {}
func (Number) isExpr()     {}
func (Word) isExpr()       {}
func (*Var) isExpr()       {}
func (Credential) isExpr() {}
func (*Call) isExpr()      {}
func (*Concat) isExpr()    {}
func (*Join) isExpr()      {}
func (*If) isExpr()        {}
func (*Either) isExpr()    {}
func (*And) isExpr()       {}
func (*Or) isExpr()        {}
func (*Not) isExpr()       {}
func (*Named) isExpr()     {}
func (*Shared) isExpr()    {}
func (*Clock) isExpr()     {}
func (*Collect) isExpr()   {}
func (*AsBytes) isExpr()   {}
func (*AsText) isExpr()    {}

// Apply calls a form.
func Apply(form string, args ...Expr) *Call { return &Call{Form: form, Args: args} }

// Cat joins expressions, and runs neighbouring literals together.
func Cat(pieces ...Expr) Expr {
	var flat []Expr
	for _, piece := range pieces {
		inner := []Expr{piece}
		if concat, nested := piece.(*Concat); nested {
			inner = concat.Pieces
		}
		for _, piece := range inner {
			flat = appendPiece(flat, piece)
		}
	}
	switch len(flat) {
	case 0:
		return Literal("")
	case 1:
		return flat[0]
	}
	return &Concat{Pieces: flat}
}

func appendPiece(pieces []Expr, piece Expr) []Expr {
	literal, isLiteral := piece.(Literal)
	if isLiteral && literal == "" {
		return pieces
	}
	if isLiteral && len(pieces) > 0 {
		if before, follows := pieces[len(pieces)-1].(Literal); follows {
			pieces[len(pieces)-1] = before + literal
			return pieces
		}
	}
	return append(pieces, piece)
}

// Both is true if left and right are. A nil condition always holds.
func Both(left, right Expr) Expr {
	switch {
	case left == nil:
		return right
	case right == nil:
		return left
	}
	return &And{Left: left, Right: right}
}

// Negate is the opposite of a condition.
func Negate(condition Expr) Expr {
	if not, is := condition.(*Not); is {
		return not.Value
	}
	if or, is := condition.(*Or); is {
		return &And{Left: Negate(or.Left), Right: Negate(or.Right)}
	}
	return &Not{Value: condition}
}

// Stmt is a statement.
type Stmt interface{ isStmt() }

// Let declares a variable. [Prune] drops it, and its comment, if nothing reads it.
type Let struct {
	Var     *Var
	Value   Expr
	Comment string
}

// Set gives a variable a new value.
type Set struct {
	Var   *Var
	Value Expr
}

// Do calls a form that gives nothing, such as one that sets a header or returns.
type Do struct{ Call *Call }

// When runs Then if Cond holds.
type When struct {
	Cond Expr
	Then []Stmt
}

// Each runs Body with Var set to each text of a list.
type Each struct {
	Var  *Var
	List Expr
	Body []Stmt
}

// Paragraph sets the next statement apart, under a comment if it has one.
type Paragraph struct{ Comment string }

func (*Let) isStmt()       {}
func (*Set) isStmt()       {}
func (*Do) isStmt()        {}
func (*When) isStmt()      {}
func (*Each) isStmt()      {}
func (*Paragraph) isStmt() {}

// Program is one file. Any of its functions may be nil.
type Program struct {
	// About is the opening comment, a paragraph an item.
	About       []string
	Credentials []Field
	// Sign returns what to send, Verify refuses a message that is not genuine,
	// and Open returns the plain form of an encrypted body.
	Sign   *Function
	Verify *Function
	Open   *Function
	// RawBody is set if the body must be held as bytes.
	RawBody bool
	// Tolerance is how many seconds old a message may be; 0 if it has no time.
	Tolerance int64
	Example   Example
}

// Field is one credential, and what the example gives for it.
type Field struct {
	Name     string
	About    string
	Optional bool
	Value    Expr
}

// Function is the body of one of a program's functions.
type Function struct {
	Body []Stmt
	// Nonce makes a new nonce. It is nil if the function needs none.
	Nonce Expr
}

// Example is the request that a program sends when it is run.
type Example struct {
	// Setup draws the dynamic values.
	Setup   []Stmt
	Method  string
	URL     Expr
	Headers []Header
	Body    Expr
}

// Header is one header of the example.
type Header struct {
	Name  string
	Value Expr
}
