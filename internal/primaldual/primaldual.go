package primaldual

import (
	"context"
	"errors"
	"math"
	"math/bits"
)

// ErrOverflow reports a flow too large for its type.
var ErrOverflow = errors.New("the flow on an arc overflows")

const (
	far   = math.MaxInt32 // the label of a node that cannot reach a deficit
	batch = 64            // nodes to load ahead
)

// Solve starts from potentials under which no arc has negative reduced cost, and
// returns optimal ones. Every arc must lie on a cycle of cost 0 or 1, as in D*,
// and the supplies of each component must add up to 0.
func (s *Solver[F]) Solve(ctx context.Context, potential []int32) ([]int32, error) {
	s.setPotential(potential)
	// One allocation, as small molecules spend much of their time on those.
	n := len(s.used)
	store := make([]int32, 3*n+1+4*(n/2))
	take := func(length, capacity int) (part []int32) {
		part, store = store[:length:capacity], store[capacity:]
		return part
	}
	s.label, s.earlier, s.queue = take(n, n), take(n, n), take(n+1, n+1)
	s.active, s.stuck, s.spare, s.deficits = take(0, n/2), take(0, n/2), take(0, n/2), take(0, n/2)
	for v, nd := range s.nodes {
		if nd.excess > 0 {
			s.stuck = append(s.stuck, int32(v))
		} else if nd.excess < 0 {
			s.deficits = append(s.deficits, int32(v))
		}
	}
	for len(s.stuck) > 0 {
		s.tighten()
		s.active, s.stuck = s.stuck, s.active
		if err := s.maximizeFlow(ctx); err != nil {
			return nil, err
		}
		if len(s.stuck) > 0 {
			s.lowerPotentials()
		}
	}
	return s.potential[:len(potential)], nil
}

// tighten opens the arcs that are tight, and closes the others.
func (s *Solver[F]) tighten() {
	for v, own := range s.potential {
		nd := &s.nodes[v]
		slots := s.slots[nd.first:s.nodes[v+1].first]
		cost := s.cost[nd.first:][:len(slots)]
		var tight uint16
		for k, to := range slots {
			var bit uint16
			if own+int32(cost[k]) == s.potential[to.node()] {
				bit = 1
			}
			tight |= bit << (k % maxSlots)
		}
		nd.out, nd.in = (nd.out|nd.tails)&tight, (nd.in|nd.heads)&tight
	}
}

// lowerPotentials lowers each node by its residual distance to a deficit, but no
// further than the farthest excess. Then every excess has a tight path to one.
func (s *Solver[F]) lowerPotentials() {
	// The search over tight arcs finds those at distance 0 much faster.
	reached := s.search(-1)
	distance := s.label
	for v, label := range distance {
		if label != far {
			distance[v] = 0
		}
	}
	// Reduced costs are 0 or 1, so two buckets take turns.
	buckets := [2][]int32{s.active[:0], s.spare[:0]}
	relax := func(v, level int32) {
		nd := &s.nodes[v]
		for m := nd.heads | nd.in; m != 0; m &= m - 1 {
			a := nd.first + int32(bits.TrailingZeros16(m))
			u := s.slots[a].node()
			if distance[u] <= level {
				continue
			}
			if d := level + s.potential[u] - int32(s.cost[a]) - s.potential[v]; d < distance[u] {
				distance[u], buckets[d%2] = d, append(buckets[d%2], u)
			}
		}
	}
	if 2*reached < len(distance) {
		for v, d := range distance {
			if d == 0 {
				relax(int32(v), 0)
			}
		}
	} else {
		// Most nodes were reached, so the border is quicker to find from outside.
		for u, d := range distance {
			if d != 0 && s.borders(int32(u)) {
				distance[u], buckets[1] = 1, append(buckets[1], int32(u))
			}
		}
	}
	level := int32(0)
	for waiting := len(s.stuck); waiting > 0; {
		level++
		bucket := &buckets[level%2]
		for i := 0; i < len(*bucket) && waiting > 0; i++ {
			if i%batch == 0 {
				s.preload((*bucket)[i:min(i+batch, len(*bucket))])
			}
			if v := (*bucket)[i]; distance[v] == level {
				if relax(v, level); s.nodes[v].excess > 0 {
					waiting--
				}
			}
		}
		*bucket = (*bucket)[:0]
	}
	for v, d := range distance {
		s.potential[v] -= min(d, level)
	}
}

// borders reports whether an arc leads from u to a node at distance 0.
func (s *Solver[F]) borders(u int32) bool {
	nd := &s.nodes[u]
	for m := nd.tails; m != 0; m &= m - 1 {
		if s.label[s.slots[nd.first+int32(bits.TrailingZeros16(m))].node()] == 0 {
			return true
		}
	}
	return false
}
