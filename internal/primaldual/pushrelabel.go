package primaldual

import (
	"context"
	"math/bits"
	"slices"
)

// maximizeFlow moves excess over the open arcs until all that is left is stuck.
func (s *Solver[F]) maximizeFlow(ctx context.Context) error {
	clear(s.label)
	// Most phases end well before a fan-out is due. Later ones are ever further
	// apart, so that the labels are reset only a logarithmic number of times.
	fanOutDue := 64
	for round, marching := 1, false; len(s.active) > 0; round++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if round == fanOutDue {
			fanOutDue += fanOutDue / 16
			s.fanOut()
		}
		reached := s.search(len(s.active))
		if marching {
			s.sweep(s.queue[:reached])
		}
		// Labels go stale as deficits fill. Search again once the relabels have cost
		// about as much as that does, or the pushes much more.
		relabels, visits := reached/4+len(s.label)/64+16, 2*len(s.label)
		for len(s.active) > 0 && relabels >= 0 && visits >= 0 && !s.overflowed {
			visits -= len(s.active)
			relabels -= s.discharge(s.active)
			s.active, s.spare = s.spare, s.active
		}
		if s.overflowed {
			return ErrOverflow
		}
		marching = visits < 0
	}
	return nil
}

// sweep discharges the nodes of a search, farthest first, so that excesses on one
// path merge. Taken in turns they would march in step, in quadratic time.
func (s *Solver[F]) sweep(searched []int32) {
	slices.Reverse(searched)
	s.discharge(searched)
	s.active, s.stuck = s.active[:0], s.stuck[:0]
	for v, label := range s.label {
		switch {
		case s.nodes[v].excess <= 0:
		case label == far:
			s.stuck = append(s.stuck, int32(v))
		default:
			s.active = append(s.active, int32(v))
		}
	}
}

// preload touches the nodes and their slots in a loop without branches, so that
// the processor fetches them all at once instead of one by one.
func (s *Solver[F]) preload(nodes []int32) {
	if len(s.slots) < 1<<15 {
		return // they are in the cache already
	}
	var sum slot
	last := int32(len(s.slots) - 1)
	for _, v := range nodes {
		first := s.nodes[v].first
		sum += s.slots[min(first, last)] + s.slots[min(first+6, last)] + slot(s.label[v])
	}
	s.preloaded = sum
}

// search is the global relabel: a breadth-first search back from the deficits.
// It stops early once it has met the given number of excesses, and returns how
// many nodes it reached.
func (s *Solver[F]) search(excesses int) int {
	s.label, s.earlier = s.earlier, s.label
	nodes, slots, label, queue := s.nodes, s.slots, s.label, s.queue
	for v := range label {
		label[v] = far
	}
	s.deficits = slices.DeleteFunc(s.deficits, func(v int32) bool { return nodes[v].excess >= 0 })
	end := copy(queue, s.deficits)
	for _, v := range s.deficits {
		label[v] = 0
	}
	done := 0
	for done < end && excesses != 0 {
		next := queue[done:min(end, done+batch)]
		s.preload(next)
		for _, v := range next {
			nd, beyond := &nodes[v], label[v]+1
			if nd.excess > 0 {
				excesses--
			}
			for m := nd.in; m != 0; m &= m - 1 {
				// No branch here: whether a node is new cannot be predicted.
				u := slots[nd.first+int32(bits.TrailingZeros16(m))].node()
				old := label[u]
				label[u], queue[end] = min(old, beyond), u
				end += int(uint32(beyond-old) >> 31)
			}
		}
		done += len(next)
	}
	if done < end {
		// The rest are at least this far, and labels must not fall within a phase.
		beyond := label[queue[done]] + 1
		for v, l := range label {
			if l == far {
				label[v] = max(beyond, s.earlier[v])
			}
		}
	}
	return end
}

// discharge empties the given nodes in turn, and lists in s.spare those that it
// makes active. It returns the number of relabels.
func (s *Solver[F]) discharge(active []int32) (relabels int) {
	nodes, slots, label := s.nodes, s.slots, s.label
	next := s.spare[:0]
	for i, v := range active {
		if i%batch == 0 {
			s.preload(active[i:min(i+batch, len(active))])
		}
		for nd := &nodes[v]; nd.excess > 0; {
			// The least label, with its slot in the low bits.
			lowest := uint64(far) << slotBits
			for m := nd.out; m != 0; m &= m - 1 {
				k := bits.TrailingZeros16(m)
				lowest = min(lowest, uint64(label[slots[nd.first+int32(k)].node()])<<slotBits|uint64(k))
			}
			below, k := int32(lowest>>slotBits), int32(lowest%maxSlots)
			if int(below) >= len(label) || label[v] == far {
				label[v], s.stuck = far, append(s.stuck, v)
				break
			}
			if below >= label[v] {
				label[v] = below + 1
				relabels++
			}
			if u, woken := s.push(nd, k, nd.excess); s.overflowed {
				return relabels
			} else if woken {
				next = append(next, u)
			}
		}
	}
	s.spare = next
	return relabels
}

// push sends up to amount out by slot k. It returns the node at the other end, and
// whether that has only now got an excess.
func (s *Solver[F]) push(nd *node[F], k int32, amount F) (int32, bool) {
	to := s.slots[nd.first+k]
	other := &s.nodes[to.node()]
	if nd.tails>>k&1 == 0 { // against an arc
		carried := &s.flow[nd.first+k]
		amount = min(amount, *carried)
		if *carried -= amount; *carried == 0 {
			nd.out &^= 1 << k
			other.in &^= 1 << to.index()
		}
	} else if nd.heads>>k&1 == 0 { // along an arc that is not a link
		carried := &s.flow[other.first+to.index()]
		if *carried += amount; *carried < 0 {
			s.overflowed = true
		}
		nd.in |= 1 << k
		other.out |= 1 << to.index()
	}
	nd.excess -= amount
	other.excess += amount
	return to.node(), other.excess > 0 && other.excess <= amount
}
