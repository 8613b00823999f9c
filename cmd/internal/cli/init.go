package cli

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sfrt/sfrt/examples"
	"github.com/sfrt/sfrt/internal/words"
)

func newInit(s Streams) *cobra.Command {
	var list bool
	cmd := &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Print a commented description to start from",
		Example: `  sfrt init > plant.toml
  sfrt init --list
  sfrt init press-cell | sfrt compute -`,
		Args:      arguments(0, 1),
		ValidArgs: examples.Names(),
		RunE: func(_ *cobra.Command, args []string) error {
			if list && len(args) > 0 {
				return misuse{errors.New("--list takes no example")}
			}
			if list {
				return s.save("-", listExamples(isTerminal(s.Out)))
			}
			name := "starter"
			if len(args) > 0 {
				name = strings.TrimSuffix(args[0], ".toml")
			}
			text, found := examples.Get(name)
			if !found {
				return fmt.Errorf("there is no example %s%s\n\"sfrt init --list\" names them all, and \"sfrt init > FILE\" starts a file", words.Quote(name), words.Offer(name, examples.Names()))
			}
			return s.save("-", []byte(text))
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "name the examples")
	return cmd
}

// listExamples gives a program the names alone, and a person each example's first line too.
func listExamples(described bool) (list []byte) {
	for _, name := range examples.Names() {
		if text, _ := examples.Get(name); described {
			first, _, _ := strings.Cut(text, "\n")
			name = fmt.Sprintf("%-20s %s", name, strings.TrimPrefix(first, "# "))
		}
		list = fmt.Appendln(list, name)
	}
	return list
}
