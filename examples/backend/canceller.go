package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/clarfries/clarfries"
)

// A canceller finds any feasible flow, and then cancels negative cycles until none
// is left. It is slow, but keeps the whole contract.
type canceller struct{}

// Numbers this small cannot overflow. Larger bounds count as none, and the
// checker tells whether that made a difference.
const small = 1 << 20

type step = clarfries.Step[int]

type state struct {
	*clarfries.Network[int64]
	flow, excess []int64
}

func (canceller) Solve(ctx context.Context, net *clarfries.Network[int64]) (*clarfries.Circulation[int64], error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	tooLarge := fmt.Errorf("%w: this backend takes numbers up to %d", clarfries.ErrOverflow, small)
	large := func(x int64) bool { return x > small || x < -small }
	s := state{net, make([]int64, len(net.Arcs)), make([]int64, net.Nodes)}
	copy(s.excess, net.Supply)
	for i, a := range net.Arcs {
		if !a.NoLower && a.Lower > 0 {
			s.send(step{From: a.From, To: a.To, Arc: i}, a.Lower)
		} else if !a.NoUpper && a.Upper < 0 {
			s.send(step{From: a.From, To: a.To, Arc: i}, a.Upper)
		}
		if large(a.Cost) || large(s.flow[i]) {
			return nil, tooLarge
		}
	}
	if slices.ContainsFunc(net.Supply, large) {
		return nil, tooLarge
	}
	var c *clarfries.Circulation[int64]
	outcome := s.balance(ctx)
	if outcome == nil {
		c, outcome = s.cancel(ctx)
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if clarfries.CheckCirculation(net, c, outcome) != nil {
		return nil, tooLarge
	}
	return c, outcome
}

func (s state) room(by step) int64 {
	switch a := s.Arcs[by.Arc]; {
	case !by.Backward && !a.NoUpper && a.Upper <= small:
		return a.Upper - s.flow[by.Arc]
	case by.Backward && !a.NoLower && a.Lower >= -small:
		return s.flow[by.Arc] - a.Lower
	}
	return math.MaxInt64
}

func (s state) send(by step, amount int64) {
	s.excess[by.From] -= amount
	s.excess[by.To] += amount
	if by.Backward {
		amount = -amount
	}
	s.flow[by.Arc] += amount
}

// relax makes Bellman-Ford rounds over the steps with room, at costs times scale.
// It returns a node that still improved in round n, or -1.
func (s state) relax(ctx context.Context, distance []int64, via []step, scale int64) (last int) {
	for range s.Nodes + 1 {
		last = -1
		for i, a := range s.Arcs {
			for k, by := range [2]step{{From: a.From, To: a.To, Arc: i}, {From: a.To, To: a.From, Arc: i, Backward: true}} {
				if d := distance[by.From] + a.Cost*scale*int64(1-2*k); s.room(by) > 0 && d < distance[by.To] {
					distance[by.To], via[by.To], last = d, by, by.To
				}
			}
		}
		if last < 0 || ctx.Err() != nil {
			return -1
		}
	}
	return last
}

// push sends up to most along the steps that lead from start to end, and returns
// them. It sends nothing if nothing limits it.
func (s state) push(via []step, start, end int, most int64) (path []step, amount int64) {
	for v := end; path == nil || v != start; v = via[v].From {
		path, most = append(path, via[v]), min(most, s.room(via[v]))
	}
	for i := 0; i < len(path) && most < math.MaxInt64; i++ {
		s.send(path[i], most)
	}
	slices.Reverse(path)
	return path, most
}

// balance sends each excess to a deficit, or returns the nodes where one is stuck.
func (s state) balance(ctx context.Context) error {
	for source := range s.Nodes {
		for s.excess[source] > 0 && ctx.Err() == nil {
			distance, via := slices.Repeat([]int64{1}, s.Nodes), make([]step, s.Nodes)
			distance[source] = 0
			s.relax(ctx, distance, via, 0)
			var reached []int
			for v, d := range distance {
				if d == 0 {
					reached = append(reached, v)
				}
			}
			i := slices.IndexFunc(reached, func(v int) bool { return s.excess[v] < 0 })
			if i < 0 {
				return &clarfries.InfeasibleError[int]{Nodes: reached}
			}
			s.push(via, source, reached[i], min(s.excess[source], -s.excess[reached[i]]))
		}
	}
	if slices.ContainsFunc(s.excess, func(x int64) bool { return x < 0 }) {
		all := make([]int, s.Nodes) // together they demand more than they supply
		for v := range all {
			all[v] = v
		}
		return &clarfries.InfeasibleError[int]{Nodes: all}
	}
	return nil
}

func (s state) cancel(ctx context.Context) (*clarfries.Circulation[int64], error) {
	for {
		c, via := &clarfries.Circulation[int64]{Flow: s.flow, Potential: make([]int64, s.Nodes)}, make([]step, s.Nodes)
		v := s.relax(ctx, c.Potential, via, 1)
		if v < 0 {
			for i, a := range s.Arcs {
				c.Cost += a.Cost * s.flow[i]
			}
			return c, nil
		}
		for range s.Nodes {
			v = via[v].From // far enough back, it is on the cycle
		}
		if cycle, amount := s.push(via, v, v, math.MaxInt64); amount == math.MaxInt64 {
			return nil, &clarfries.UnboundedError[int]{Cycle: cycle, Flow: s.flow}
		}
	}
}
