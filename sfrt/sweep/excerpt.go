package sweep

import (
	"slices"
	"strings"
	"sync"

	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/sfrt"
)

// excerpter cuts small descriptions out of a large one. An excerpt has the paths that are likely to
// decide, so it tells cheaply where a limit lies. It is only a guess: no verdict rests on one.
type excerpter struct {
	d *models.Description
	// root is the file's tree, or nil.
	root func() *tomltree.Node
}

func newExcerpter(d *models.Description) *excerpter {
	return &excerpter{d, sync.OnceValue(func() *tomltree.Node {
		root, _ := tomltree.Parse(d.Document.Text())
		return root
	})}
}

// suspects are the functions that an excerpt keeps, each with the entities of some of its paths.
type suspects map[string]map[string]bool

// add takes in the worst paths of some functions.
func (s suspects) add(functions ...*sfrt.Function) {
	for _, f := range functions {
		if s[f.Name] == nil {
			s[f.Name] = map[string]bool{}
		}
		for _, e := range worstPaths(f) {
			s[f.Name][e.Name] = true
		}
	}
}

// worstPaths lists the entities on the path of a function's SFRT, and then those of its fault timeline.
func worstPaths(f *sfrt.Function) []*sfrt.Entity {
	entities := slices.Clone(f.Path)
	for _, stage := range f.FaultTimeline.Stages {
		entities = append(entities, stage.Entity)
	}
	return entities
}

// keeps reports whether an excerpt has the thing with some name in a section.
func (s suspects) keeps(section, name string) bool {
	switch strings.ToLower(section) {
	case "function":
		return s[name] != nil
	case "input", "host", "output", "link", "flow":
		for _, entities := range s {
			if entities[name] {
				return true
			}
		}
		return false
	}
	return true
}

// excerpt describes only the suspects. It is nil where they do not make a valid description.
func (x *excerpter) excerpt(s suspects) *models.Description {
	root := x.root()
	if root == nil {
		return nil
	}
	cut := &tomltree.Node{}
	for _, section := range root.Children {
		kept := section.Keeping(func(thing *tomltree.Node) bool { return s.keeps(section.Key, thing.Key) })
		for i, thing := range kept.Children {
			kept.Children[i] = s.trim(section.Key, thing)
		}
		cut.Children = append(cut.Children, kept)
	}
	doc, err := models.Read(x.d.Document.Name(), strings.NewReader(tomltree.Text(cut)))
	if err != nil {
		return nil
	}
	settings := slices.DeleteFunc(slices.Clone(x.d.Settings), func(setting models.Setting) bool {
		path, _ := tomltree.ParseKey(setting.Key)
		return len(path) > 1 && !s.keeps(path[0], path[1])
	})
	d, _ := doc.Describe(settings...)
	return d
}

// trim takes out of a function or a network what refers to the things that an excerpt leaves out.
func (s suspects) trim(section string, thing *tomltree.Node) *tomltree.Node {
	keepIn := func(key string, keep func(*tomltree.Node) bool) {
		if list := thing.Child(key); list != nil {
			thing = thing.With(list, list.Keeping(keep))
		}
	}
	switch strings.ToLower(section) {
	case "function":
		entities := s[thing.Key]
		for _, key := range []string{"inputs", "hosts", "outputs"} {
			keepIn(key, func(name *tomltree.Node) bool { return entities[name.Text] })
		}
		for _, key := range []string{"time_between_trips", "measured"} {
			thing = thing.With(thing.Child(key), nil)
		}
	case "network":
		keepIn("cells", func(cell *tomltree.Node) bool {
			link := cell.Child("link")
			return link != nil && s.keeps("link", link.Text)
		})
		thing = thing.With(thing.Child("addresses"), nil)
	}
	return thing
}
