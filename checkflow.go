package clarfries

import (
	"errors"
	"fmt"

	"github.com/dominikbraun/graph"
	"golang.org/x/exp/constraints"

	"github.com/clarfries/clarfries/internal/exact"
)

// CheckCirculation tests the two results of [MinCostCirculation.Solve] against
// the network, in linear time and exact arithmetic. It returns nil if they prove
// the flow cheapest, the network infeasible or the network unbounded, and
// otherwise an error that wraps [ErrWrongAnswer]. An outcome that claims none of
// the three, such as an overflow, is returned as it is.
func CheckCirculation[N constraints.Signed](net *Network[N], c *Circulation[N], outcome error) error {
	if err := net.Validate(); err != nil {
		return err
	}
	var infeasible *InfeasibleError[int]
	var unbounded *UnboundedError[int]
	switch {
	case outcome == nil && c != nil:
		return checkOptimal(net, c)
	case errors.As(outcome, &infeasible) && infeasible != nil:
		return checkInfeasible(net, infeasible.Nodes)
	case errors.As(outcome, &unbounded) && unbounded != nil:
		return checkUnbounded(net, unbounded)
	case outcome == nil || errors.Is(outcome, ErrInfeasible) || errors.Is(outcome, ErrUnbounded):
		return fmt.Errorf("%w: it comes without a proof", ErrWrongAnswer)
	}
	return outcome
}

func checkFeasible[N, F constraints.Signed](net *Network[N], flow []F) error {
	if len(flow) != len(net.Arcs) {
		return fmt.Errorf("%w: %d flows for %d arcs", ErrWrongAnswer, len(flow), len(net.Arcs))
	}
	unsent := make([]exact.Sum, net.Nodes)
	for v, supply := range net.Supply {
		unsent[v] = exact.Of(int64(supply))
	}
	for i, a := range net.Arcs {
		x := int64(flow[i])
		if !a.NoLower && x < int64(a.Lower) || !a.NoUpper && x > int64(a.Upper) {
			return fmt.Errorf("%w: the flow %d on arc %d is out of bounds", ErrWrongAnswer, x, i)
		}
		unsent[a.From] = unsent[a.From].Sub(x)
		unsent[a.To] = unsent[a.To].Add(x)
	}
	for v, x := range unsent {
		if x.Sign() != 0 {
			return fmt.Errorf("%w: the flow does not balance at node %d", ErrWrongAnswer, v)
		}
	}
	return nil
}

func checkOptimal[N constraints.Signed](net *Network[N], c *Circulation[N]) error {
	if err := checkFeasible(net, c.Flow); err != nil {
		return err
	}
	if len(c.Potential) != net.Nodes {
		return fmt.Errorf("%w: %d potentials for %d nodes", ErrWrongAnswer, len(c.Potential), net.Nodes)
	}
	var cost exact.Sum
	for i, a := range net.Arcs {
		cost = cost.AddProduct(int64(a.Cost), int64(c.Flow[i]))
		reduced := exact.Of(int64(a.Cost)).Add(int64(c.Potential[a.From])).Sub(int64(c.Potential[a.To])).Sign()
		if reduced > 0 && (a.NoLower || c.Flow[i] != a.Lower) || reduced < 0 && (a.NoUpper || c.Flow[i] != a.Upper) {
			return fmt.Errorf("%w: arc %d is not at the bound that its reduced cost demands", ErrWrongAnswer, i)
		}
	}
	if cost != exact.Of(int64(c.Cost)) {
		return fmt.Errorf("%w: the flow does not cost %d", ErrWrongAnswer, c.Cost)
	}
	return nil
}

