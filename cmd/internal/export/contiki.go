package export

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sfrt/sfrt/internal/rule"
	"github.com/sfrt/sfrt/internal/words"
	"github.com/sfrt/sfrt/models"
)

// contikiNG follows os/net/mac/tsch of Contiki-NG 4.9 and 5.0.
var contikiNG = Target{Name: "contiki-ng", check: checkContiki, write: writeContiki}

// contikiForms are the files, with a blank such as @SLOTS@ for each part that depends on the table.
//
//go:embed contiki
var contikiForms embed.FS

const (
	// standardSlot is that of the timing which the standard gives, and Contiki-NG uses unless told otherwise.
	standardSlot = 10 * models.Millisecond
	// The rings of a queue have 8-bit indices and a size that is a power of two, and hold one frame less.
	minRing = 4
	maxRing = 128
	// A node also queues a keep-alive behind its data, a beacon and a broadcast, and frees a frame only after its slot.
	keepAlives   = 1
	spareBuffers = keepAlives + 3
	// Beacons and broadcasts have a neighbour each, and the time source may be none of the table's.
	spareNeighbours = 3
	stockBuffers    = 8
	stockNeighbours = 16
)

func checkContiki(n *models.Network) []models.Diagnostic {
	var found []models.Diagnostic
	t := n.TSCH
	if len(t.Reserved) == 0 {
		found = append(found, n.Errorf("reserved", rule.OutOfRange,
			"with no reserved slot, no node could send a beacon, and none could join; use reserved = [0]"))
	}
	if t.SlotLength%models.Microsecond != 0 || t.SlotLength > math.MaxUint16*models.Microsecond {
		found = append(found, n.Errorf("slot_length", rule.OutOfRange,
			"Contiki-NG has no slot of %s: it takes whole microseconds, up to 65.535 ms", t.SlotLength))
	}
	return found
}

func writeContiki(d *Deployment) (*Export, error) {
	ring, err := contikiRing(d)
	if err != nil {
		return nil, err
	}
	export := &Export{LeftToDo: leftToContikiUsers(d)}
	blanks := slices.Concat(contikiSettings(d, ring), contikiTables(d))
	// The files carry a sum of what is filled in, so that those of two exports do not compile together.
	sum := sha256.Sum256([]byte(strings.Join(blanks, "\n")))
	blanks = append(blanks,
		"@SUM@", fmt.Sprintf("0x%xUL", sum[:4]),
		"@MARK@", mark,
		"@ORIGIN@", cCommentLines("", d.Origin),
		"@ROUTES@", cCommentLines("- ", d.Routes),
		"@LEFT_TO_DO@", cCommentLines("- ", export.LeftToDo),
		"@ASSUMPTIONS@", cCommentLines("- ", d.Assumptions))
	fill := strings.NewReplacer(blanks...)
	for _, name := range []string{"sfrt-schedule.c", "sfrt-schedule.h", "sfrt-conf.h"} {
		form, err := contikiForms.ReadFile("contiki/" + name + ".in")
		if err != nil {
			return nil, err
		}
		export.Files = append(export.Files, File{Name: name, Content: []byte(fill.Replace(string(form)))})
	}
	return export, nil
}

// contikiRing is the size of a neighbour's ring: room for the longest backlog and a keep-alive, and for queue_size.
func contikiRing(d *Deployment) (int, error) {
	for _, node := range d.Nodes {
		if node.LongestQueue+keepAlives >= maxRing {
			return 0, fmt.Errorf("the node %s can have %d frames for one neighbour, but Contiki-NG holds %d and a keep-alive; "+
				"route fewer flows over that hop, or give it more cells",
				words.Quote(node.Name), node.LongestQueue, maxRing-1-keepAlives)
		}
	}
	frames := max(d.most(func(n *Node) int { return n.LongestQueue })+keepAlives, d.QueueSize)
	ring := minRing
	for ring <= frames && ring < maxRing {
		ring *= 2
	}
	return ring, nil
}

