// Package matching finds maximum matchings of bipartite graphs.
package matching

import (
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// Sides splits the vertices so that every edge joins the two sides and the
// least vertex of each component is in S. If that cannot be done, it returns
// the vertices of an odd cycle instead.
func Sides(g *adjacency.Graph) (inS []bool, oddCycle []int32) {
	forest := g.Search()
	inS = make([]bool, g.Order())
	for _, v := range forest.Order {
		d := forest.Parent[v]
		inS[v] = d == adjacency.None || !inS[g.Ends[d]]
	}
	for e := range g.Size() {
		u, v := g.Ends[2*e], g.Ends[2*e+1]
		if inS[u] != inS[v] {
			continue
		}
		// The ends are equally deep, so their paths to the root meet in step.
		var up, down []int32
		for ; u != v; u, v = g.Ends[forest.Parent[u]], g.Ends[forest.Parent[v]] {
			up, down = append(up, u), append(down, v)
		}
		slices.Reverse(down)
		return nil, append(append(up, u), down...)
	}
	return inS, nil
}

// Deficient takes a maximum matching and returns the vertices that some
// maximum matching leaves out, and their neighbours. The first set outnumbers
// the second by the number of unmatched vertices.
func Deficient(g *adjacency.Graph, mate []int32) (set, neighbours []int32) {
	for v, m := range mate {
		if m == adjacency.None {
			set = append(set, int32(v))
		}
	}
	if len(set) == 0 {
		return nil, nil
	}
	seen := make([]bool, len(mate))
	for i := 0; i < len(set); i++ {
		for _, l := range g.Links(set[i]) {
			if !seen[l.To] {
				seen[l.To] = true
				set, neighbours = append(set, mate[l.To]), append(neighbours, l.To)
			}
		}
	}
	slices.Sort(set)
	slices.Sort(neighbours)
	return set, neighbours
}
