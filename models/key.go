package models

import (
	"strings"
	"sync"
)

// key is one row of the table of keys: all that is known of a key, stated once. The loader, its
// suggestions, [Description.Domain], completion and the schema read it.
type key[V valueType] struct {
	name string
	// takes is the type of its value, with the range and the default.
	takes V
	// meaning is what an editor shows. It tells a default that follows from other keys.
	meaning string
	// required is for a key that is needed wherever it is read. For one that is needed only
	// beside others, see fields.need.
	required bool
	// hint follows the name in the message that the key is missing.
	hint string
	// unit is the fixed unit of a number, which is written without it.
	unit string
	// home tells where a key of this name belongs, if people tend to misplace it.
	home string
	// synonyms are what data sheets and people call a key of this name.
	synonyms []string
}

// The sorts of row. Each has its own getter in fields, so a key cannot be read as another type.
type (
	timeKey               = key[times]
	sumKey                = key[sums]
	wholeKey              = key[wholes]
	decimalKey            = key[decimals]
	factorKey             = key[margins]
	shareKey              = key[shares]
	percentKey            = key[percents]
	flagKey               = key[flags]
	textKey               = key[texts]
	labelKey              = key[labels]
	keywordKey[T ~string] = key[keywords[T]]
	listKey[V valueType]  = key[lists[V]]
	rowsKey               = key[tableRows]
	tableKey              = key[tables]
	sectionKey            = key[namedTables]
)

// row is a key of any sort.
type row = key[valueType]

// anyKey is a pointer to a key of any sort.
type anyKey interface {
	keyName() string
	isRequired() bool
	row() row
}

func (k *key[V]) keyName() string  { return k.name }
func (k *key[V]) isRequired() bool { return k.required }

func (k *key[V]) row() row {
	return row{k.name, k.takes, k.meaning, k.required, k.hint, k.unit, k.home, k.synonyms}
}

// keySet is keys that stand together in a table.
type keySet struct {
	// only names the case in which they apply, such as "On a TSCH network"; "" for always.
	only string
	keys []anyKey
}

// allKeys is the whole table.
var allKeys []anyKey

// declare puts a key into its set, and into the table.
func declare[K anyKey](set *keySet, k K) K {
	set.keys = append(set.keys, k)
	allKeys = append(allKeys, k)
	return k
}

func keysIn(sets []*keySet) []anyKey {
	var keys []anyKey
	for _, set := range sets {
		keys = append(keys, set.keys...)
	}
	return keys
}

// findKey is the first of the keys with a name in any letter case, or nil.
func findKey(keys []anyKey, name string) anyKey {
	for _, k := range keys {
		if strings.EqualFold(k.keyName(), name) {
			return k
		}
	}
	return nil
}

// homeOf tells where a key that is often misplaced belongs. It is "" for any other.
func homeOf(name string) string { return suggestions().homes[strings.ToLower(name)] }

// keyKnownAs is the name of the key that has this synonym, or "".
func keyKnownAs(synonym string) string { return suggestions().bySynonym[strings.ToLower(synonym)] }

// suggestionIndex is two columns of the table, by name.
type suggestionIndex struct{ homes, bySynonym map[string]string }

var suggestions = sync.OnceValue(func() suggestionIndex {
	index := suggestionIndex{homes: map[string]string{}, bySynonym: map[string]string{}}
	for _, k := range allKeys {
		r := k.row()
		if r.home != "" {
			index.homes[r.name] = r.home
		}
		for _, synonym := range r.synonyms {
			index.bySynonym[synonym] = r.name
		}
	}
	return index
})
