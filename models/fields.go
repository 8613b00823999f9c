package models

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/tomltree"
	"github.com/sfrt/sfrt/internal/words"
)

// fields reads the keys of one table. Whatever has not been asked for when done is called is an
// error, so no key can be passed over in silence. A getter returns nil for a key that is left out
// or invalid, having reported the second.
type fields struct {
	Place
	r       *reader
	what    string // such as "an input"
	inList  bool
	asked   []string
	refused []string
	needed  []string
	// room saves the allocations of a table's usual few keys.
	room [20]string
}

func (r *reader) open(p Place, what string) *fields {
	f := &fields{Place: p, r: r, what: what}
	f.asked = f.room[:0]
	return f
}

func (f *fields) has(key string) bool { return f.node.Child(key) != nil }

func (f *fields) get(key string) *tomltree.Node {
	f.asked = append(f.asked, key)
	return f.node.Child(key)
}

// need makes keys required.
func (f *fields) need(keys ...string) {
	for _, key := range keys {
		if !f.has(key) {
			f.needed = append(f.needed, key)
		}
	}
}

// slipFor is a key of the table that is not known but resembles one of these, or nil.
func (f *fields) slipFor(keys ...string) *tomltree.Node {
	for _, n := range f.node.Children {
		if slices.Contains(f.asked, strings.ToLower(n.Key)) {
			continue
		}
		if _, near := words.Nearest(n.Key, keys); near {
			return n
		}
	}
	return nil
}

// refuse reports keys that mean nothing here, and why.
func (f *fields) refuse(why string, keys ...string) {
	for _, key := range keys {
		if f.has(key) {
			f.refused = append(f.refused, key)
			f.r.report(f.Errorf(key, rule.MisplacedKey, "%q means nothing in %s: %s", key, f.key, why))
		}
	}
}

// fail reports the value n of a key, or an item n of its list.
func (f *fields) fail(key string, n *tomltree.Node, broken Rule, format string, args ...any) {
	f.r.report(f.diagnose(key, n, n.At, broken, f.Key(key)+": "+fmt.Sprintf(format, args...)))
}

// failKey is fail for a key's own value, or for the table where the key is left out.
func (f *fields) failKey(key string, broken Rule, format string, args ...any) {
	if n := f.node.Child(key); n != nil {
		f.fail(key, n, broken, format, args...)
		return
	}
	f.r.report(f.Errorf("", broken, "%s: %s", f.key, fmt.Sprintf(format, args...)))
}

// expect reports whether n is there and of the kind, and that it is not where it is another.
func (f *fields) expect(key string, n *tomltree.Node, kind tomltree.Kind, wanted string) bool {
	if n != nil && n.Kind != kind {
		got := n.Kind.String()
		if n.Text != "" {
			got += " (" + words.Quote(n.Text) + ")"
		}
		f.fail(key, n, rule.WrongType, "expected %s, not %s", wanted, got)
	}
	return n != nil && n.Kind == kind
}

func (f *fields) list(key, wanted string) []*tomltree.Node {
	if n := f.get(key); f.expect(key, n, tomltree.Array, wanted) {
		return n.Children
	}
	return nil
}

// rows reads each table in a list of tables.
func (f *fields) rows(key, what, example string, read func(*fields)) {
	dotted := f.Key(key)
	for _, n := range f.list(key, "a list such as ["+example+"]") {
		if f.expect(key, n, tomltree.Table, "a table such as "+example) {
			row := f.r.open(Place{f.doc, n, dotted}, what)
			row.inList = true
			read(row)
			row.done()
		}
	}
}

// done reports the keys that nothing asked for, and the required ones that are left out.
func (f *fields) done() {
	if f.node == nil {
		return
	}
	for _, n := range f.node.Children {
		if f.r.full() {
			return
		}
		key := strings.ToLower(n.Key)
		first := f.node.Child(key)
		switch {
		case first == nil || !slices.Contains(f.asked, key) && !slices.Contains(f.refused, key):
			f.unknown(n)
		case first != n:
			f.r.report(f.diagnose(key, n, n.KeyAt, rule.DuplicateKey,
				fmt.Sprintf("%q and %q are one key, since letter case does not count; remove one", n.Key, first.Key)))
		}
	}
	for _, key := range f.needed {
		f.r.report(f.Errorf("", rule.MissingKey, "%s needs %q%s", f.key, key, hints[key]))
	}
}

