package models

// Has reports whether the description gives a field of the thing, so that it is no default.
func (p Place) Has(field string) bool { return p.node.Child(field) != nil }