// contikiSettings pairs each blank of a setting with its value.
func contikiSettings(d *Deployment, ring int) []string {
	links := d.most(func(n *Node) int { return n.Cells })
	buffers := d.most(func(n *Node) int { return n.Frames }) + spareBuffers
	neighbours := d.most(func(n *Node) int { return len(n.Neighbours) }) + spareNeighbours
	return []string{
		"@SLOTS@", fmt.Sprint(d.Slots),
		"@SLOT_US@", fmt.Sprint(int64(d.SlotLength / models.Microsecond)),
		"@RETRIES@", fmt.Sprint(d.Retries),
		"@HOPPING@", cList("%d", d.Hopping),
		"@CHANNELS@", fmt.Sprint(len(d.Hopping)),
		"@ADDRESS_SIZE@", fmt.Sprint(len(d.Nodes[0].Address)),
		"@RING@", fmt.Sprint(ring),
		"@LINKS_NEEDED@", fmt.Sprint(links),
		"@LINKS@", fmt.Sprint(max(links, d.MaxCells)),
		"@BUFFERS_NEEDED@", fmt.Sprint(buffers),
		"@BUFFERS@", fmt.Sprint(max(buffers, ring, stockBuffers)),
		"@NEIGHBOURS_NEEDED@", fmt.Sprint(neighbours),
		"@NEIGHBOURS@", fmt.Sprint(max(neighbours, stockNeighbours)),
	}
}

// contikiTables pairs each blank of a table with its rows.
func contikiTables(d *Deployment) []string {
	identifiers := cIdentifiers("SFRT_NODE_", d.Nodes)
	var nodes, addresses, cells []string
	for _, node := range d.Nodes {
		nodes = append(nodes, fmt.Sprintf("  %s, /* %s */", identifiers[node], cCommentText(node.Name)))
		addresses = append(addresses, fmt.Sprintf("  [%s] = { { %s } },", identifiers[node], cList("0x%02x", node.Address)))
	}
	for _, c := range d.cellsInOrder() {
		sender, receiver := d.ends(c)
		cells = append(cells, fmt.Sprintf("  { %d, %d, %s, %s },", c.Slot, c.Channel, identifiers[sender], identifiers[receiver]))
	}
	return []string{
		"@NODES@", strings.Join(nodes, "\n"),
		"@ADDRESSES@", strings.Join(addresses, "\n"),
		"@CELLS@", strings.Join(cells, "\n"),
		"@RESERVED@", cList("%d", d.Reserved),
	}
}

func leftToContikiUsers(d *Deployment) []string {
	left := []string{
		`Add sfrt-schedule.c to PROJECT_SOURCEFILES, end project-conf.h with #include "sfrt-conf.h", ` +
			"and build with MAKE_MAC = MAKE_MAC_TSCH, without Orchestra.",
		"Call sfrt_schedule_install() once on every node, and stay in the safe state unless it returns SFRT_OK. " +
			"Make one node the coordinator.",
		"Send each link and flow along its route, one frame at a time, and no more often than the description says. " +
			"The files set no route, and RPL would choose its own.",
		"Keep-alives, and any other unicast to a next hop, share its queue and are not in the figures. " +
			"Describe them as a flow, or turn them off (TSCH_CONF_KEEPALIVE_TIMEOUT 0).",
	}
	if d.SlotLength > standardSlot {
		left = append(left, fmt.Sprintf("The slot of %s has the standard's timing, with a longer idle end. "+
			"A slower radio needs its own TSCH_CONF_DEFAULT_TIMESLOT_TIMING, defined before sfrt-conf.h.", d.SlotLength))
	}
	if d.SlotLength < standardSlot {
		left = append(left, fmt.Sprintf("The standard's timing does not fit into a slot of %s. "+
			"The build stops until TSCH_CONF_DEFAULT_TIMESLOT_TIMING names one that suits the radio.", d.SlotLength))
	}
	if d.hasRelays() && !d.Network.Has("forwarding") {
		left = append(left, "A relay is taken to have a frame ready for the very next slot. "+
			"Measure that, and give it as forwarding.")
	}
	return left
}
