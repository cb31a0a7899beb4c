// Package paths solves systems of difference constraints by shortest paths.
package paths

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// ErrOverflow reports a path too short for int64.
var ErrOverflow = errors.New("path length overflows int64")

// Absent is the length of a dart that constrains nothing.
const Absent = math.MaxInt64

// Potential returns the greatest p ≤ 0 with p(head) - p(tail) ≤ length on
// every dart or, if there is none, the darts of a simple negative cycle.
//
// It is Bellman-Ford with Tarjan's subtree disassembly: O(nm) at worst, and it
// sees a negative cycle as soon as one closes.
func Potential(ctx context.Context, g *adjacency.Graph, length []int64) (p []int64, cycle []int32, err error) {
	n := g.Order()
	p = make([]int64, n)
	tree := newTree(n)
	queued := make([]bool, n)
	// In breadth-first order one round settles a long path whatever its labels.
	round := g.Search().Order
	for v := range queued {
		queued[v] = true
	}
	var next []int32
	for len(round) > 0 {
		for i, u := range round {
			if i%4096 == 0 && ctx.Err() != nil {
				return nil, nil, ctx.Err()
			}
			queued[u] = false
			if tree.depth[u] == detached {
				continue // an ancestor has improved, so u will too
			}
			for _, l := range g.Links(u) {
				step := length[l.Dart]
				if step < 0 && p[u] < -math.MaxInt64-step {
					return nil, nil, ErrOverflow
				}
				if p[u]+step >= p[l.To] {
					continue
				}
				if tree.detach(l.To, u) {
					return nil, tree.cycle(g, l.Dart), nil
				}
				p[l.To] = p[u] + step
				tree.attach(l.To, u, l.Dart)
				if !queued[l.To] {
					queued[l.To] = true
					next = append(next, l.To)
				}
			}
		}
		// Sweeping back and forth serves paths that run against the order.
		slices.Reverse(next)
		round, next = next, round[:0]
	}
	return p, nil, nil
}

const detached = -1

// A tree of shortest paths, as a circular list in preorder. Vertex n is its root.
type tree struct{ next, prev, depth, via []int32 }

func newTree(n int32) tree {
	size := int(n) + 1
	t := tree{make([]int32, size), make([]int32, size), adjacency.Filled(size, 1), make([]int32, size)}
	for v := range n + 1 {
		t.next[v], t.prev[v] = (v+1)%(n+1), (v+n)%(n+1)
	}
	t.depth[n] = 0
	return t
}

// detach removes the subtree of v, and reports whether u was in it.
func (t tree) detach(v, u int32) bool {
	if t.depth[v] == detached {
		return false
	}
	found := v == u
	w := t.next[v]
	for ; t.depth[w] > t.depth[v]; w = t.next[w] {
		found = found || w == u
		t.depth[w] = detached
	}
	t.next[t.prev[v]], t.prev[w] = w, t.prev[v]
	return found
}

func (t tree) attach(v, parent, via int32) {
	t.depth[v], t.via[v] = t.depth[parent]+1, via
	t.next[v], t.prev[v] = t.next[parent], parent
	t.prev[t.next[parent]], t.next[parent] = v, v
}

// cycle returns the cycle that a dart closes with the tree.
func (t tree) cycle(g *adjacency.Graph, closing int32) []int32 {
	cycle := []int32{closing}
	for v := g.Ends[closing]; v != g.Ends[closing^1]; v = g.Ends[t.via[v]] {
		cycle = append(cycle, t.via[v])
	}
	slices.Reverse(cycle)
	return cycle
}
