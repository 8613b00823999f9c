package cli

import (
	"io"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/sfrt/sfrt/models"
)

func completeFlag(cmd *cobra.Command, flag string, complete cobra.CompletionFunc) {
	if err := cmd.RegisterFlagCompletionFunc(flag, complete); err != nil {
		panic(err) // the flag is misspelt in this package
	}
}

var completeFile = cobra.FixedCompletions([]string{"toml"}, cobra.ShellCompDirectiveFilterFileExt)

// documentOnLine is the first file of the command line. It is nil where that cannot be read, and
// for standard input, which the shell is using.
func (in *input) documentOnLine(args []string) *models.Document {
	if len(args) == 0 || args[0] == "-" {
		return nil
	}
	quiet := input{Streams: in.Streams}
	quiet.Err = io.Discard
	doc, _ := quiet.read(args[0])
	return doc
}

func (in *input) completeFunction(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	var names []string
	d, err := in.documentOnLine(args).Describe(in.settings...)
	if err == nil {
		for _, f := range d.Functions {
			names = append(names, f.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// completeSetting completes KEY=VALUE a part at a time.
func (in *input) completeSetting(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	return offer(in.documentOnLine(args).Complete(typed))
}

// completeNumericKey completes the file, and then keys that have a number or a time.
func (in *input) completeNumericKey(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) == 0 {
		return completeFile(cmd, args, typed)
	}
	var numeric []models.Completion
	for _, c := range in.documentOnLine(args).Complete(typed) {
		if c.Numeric {
			c.Text = strings.TrimSuffix(c.Text, "=")
			numeric = append(numeric, c)
		}
	}
	return offer(numeric)
}

// offer hands completions to the shell, which must add no space after one that is only a part.
func offer(completions []models.Completion) ([]string, cobra.ShellCompDirective) {
	var lines []string
	directive := cobra.ShellCompDirectiveNoFileComp
	for _, c := range completions {
		if strings.HasSuffix(c.Text, ".") || strings.HasSuffix(c.Text, "=") {
			directive |= cobra.ShellCompDirectiveNoSpace
		}
		if !strings.ContainsFunc(c.Text, unicode.IsControl) {
			lines = append(lines, cobra.CompletionWithDesc(c.Text, c.Meaning))
		}
	}
	return lines, directive
}
