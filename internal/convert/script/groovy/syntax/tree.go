// Package syntax parses Groovy, with the Java that is often pasted into it.
//
// [Parse] gives a [File]. Generic arguments, annotations and modifiers other than
// static are read and dropped, since they change nothing that a script computes.
package syntax

// File is a parsed script.
type File struct {
	Imports []Import
	Classes []*Class
	Methods []*Method
	Body    []Statement
}

// Import is one import. Path ends in ".*" if it takes a whole package or class.
type Import struct {
	Path, Alias string
	IsStatic    bool
}

// Type is a class or a primitive. Its Name is empty for def.
type Type struct {
	Name       string
	Dimensions int
}

// Class is a class, an interface or an enum.
type Class struct {
	Name, Extends string
	Constants     []*Call // of an enum
	Fields        []Field
	// Methods includes the constructors, which have the class's name.
	Methods []*Method
	// Setup holds the static blocks.
	Setup []Statement
}

// Field is a class's variable.
type Field struct {
	Variable
	IsStatic bool
}

// Variable is a declared name, with its first or default value, which may be nil.
type Variable struct {
	Type  Type
	Name  string
	Value Expr
}

// Method is a method of a class or a script, or the content of a closure.
type Method struct {
	Name       string
	Returns    Type
	Parameters []Variable
	Body       []Statement
	IsStatic   bool
}

// Node is an [Expr] or a [Statement].
type Node interface{ children() []Node }

// Expr is an expression.
type Expr interface{ Node }

// The expressions.
type (
	// Keyword is null, true or false.
	Keyword struct{ Word string }
	// Number is as it is written, with any suffix and without underscores.
	Number struct{ Text string }
	// Text is a string that interpolates nothing.
	Text struct{ Value string }
	// Template is a GString.
	Template struct{ Parts []Expr }
	// Name is a variable, a class or a package.
	Name struct{ Name string }
	// List is [a, b], or the {a, b} of a Java array.
	List struct{ Items []Expr }
	// Map is [a: b], or the named arguments of a call.
	Map struct{ Entries []Entry }
	// Spread is *list.
	Spread struct{ Value Expr }
	// Property is target.name.
	Property struct {
		Target, Name     Expr
		IsSafe, IsSpread bool
	}
	// Index is target[index].
	Index struct{ Target, Index Expr }
	// Call is a method call. Its Target is nil if it has none.
	Call struct {
		Property
		Args []Expr
	}
	// MethodPointer is target.&name or target::name.
	MethodPointer struct {
		Target Expr
		Name   string
	}
	// New makes an object, or an array of the Sizes.
	New struct {
		Type        Type
		Args, Sizes []Expr
		// Body is that of an anonymous class.
		Body *Class
	}
	// Unary is -, +, ! or ~.
	Unary struct {
		Operator string
		Value    Expr
	}
	// Increment is ++ or --. Its Operator is + or -.
	Increment struct {
		Operator string
		Target   Expr
		IsPrefix bool
	}
	// Binary is any other operator between two values, ranges and ?: included.
	Binary struct {
		Operator    string
		Left, Right Expr
	}
	// Assign is =, with an Operator for += and the like.
	Assign struct {
		Operator      string
		Target, Value Expr
	}
	// Conditional is a ? b : c.
	Conditional struct{ Condition, Then, Else Expr }
	// Cast is (Type) value, or value as Type.
	Cast struct {
		Type  Type
		Value Expr
		IsAs  bool
	}
	// InstanceOf tests a value's type.
	InstanceOf struct {
		Type  Type
		Value Expr
	}
	// Closure is a closure or a lambda. One that declares nothing takes "it".
	Closure struct {
		Method
		TakesIt bool
	}
)

// Entry is a member of a [Map]. Its Key is nil for *:other.
type Entry struct{ Key, Value Expr }

// Statement is a statement and the lines that it covers.
type Statement struct {
	Line, LastLine int
	Label          string
	// Action is an [Expr] or one of the statements below.
	Action Node
}

// The statements.
type (
	// Declare declares variables. With From, they take its items in order.
	Declare struct {
		Variables []Variable
		From      Expr
		// IsField is set by @Field, which lets methods see them.
		IsField bool
	}
	// Block is statements in braces.
	Block struct{ Body []Statement }
	// If chooses.
	If struct {
		Condition  Expr
		Then, Else []Statement
	}
	// Loop is while, do or Java's for.
	Loop struct {
		Start, Step, Body []Statement
		Condition         Expr
		TestsLast         bool
	}
	// ForIn runs its body for each item of its variable's Value.
	ForIn struct {
		Variable Variable
		Body     []Statement
	}
	// Switch chooses among cases.
	Switch struct {
		Value Expr
		Cases []Case
	}
	// Try catches.
	Try struct {
		Body, Finally []Statement
		Catches       []Catch
	}
	// Jump is return, throw, break or continue.
	Jump struct {
		Word, Label string
		Value       Expr
	}
	// Assert fails unless its condition holds.
	Assert struct{ Condition, Message Expr }
)

// Case is a case of a [Switch]. Its Value is nil for the default.
type Case struct {
	Value Expr
	Body  []Statement
}

// Catch is a handler of a [Try]. With no Types it catches any exception.
type Catch struct {
	Types []Type
	Name  string
	Body  []Statement
}
