package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
	"github.com/clarfries/clarfries/plugins/costscaling"
	"github.com/clarfries/clarfries/plugins/molecule"
	"github.com/clarfries/clarfries/plugins/netsimplex"
	"github.com/clarfries/clarfries/plugins/ssp"
)

type options struct {
	mode   string // "digraph", "flow", or "" for molecules
	inputs []string

	help, json, csv, all        bool
	only, solver, faces         string
	format, encoding            string
	weights, svg, dot, solution string
	ringWeights                 []string
	maxStructures               int
}

func (o *options) flags() *pflag.FlagSet {
	f := pflag.NewFlagSet("clarfries", pflag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.BoolVar(&o.json, "json", false, "print one JSON object a record")
	f.BoolVar(&o.csv, "csv", false, "print CSV, keeping the input's columns")
	f.StringVar(&o.only, "only", "", "compute only this `NUMBER`: clar or fries")
	f.BoolVar(&o.all, "all", false, "list all Clar structures (with --only fries, all Fries sets)")
	f.IntVar(&o.maxStructures, "max-structures", 100000, "list at most `N` structures a molecule")
	f.StringVar(&o.svg, "svg", "", "draw the answers in `FILE`")
	f.StringVar(&o.faces, "faces", "six", "count these `RINGS`: six (six-membered) or all (all inner faces)")
	f.StringArrayVar(&o.ringWeights, "weight", nil, "weigh rings by size or atoms: `RING=W`, such as 4=0.5 or 1-2-3=2")
	f.StringVar(&o.weights, "weights", "", "read weights from `FILE`: ring,weight or, for digraph, node,source,sink")
	f.StringVar(&o.format, "format", "", "read this `FORMAT`: smiles, csv, mol, xyz, planar_code, benzai or bec")
	f.StringVar(&o.encoding, "encoding", "", "read text in this `CODEPAGE`, such as windows-1251")
	f.StringVar(&o.solver, "solver", "", "use this `BACKEND`: ssp, netsimplex or costscaling")
	f.StringVar(&o.dot, "dot", "", "digraph: write the answer for Graphviz to `FILE`")
	f.StringVar(&o.solution, "solution", "", "flow: write the flow on each arc to `FILE`")
	f.BoolVarP(&o.help, "help", "h", false, "print this text")
	return f
}

func usage() string {
	return `Usage:
  clarfries [flags] INPUT...       Clar and Fries numbers of molecules
  clarfries digraph [flags] FILE   the heaviest source-sink pair of an arc list
  clarfries flow [flags] FILE      the minimum-cost flow of a DIMACS file

INPUT is a SMILES string, a file, or - for standard input. A file's format is told
from its content: SMILES, CSV, MOL, SDF, XYZ, planar_code, BenzAI or boundary codes.

  clarfries 'c1ccc2c(c1)ccc1ccccc12' --svg phenanthrene.svg

Flags:
` + new(options).flags().FlagUsages() + `
Exit status: 0 if all were answered, 1 if any failed, 2 for wrong usage.
`
}

func (o *options) parse(args []string) error {
	flags := o.flags()
	if err := flags.Parse(args); err != nil || o.help {
		return err
	}
	if o.inputs = flags.Args(); len(o.inputs) > 0 && (o.inputs[0] == "digraph" || o.inputs[0] == "flow") {
		o.mode, o.inputs = o.inputs[0], o.inputs[1:]
	}
	var err error
	flags.Visit(func(f *pflag.Flag) {
		allowed := f.Name != "dot" && f.Name != "solution"
		if o.mode != "" {
			allowed = slices.Contains(map[string][]string{
				"digraph": {"json", "solver", "weights", "encoding", "dot"},
				"flow":    {"json", "solver", "solution"},
			}[o.mode], f.Name)
		}
		if !allowed {
			err = fmt.Errorf("--%s does not go with this command", f.Name)
		}
	})
	switch {
	case err != nil:
		return err
	case len(o.inputs) == 0:
		return errors.New("no input was given")
	case o.mode != "" && len(o.inputs) > 1:
		return fmt.Errorf("%s takes one file", o.mode)
	case o.json && o.csv:
		return errors.New("--json and --csv exclude each other")
	case o.maxStructures < 1:
		return errors.New("--max-structures must be at least 1")
	case o.weights == "-" && slices.Contains(o.inputs, "-"):
		return errors.New("standard input cannot give both the weights and the input")
	}
	return o.checkValues()
}

func (o *options) checkValues() error {
	o.format = strings.ToLower(o.format)
	if same, ok := map[string]molecule.Format{"smi": molecule.SMILES, "tsv": molecule.Table, "sdf": molecule.MOL}[o.format]; ok {
		o.format = string(same)
	}
	for _, choice := range []struct{ flag, value, allowed string }{
		{"only", o.only, "clar, fries"},
		{"faces", o.faces, "six, all"},
		{"solver", o.solver, "ssp, netsimplex, costscaling"},
		{"format", o.format, "smiles, csv, mol, xyz, planar_code, benzai, bec"},
	} {
		if choice.value != "" && !slices.Contains(strings.Split(choice.allowed, ", "), choice.value) {
			return fmt.Errorf("--%s must be one of %s", choice.flag, choice.allowed)
		}
	}
	if _, err := inlineRingWeights(o.ringWeights); err != nil {
		return err
	}
	_, err := textfile.Encoding(o.encoding)
	return err
}

// backend returns the chosen backend, or nil for the tuned solver.
func (o *options) backend() clarfries.MinCostCirculation[int64] {
	switch o.solver {
	case "ssp":
		return ssp.New[int64]()
	case "netsimplex":
		return netsimplex.New[int64]()
	case "costscaling":
		return costscaling.New[int64]()
	}
	return nil
}
