package syntax

import (
	"cmp"
	"slices"
	"strings"

	"sigpost/internal/store/yamldoc"
)

// declare brings a name into scope.
func (d *decoder) declare(at yamldoc.Value, name string, meaning Expr) {
	_, isInput := d.names[name].(Input)
	switch {
	case name == "" || strings.TrimLeftFunc(name, isWordRune) != "" || name[0] <= '9':
		at.Fail("the name %q may hold only letters, digits and _, and cannot start with a digit", name)
	case slices.Contains(reservedInputs[:], Input(name)) || slices.Contains([]string{"now", "and", "or", "not"}, name):
		at.Fail("%q is a word of the language; choose another name", name)
	case d.names[name] != nil && !isInput:
		at.Fail("%q already names a variable, an option or a step; choose another name", name)
	}
	d.names[name] = meaning
}

func (d *decoder) readVariables() {
	keys := []string{"about", "secret", "optional", "key", "password", "default", "remove"}
	entries := slices.DeleteFunc(d.file.entries("variables"), func(entry inherited[yamldoc.Entry]) bool {
		return entry.value.Object(keys...).Get("remove").Bool()
	})
	objects := make([]yamldoc.Object, len(entries))
	signsSometimes := d.file.get("sign_when").Present()
	for i, entry := range entries {
		objects[i] = entry.value.Object(keys...)
		variable := readVariable(entry.value.Key, objects[i])
		if signsSometimes && entry.fromBase && !variable.Optional {
			variable.Optional = true
			variable.ToSign = true
		}
		d.declare(entry.value.Value, variable.Name, VariableRef(variable.Name))
		d.Variables = append(d.Variables, variable)
	}
	d.declarePassword()
	for i, v := range objects {
		d.readDefault(&d.Variables[i], v.Get("default"))
		if password := v.Get("password"); password.Present() && (d.Variables[i].Key == "" || !d.IsSecret(VariableRef(password.Text()))) {
			password.Fail("password goes with key, and names a secret variable")
		}
	}
}

func readVariable(name string, v yamldoc.Object) Variable {
	variable := Variable{
		Name:     name,
		About:    sentence(v.Get("about")),
		Optional: v.Get("optional").Bool() || v.Get("default").Present(),
		Key:      KeyKind(v.Get("key").OneOf(string(PrivateKey), string(PublicKey))),
	}
	variable.Secret = v.Get("secret").Bool() || variable.Key == PrivateKey
	if variable.Key != "" {
		variable.Password = cmp.Or(v.Get("password").Text(), PasswordVariable)
	}
	return variable
}

// declarePassword spares each file with a private key from declaring its password.
func (d *decoder) declarePassword() {
	wanted := slices.ContainsFunc(d.Variables, func(v Variable) bool { return v.Key == PrivateKey && v.Password == PasswordVariable })
	if !wanted || d.names[PasswordVariable] != nil {
		return
	}
	d.names[PasswordVariable] = VariableRef(PasswordVariable)
	d.Variables = append(d.Variables, Variable{
		Name:     PasswordVariable,
		About:    "The password of a P12, a JKS or an encrypted key",
		Secret:   true,
		Optional: true,
	})
}

// readDefault lets a default use only variables without one, which rules out a
// cycle, and nothing of the message, which a sender could choose.
func (d *decoder) readDefault(variable *Variable, v yamldoc.Value) {
	if !v.Present() {
		return
	}
	variable.Default = d.template(v)
	hasDefault := func(e Expr) bool {
		name, isVariable := e.(VariableRef)
		other, _ := d.Variable(string(name))
		return isVariable && other.Default != nil
	}
	if d.Reaches(variable.Default, hasDefault) || d.Reaches(variable.Default, FromMessage) {
		v.Fail("a default may use only fixed text and variables that have no default")
	}
}

func (d *decoder) readOptions() {
	for _, item := range d.file.entries("options") {
		entry := item.value
		v := entry.Object("about", "values", "default", "accept_any")
		option := Option{
			Name:      entry.Key,
			About:     sentence(v.Get("about")),
			Default:   v.Get("default").Text(),
			Values:    v.Get("values").Texts(),
			AcceptAny: v.Get("accept_any").Bool(),
		}
		if len(option.Values) > 0 {
			option.Default = cmp.Or(option.Default, option.Values[0])
			if !slices.Contains(option.Values, option.Default) {
				v.Get("default").Fail("the default %q is not among the values", option.Default)
			}
		} else if option.AcceptAny {
			v.Fail("accept_any needs a list of values")
		}
		d.declare(entry.Value, entry.Key, OptionRef(entry.Key))
		d.Options = append(d.Options, option)
	}
}
