package models

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
)

// Schema is a JSON Schema of the description file, for an editor to complete and check its keys.
// It holds each value to its own type and range. How keys go together, only loading can judge.
func Schema() []byte {
	root := objectSchema([]*keySet{&topKeys, &noteKeys, &sourceKeys}, false)
	root.Draft = "http://json-schema.org/draft-07/schema#"
	root.Title = "sfrt description"
	root.Description = "An installation: its networks, devices, links and safety functions."
	root.Definitions = map[string]*schema{acceptances: acceptancesSchema()}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	if err := encoder.Encode(root); err != nil {
		panic(err) // a schema holds nothing but text and numbers
	}
	return text.Bytes()
}

// schema has only keywords that mean the same in drafts 4 to 7, which is what editors support.
type schema struct {
	Draft       string `json:"$schema,omitempty"`
	Ref         string `json:"$ref,omitempty"`
	Title       string `json:"title,omitempty"`
	Description string `json:"description,omitempty"`
	Default     any    `json:"default,omitempty"`

	// Type is the name of one JSON type, or a list of them.
	Type    any       `json:"type,omitempty"`
	Enum    []any     `json:"enum,omitempty"`
	Pattern string    `json:"pattern,omitempty"`
	Minimum *int64    `json:"minimum,omitempty"`
	Maximum *int64    `json:"maximum,omitempty"`
	AnyOf   []*schema `json:"anyOf,omitempty"`
	AllOf   []*schema `json:"allOf,omitempty"`

	Items    *schema `json:"items,omitempty"`
	MinItems int     `json:"minItems,omitempty"`

	Properties        map[string]*schema `json:"properties,omitempty"`
	PatternProperties map[string]*schema `json:"patternProperties,omitempty"`
	// Others is false, or the schema of every key that is not listed.
	Others any `json:"additionalProperties,omitempty"`

	Definitions map[string]*schema `json:"definitions,omitempty"`
}

// variant is one meaning of a key's name in a table. Kinds of network, for one, share some names.
type variant struct {
	only string
	row  row
}

// objectSchema is a table with the keys of some sets. In a thing, the factors override those of [factors].
func objectSchema(sets []*keySet, isThing bool) *schema {
	variants := map[string][]variant{}
	for i, set := range sets {
		if slices.Contains(sets[:i], set) {
			continue
		}
		for _, k := range set.keys {
			variants[k.keyName()] = append(variants[k.keyName()], variant{set.only, k.row()})
		}
	}
	properties := map[string]*schema{}
	for name, meanings := range variants {
		properties[name] = propertySchema(meanings)
		if isThing && findKey(keysIn(factorSets()), name) != nil {
			properties[name].Default = nil
			properties[name].Description += " Default: as in [factors]."
		}
	}
	return closedObject(properties)
}

// closedObject refuses every other key, but lets these pass in another letter case, as the loader does.
func closedObject(properties map[string]*schema) *schema {
	var names []string
	for name := range properties {
		names = append(names, name)
	}
	slices.Sort(names)
	inAnyCase := map[string]*schema{"^" + anyCase(names...) + "$": {}}
	return &schema{Type: "object", Properties: properties, PatternProperties: inAnyCase, Others: false}
}

// propertySchema takes what any of the variants takes, and tells the meaning and the default of each.
func propertySchema(variants []variant) *schema {
	var forms []*schema
	var meanings []string
	sharedDefault := variants[0].row.takes.schema().Default
	for _, v := range variants {
		form := v.row.takes.schema()
		meaning := v.describe(form.Default)
		if !slices.Contains(meanings, meaning) {
			meanings = append(meanings, meaning)
		}
		if form.Default != sharedDefault {
			sharedDefault = nil
		}
		form.Default = nil
		if !slices.ContainsFunc(forms, form.equals) {
			forms = append(forms, form)
		}
	}
	property := forms[0]
	if len(forms) > 1 {
		property = &schema{AnyOf: forms}
	}
	property.Description = strings.Join(meanings, "\n\n")
	property.Default = sharedDefault
	return property
}

func (v variant) describe(otherwise any) string {
	text := v.row.meaning
	if v.only != "" {
		text = "(" + v.only + ") " + text
	}
	if v.row.unit != "" {
		text += " In " + v.row.unit + "."
	}
	if otherwise != nil && !strings.Contains(text, "Default") {
		text += " Default: " + asJSON(otherwise) + "."
	}
	return text
}

func (s *schema) equals(other *schema) bool { return asJSON(s) == asJSON(other) }

func asJSON(value any) string {
	text, _ := json.Marshal(value) // it holds nothing but text and numbers
	return string(text)
}