func checkInfeasible[N constraints.Signed](net *Network[N], nodes []int) error {
	inside := make([]bool, net.Nodes)
	var supply exact.Sum
	for _, v := range nodes {
		if v < 0 || v >= net.Nodes || inside[v] {
			return fmt.Errorf("%w: the cut has node %d twice, or the network not at all", ErrWrongAnswer, v)
		}
		if inside[v] = true; net.Supply != nil {
			supply = supply.Add(int64(net.Supply[v]))
		}
	}
	// The least and the most that can leave the set, net of what enters.
	var least, most exact.Sum
	var noLeast, noMost bool
	for _, a := range net.Arcs {
		switch {
		case inside[a.From] && !inside[a.To]:
			least, most = least.Add(int64(a.Lower)), most.Add(int64(a.Upper))
			noLeast, noMost = noLeast || a.NoLower, noMost || a.NoUpper
		case inside[a.To] && !inside[a.From]:
			least, most = least.Sub(int64(a.Upper)), most.Sub(int64(a.Lower))
			noLeast, noMost = noLeast || a.NoUpper, noMost || a.NoLower
		}
	}
	if !noMost && supply.Minus(most).Sign() > 0 || !noLeast && supply.Minus(least).Sign() < 0 {
		return nil
	}
	return fmt.Errorf("%w: the cut can balance", ErrWrongAnswer)
}

func checkUnbounded[N constraints.Signed](net *Network[N], proof *UnboundedError[int]) error {
	var cost exact.Sum
	for i, s := range proof.Cycle {
		if s.Arc < 0 || s.Arc >= len(net.Arcs) {
			return fmt.Errorf("%w: the network has no arc %d", ErrWrongAnswer, s.Arc)
		}
		a := net.Arcs[s.Arc]
		from, to, unlimited, sign := a.From, a.To, a.NoUpper, int64(1)
		if s.Backward {
			from, to, unlimited, sign = a.To, a.From, a.NoLower, -1
		}
		if s.From != from || s.To != to || to != proof.Cycle[(i+1)%len(proof.Cycle)].From {
			return fmt.Errorf("%w: the cycle breaks at arc %d", ErrWrongAnswer, s.Arc)
		}
		if !unlimited {
			return fmt.Errorf("%w: arc %d limits the cycle", ErrWrongAnswer, s.Arc)
		}
		cost = cost.AddProduct(sign, int64(a.Cost))
	}
	if cost.Sign() >= 0 {
		return fmt.Errorf("%w: the cost of the cycle is not negative", ErrWrongAnswer)
	}
	return checkFeasible(net, proof.Flow)
}

// CheckTension tests an answer of [MaxTension] against the problem, in linear
// time and exact arithmetic. Its errors wrap [ErrWrongAnswer].
func CheckTension[K comparable, T any, N constraints.Signed](d graph.Graph[K, T],
	arc func(graph.Edge[K]) (Bounds[N], N), t *Tension[K, N],
) error {
	s, net, err := readNetwork(d, nil, arc)
	if err != nil {
		return err
	}
	if t == nil {
		return fmt.Errorf("%w: the tension is nil", ErrWrongAnswer)
	}
	flow, potential := inEdgeOrder(s, t.Flow), inKeyOrder(s.keys, t.Potential)
	surplus := make([]exact.Sum, net.Nodes)
	var weight exact.Sum
	for e, a := range net.Arcs {
		head, tail := int64(potential[a.To]), int64(potential[a.From])
		tension := exact.Of(head).Sub(tail)
		aboveLower, belowUpper := tension.Sub(int64(a.Lower)).Sign(), -tension.Sub(int64(a.Upper)).Sign()
		if !a.NoLower && aboveLower < 0 || !a.NoUpper && belowUpper < 0 {
			return fmt.Errorf("%w: the tension from %v to %v is out of bounds", ErrWrongAnswer, s.keys[a.From], s.keys[a.To])
		}
		if flow[e] > 0 && (a.NoUpper || belowUpper > 0) || flow[e] < 0 && (a.NoLower || aboveLower > 0) {
			return fmt.Errorf("%w: flow from %v to %v, where the tension is not at that bound", ErrWrongAnswer, s.keys[a.From], s.keys[a.To])
		}
		difference := exact.Of(int64(flow[e])).Sub(int64(a.Cost))
		surplus[a.To] = surplus[a.To].Plus(difference)
		surplus[a.From] = surplus[a.From].Minus(difference)
		weight = weight.AddProduct(int64(a.Cost), head).Minus(exact.Sum{}.AddProduct(int64(a.Cost), tail))
	}
	for v, x := range surplus {
		if x.Sign() != 0 {
			return fmt.Errorf("%w: flow and weights differ at %v", ErrWrongAnswer, s.keys[v])
		}
	}
	if weight != exact.Of(int64(t.Weight)) {
		return fmt.Errorf("%w: the tension does not weigh %d", ErrWrongAnswer, t.Weight)
	}
	return nil
}