// hints say what a required key is, where its name does not.
var hints = map[string]string{
	"wait":       `, its longest wait (a time or "cycle"); or give its data sheet's "wcdt" alone`,
	"processing": `, its longest processing time`,
	"kind":       `: "tsch", "gts", "tdma" or "modbus"`,
	"slots":      ", the size of the slotframe",
	"access":     ", the longest channel access, acknowledgement and forwarding of one attempt",
	"turnaround": ", the longest time that the slave takes to answer",
	"payload":    ", in bytes",
	"rpi":        ", the requested packet interval of the connection",
	"timer":      ", as it is configured: the protocol's watchdog time, or openSAFETY's safe data duration",
}

func (f *fields) unknown(n *tomltree.Node) {
	where := "at the top level"
	if f.key != "" {
		where = "in " + f.key
	}
	message := fmt.Sprintf("unknown key %s %s", words.Quote(n.Key), where)
	broken := rule.UnknownKey
	near, ok := words.Nearest(n.Key, f.asked)
	if meant := synonyms[strings.ToLower(n.Key)]; slices.Contains(f.asked, meant) {
		near, ok = meant, true
	}
	// No key of a named table is itself a table, so this one is most likely the rest of its name.
	if n.Kind == tomltree.Table && !f.inList && strings.Contains(f.key, ".") && (!ok || len(n.Key) <= 2) {
		ok, message = false, message+`; a name with a dot in it needs quotes, as in [link."X1.2"]`
	}
	if home, known := homes[strings.ToLower(n.Key)]; known {
		broken, message = rule.MisplacedKey, fmt.Sprintf("%q means nothing %s: it belongs %s", n.Key, where, home)
		ok = ok && slices.Contains(f.needed, near)
	}
	if ok {
		message += fmt.Sprintf("; did you mean %q?", near)
		// One slip is one error.
		f.needed = slices.DeleteFunc(f.needed, func(key string) bool { return key == near })
	} else {
		message += fmt.Sprintf("; %s takes %s", f.what, strings.Join(f.asked, ", "))
	}
	f.r.report(f.diagnose(tomltree.QuoteKey(n.Key), n, n.KeyAt, broken, message))
}

// synonyms are what data sheets and people call some keys.
var synonyms = map[string]string{
	"ofdt": "watchdog", "wd": "watchdog", "wdtime": "watchdog", "dat": "ack", "hat": "ack", "pst": "deadline", "type": "kind",
	"route": "via", "path": "via", "source": "from", "src": "from", "destination": "to", "dst": "to",
}

// homes tell where the keys that people misplace belong.
var homes = map[string]string{
	"time_unit":  "above the first table",
	"version":    "above the first table",
	"name":       "above the first table",
	"c1":         "to [factors] or a link",
	"c4":         "to [factors] or the receiving device",
	"sensors":    "to an input",
	"polled":     "to an input",
	"controller": "to a host",
	"actuators":  "to an output",
	"deadline":   "to a function, or to a link or flow on a TSCH or GTS network",
	"via":        "to a link or flow on a TSCH or Modbus network",
	"payload":    "to a link or flow on a GTS or TDMA network",
	"offset":     "to a link or flow on a TDMA network",
	"task":       "to a link or flow on a TDMA network",
	"cells":      "to a TSCH network",
	"loss":       "to a link or flow",
	"watchdog":   "to a device or link",
	"protocol":   "to a link",
	"f_wd_time":  "to a link",
	"timer":      "to a link",
	"interval":   "to a link",
}

// or is the value, or the default where there is none.
func or[T any](value *T, otherwise T) T {
	if value == nil {
		return otherwise
	}
	return *value
}

// needItems reports a list that is given but empty.
func (f *fields) needItems(key string) {
	if n := f.node.Child(key); n != nil && n.Kind == tomltree.Array && len(n.Children) == 0 {
		f.fail(key, n, rule.OutOfRange, "the list is empty; fill it, or leave the key out")
	}
}
