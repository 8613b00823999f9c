// Package fingerprint sums up a value and all that it holds, so that a later change to any field shows.
//
// It learns a type's fields by reflection, so none can be forgotten, and then reads them by their
// offsets, which is several times faster. A sum holds only within one process.
package fingerprint

import (
	"hash/maphash"
	"math/bits"
	"reflect"
	"slices"
	"unsafe"
)

// Sum is the fingerprint of the values that have been added to it.
type Sum uint64

func (s Sum) with(word uint64) Sum {
	const odd = 0x9e3779b97f4a7c15 // so that no two words give one sum
	return Sum(bits.RotateLeft64((uint64(s)^word)*odd, 29))
}

var seed = maphash.MakeSeed()

// Type sums up values of one type. It may be used from several goroutines.
type Type[T any] struct{ fields []field }

// Of learns a type. A pointer to one of the shared types counts by its address and is not followed;
// every circle of pointers must pass through one of those.
func Of[T any](shared ...reflect.Type) Type[T] {
	return Type[T]{fieldsOf(reflect.TypeFor[T](), 0, shared)}
}

// Add is the sum with a value added.
func (t Type[T]) Add(s Sum, value *T) Sum { return add(s, t.fields, unsafe.Pointer(value)) }

// field is a part of a value that is not itself a struct or an array.
type field struct {
	form   form
	offset uintptr
	size   uintptr // of a plain field, or of an item of a slice
	inner  []field // of what a pointer points to, or of an item of a slice
	// other sums up a map or an interface.
	other func(Sum, unsafe.Pointer) Sum
}

type form uint8

const (
	word  form = iota // 8 bytes that hold nothing further
	plain             // some other number of such bytes
	text
	pointer
	slice
	other
)

func fieldsOf(t reflect.Type, offset uintptr, shared []reflect.Type) []field {
	var fields []field
	switch t.Kind() {
	case reflect.Struct:
		for f := range t.Fields() {
			fields = append(fields, fieldsOf(f.Type, offset+f.Offset, shared)...)
		}
		return fields
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			fields = append(fields, fieldsOf(t.Elem(), offset+i*t.Elem().Size(), shared)...)
		}
		return fields
	case reflect.String:
		return []field{{form: text, offset: offset}}
	case reflect.Slice:
		return []field{{form: slice, offset: offset, size: t.Elem().Size(), inner: fieldsOf(t.Elem(), 0, shared)}}
	case reflect.Map, reflect.Interface:
		return []field{{form: other, offset: offset, other: byReflection(t, shared)}}
	case reflect.Pointer:
		if !slices.Contains(shared, t.Elem()) {
			return []field{{form: pointer, offset: offset, inner: fieldsOf(t.Elem(), 0, shared)}}
		}
	}
	if t.Size() == 8 && t.Align() == 8 {
		return []field{{form: word, offset: offset}}
	}
	return []field{{form: plain, offset: offset, size: t.Size()}}
}

func add(s Sum, fields []field, value unsafe.Pointer) Sum {
	for i := range fields {
		f := &fields[i]
		at := unsafe.Add(value, f.offset)
		switch f.form {
		case word:
			s = s.with(*(*uint64)(at))
		case plain:
			for _, b := range unsafe.Slice((*byte)(at), f.size) {
				s = s.with(uint64(b))
			}
		case text:
			s = s.with(maphash.String(seed, *(*string)(at)))
		case pointer:
			target := *(*unsafe.Pointer)(at)
			s = s.with(presence(target != nil))
			if target != nil {
				s = add(s, f.inner, target)
			}
		case slice:
			items := *(*[]struct{})(at) // every slice has this header
			s = s.with(uint64(len(items))<<2 | presence(items != nil))
			first := unsafe.Pointer(unsafe.SliceData(items))
			for i := range uintptr(len(items)) {
				s = add(s, f.inner, unsafe.Add(first, i*f.size))
			}
		case other:
			s = f.other(s, at)
		}
	}
	return s
}

// presence tells nil from anything else.
func presence(present bool) uint64 {
	if present {
		return 2
	}
	return 1
}

// byReflection sums up a map or an interface, whose insides have no offsets.
func byReflection(t reflect.Type, shared []reflect.Type) func(Sum, unsafe.Pointer) Sum {
	addCopy := func(s Sum, v reflect.Value) Sum {
		copied := reflect.New(v.Type())
		copied.Elem().Set(v)
		return add(s, fieldsOf(v.Type(), 0, shared), copied.UnsafePointer())
	}
	return func(s Sum, at unsafe.Pointer) Sum {
		v := reflect.NewAt(t, at).Elem()
		s = s.with(presence(!v.IsNil()))
		if v.IsNil() {
			return s
		}
		if t.Kind() == reflect.Interface {
			return addCopy(s.with(maphash.Comparable(seed, v.Elem().Type())), v.Elem())
		}
		var entries Sum // added up, since they come in any order
		for key, value := range v.Seq2() {
			entries += addCopy(addCopy(1, key), value)
		}
		return s.with(uint64(entries))
	}
}
