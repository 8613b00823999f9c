package models

import (
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/sfrt/sfrt/internal/fingerprint"
	"github.com/sfrt/sfrt/internal/tomltree"
)

var (
	errNotRead = errors.New("the document was not read from a file; get one from models.Read")

	errNotLoaded = errors.New("the description was not loaded, so nothing in it has been validated; " +
		"get one from models.Load, or from models.Read and Document.Describe")

	errChanged = errors.New("the description was changed after it was loaded, so its fields no longer agree; " +
		`leave them as they are, and use Description.With, as in d.With(models.Setting{Key: "factors.c4", Value: "3"})`)
)

// seal is the state of a description as it was loaded.
type seal struct {
	sum  fingerprint.Sum
	root *tomltree.Node // of its document
}

// Verify returns an error unless the description was loaded and has not been changed since.
// Loading validates each value and derives others from it, so a field that is set later would be
// ignored in some figures and not in others. Use [Description.With] instead.
func (d *Description) Verify() error {
	if d == nil || d.seal == nil {
		return errNotLoaded
	}
	if d.Document == nil || d.Document.root != d.seal.root || d.fingerprint() != d.seal.sum {
		return errChanged
	}
	return nil
}

// With describes the same file with further settings, and leaves d as it is.
// Where the result is invalid, the error is an [*InputError].
func (d *Description) With(settings ...Setting) (*Description, error) {
	if err := d.Verify(); err != nil {
		return nil, err
	}
	return d.Document.Describe(slices.Concat(d.Settings, settings)...)
}

// layouts sum up the types that point to each other.
type layouts struct {
	description fingerprint.Type[Description]
	network     fingerprint.Type[Network]
	flow        fingerprint.Type[Flow]
	device      fingerprint.Type[Device]
	link        fingerprint.Type[Link]
	function    fingerprint.Type[Function]
}

var learnLayouts = sync.OnceValue(func() *layouts {
	shared := []reflect.Type{
		// Each of these is added once, from the list that owns it.
		reflect.TypeFor[Network](), reflect.TypeFor[Flow](), reflect.TypeFor[Device](), reflect.TypeFor[Link](),
		reflect.TypeFor[Function](),
		// These have no field that another package could set.
		reflect.TypeFor[Document](), reflect.TypeFor[tomltree.Node](), reflect.TypeFor[taker](), reflect.TypeFor[seal](),
	}
	return &layouts{
		description: fingerprint.Of[Description](shared...),
		network:     fingerprint.Of[Network](shared...),
		flow:        fingerprint.Of[Flow](shared...),
		device:      fingerprint.Of[Device](shared...),
		link:        fingerprint.Of[Link](shared...),
		function:    fingerprint.Of[Function](shared...),
	}
})

func (d *Description) setSeal() {
	d.seal = &seal{root: d.Document.root}
	d.seal.sum = d.fingerprint()
}

func (d *Description) fingerprint() fingerprint.Sum {
	of := learnLayouts()
	sum := of.description.Add(0, d)
	sum = addEach(sum, of.network, d.Networks)
	for _, n := range d.Networks {
		if n != nil {
			sum = addEach(sum, of.flow, n.Flows)
		}
	}
	sum = addEach(sum, of.device, d.Devices)
	sum = addEach(sum, of.link, d.Links)
	return addEach(sum, of.function, d.Functions)
}

func addEach[T any](sum fingerprint.Sum, layout fingerprint.Type[T], things []*T) fingerprint.Sum {
	for _, thing := range things {
		if thing != nil {
			sum = layout.Add(sum, thing)
		}
	}
	return sum
}
