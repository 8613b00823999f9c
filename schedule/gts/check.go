package gts

import (
	"fmt"

	"github.com/sfrt/sfrt/models"
)

// check holds a repeating table against the rules. It shares no code with what makes tables.
func check(n *models.Network, needs []Need, table [][]Grant) error {
	granted := make([][]int, len(needs))
	for frame, grants := range table {
		if len(grants) > maxGTSs {
			return fmt.Errorf("superframe %d has %d GTSs", frame+1, len(grants))
		}
		free := superframeSlots - n.GTS.Slots
		for i, g := range grants {
			f := n.Flows[g.Flow]
			if g.Slot < free || g.Slot+needs[g.Flow].Slots > superframeSlots {
				return fmt.Errorf("the GTS of %q in superframe %d has no room", f.Name, frame+1)
			}
			free = g.Slot + needs[g.Flow].Slots
			for _, earlier := range grants[:i] {
				other := n.Flows[earlier.Flow]
				if other.Route[0] == f.Route[0] && other.Route[1] == f.Route[1] {
					return fmt.Errorf("%q and %q share a device and direction in superframe %d", other.Name, f.Name, frame+1)
				}
			}
			granted[g.Flow] = append(granted[g.Flow], frame)
		}
	}
	for i, need := range needs {
		if need.Slots > 0 && !inEachWindow(granted[i], need.Superframes, len(table)) {
			return fmt.Errorf("a window of %q has no GTS", n.Flows[i].Name)
		}
	}
	return nil
}

// inEachWindow reports whether grants in the given superframes, repeated, meet every window. Where
// the windows drift against the table, no two grants may be more than a window apart.
func inEachWindow(frames []int, window, length int) bool {
	for i, frame := range frames {
		next := frames[0] + length
		if i+1 < len(frames) {
			next = frames[i+1]
		}
		windowsDrift := length%window != 0
		skipsWindow := next/window > frame/window+1
		if next-frame > window && (windowsDrift || skipsWindow) {
			return false
		}
	}
	return len(frames) > 0
}
