package netsimplex

import (
	"math"
	"slices"

	"github.com/clarfries/clarfries/plugins/internal/standard"
)

// newTree returns the first tree. All supply passes through the root, at a cost
// above that of any real path. Nodes without supply hang from a deficit by their
// cheapest path to one, which saves a degenerate pivot or more for each.
func newTree(p *standard.Problem) tree {
	const endless = math.MaxInt64 - 1
	root := int32(len(p.Supply))
	t := tree{
		nodes: make([]node, root+1), potential: make([]int64, root+1),
		next: make([]int32, root+1), prev: make([]int32, root+1), name: make([]int32, root+1),
	}
	t.nodes[root] = node{parent: -1, arc: artificial, size: 1, last: root}
	t.link(root, root)
	hung := make([]int32, 0, root) // parents before their children
	via, order := pathsToDeficits(p)
	for v, supply := range p.Supply {
		t.name[v] = int32(v)
		switch {
		case supply < 0:
			t.nodes[v], t.potential[v] = node{parent: root, arc: artificial, up: -supply, down: endless + supply}, p.PathBound+1
		case via[v] < 0:
			t.nodes[v] = node{parent: root, arc: artificial, up: endless - supply, down: supply}
		default:
			continue
		}
		hung = append(hung, int32(v))
	}
	for _, v := range order {
		a := p.Arcs[via[v]]
		t.nodes[v], t.potential[v] = node{parent: a.Head, arc: via[v], up: a.Capacity}, t.potential[a.Head]-a.Cost
		hung = append(hung, v)
	}
	// Each node goes right after its parent, so the first child ends up last.
	for _, v := range hung {
		t.nodes[v].size, t.nodes[v].last = 1, v
		t.link(v, t.next[t.nodes[v].parent])
		t.link(t.nodes[v].parent, v)
	}
	for _, v := range slices.Backward(hung) {
		parent := &t.nodes[t.nodes[v].parent]
		parent.size, parent.last = parent.size+t.nodes[v].size, t.nodes[v].last
	}
	return t
}

// pathsToDeficits returns, for each node without supply that has one, the first
// arc of a cheapest path to a deficit through such nodes, else -1; and those
// nodes, nearest first. It counts negative costs as 0.
func pathsToDeficits(p *standard.Problem) (via, order []int32) {
	n := len(p.Supply)
	via = slices.Repeat([]int32{-1}, n)
	first := make([]int32, n+2)
	for _, a := range p.Arcs {
		if p.Supply[a.Tail] == 0 {
			first[a.Head+2]++
		}
	}
	for v := range n {
		first[v+2] += first[v+1]
	}
	type inbound struct {
		tail, arc int32
		cost      int64
	}
	entering := make([]inbound, first[n+1])
	for i, a := range p.Arcs {
		if p.Supply[a.Tail] == 0 {
			entering[first[a.Head+1]] = inbound{a.Tail, int32(i), max(0, a.Cost)}
			first[a.Head+1]++
		}
	}
	distance := slices.Repeat([]int64{math.MaxInt64}, n)
	var heap standard.Heap
	for v, supply := range p.Supply {
		if supply < 0 {
			distance[v] = 0
			heap.Push(int32(v), 0)
		}
	}
	for len(heap) > 0 {
		v, d := heap.Pop()
		if d > distance[v] {
			continue
		}
		if via[v] >= 0 {
			order = append(order, v)
		}
		for _, a := range entering[first[v]:first[v+1]] {
			if d+a.cost < distance[a.tail] {
				distance[a.tail], via[a.tail] = d+a.cost, a.arc
				heap.Push(a.tail, d+a.cost)
			}
		}
	}
	return via, order
}

// cheapestIntoDeficits returns the cheapest arc into each deficit. They are likely
// to enter the tree, and trying them first saves a block search for each.
func cheapestIntoDeficits(p *standard.Problem) []int32 {
	best := slices.Repeat([]int32{-1}, len(p.Supply))
	for i, a := range p.Arcs {
		if b := best[a.Head]; p.Supply[a.Head] < 0 && (b < 0 || a.Cost < p.Arcs[b].Cost) {
			best[a.Head] = int32(i)
		}
	}
	return slices.DeleteFunc(best, func(a int32) bool { return a < 0 })
}
