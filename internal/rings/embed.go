package rings

import (
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/planar"
)

// Embed embeds each block of a simple graph as a chemist would. The given cycles
// are its first faces. After them, as far as it can, it makes a face of a
// shortest cycle through each edge that has no ring yet. It returns the number
// of faces so chosen, or a nil embedding if the given cycles cannot be faces.
func Embed(g *adjacency.Graph, given [][]int32) (e *planar.Embedding, chosen int32) {
	cycles := make([][]int32, len(given))
	inRing := make([]bool, g.Size())
	for i, ring := range given {
		for k, v := range ring {
			d := g.Dart(v, ring[(k+1)%len(ring)])
			cycles[i], inRing[d>>1] = append(cycles[i], d), true
		}
	}
	extra := shortestCycles(g, inRing)
	embed := func(cycles [][]int32) *planar.Embedding {
		var faces planar.Rings
		for _, darts := range cycles {
			faces.Darts = append(faces.Darts, darts...)
			faces.Close()
		}
		e, _ := planar.WithFaces(g, &faces)
		return e
	}
	if e = embed(slices.Concat(cycles, extra)); e != nil {
		return e, int32(len(cycles) + len(extra))
	}
	// In bridged systems not all fit. Each try is linear, so their number is capped.
	e = embed(cycles)
	for _, cycle := range extra[:min(len(extra), 1_000_000/(1+int(g.Size())))] {
		if with := embed(append(cycles, cycle)); with != nil {
			e, cycles = with, append(cycles, cycle)
		}
	}
	return e, int32(len(cycles))
}

// shortestCycles returns, shortest first, cycles that take in the edges not yet
// in a ring, bridges aside. Each is a list of darts.
func shortestCycles(g *adjacency.Graph, inRing []bool) (cycles [][]int32) {
	block, order := g.Blocks()
	via := adjacency.Filled(int(g.Order()), adjacency.None)
	steps := stepsPerEdge * (int(g.Size())/10 + 1000)
	var queue []int32
	for e := range g.Size() {
		if inRing[e] || order[block[e]] == 2 || steps < 0 {
			continue
		}
		goal, start := g.Ends[2*e], g.Ends[2*e+1]
		via[start], queue = 2*e, append(queue[:0], start)
		for i := 0; via[goal] == adjacency.None; i++ {
			for _, l := range g.Links(queue[i]) {
				if steps--; via[l.To] == adjacency.None && l.Dart>>1 != e && block[l.Dart>>1] == block[e] {
					via[l.To], queue = l.Dart, append(queue, l.To)
				}
			}
		}
		var cycle []int32
		for v := goal; len(cycle) == 0 || v != goal; v = g.Ends[via[v]] {
			cycle, inRing[via[v]>>1] = append(cycle, via[v]), true
		}
		slices.Reverse(cycle)
		cycles = append(cycles, cycle)
		for _, v := range queue {
			via[v] = adjacency.None
		}
	}
	slices.SortStableFunc(cycles, func(a, b []int32) int { return len(a) - len(b) })
	return cycles
}
