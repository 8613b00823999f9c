package export

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
	"github.com/sfrt/sfrt/schedule"
	"github.com/sfrt/sfrt/schedule/tsch"
	"github.com/sfrt/sfrt/sfrt"
)

// Deployment is an analysed network, node by node: what any target needs.
type Deployment struct {
	*models.TSCH
	Network *models.Network
	Nodes   []*Node
	// Routes has a line for each link and flow.
	Routes []string
	// Origin says which file, settings and program the table comes from.
	Origin      []string
	Assumptions []string

	nodeNamed map[string]*Node
}

// Node is one radio.
type Node struct {
	Name    string
	Address models.Address
	// Cells is how many it sends or listens in, the reserved slots included.
	Cells int
	// Neighbours are the nodes that it sends to or listens to.
	Neighbours map[*Node]bool
	// LongestQueue is the most frames that it holds for one neighbour, and Frames a bound on all that it holds.
	LongestQueue, Frames int
}

// NewDeployment describes a network of a result that passes. It must have passed [Target.Check].
func NewDeployment(r *sfrt.Result, n *models.Network, version string) *Deployment {
	answer := r.Networks[slices.Index(r.Description.Networks, n)]
	d := &Deployment{
		TSCH:        n.TSCH,
		Network:     n,
		Routes:      routes(answer),
		Origin:      origin(r.Description, n, version),
		Assumptions: answer.Assumptions,
		nodeNamed:   map[string]*Node{},
	}
	for _, name := range nodeNames(n) {
		node := &Node{Name: name, Address: d.Addresses[name], Cells: len(d.Reserved), Neighbours: map[*Node]bool{}}
		d.Nodes = append(d.Nodes, node)
		d.nodeNamed[name] = node
	}
	for _, c := range d.Cells {
		sender, receiver := d.ends(c)
		sender.Cells++
		receiver.Cells++
		sender.Neighbours[receiver] = true
		receiver.Neighbours[sender] = true
	}
	for _, q := range answer.Table.(*tsch.Table).Queues() {
		node := d.nodeNamed[q.From]
		node.LongestQueue = max(node.LongestQueue, q.Frames)
		node.Frames += q.Frames
	}
	return d
}

func (d *Deployment) ends(c models.Cell) (sender, receiver *Node) {
	return d.nodeNamed[c.Sender()], d.nodeNamed[c.Receiver()]
}

// cellsInOrder lists the cells by slot and channel.
func (d *Deployment) cellsInOrder() []models.Cell {
	return slices.SortedFunc(slices.Values(d.Cells), func(a, b models.Cell) int {
		return cmp.Or(cmp.Compare(a.Slot, b.Slot), cmp.Compare(a.Channel, b.Channel))
	})
}

// most is the largest figure of any node. One build serves them all.
func (d *Deployment) most(figure func(*Node) int) int {
	most := 0
	for _, node := range d.Nodes {
		most = max(most, figure(node))
	}
	return most
}

func (d *Deployment) hasRelays() bool {
	return slices.ContainsFunc(d.Network.Flows, func(f *models.Flow) bool { return f.Hops() > 1 })
}

func routes(a *schedule.Answer) []string {
	lines := make([]string, len(a.Flows))
	for i, f := range a.Flows {
		lines[i] = fmt.Sprintf("%s: %s, within %s", f.Name, strings.Join(f.Route, " > "), f.Delay.Value)
	}
	return lines
}

func origin(d *models.Description, n *models.Network, version string) []string {
	lines := []string{
		fmt.Sprintf("The network %s of %s, analysed by sfrt %s.", words.Quote(n.Name), filepath.Base(d.Document.Name()), version),
		fmt.Sprintf("SHA-256 of that file: %x", sha256.Sum256(d.Document.Bytes())),
	}
	for _, s := range d.Settings {
		lines = append(lines, fmt.Sprintf("It was read with %s.", s))
	}
	return lines
}
