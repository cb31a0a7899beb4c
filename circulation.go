package clarfries

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dominikbraun/graph"
	"golang.org/x/exp/constraints"
)

// A Network is a minimum-cost flow problem on the nodes 0 to Nodes-1. It may
// have parallel arcs and loops.
type Network[N constraints.Signed] struct {
	Nodes int
	// Supply is what each node must send out, less what it takes in. If it is
	// nil, all supplies are 0 and a flow is a circulation.
	Supply []N
	Arcs   []Arc[N]
}

// An Arc carries a flow between its bounds, at a cost for each unit. Bounds
// and cost may have either sign.
type Arc[N constraints.Signed] struct {
	From, To         int
	Lower, Upper     N
	Cost             N
	NoLower, NoUpper bool // the bound is infinite, and its field ignored
}

// Bounds confine the flow or the tension on an edge of a [graph.Graph].
type Bounds[N constraints.Signed] struct {
	Lower, Upper     N
	NoLower, NoUpper bool // the bound is infinite, and its field ignored
}

// A Circulation is a cheapest flow with the potentials that prove it so.
type Circulation[N constraints.Signed] struct {
	Cost      N
	Flow      []N // by arc
	Potential []N // by node
}

// MinCostCirculation is a backend: an algorithm for minimum-cost flow.
// The packages under plugins hold three, and a kit that tests any other.
//
// A flow is feasible if it is within the bounds on every arc, and at every
// node the flow out less the flow in is the supply. The reduced cost of an arc is
//
//	Cost + Potential[From] - Potential[To]
//
// and potentials prove a feasible flow cheapest if every arc of positive
// reduced cost is at its lower bound, and every arc of negative reduced cost at
// its upper bound.
//
// Solve returns a circulation with such potentials, or one of these errors,
// which it may wrap:
//   - an [*InfeasibleError][int] if no flow is feasible, as when the supplies do
//     not add up to 0;
//   - an [*UnboundedError][int] if flows are feasible and none is cheapest;
//   - [ErrOverflow] if the answer, or a step on the way, is too large for its
//     arithmetic. A huge bound that the flow does not come near is no reason;
//   - the error of [Network.Validate];
//   - ctx.Err(), soon after ctx is done.
//
// Solve does not modify net, is safe for concurrent use, and gives the same
// answer to the same network. [CheckCirculation] tests its answers.
type MinCostCirculation[N constraints.Signed] interface {
	Solve(ctx context.Context, net *Network[N]) (*Circulation[N], error)
}

// Validate returns an error that wraps [ErrInvalidInput] if an arc ends outside
// the network or has its lower bound above its upper, or if Supply has the
// wrong length. Past 2^29 nodes or arcs it returns [ErrOverflow].
func (net *Network[N]) Validate() error {
	const limit = math.MaxInt32/4 + 1
	switch {
	case net == nil:
		return fmt.Errorf("%w: the network is nil", ErrInvalidInput)
	case net.Nodes < 0 || net.Supply != nil && len(net.Supply) != net.Nodes:
		return fmt.Errorf("%w: %d supplies for %d nodes", ErrInvalidInput, len(net.Supply), net.Nodes)
	case net.Nodes > limit || len(net.Arcs) > limit:
		return fmt.Errorf("%w: a network may have at most 2^29 nodes and as many arcs", ErrOverflow)
	}
	for i := range net.Arcs {
		switch a := &net.Arcs[i]; {
		case min(a.From, a.To) < 0 || max(a.From, a.To) >= net.Nodes:
			return fmt.Errorf("%w: arc %d runs from %d to %d, but there are %d nodes", ErrInvalidInput, i, a.From, a.To, net.Nodes)
		case !a.NoLower && !a.NoUpper && a.Lower > a.Upper:
			return fmt.Errorf("%w: arc %d has lower bound %d above upper bound %d", ErrInvalidInput, i, a.Lower, a.Upper)
		}
	}
	return nil
}

// solveChecked runs a backend and lets only proved outcomes through.
func solveChecked[N constraints.Signed](ctx context.Context, net *Network[N], solver MinCostCirculation[N]) (*Circulation[N], error) {
	if solver == nil {
		return nil, fmt.Errorf("%w: the solver is nil", ErrInvalidInput)
	}
	// The backend gets a copy, so that it cannot change the problem to fit its answer.
	c, outcome := solver.Solve(ctx, &Network[N]{net.Nodes, append([]N(nil), net.Supply...), append([]Arc[N](nil), net.Arcs...)})
	if err := CheckCirculation(net, c, outcome); err != nil {
		return nil, fmt.Errorf("backend: %w", err)
	}
	return c, outcome
}

// A Flow is a cheapest flow on a graph, with the potentials that prove it so.
type Flow[K comparable, N constraints.Signed] struct {
	Cost      N
	Flow      map[[2]K]N // by tail and head
	Potential map[K]N
}

