package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/files/batch"
	"github.com/asianmc/asianmc/internal/files/shard"
)

// addShardFlag declares --shard. Without it, the part's N stays 0.
func addShardFlag(cmd *cobra.Command) *shard.Part {
	var part shard.Part
	cmd.Flags().Func("shard", "do only part `K/N` of the work, and write a shard for 'asianmc merge'", func(text string) (err error) {
		part, err = shard.ParsePart(text)
		return err
	})
	return &part
}

func newMergeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "merge SHARD... [flags]",
		Short: "Combine the shards of a price or a book",
		Long: `Combine what 'asianmc price --shard K/N' or 'asianmc batch --shard K/N' wrote into the output of a
single run. The shards may come in any order, and - reads several from standard input. A missing,
repeated, truncated or foreign shard is named and refused.`,
		Example: `  parallel asianmc price request.json --cost 1e10 --shard {}/8 -o {}.shard ::: $(seq 8)
  asianmc merge *.shard`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name the shard files, or - for standard input")
			}
			return nil
		},
	}
	output := addBookOutputFlags(cmd)
	report := report{asJSON: output.asJSON, levels: addLevelsFlag(cmd)}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var files []shard.File
		defer output.inputs.close()
		for _, path := range expand(args) {
			content, err := output.inputs.open(cmd, path)
			if err != nil {
				return err
			}
			files = append(files, shard.File{Name: inputName(path), Content: content})
		}
		set, err := shard.Gather(files)
		if err != nil {
			return err
		}
		if set.Kind() == shard.Batch {
			return mergeBook(cmd, set, output)
		}
		if output.format != "" || output.wantsTotals() {
			return badInputf("--format and the totals are for the shards of a book; those of a price merge to text or --json")
		}
		return writeOutput(cmd, output.path, func(w io.Writer) error {
			result, err := set.Price(cmd.Context())
			if err != nil {
				return err
			}
			output.inputs.close()
			return report.write(w, result)
		})
	}
	return cmd
}

func mergeBook(cmd *cobra.Command, set *shard.Set, output *bookOutput) error {
	layout, err := set.Layout()
	if err != nil {
		return err
	}
	return output.write(cmd, layout, newRowCount(cmd, set.Records()), func(emit func(batch.Row) error) error {
		return set.Rows(cmd.Context(), emit)
	})
}

// expand fills in patterns such as *.shard, which Windows' shells pass on as they are.
func expand(args []string) []string {
	var paths []string
	for _, arg := range args {
		matches, _ := filepath.Glob(arg) // a bad pattern matches nothing
		if _, err := os.Lstat(arg); err == nil || len(matches) == 0 {
			matches = []string{arg}
		}
		paths = append(paths, matches...)
	}
	return paths
}
