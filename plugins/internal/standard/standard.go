// Package standard does what the three backends have in common. It brings a
// network into a standard form that is safe for int64, runs the backend's own
// algorithm on that, and turns the result into a circulation or a proof.
package standard

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/clarfries/clarfries"
)

const (
	// MaxFlow bounds every capacity of a [Problem], and the sum of its positive
	// supplies and the capacities of its arcs of negative cost.
	MaxFlow = 1 << 61
	// MaxPath bounds the cost of a simple path, whichever way it takes its arcs.
	MaxPath = 1 << 59

	unlimited = math.MaxInt64
)

// An Arc carries a flow from 0 to a positive Capacity between different nodes.
type Arc struct {
	Tail, Head     int32
	Capacity, Cost int64
}

// A Problem is a network in standard form. Its supplies add up to 0.
type Problem struct {
	Supply    []int64
	Arcs      []Arc
	PathBound int64 // at least the cost of any simple path, and at most MaxPath
}

// An Algorithm returns a cheapest flow and potentials that prove it. If there
// is no feasible flow, it returns nil potentials and a flow within the
// capacities that leaves some excess with no residual path to a deficit.
type Algorithm func(ctx context.Context, p *Problem) (flow, potential []int64, err error)

// Overflow returns a [clarfries.ErrOverflow] with its cause.
func Overflow(cause string) error { return fmt.Errorf("%w: %s", clarfries.ErrOverflow, cause) }

// Solve meets the contract of [clarfries.MinCostCirculation] with an algorithm.
func Solve[N constraints.Signed](ctx context.Context, net *clarfries.Network[N], algorithm Algorithm) (*clarfries.Circulation[N], error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	f, err := reduce(net)
	if err != nil {
		return nil, err
	}
	offset, endless, err := f.tame(ctx)
	if err != nil {
		return nil, err
	}
	if endless != nil {
		// Whether there is a flow at all comes first, and costs do not matter to that.
		for a := range f.Arcs {
			f.Arcs[a].Cost = 0
		}
	}
	if err := f.bound(); err != nil {
		return nil, err
	}
	flow, potential, err := algorithm(ctx, &f.Problem)
	if err != nil {
		return nil, err
	}
	if potential == nil {
		return nil, &clarfries.InfeasibleError[int]{Nodes: NewResidual(&f.Problem, flow).Stranded()}
	}
	original := f.restore(flow, endless == nil)
	switch {
	case original == nil:
		return nil, Overflow("the flow on an arc does not fit int64")
	case len(endless) > 0:
		return nil, &clarfries.UnboundedError[int]{Cycle: endless, Flow: original}
	case endless != nil:
		return nil, Overflow("a cycle of negative cost carries too much flow")
	}
	for v, x := range offset {
		potential[v] += x
	}
	c := &clarfries.Circulation[N]{Flow: narrow[N](original), Potential: narrow[N](potential)}
	if c.Potential == nil {
		// Algorithms leave large gaps between parts that no residual path joins.
		f.shiftCosts(offset, -1)
		c.Potential = narrow[N](centre(NewResidual(&f.Problem, flow).Distances(potential, 0)))
	}
	cost := narrow[N](totalCost(net, original))
	if c.Flow == nil || c.Potential == nil || cost == nil {
		return nil, Overflow(fmt.Sprintf("the flow, its cost or its potentials do not fit %T", N(0)))
	}
	c.Cost = cost[0]
	return c, nil
}

// narrow converts numbers to N, or returns nil if one does not fit.
func narrow[N constraints.Signed](wide []int64) []N {
	if same, ok := any(wide).([]N); ok || wide == nil {
		return same
	}
	narrowed := make([]N, len(wide))
	for i, x := range wide {
		if narrowed[i] = N(x); int64(narrowed[i]) != x {
			return nil
		}
	}
	return narrowed
}

func centre(potential []int64) []int64 {
	middle := (slices.Min(potential) + slices.Max(potential) + 1) >> 1
	for v := range potential {
		potential[v] -= middle
	}
	return potential
}

// totalCost returns the cost as a slice of one, or nil if it does not fit.
func totalCost[N constraints.Signed](net *clarfries.Network[N], flow []int64) []int64 {
	var total accumulator
	var x, y big.Int
	for a, amount := range flow {
		if cost := int64(net.Arcs[a].Cost); int64(int32(cost)) == cost && int64(int32(amount)) == amount {
			total.add(cost * amount)
		} else {
			total.addBig(x.Mul(x.SetInt64(cost), y.SetInt64(amount)))
		}
	}
	if sum, ok := total.value(); ok {
		return []int64{sum}
	}
	return nil
}

// An accumulator is an exact sum that is fast while it fits int64.
type accumulator struct {
	small int64
	large *big.Int
}

func (s *accumulator) add(x int64) {
	if sum := s.small + x; (sum > s.small) == (x > 0) {
		s.small = sum
	} else {
		s.addBig(big.NewInt(x))
	}
}

func (s *accumulator) subtract(x int64) {
	s.add(^x)
	s.add(1)
}

func (s *accumulator) addBig(x *big.Int) {
	if s.large == nil {
		s.large = new(big.Int)
	}
	s.large.Add(s.large, x)
}

func (s *accumulator) value() (sum int64, fits bool) {
	if s.large == nil {
		return s.small, true
	}
	total := new(big.Int).Add(s.large, big.NewInt(s.small))
	return total.Int64(), total.IsInt64()
}
