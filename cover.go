package clarfries

import (
	"fmt"
	"iter"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/dstar"
	"github.com/clarfries/clarfries/internal/paths"
)

// A Cover is a circular cover: the proof that no source-sink pair weighs more
// than Cost times Unit.
//
// It is a circulation that may cross each arc both ways, and pays 1 for each
// unit that goes along an arc and nothing against it. Of the flow that leaves a
// node, the Out part is at least the node's source weight. Of the flow that
// enters it, the In part is at least its sink weight. Reversing a directed cut
// does not change the cost, and once the nodes of a pair are sources and sinks,
// all that flow is paid for. An isolated node adds its greater weight to the cost.
//
// Requirements lower the cost. Forced flow pays 1 less. A required source takes
// off what its Out flow has to spare beyond its weight, a required sink what
// its In flow has, and a node required as either the lesser of the two.
type Cover[K comparable] struct {
	Cost  int64
	Unit  float64 // what one unit of flow is worth: 1 for integer weights, else a power of two
	Flows []CoverFlow[K]
}

// A CoverFlow is a cover's flow across one arc in one direction.
type CoverFlow[K comparable] struct {
	Step[K]
	Out, In int64
	Forced  int64 // only where the arc is required to end up pointing this way
	// Shared counts as Out and as In, but flows and pays once. It occurs only for
	// [FaceProblem.Sextets] with fixed bonds, where the two ends exclude each other.
	Shared int64
}

func coverOf[K comparable](g *numbered[K], solution *dstar.Solution, unit float64) Cover[K] {
	flows, last := make([]CoverFlow[K], 0, solution.Support()), int32(adjacency.None)
	solution.Cover(func(dart int32, layer dstar.Layer, flow int64) {
		if dart != last {
			flows, last = append(flows, CoverFlow[K]{Step: g.step(dart)}), dart
		}
		switch f := &flows[len(flows)-1]; layer {
		case dstar.Out:
			f.Out = flow
		case dstar.In:
			f.In = flow
		case dstar.Shared:
			f.Shared = flow
		default:
			f.Forced = flow
		}
	})
	return Cover[K]{solution.Weight(), unit, flows}
}

// A Circuit is a closed walk that visits no node twice, taken a number of times.
type Circuit[K comparable] struct {
	Steps []Step[K]
	Times int64
}

// Circuits breaks the cover into circuits, at most one for each of its flows.
// For a sink-stable set without requirements, each node that has an arc is on
// at least as many circuits as it weighs, and their forward steps add up to the
// weight of the set. The time is at most the number of flows times the number
// of nodes.
func (c Cover[K]) Circuits() []Circuit[K] {
	position := make(map[K]int32)
	ends := make([]int32, 0, 2*len(c.Flows))
	amounts := make([]int64, len(c.Flows))
	for i, f := range c.Flows {
		for _, key := range [2]K{f.From, f.To} {
			if _, ok := position[key]; !ok {
				position[key] = int32(len(position))
			}
			ends = append(ends, position[key])
		}
		amounts[i] = max(0, f.Out+f.In+f.Forced+f.Shared)
	}
	var circuits []Circuit[K]
	for flows, times := range paths.Circuits(adjacency.New(len(position), ends), amounts) {
		steps := make([]Step[K], len(flows))
		for i, f := range flows {
			steps[i] = c.Flows[f].Step
		}
		circuits = append(circuits, Circuit[K]{steps, times})
	}
	return circuits
}

// A Cut is an edge cut of a plane graph, taken a number of times.
type Cut[K comparable] struct {
	Inside []K    // the vertices on one side
	Edges  [][2]K // the edges across, each with its inside end second
	Faces  []int  // the faces that the cut runs through
	// Value is the number of Edges that point inside when matched edges point to
	// S and the rest to T. It is the same for every perfect matching.
	Value int
	Times int64
}

// Cuts breaks the cover of a structure into cuts. For a Clar structure without
// requirements, each face meets at least as many cuts as it weighs, and their
// values add up to the weight of the structure. Each cut takes time linear in
// its size. A cover that is not of this graph is [ErrInvalidInput].
func (p *Plane[K]) Cuts(cover Cover[int]) (iter.Seq[Cut[K]], error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	for _, f := range cover.Flows {
		if p.dual.dartOf(f.Step) == adjacency.None {
			return nil, fmt.Errorf("%w: edge %d does not lie between faces %d and %d", ErrInvalidInput, f.Arc, f.From, f.To)
		}
	}
	circuits := cover.Circuits()
	return func(yield func(Cut[K]) bool) {
		crossed, reached := make([]bool, p.graph.Size()), make([]bool, p.graph.Order())
		for _, circuit := range circuits {
			if !yield(p.cut(circuit, crossed, reached)) {
				return
			}
		}
	}, nil
}

// cut returns what lies to the left of a circuit of the dual. It leaves the
// marks as it found them, all false.
func (p *Plane[K]) cut(circuit Circuit[int], crossed, reached []bool) Cut[K] {
	g, cut := p.graph, Cut[K]{Times: circuit.Times}
	if steps := circuit.Steps; len(steps) == 2 && steps[0].Arc == steps[1].Arc {
		// There and back across one edge cuts nothing. The cut round the edge's
		// end in S has the same value, and meets the same faces and more.
		v := g.Ends[p.towardsT(int32(steps[0].Arc))]
		cut.Inside, cut.Value = []K{g.keys[v]}, 1
		for _, l := range g.Links(v) {
			cut.Edges, cut.Faces = append(cut.Edges, p.ends(l.Dart^1)), append(cut.Faces, int(p.faces.Face[l.Dart]))
		}
		return cut
	}
	var inside []int32
	reach := func(v int32) {
		if !reached[v] {
			reached[v], inside = true, append(inside, v)
		}
	}
	for _, s := range circuit.Steps {
		inward := p.towardsT(int32(s.Arc))
		if s.Backward {
			inward ^= 1
		} else {
			cut.Value++
		}
		crossed[s.Arc] = true
		reach(g.Ends[inward^1])
		cut.Edges, cut.Faces = append(cut.Edges, p.ends(inward)), append(cut.Faces, s.From)
	}
	for i := 0; i < len(inside); i++ {
		for _, l := range g.Links(inside[i]) {
			if !crossed[l.Dart>>1] {
				reach(l.To)
			}
		}
	}
	for _, v := range inside {
		// Counted so far as if nothing were matched. Each vertex of S gains an
		// arc from its mate and each of T loses one, and inside they cancel.
		if reached[v] = false; p.inS[v] {
			cut.Value++
		} else {
			cut.Value--
		}
	}
	for _, s := range circuit.Steps {
		crossed[s.Arc] = false
	}
	slices.Sort(inside)
	cut.Inside = g.keysOf(inside)
	return cut
}
