package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/dimacs"
	"github.com/clarfries/clarfries/plugins/netsimplex"
)

// A flowReport numbers nodes and arcs from 1, as the file does.
type flowReport struct {
	Status  string  `json:"status"`
	Cost    *int64  `json:"cost,omitempty"`
	Cut     []int   `json:"cut,omitempty"`
	Cycle   []int   `json:"cycle,omitempty"`
	Seconds float64 `json:"seconds"`
}

func (r flowReport) print(w io.Writer) (err error) {
	switch {
	case r.Cost != nil:
		_, err = fmt.Fprintf(w, "optimal: cost %d\n", *r.Cost)
	case r.Cut != nil:
		_, err = fmt.Fprintf(w, "infeasible: the supplies and bounds of nodes %s cannot balance\n", firstFew(r.Cut))
	default:
		_, err = fmt.Fprintf(w, "unbounded: arcs %s form a cycle of negative cost without upper bounds\n", firstFew(r.Cycle))
	}
	return err
}

func firstFew(numbers []int) string {
	const shown = 20
	if len(numbers) > shown {
		return fmt.Sprintf("%v and %d more", numbers[:shown], len(numbers)-shown)
	}
	return fmt.Sprint(numbers)
}

func (c *command) solveFlow(ctx context.Context) (report, error) {
	file, err := c.open(c.inputs[0])
	if err != nil {
		return nil, err
	}
	defer file.Close()
	net, err := dimacs.Read[int64](file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.inputs[0], err)
	}
	backend := c.backend()
	if backend == nil {
		backend = netsimplex.New[int64]()
	}
	start := time.Now()
	circulation, outcome := backend.Solve(ctx, net)
	r := flowReport{Seconds: time.Since(start).Seconds()}
	if err := clarfries.CheckCirculation(net, circulation, outcome); err != nil {
		return nil, err
	}
	var infeasible *clarfries.InfeasibleError[int]
	var unbounded *clarfries.UnboundedError[int]
	switch {
	case errors.As(outcome, &infeasible):
		r.Status = "infeasible"
		for _, v := range infeasible.Nodes {
			r.Cut = append(r.Cut, v+1)
		}
	case errors.As(outcome, &unbounded):
		r.Status = "unbounded"
		for _, step := range unbounded.Cycle {
			r.Cycle = append(r.Cycle, step.Arc+1)
		}
	default:
		if r.Status, r.Cost = "optimal", &circulation.Cost; c.solution != "" {
			err = c.create(c.solution, func(w io.Writer) error { return dimacs.WriteSolution(w, net, circulation) })
		}
	}
	return r, err
}
