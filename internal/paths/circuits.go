package paths

import (
	"iter"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// Circuits takes the cycles out of a non-negative flow on the arcs of g, and
// yields the arcs of each with the amount it carried. What is left in flow is
// acyclic, so a circulation is used up. The slice is reused between cycles.
func Circuits(g *adjacency.Graph, flow []int64) iter.Seq2[[]int32, int64] {
	return func(yield func([]int32, int64) bool) {
		scanned := make([]int32, g.Order())
		position := adjacency.Filled(int(g.Order()), adjacency.None) // in path, of the arc that leaves
		var path []int32
		for root := range g.Order() {
			for v := root; ; {
				position[v] = int32(len(path))
				links := g.Links(v)[scanned[v]:]
				if len(links) == 0 {
					position[v] = adjacency.None
					if len(path) == 0 {
						break
					}
					v, path = g.Ends[2*path[len(path)-1]], path[:len(path)-1]
					scanned[v]++
					continue
				}
				l := links[0]
				if l.Dart&1 == 1 || flow[l.Dart>>1] == 0 {
					scanned[v]++
					continue
				}
				v, path = l.To, append(path, l.Dart>>1)
				if position[v] == adjacency.None {
					continue
				}
				cycle := path[position[v]:]
				path = path[:position[v]]
				amount := flow[cycle[0]]
				for _, a := range cycle {
					amount = min(amount, flow[a])
				}
				for _, a := range cycle {
					flow[a] -= amount
					position[g.Ends[2*a]] = adjacency.None
				}
				if !yield(cycle, amount) {
					return
				}
			}
		}
	}
}