// MinCostFlow finds a cheapest flow on the directed graph d with the given
// backend, and checks it. A nil supply asks for a circulation. The function arc
// gives the bounds and the cost of each edge.
//
// Signs and errors are those of [MinCostCirculation], with evidence in the keys of d.
func MinCostFlow[K comparable, T any, N constraints.Signed](ctx context.Context, d graph.Graph[K, T],
	supply func(K) N, arc func(graph.Edge[K]) (Bounds[N], N), solver MinCostCirculation[N],
) (*Flow[K, N], error) {
	s, net, err := readNetwork(d, supply, arc)
	if err != nil {
		return nil, err
	}
	c, err := solveChecked(ctx, net, solver)
	if err != nil {
		return nil, renameEvidence(err, func(v int) K { return s.keys[v] })
	}
	return &Flow[K, N]{c.Cost, byEdge(s, c.Flow), byKey(s.keys, c.Potential)}, nil
}

// CheckFlow is [CheckCirculation] for the results of [MinCostFlow].
func CheckFlow[K comparable, T any, N constraints.Signed](d graph.Graph[K, T],
	supply func(K) N, arc func(graph.Edge[K]) (Bounds[N], N), flow *Flow[K, N], outcome error,
) error {
	s, net, err := readNetwork(d, supply, arc)
	if err != nil {
		return err
	}
	var c *Circulation[N]
	if flow != nil {
		c = &Circulation[N]{flow.Cost, inEdgeOrder(s, flow.Flow), inKeyOrder(s.keys, flow.Potential)}
	}
	return CheckCirculation(net, c, renameEvidence(outcome, func(key K) int { return int(s.find(key)) }))
}

// readNetwork reads a graph whose edges have bounds and one more number.
func readNetwork[K comparable, T any, N constraints.Signed](d graph.Graph[K, T],
	supply func(K) N, arc func(graph.Edge[K]) (Bounds[N], N),
) (*snapshot[K], *Network[N], error) {
	s, err := readDirected(d)
	if err != nil {
		return nil, nil, err
	}
	if arc == nil {
		return nil, nil, fmt.Errorf("%w: the function for the edges is nil", ErrInvalidInput)
	}
	net := &Network[N]{Nodes: len(s.keys), Arcs: make([]Arc[N], len(s.edges))}
	if supply != nil {
		for _, key := range s.keys {
			net.Supply = append(net.Supply, supply(key))
		}
	}
	for e, ends := range s.edges {
		b, cost := arc(s.edge(e))
		if !b.NoLower && !b.NoUpper && b.Lower > b.Upper {
			return nil, nil, fmt.Errorf("%w: the edge from %v to %v has lower bound %d above upper bound %d",
				ErrInvalidInput, s.keys[ends[0]], s.keys[ends[1]], b.Lower, b.Upper)
		}
		net.Arcs[e] = Arc[N]{ends[0], ends[1], b.Lower, b.Upper, cost, b.NoLower, b.NoUpper}
	}
	return s, net, nil
}

// renameEvidence translates the nodes in a backend's error.
func renameEvidence[K, L comparable](err error, rename func(K) L) error {
	var infeasible *InfeasibleError[K]
	var unbounded *UnboundedError[K]
	switch {
	case errors.As(err, &infeasible):
		renamed := &InfeasibleError[L]{}
		for _, v := range infeasible.Nodes {
			renamed.Nodes = append(renamed.Nodes, rename(v))
		}
		return renamed
	case errors.As(err, &unbounded):
		renamed := &UnboundedError[L]{Flow: unbounded.Flow}
		for _, s := range unbounded.Cycle {
			renamed.Cycle = append(renamed.Cycle, Step[L]{rename(s.From), rename(s.To), s.Arc, s.Backward})
		}
		return renamed
	}
	return err
}

func byKey[K comparable, N constraints.Signed](keys []K, values []N) map[K]N {
	m := make(map[K]N, len(keys))
	for i, key := range keys {
		m[key] = values[i]
	}
	return m
}

// inKeyOrder undoes byKey. As in the map, a missing key is 0.
func inKeyOrder[K comparable, N constraints.Signed](keys []K, m map[K]N) []N {
	values := make([]N, len(keys))
	for i, key := range keys {
		values[i] = m[key]
	}
	return values
}

func (s *snapshot[K]) edgeKeys() [][2]K {
	keys := make([][2]K, len(s.edges))
	for e, ends := range s.edges {
		keys[e] = [2]K{s.keys[ends[0]], s.keys[ends[1]]}
	}
	return keys
}

func byEdge[K comparable, N constraints.Signed](s *snapshot[K], values []N) map[[2]K]N {
	return byKey(s.edgeKeys(), values)
}

func inEdgeOrder[K comparable, N constraints.Signed](s *snapshot[K], m map[[2]K]N) []N {
	return inKeyOrder(s.edgeKeys(), m)
}
