package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sfrt/sfrt/cmd/internal/report"
	"github.com/sfrt/sfrt/sfrt/losslog"
)

type lossOptions struct {
	Streams
	losslog.Options
	format formatFlag
}

func newLoss(s Streams) *cobra.Command {
	o := &lossOptions{Streams: s}
	o.Spell = lossFlag
	cmd := &cobra.Command{
		Use:   "loss LOG",
		Short: "Measure loss and bursts from a packet log, and the c4 they call for",
		Long: `Read a CSV or TSV file with a row for each packet that arrived, and count the values that the
sender's counter skips. The file may be compressed with gzip; "-" is standard input.`,
		Example: `  sfrt loss gateway.csv
  sfrt loss gateway.csv.gz --seq counter --by sender --time sent_at --bits 16`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("bits") && o.Bits == 0 {
				return misuse{errors.New("--bits is from 2 to 64")}
			}
			return o.run(cmd.Context(), args[0])
		},
	}
	o.format.add(cmd)
	cmd.Flags().StringVar(&o.Seq, "seq", "", "the `COLUMN` of the packet counter (default: guessed, where that is plain)")
	cmd.Flags().StringSliceVar(&o.By, "by", nil, "split the rows into series by this `COLUMN` (repeatable)")
	cmd.Flags().StringVar(&o.Time, "time", "", "order each series by the send time in this `COLUMN`")
	cmd.Flags().IntVar(&o.Bits, "bits", 0, "the counter's `WIDTH` (default: 8, 16 or 32, as the values suggest)")
	return cmd
}

// lossFlag is the flag that sets a field of losslog.Options.
func lossFlag(field string) string { return "--" + strings.ToLower(field) }

func (o *lossOptions) run(ctx context.Context, path string) error {
	name, file, err := o.open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	r, err := losslog.Read(ctx, name, file, o.Options)
	if err != nil {
		return err
	}
	return o.output(o.format).Write(report.Loss{File: name, Result: r})
}
