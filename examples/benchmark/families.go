package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/costscaling"
	"github.com/clarfries/clarfries/plugins/dimacs"
	"github.com/clarfries/clarfries/plugins/netsimplex"
	"github.com/clarfries/clarfries/plugins/solvertest"
	"github.com/clarfries/clarfries/plugins/ssp"
)

// A row is one case on all solvers. Backends and LEMON's solvers are in the order
// network simplex, cost scaling, capacity scaling.
type row struct {
	name           string
	tuned, highs   timing
	backend, lemon [3]timing
}

func (b *bench) table(ctx context.Context, title string, families []solvertest.Family) (rows []row, err error) {
	for _, family := range families {
		if !b.only.MatchString(family.Name) {
			continue
		}
		if rows == nil {
			printHeader(title, "case", "tuned", "netsimplex", "costscaling", "ssp", "NetworkSimplex", "CostScaling", "CapacityScaling", "HiGHS")
		}
		r, err := b.runCase(ctx, family)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", family.Name, err)
		}
		fmt.Printf("| %s | %v | %v | %v | %v | %v | %v | %v | %v |\n", r.name, r.tuned,
			r.backend[0], r.backend[1], r.backend[2], r.lemon[0], r.lemon[1], r.lemon[2], r.highs)
		rows = append(rows, r)
	}
	return rows, nil
}

func printHeader(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n| %s |\n|---|%s\n", title, strings.Join(columns, " | "), strings.Repeat("--:|", len(columns)-1))
}

func (b *bench) writeFile(name string, write func(io.Writer) error) (string, error) {
	file, err := os.Create(filepath.Join(b.folder, name))
	if err != nil {
		return "", err
	}
	return file.Name(), errors.Join(write(file), file.Close())
}

func (b *bench) runCase(ctx context.Context, family solvertest.Family) (r row, err error) {
	r.name = family.Name
	instance, err := family.Build()
	if err != nil {
		return r, err
	}
	net := instance.Network
	path, err := b.writeFile("case.min", func(w io.Writer) error { return dimacs.Write(w, net) })
	optima := map[int64]bool{}
	keep := func(t timing, failure error) timing {
		if err = errors.Join(err, failure); t.wall > 0 && !t.timedOut {
			optima[t.optimum] = true
		}
		return t
	}
	if instance.Solve != nil {
		r.tuned = keep(b.measure(ctx, func(ctx context.Context) (int64, func() error, error) { return instance.Solve(ctx) }))
	}
	for i, solver := range []clarfries.MinCostCirculation[int64]{netsimplex.New[int64](), costscaling.New[int64](), ssp.New[int64]()} {
		r.backend[i] = keep(b.measure(ctx, func(ctx context.Context) (int64, func() error, error) {
			c, err := solver.Solve(ctx, net)
			if err != nil {
				return 0, nil, err
			}
			return c.Cost, func() error { return clarfries.CheckCirculation(net, c, nil) }, nil
		}))
		r.lemon[i] = keep(measurePeer(ctx, b.limit, b.peers.lemon, [3]string{"NetworkSimplex", "CostScaling", "CapacityScaling"}[i], path))
	}
	if r.highs = keep(measurePeer(ctx, b.limit, b.peers.highs, "flow", path)); err == nil && len(optima) > 1 {
		err = fmt.Errorf("the solvers disagree: %v", optima)
	}
	return r, err
}

// A ratios gathers quotients of times. Where one side ran out of time the limit
// stands in for it, which gives a bound; where both did, there is no quotient.
type ratios struct {
	logSum, least, most float64
	count               int
	above, below        bool // some true quotient is higher, or lower
}

func (r *ratios) add(a, b timing) string {
	if a.wall == 0 || b.wall == 0 || a.timedOut && b.timedOut {
		return "–"
	}
	x := a.wall / b.wall
	if r.count++; r.count == 1 {
		r.least, r.most = x, x
	}
	r.logSum, r.least, r.most = r.logSum+math.Log(x), min(r.least, x), max(r.most, x)
	r.above, r.below = r.above || a.timedOut, r.below || b.timedOut
	return bounded(x, a.timedOut, b.timedOut)
}

func bounded(x float64, above, below bool) string {
	return map[[2]bool]string{{true, false}: ">", {false, true}: "<", {true, true}: "≈"}[[2]bool{above, below}] + digits(x)
}

// best returns LEMON's fastest solver on a case.
func (r row) best() timing {
	best := r.lemon[0]
	for _, t := range r.lemon {
		if t.wall > 0 && (best.wall == 0 || t.wall < best.wall) {
			best = t
		}
	}
	return best
}

func printRatios(rows []row) {
	if len(rows) == 0 {
		return
	}
	printHeader("Ratios of wall time", "case", "LEMON's best / tuned", "netsimplex / NetworkSimplex", "costscaling / CostScaling", "ssp / CapacityScaling")
	var columns [4]ratios
	for _, r := range rows {
		fmt.Printf("| %s | %s |", r.name, columns[0].add(r.best(), r.tuned))
		for i := range 3 {
			fmt.Printf(" %s |", columns[i+1].add(r.backend[i], r.lemon[i]))
		}
		fmt.Println()
	}
	mean, span := "| **geometric mean** |", "| **range** |"
	for _, c := range columns {
		if c.count == 0 {
			mean, span = mean+" – |", span+" – |"
			continue
		}
		mean += " " + bounded(math.Exp(c.logSum/float64(c.count)), c.above, c.below) + " |"
		span += " " + digits(c.least) + " to " + digits(c.most) + " |"
	}
	fmt.Printf("%s\n%s\n", mean, span)
}
