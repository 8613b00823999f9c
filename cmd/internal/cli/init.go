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
				name, _, _ = strings.Cut(args[0], "\t") // a whole line of the list names its example too
				name = strings.TrimSuffix(name, ".toml")
			}
			text, found := examples.Get(name)
			if !found {
				return fmt.Errorf("there is no example %s%s\n"+
					`"sfrt init --list" names them all, and "sfrt init > FILE" starts a file`,
					words.Quote(name), words.Offer(name, examples.Names()))
			}
			return s.save("-", []byte(text))
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "name the examples, and say what each is")
	return cmd
}

// listExamples gives each example's name and its first line: in columns for a person, and after a tab for a program.
func listExamples(inColumns bool) (list []byte) {
	names := examples.Names()
	width := 0
	for _, name := range names {
		width = max(width, len(name))
	}
	for _, name := range names {
		text, _ := examples.Get(name)
		first, _, _ := strings.Cut(text, "\n")
		about := strings.TrimPrefix(first, "# ")
		if inColumns {
			list = fmt.Appendf(list, "%-*s  %s\n", width, name, about)
		} else {
			list = fmt.Appendf(list, "%s\t%s\n", name, about)
		}
	}
	return list
}
