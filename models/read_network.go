package models

import "github.com/sfrt/sfrt/internal/rule"

// kindKeys reads the keys of one kind of network.
type kindKeys struct {
	network func(*fields, *Network)
	flow    func(f *fields, flow *Flow, isLink bool)
	// finish, if set, reads the keys of the network that name its flows.
	finish func(*fields, *Network)
}

var (
	kindNames = []Kind{KindTSCH, KindGTS, KindTDMA, KindModbus}
	kinds     = map[Kind]kindKeys{
		KindTSCH:   {readTSCH, readTSCHFlow, finishTSCH},
		KindGTS:    {readGTS, readGTSFlow, nil},
		KindTDMA:   {readTDMA, readTDMAFlow, nil},
		KindModbus: {readModbus, readModbusFlow, nil},
	}
)

// readNetwork leaves the table open for finishNetwork.
func (r *reader) readNetwork(t thing) *fields {
	f := r.open(t.Place, "this kind of network")
	n := &Network{Place: t.Place, Name: t.name, Kind: keyword(f, "kind", kindNames...)}
	if n.Kind != "" {
		kinds[n.Kind].network(f, n)
	} else if slip := f.slipFor("kind"); slip != nil {
		f.unknown(slip)
	} else if !f.has("kind") {
		r.report(f.Errorf("", rule.MissingKey, `%s needs "kind"%s`, f.key, hints["kind"]))
	}
	r.d.Networks = append(r.d.Networks, n)
	r.networks[n.Name] = n
	return f
}

func (r *reader) finishNetwork(f *fields, n *Network) {
	if n.Kind == "" {
		return
	}
	if finish := kinds[n.Kind].finish; finish != nil {
		finish(f, n)
	}
	f.acceptances()
	f.done()
}
