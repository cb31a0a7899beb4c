package standard

import (
	"context"
	"slices"
)

// potentials returns potentials under which no chosen arc has negative reduced
// cost or, if there are none, the arcs of a negative cycle. It is Bellman-Ford,
// with a look for a cycle among the parent arcs after every n improvements.
func (p *Problem) potentials(ctx context.Context, chosen func(arc int) bool) (potential []int64, cycle []int32, err error) {
	n := len(p.Supply)
	leaving := make([][]int32, n)
	for a, arc := range p.Arcs {
		if chosen(a) {
			leaving[arc.Tail] = append(leaving[arc.Tail], int32(a))
		}
	}
	potential = make([]int64, n)
	parent := slices.Repeat([]int32{-1}, n)
	queued := slices.Repeat([]bool{true}, n)
	improved := 0
	var next []int32
	for round := p.forwardOrder(leaving); len(round) > 0; round, next = next, round[:0] {
		for _, u := range round {
			queued[u] = false
			for _, a := range leaving[u] {
				v, distance := p.Arcs[a].Head, potential[u]+p.Arcs[a].Cost
				if distance >= potential[v] {
					continue
				}
				potential[v], parent[v] = distance, a
				if !queued[v] {
					queued[v], next = true, append(next, v)
				}
				// Below the bound there is surely a cycle, and no room to go on.
				if improved++; improved%n == 0 || distance < -p.PathBound {
					if cycle = p.parentCycle(parent); cycle != nil || ctx.Err() != nil {
						return nil, cycle, ctx.Err()
					}
				}
			}
		}
	}
	return potential, nil, nil
}

// forwardOrder returns the nodes in reverse postorder, in which one round of
// Bellman-Ford settles an acyclic network.
func (p *Problem) forwardOrder(leaving [][]int32) []int32 {
	var order, stack []int32
	scanned := slices.Repeat([]int{-1}, len(leaving))
	visit := func(v int32) {
		if scanned[v] < 0 {
			scanned[v], stack = 0, append(stack, v)
		}
	}
	for root := range leaving {
		for visit(int32(root)); len(stack) > 0; {
			if v := stack[len(stack)-1]; scanned[v] < len(leaving[v]) {
				scanned[v]++
				visit(p.Arcs[leaving[v][scanned[v]-1]].Head)
			} else {
				order, stack = append(order, v), stack[:len(stack)-1]
			}
		}
	}
	slices.Reverse(order)
	return order
}

func (p *Problem) parentCycle(parent []int32) []int32 {
	walk := make([]int, len(parent)) // the first walk, from 1, to reach a node
	for start := range parent {
		v := int32(start)
		for walk[v] == 0 && parent[v] >= 0 {
			walk[v], v = start+1, p.Arcs[parent[v]].Tail
		}
		if walk[v] != start+1 {
			continue
		}
		cycle := []int32{parent[v]}
		for u := p.Arcs[parent[v]].Tail; u != v; u = p.Arcs[parent[u]].Tail {
			cycle = append(cycle, parent[u])
		}
		slices.Reverse(cycle)
		return cycle
	}
	return nil
}
