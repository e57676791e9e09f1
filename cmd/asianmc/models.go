package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/asianmc/asianmc/internal/overlay"
	"github.com/asianmc/asianmc/pricing"
)

func newModelsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "models [NAME]",
		Short:   "List the models, with their parameters and schemes",
		Example: "  asianmc models\n  asianmc models heston --json",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return modelNames(), cobra.ShellCompDirectiveNoFileComp
		},
	}
	asJSON := addJSONFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		models := pricing.Models()
		if len(args) > 0 {
			i := slices.Index(modelNames(), strings.ToLower(args[0]))
			if i < 0 {
				return badInputf("there is no model %q; the models are %s", args[0], strings.Join(modelNames(), ", "))
			}
			models = models[i : i+1]
		}
		if *asJSON {
			return writeJSON(cmd.OutOrStdout(), models)
		}
		texts := make([]string, len(models))
		for i, model := range models {
			texts[i] = modelText(model)
		}
		_, err := io.WriteString(cmd.OutOrStdout(), strings.Join(texts, "\n"))
		return err
	}
	return cmd
}

func modelNames() []string {
	var names []string
	for _, model := range pricing.Models() {
		names = append(names, model.Name)
	}
	return names
}

func modelText(model pricing.ModelInfo) string {
	text := wrap(model.Name+": ", model.Summary+" Schemes: "+strings.Join(model.Schemes, ", ")+".")
	for _, key := range model.Parameters {
		text += wrap(fmt.Sprintf("  --%-13s", overlay.Name(key)), fmt.Sprintf("%s Takes %s, such as %s.", key.Meaning, key.Allowed(), key.Example))
	}
	return text
}
