package dstar

import (
	"context"
	"iter"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/lattice"
	"github.com/clarfries/clarfries/internal/paths"
	"github.com/clarfries/clarfries/internal/primaldual"
)

// A Solution is an optimal potential and a cheapest circulation of D*.
type Solution struct {
	*Network
	Potential []int32
	Surplus   []int64 // the flow above the lower bound, in the order of [Network.Each]
}

// Feasible returns a reorientation that meets all requirements but Either or,
// if there is none, the darts of a violated circuit.
func (p *Problem) Feasible(ctx context.Context) (potential, circuit []int32, err error) {
	g := p.Graph
	potential = make([]int32, g.Order())
	if p.Required == nil && p.Forced == nil {
		return potential, nil, nil
	}
	length := make([]int64, len(g.Ends))
	for d := range int32(len(length)) {
		length[d] = int64(p.Cost[d])
		if p.Forced != nil && p.Forced[d] || p.Requires(g.Ends[d])&Source != 0 || p.Requires(g.Ends[d^1])&Sink != 0 {
			length[d]--
		}
	}
	distance, circuit, err := paths.Potential(ctx, g, length)
	for v, x := range distance {
		potential[v] = int32(x)
	}
	return potential, circuit, err
}

// RelaxEither returns the nodes required as Either, and the problem in which
// they are not required but are the only ones with weight, 1 each.
func (p *Problem) RelaxEither() (relaxed *Problem, set []int32) {
	if !slices.Contains(p.Required, Either) {
		return nil, nil
	}
	q := *p
	q.Required, q.SourceWeight = slices.Clone(p.Required), make([]int64, len(p.Required))
	q.SinkWeight = q.SourceWeight
	for v, role := range p.Required {
		if role == Either {
			q.Required[v], q.SourceWeight[v], set = 0, 1, append(set, int32(v))
		}
	}
	return &q, set
}

// Adopt takes an optimal flow and potential from another solver. It overwrites flow.
func (n *Network) Adopt(flow, potential []int64) *Solution {
	s, a := &Solution{n, make([]int32, n.Nodes), flow}, 0
	n.Each(func(arc *Arc) {
		flow[a] -= arc.Lower
		a++
	})
	// Within a component, potentials differ by no more than its size.
	var origin int64
	forest := n.Graph.Search()
	for _, v := range forest.Order {
		c := n.Copies[v]
		if forest.Parent[v] == adjacency.None {
			origin = potential[c.Middle]
		}
		for copied := c.Out; copied <= c.In; copied++ {
			s.Potential[copied] = int32(potential[copied] - origin)
		}
	}
	return s
}

// Weight returns the weight of the pair.
func (s *Solution) Weight() (weight int64) {
	for v := range s.Graph.Order() {
		switch s.Role(s.Potential, v) {
		case Source:
			weight += s.SourceWeight[v]
		case Sink:
			weight += s.SinkWeight[v]
		}
	}
	return weight
}

// A Flow is the circular cover on one dart.
type Flow struct {
	Dart            int32
	Out, In, Forced int64
}

// Cover yields the circular cover where it is not 0.
func (s *Solution) Cover() iter.Seq[Flow] {
	return func(yield func(Flow) bool) {
		var arcs []Arc
		surplus := s.Surplus
		for _, u := range s.Order {
			arcs = s.Leaving(arcs[:0], u)
			f := Flow{Dart: adjacency.None}
			for i, arc := range arcs {
				if arc.Layer == Inner || surplus[i] == 0 {
					continue
				}
				if arc.Dart != f.Dart {
					if f.Dart != adjacency.None && !yield(f) {
						return
					}
					f = Flow{Dart: arc.Dart}
				}
				switch arc.Layer {
				case Out:
					f.Out = surplus[i]
				case In:
					f.In = surplus[i]
				default:
					f.Forced = surplus[i]
				}
			}
			if f.Dart != adjacency.None && !yield(f) {
				return
			}
			surplus = surplus[len(arcs):]
		}
	}
}

// Solve runs the tuned solver from a reorientation that meets the requirements.
func (p *Problem) Solve(ctx context.Context, start []int32) (*Solution, error) {
	net := p.Network(p.Graph.Search().Order)
	problem := primaldual.Problem{Supply: make([]int64, net.Nodes), Potential: net.lift(start)}
	net.Each(func(arc *Arc) {
		problem.Ends = append(problem.Ends, arc.Tail, arc.Head)
		problem.Cost = append(problem.Cost, arc.Cost)
		problem.Supply[arc.Tail] -= arc.Lower
		problem.Supply[arc.Head] += arc.Lower
	})
	flow, potential, err := primaldual.Solve(ctx, &problem)
	return &Solution{net, potential, flow}, err
}

// Optima returns the constraints that hold for the optimal potentials and no
// others: by complementary slackness, arcs with surplus flow stay tight.
func (s *Solution) Optima() *lattice.System {
	system, a := lattice.New(s.Potential), 0
	s.Each(func(arc *Arc) {
		system.Bound(arc.Tail, arc.Head, int32(arc.Cost))
		if s.Surplus[a] > 0 {
			system.Bound(arc.Head, arc.Tail, -int32(arc.Cost))
		}
		a++
	})
	return system
}

// Chosen returns the bit that tells whether v is a source or a sink.
func (c Copies) Chosen() lattice.Bit { return lattice.Bit{Low: c.Out, High: c.In} }

// Bits returns the differences that tell optima apart: by the nodes they
// choose or, with byRole, by their sources and their sinks.
func (n *Network) Bits(byRole bool) []lattice.Bit {
	var bits []lattice.Bit
	for _, c := range n.Copies {
		if byRole {
			bits = append(bits, lattice.Bit{Low: c.Out, High: c.Middle}, lattice.Bit{Low: c.Middle, High: c.In})
		} else {
			bits = append(bits, c.Chosen())
		}
	}
	return bits
}

// Reorientations yields a potential for each dicut-equivalent reorientation,
// starting with the digraph itself. The slice is reused.
func Reorientations(ctx context.Context, g *adjacency.Graph, cost []int8) iter.Seq[[]int32] {
	system := lattice.New(make([]int32, g.Order()))
	var bits []lattice.Bit
	for d, c := range cost {
		system.Bound(g.Ends[d], g.Ends[d^1], int32(c))
		if c == 1 {
			bits = append(bits, lattice.Bit{Low: g.Ends[d], High: g.Ends[d^1]})
		}
	}
	return system.Solutions(ctx, bits)
}
