package primaldual

import (
	"cmp"
	"math/bits"
	"slices"
)

// fanOut fills as many deficits as it can along one forest of open arcs. On a long
// thin network that is most of them, where push-relabel may need a search for each.
// The paths are not the shortest, so the labels start afresh, as in a new phase.
func (s *Solver[F]) fanOut() {
	nodes := s.nodes
	children, parents := s.growForest()
	wanted := make([]F, len(nodes)) // what a subtree can take from its parent
	for i, v := range slices.Backward(children) {
		from := parents[i]
		wanted[v] = max(0, wanted[v]-nodes[v].excess)
		if nd := &nodes[from.node()]; nd.tails>>from.index()&1 == 0 {
			wanted[v] = min(wanted[v], s.flow[nd.first+from.index()])
		}
		wanted[from.node()] += wanted[v]
	}
	for i, v := range children {
		nd := &nodes[parents[i].node()]
		if amount := min(wanted[v], nd.excess); amount > 0 {
			s.push(nd, parents[i].index(), amount)
		}
	}
	s.active = slices.DeleteFunc(s.active, func(v int32) bool { return nodes[v].excess == 0 })
	s.active, s.stuck = append(s.active, s.stuck...), s.stuck[:0]
	clear(s.label)
}

// growForest searches from each excess in turn, and returns the nodes it reaches,
// each with the slot that led to it. The farthest excess goes first, so that its
// tree takes in those on its way and is not walled in by theirs.
func (s *Solver[F]) growForest() (children []int32, parents []slot) {
	slices.SortStableFunc(s.active, func(u, v int32) int { return cmp.Compare(s.label[v], s.label[u]) })
	seen := make([]bool, len(s.nodes))
	children, parents = s.queue[:0], make([]slot, 0, len(s.nodes))
	branch := func(v int32) {
		nd := &s.nodes[v]
		for m := nd.out; m != 0; m &= m - 1 {
			k := int32(bits.TrailingZeros16(m))
			if u := s.slots[nd.first+k].node(); !seen[u] {
				seen[u], children, parents = true, append(children, u), append(parents, slot(v)<<slotBits|slot(k))
			}
		}
	}
	for _, root := range s.active {
		if seen[root] {
			continue
		}
		seen[root] = true
		next := len(children)
		for branch(root); next < len(children); next++ {
			branch(children[next])
		}
	}
	return children, parents
}
