// Package primaldual is the tuned solver: minimum-cost flow on networks without
// upper bounds whose costs are -1, 0 or 1, by the primal-dual method.
//
// Each phase sends a maximum flow over the tight arcs by push-relabel, and then
// moves the potentials by a shortest-path pass. On large networks the time goes
// to cache misses, so the state is packed small and loaded ahead in batches.
package primaldual

// Flow is the type of flows. The narrow one saves memory, and so time.
type Flow interface{ int32 | int64 }

// An arc takes a slot at each end. A node has at most 16 slots, so that a set of
// them is a small bit mask. A node with more arcs becomes a tree of nodes joined
// by free two-way links, which also spares the solver scanning a hub.
const (
	slotBits = 4
	maxSlots = 1 << slotBits
)

type node[F Flow] struct {
	first int32 // its first slot
	// The slots of the arcs that leave the node, and of those that enter it. A
	// link is in both.
	tails, heads uint16
	// The slots by which flow may now leave, and enter: tight arcs forwards, and
	// arcs with flow backwards.
	out, in uint16
	excess  F
}

// A slot is the node at the other end, shifted, plus the arc's slot there.
type slot uint32

func (s slot) node() int32  { return int32(s >> slotBits) }
func (s slot) index() int32 { return int32(s % maxSlots) }

// A Solver holds one network. Invariants: no arc has negative reduced cost, and
// only tight arcs have flow.
type Solver[F Flow] struct {
	nodes []node[F] // and one more, to end the slots of the last
	slots []slot
	cost  []int8 // by slot: of going to the other end
	flow  []F    // by slot: the flow of the arc that enters by it

	used []uint8 // slots of a node, while building
	open []int32 // the node of a hub's tree that takes its next arc

	potential []int32
	label     []int32 // at most the number of residual arcs to a deficit
	earlier   []int32 // the labels before the last search
	deficits  []int32 // includes all nodes that have one
	active    []int32 // the nodes with excess, but for the stuck ones
	stuck     []int32 // nodes whose excess can reach no deficit in this phase
	queue     []int32
	spare     []int32
	preloaded slot // keeps the loads ahead from being optimised away

	overflowed bool
}

// New returns a solver for nodes with the given numbers of arc ends and the
// given supplies, which must add up to 0. Then call [Solver.Add] for each arc.
// There may be at most 2^28 nodes, counting one more for every 14 arcs at a hub.
func New[F Flow](degree []int32, supply []F) *Solver[F] {
	n := int32(len(degree))
	extra := func(degree int32) int32 { return max(0, degree-3) / (maxSlots - 2) }
	total := n
	for _, d := range degree {
		total += extra(d)
	}
	s := &Solver[F]{nodes: make([]node[F], total+1), used: make([]uint8, total), open: make([]int32, n)}
	var slots int32
	for v, d := range degree {
		s.nodes[v], s.open[v] = node[F]{first: slots, excess: supply[v]}, int32(v)
		slots += min(d, maxSlots)
	}
	next := n
	for v, d := range degree {
		if d > maxSlots {
			s.open[v] = next
		}
		for left := d + 2*extra(d) - maxSlots; left > 0; left -= maxSlots {
			s.nodes[next].first = slots
			slots += min(left, maxSlots)
			next++
		}
	}
	s.nodes[total].first = slots
	s.slots, s.cost, s.flow = make([]slot, slots), make([]int8, slots), make([]F, slots)
	for v, d := range degree {
		for child, end := s.open[v], s.open[v]+extra(d); child < end; child++ {
			parent := s.port(int32(v))
			at := s.join(parent, child, 0)
			s.nodes[parent].heads |= 1 << s.slots[at].index()
			s.nodes[child].tails = 1
		}
	}
	return s
}

// port returns the first node in the tree of v that has a free slot.
func (s *Solver[F]) port(v int32) int32 {
	if s.used[v] < maxSlots {
		return v
	}
	if s.used[s.open[v]] == maxSlots {
		s.open[v]++
	}
	return s.open[v]
}

func (s *Solver[F]) join(tail, head int32, cost int8) int32 {
	i, j := s.used[tail], s.used[head]
	s.used[tail], s.used[head] = i+1, j+1
	from, to := &s.nodes[tail], &s.nodes[head]
	from.tails |= 1 << i
	to.heads |= 1 << j
	a, b := from.first+int32(i), to.first+int32(j)
	s.slots[a], s.cost[a] = slot(head)<<slotBits|slot(j), cost
	s.slots[b], s.cost[b] = slot(tail)<<slotBits|slot(i), -cost
	return b
}

// Add adds an arc between different nodes, and returns its handle.
func (s *Solver[F]) Add(tail, head int32, cost int8) int32 {
	return s.join(s.port(tail), s.port(head), cost)
}

// Flows returns the flow on each arc, by handle.
func (s *Solver[F]) Flows() []F { return s.flow }

// setPotential gives each hub's tree the potential of its root.
func (s *Solver[F]) setPotential(potential []int32) {
	s.potential = append(make([]int32, 0, len(s.used)), potential...)
	for _, nd := range s.nodes[len(potential):len(s.used)] {
		s.potential = append(s.potential, s.potential[s.slots[nd.first].node()])
	}
}
