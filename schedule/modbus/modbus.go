// Package modbus bounds Modbus RTU through a radio mesh with static routes, after Vazquez, "Diseño e
// implementación de una red WiFi mallada que soporte protocolo MODBUS para equipos de control
// industrial" (2020), section 3.1.2. One master polls each flow once a cycle, in file order.
package modbus

import (
	"math/big"

	"github.com/sfrt/sfrt/internal/exact"
	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/internal/loaded"
)

// Table is the polls of a cycle and the nodes' routing tables.
type Table struct {
	Transactions []Transaction // one for each flow
	Routes       []Route       // node by node, by ascending unit
}

// Kind is [models.KindModbus].
func (*Table) Kind() models.Kind { return models.KindModbus }

// Analyze times each transaction and checks the cycle and the routes.
func Analyze(n *models.Network) *schedule.Answer {
	if refusal := loaded.Refusal(n, models.KindModbus); refusal != nil {
		return refusal
	}
	a, m := schedule.NewAnswer(n), n.Modbus
	table := &Table{Transactions: make([]Transaction, len(n.Flows))}
	a.Table = table
	elapsed := new(big.Rat)
	for i, f := range n.Flows {
		t, total := transact(m, f)
		table.Transactions[i] = t
		// Hundreds of different baud rates would make the exact sum's denominator grow without end.
		if elapsed.Add(elapsed, total); elapsed.Denom().BitLen() > 512 {
			elapsed.SetInt(exact.Ceil(elapsed))
		}
		a.Flows[i] = polledFlow(m, t, roundUp(elapsed))
		checkTransaction(a, t)
	}
	a.Utilization = exact.Share(elapsed.Num(), new(big.Int).Mul(elapsed.Denom(), big.NewInt(int64(m.Cycle))))
	if busy := roundUp(elapsed); busy > m.Cycle {
		a.Report(n.Errorf("cycle", rule.Overloaded, "the transactions take %s, but the cycle is %s; lengthen it to %[1]s, raise the baud rates or poll less", busy, m.Cycle))
	} else if stalled := busy.Plus(m.Timeout.Times(m.Retries + 1)); stalled > m.Cycle && len(n.Flows) > 0 {
		a.Report(n.Warnf("timeout", rule.TimeoutStallsCycle, "the transactions (%s) and one timeout (%s) exceed the cycle of %s, so one lost frame delays every flow; shorten the timeout to %s or lengthen the cycle to %s",
			busy, m.Timeout, m.Cycle, m.Cycle-busy, stalled))
	}
	table.Routes = route(a)
	if a.Verdict == schedule.Feasible {
		a.Outages = outages(m, table.Transactions, roundUp(elapsed))
	}
	a.Assume("the master asks again at most %s (retries); common masters default to 3.", words.Count(m.Retries, "time"))
	a.Assume("the radio contends, so its bounds hold only while a frame crosses a hop within %s of at most %s (access) and its air time.",
		words.Count(m.Attempts, "attempt"), m.Access)
	if len(n.Flows) > 1 {
		a.Assume("a flow's bounds count its own lost polls only; each lost poll of an earlier flow can delay it by up to the timeout, %s.", m.Timeout)
	}
	return a
}

// polledFlow is the times of a flow whose transaction ends at some time in the cycle.
func polledFlow(m *models.Modbus, t Transaction, ends models.Time) schedule.Flow {
	terms := []schedule.Term{{Name: "cycle", Count: 1, Time: m.Cycle}, {Name: "transactions up to its own", Count: 1, Time: ends}}
	if m.Retries > 0 {
		terms = append(terms, schedule.Term{Name: "retries x timeout", Count: m.Retries, Time: m.Timeout})
	}
	return schedule.Flow{
		Flow:        t.Flow,
		Guaranteed:  true,
		Delay:       schedule.Sum("polled once a cycle", terms...),
		Interval:    m.Cycle,
		Cycle:       m.Cycle,
		Access:      schedule.Polled,
		Transaction: t.Total,
		Timeout:     m.Timeout,
		Retries:     m.Retries,
		Stale:       t.Total.Plus(m.Timeout.Times(m.Retries)),
	}
}

func checkTransaction(a *schedule.Answer, t Transaction) {
	m, f := a.Network.Modbus, t.Flow
	if longest := max(t.RequestBytes, t.ReplyBytes); longest > m.MaxFrame {
		mend := "raise max_frame"
		for smaller := *f.Poll; smaller.Quantity > 1; {
			smaller.Quantity--
			if request, reply := frames(&smaller); max(request, reply) <= m.MaxFrame {
				mend = "split it into flows of at most " + words.Count(smaller.Quantity, "item")
				break
			}
		}
		a.Report(f.Errorf("quantity", rule.FrameTooLong, "%s needs a frame of %d bytes for %s, but the radio carries %d; %s",
			words.Quote(f.Name), longest, words.Count(f.Poll.Quantity, "item"), m.MaxFrame, mend))
	}
	if t.Total > m.Timeout {
		a.Report(f.Errorf("", rule.TimeoutTooShort, "the transaction of %s takes up to %s, but the master gives up after %s; raise timeout to %[2]s or more",
			words.Quote(f.Name), t.Total, m.Timeout))
	}
}
