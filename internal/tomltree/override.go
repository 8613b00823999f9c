package tomltree

import (
	"slices"
	"strings"
)

// ParseKey splits a dotted key. A part in quotes may hold dots; one without may hold anything else.
func ParseKey(key string) ([]string, bool) {
	if !strings.ContainsAny(key, `"'`) {
		parts := strings.Split(key, ".")
		for i := range parts {
			parts[i] = strings.TrimSpace(parts[i])
		}
		return parts, len(parts) <= maxDepth && !slices.Contains(parts, "")
	}
	n, _, problems := build(key + "=0")
	var parts []string
	for len(n.Children) == 1 {
		n = n.Children[0]
		parts = append(parts, n.Key)
	}
	return parts, len(problems) == 0 && int(n.At) == len(key)+1
}

// ParseValue reads a value given on a command line: as TOML where it is that, else as bare text.
func ParseValue(text string) *Node {
	const key = "v="
	text = strings.TrimSpace(text)
	root, _, problems := build(key + text)
	if len(problems) == 0 && len(root.Children) == 1 {
		n := root.Children[0]
		if int(n.end) == len(key)+len(text) && n.Kind != Date {
			return n
		}
	}
	// A shell strips the quotes from ["8ms", "1ms"].
	if inner, ok := strings.CutPrefix(text, "["); ok && strings.HasSuffix(inner, "]") && !strings.ContainsAny(inner, `[{"'`) {
		list := &Node{Kind: Array}
		for item := range strings.SplitSeq(strings.TrimSuffix(inner, "]"), ",") {
			list.Children = append(list.Children, ParseValue(item))
		}
		return list
	}
	if lower := strings.ToLower(text); lower == "true" || lower == "false" {
		return &Node{Kind: Bool, Text: lower}
	}
	return &Node{Kind: String, Text: text}
}

// Mark records that n and all below it come from an override that stands for the given offset.
func (n *Node) Mark(setting, at int32) {
	n.Setting = setting
	n.KeyAt = at
	n.At = at
	for _, c := range n.Children {
		c.Mark(setting, at)
	}
}

// ForInheritance is a copy of n and all below it that is marked as Inherited.
func (n *Node) ForInheritance() *Node {
	marked := *n
	marked.Inherited = true
	marked.Children = make([]*Node, len(n.Children))
	for i, c := range n.Children {
		marked.Children[i] = c.ForInheritance()
	}
	return &marked
}

// With is a copy of the table n in which the child old is replaced. With no old, the child is
// added; with no child, old is dropped. The children themselves are shared, and n is unchanged.
func (n *Node) With(old, child *Node) *Node {
	table := *n
	table.Children = slices.Clone(n.Children)
	i := slices.Index(table.Children, old)
	switch {
	case i < 0 && child != nil:
		table.Children = append(table.Children, child)
	case i >= 0 && child == nil:
		table.Children = slices.Delete(table.Children, i, i+1)
	case i >= 0:
		table.Children[i] = child
	}
	return &table
}
