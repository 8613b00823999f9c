package models

import (
	"math/big"
	"slices"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
)

const maxHops = 64

func (r *reader) readLink(t thing) {
	f := r.open(t.Place, "this link")
	l := &Link{Place: t.Place, Name: t.name, Index: len(r.d.Links), Factors: r.d.Factors}
	f.need("from", "to")
	l.From = r.device(f, "from", f.get("from"), RoleInput, RoleHost)
	l.To = r.device(f, "to", f.get("to"), RoleHost, RoleOutput)
	var from, to string
	switch {
	case l.From == nil || l.To == nil:
		r.misnamed = true
	case l.From == l.To:
		r.misnamed = true
		f.failKey("to", rule.InvalidRoute, "the link starts and ends at %s", words.Quote(l.To.Name))
	default:
		from, to = l.From.Node, l.To.Node
		l.Factors.C4 = l.To.Factors.C4
		r.touched[l.From], r.touched[l.To] = true, true
		if !f.has("latency") && !f.has("wcdt") && !f.has("protocol") || f.has("network") {
			r.networked[l.From], r.networked[l.To] = true, true
		}
	}
	l.Latency, l.WCDT = f.time("latency"), f.time("wcdt")
	readProtocol(f, l)
	known := true
	if f.has("network") {
		l.Flow, known = r.readTraffic(f, t, from, to, l.Loss)
	} else {
		f.get("network")
	}
	if l.Flow != nil {
		l.Flow.Link = l
	}
	readLinkFactors(f, l)
	if carriers := slices.DeleteFunc([]string{"network", "latency", "wcdt"}, func(key string) bool { return !f.has(key) }); len(carriers) == 0 && !f.has("protocol") && f.slipFor("network", "latency", "wcdt") == nil {
		r.report(f.Errorf("", rule.MissingKey, `%s needs one of "network", "latency" (a measured wire) and "wcdt" (a data sheet)`, f.key))
	} else if len(carriers) > 1 {
		r.report(f.Errorf(carriers[1], rule.MisplacedKey, `%s has %s, but a link has exactly one of "network", "latency" and "wcdt"`, f.key, words.And(words.Quoted(carriers))))
	}
	f.acceptances()
	finishTraffic(f, known)
	r.d.Links = append(r.d.Links, l)
}

func readLinkFactors(f *fields, l *Link) {
	f.factor("c1", &l.Factors.C1)
	f.margins(&l.Factors)
	if !f.has("latency") {
		f.unused(`c2 and c3 apply to a link's "latency" only`, "c2", "c3")
	}
	if l.Protocol == ProtocolCIP || l.Protocol == ProtocolOpenSAFETY {
		f.unused("no margin applies to the age limit of CIP Safety or openSAFETY", "c1")
	}
	if !f.has("protocol") && (l.Flow == nil || l.Flow.Network.Kind == KindModbus) {
		f.unused("c1 applies to a link on a slotted network or under a handshake protocol only", "c1")
	}
}

func (r *reader) readFlow(t thing) {
	f := r.open(t.Place, "this flow")
	f.need("network", "from", "to")
	from, to := r.nodeOf(f.text("from")), r.nodeOf(f.text("to"))
	_, known := r.readTraffic(f, t, from, to, readLoss(f))
	f.acceptances()
	finishTraffic(f, known)
}

// finishTraffic closes the table of a link or flow. Where its network is not known, or the key
// "network" is misspelt, its other keys are not judged: they may be those of that network.
func finishTraffic(f *fields, known bool) {
	if f.has("network") {
		if known {
			f.done()
		}
	} else if slip := f.slipFor("network"); slip != nil {
		f.unknown(slip)
	} else {
		f.done()
	}
}

// readTraffic puts a link or flow on its network. Where that network or its kind is not known,
// neither are the keys that it allows, and known is false.
func (r *reader) readTraffic(f *fields, t thing, from, to string, loss *Loss) (flow *Flow, known bool) {
	name := f.text("network")
	n := r.networks[name]
	if n == nil && name != "" && !r.sectionLost {
		f.failKey("network", rule.UnknownName, "there is no network named %s%s", words.Quote(name), r.offer(name, func() (names []string) {
			for _, n := range r.d.Networks {
				names = append(names, n.Name)
			}
			return names
		}))
	}
	if n == nil || n.Kind == "" {
		r.flows[t.name] = nil
		return nil, false
	}
	flow = &Flow{Place: t.Place, Name: t.name, Network: n, Index: len(n.Flows), Route: []string{from, to}, Loss: loss}
	if from != "" && from == to {
		f.failKey("to", rule.InvalidRoute, "both ends are on the node %s, so nothing crosses the network; give one end another node, or describe a wire", words.Quote(from))
	}
	kinds[n.Kind].flow(f, flow, t.section == "link")
	n.Flows = append(n.Flows, flow)
	r.flows[t.name] = flow
	return flow, true
}

// readVia puts the relays into a flow's route.
func readVia(f *fields, flow *Flow) {
	relays := f.list("via", `a list of nodes such as ["relay"]`)
	if len(relays) >= maxHops {
		f.failKey("via", rule.Limit, "the route has %d hops, above the limit of %d", len(relays)+1, maxHops)
		return
	}
	for _, n := range relays {
		node := f.r.nodeOf(f.textOf("via", n))
		if node != "" && slices.Contains(flow.Route, node) {
			f.fail("via", n, rule.InvalidRoute, "the route visits %s twice; list only the relays between the two ends", words.Quote(node))
		}
		flow.Route = slices.Insert(flow.Route, len(flow.Route)-1, node)
	}
}

// needEnd reports a flow that neither starts nor ends at the network's central node.
func needEnd(f *fields, flow *Flow, role, node string) {
	from, to := flow.Route[0], flow.Route[flow.Hops()]
	if node != "" && from != "" && to != "" && from != node && to != node {
		f.failKey("to", rule.InvalidRoute, "one end must be at the %s %s, but it runs from the node %s to %s",
			role, words.Quote(node), words.Quote(from), words.Quote(to))
	}
}

func readLoss(f *fields) *Loss {
	share := f.share("loss")
	if !f.has("loss") {
		f.refuse(`it needs "loss" beside it`, "burst")
		return nil
	}
	burst := f.decimal("burst", 1, 1_000_000)
	if share == nil {
		return &Loss{Burst: 1}
	}
	kept := new(big.Rat).Sub(big.NewRat(1, 1), share)
	if burst == nil {
		burst = new(big.Rat).Inv(kept)
	} else if least := new(big.Rat).Quo(share, kept); burst.Cmp(least) < 0 {
		// Each run of losses ends with at least one update that arrives.
		f.failKey("burst", rule.OutOfRange, "at that loss, runs cannot be shorter than %s on average", exact.Up(least, 3))
	}
	loss := &Loss{}
	loss.Share, _ = share.Float64()
	loss.Burst, _ = burst.Float64()
	return loss
}
