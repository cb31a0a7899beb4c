// Package primaldual is the tuned solver: minimum-cost flow for networks
// without upper bounds whose costs are -1, 0 and 1.
package primaldual

import (
	"context"
	"errors"
	"math"
	"math/bits"
)

var ErrOverflow = errors.New("flow overflows int64")

type Problem struct {
	Supply    []int64
	Ends      []int32
	Cost      []int8
	Potential []int32
}

const maxDegree = 32
const far = math.MaxInt32 - 1

type node struct {
	excess  int64
	label   int32
	first   int32
	out, in uint32
}
type slot struct {
	twin uint8
	cost int8
	kind uint8
}

const (
	forward  = 1
	backward = 2
	link     = 3
)

type solver struct {
	nodes     []node
	to        []int32
	slots     []slot
	flow      []int64
	potential []int32
	queue     []int32
	active    []int32
	next      []int32
	dist      []int32
	deficits  []int32
	excesses  int
}

var Stats struct{ Phases, Globals, Visited, Pushes, Relabels int }
var Freq = Env("FREQ", 0.5)
var Eager = Env("EAGER", 0) > 0

func Solve(ctx context.Context, p *Problem) ([]int64, []int32, error) {
	n := len(p.Supply)
	degree := make([]int32, n)
	for a := range p.Cost {
		if u, v := p.Ends[2*a], p.Ends[2*a+1]; u != v {
			degree[u]++
			degree[v]++
		}
	}
	s := &solver{potential: append([]int32(nil), p.Potential...)}
	// split hubs
	leaf := make([]int32, n)
	left := make([]int32, n)
	var links [][2]int32
	for v := range n {
		leaf[v] = int32(v)
		left[v] = degree[v]
		if degree[v] <= maxDegree {
			continue
		}
		count := degree[v]
		leaf[v] = int32(len(degree))
		left[v] = maxDegree - 1
		childStart := int32(-1)
		for count > maxDegree {
			start := int32(len(degree))
			for i := int32(0); i < count; i += maxDegree - 1 {
				k := min(maxDegree-1, count-i)
				if childStart >= 0 {
					for j := range k {
						links = append(links, [2]int32{int32(len(degree)), childStart + i + j})
					}
				}
				degree = append(degree, k+1)
				s.potential = append(s.potential, s.potential[v])
			}
			childStart, count = start, int32(len(degree))-start
		}
		degree[v] = count
		for j := range count {
			links = append(links, [2]int32{int32(v), childStart + j})
		}
	}
	s.nodes = make([]node, len(degree)+1)
	for v, d := range degree {
		s.nodes[v+1].first = s.nodes[v].first + d
		degree[v] = 0
	}
	total := s.nodes[len(degree)].first
	s.to, s.slots, s.flow = make([]int32, total), make([]slot, total), make([]int64, total)
	join := func(u, v int32, cost int8, ku, kv uint8) int32 {
		i, j := degree[u], degree[v]
		degree[u]++
		degree[v]++
		a, b := s.nodes[u].first+i, s.nodes[v].first+j
		s.to[a], s.to[b] = v, u
		s.slots[a], s.slots[b] = slot{uint8(j), cost, ku}, slot{uint8(i), -cost, kv}
		return b
	}
	port := func(v int32) int32 {
		if left[v] == 0 {
			leaf[v]++
			left[v] = maxDegree - 1
		}
		left[v]--
		return leaf[v]
	}
	at := make([]int32, len(p.Cost))
	for a, c := range p.Cost {
		at[a] = -1
		if u, v := p.Ends[2*a], p.Ends[2*a+1]; u != v {
			at[a] = join(port(u), port(v), c, forward, backward)
		}
	}
	for _, l := range links {
		join(l[0], l[1], 0, link, link)
	}
	for v, x := range p.Supply {
		s.nodes[v].excess = x
		if x < 0 {
			s.deficits = append(s.deficits, int32(v))
		}
	}
	s.dist = make([]int32, len(degree))
	s.retighten()
	for {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		s.global()
		if s.excesses == 0 {
			break
		}
		if len(s.active) == 0 || Eager && len(s.active) < s.excesses {
			s.raise()
			s.retighten()
			s.global()
		}
		s.discharge(int(Freq * float64(len(s.queue))))
	}
	flow := make([]int64, len(at))
	for a, b := range at {
		if b >= 0 {
			flow[a] = s.flow[b]
		}
	}
	return flow, s.potential[:n], nil
}

func (s *solver) retighten() {
	for v := range len(s.nodes) - 1 {
		nd := &s.nodes[v]
		var out, in uint32
		for a := nd.first; a < s.nodes[v+1].first; a++ {
			sl := s.slots[a]
			w := s.to[a]
			if s.potential[v]+int32(sl.cost) != s.potential[w] {
				continue
			}
			bit := uint32(1) << (a - nd.first)
			if sl.kind&forward != 0 || s.flow[a] > 0 {
				out |= bit
			}
			if sl.kind&backward != 0 || nd.in&bit != 0 {
				in |= bit
			}
		}
		nd.out, nd.in = out, in
	}
}

func (s *solver) global() {
	Stats.Globals++
	nodes := s.nodes
	s.excesses = 0
	for v := range nodes {
		nodes[v].label = far
		if nodes[v].excess > 0 {
			s.excesses++
		}
	}
	q, ds := s.queue[:0], s.deficits[:0]
	for _, v := range s.deficits {
		if nodes[v].excess < 0 {
			ds = append(ds, v)
			q = append(q, v)
			nodes[v].label = 0
		}
	}
	s.deficits = ds
	s.active = s.active[:0]
	for i := 0; i < len(q); i++ {
		nd := &nodes[q[i]]
		if nd.excess > 0 {
			s.active = append(s.active, q[i])
		}
		for m := nd.in; m != 0; m &= m - 1 {
			w := s.to[nd.first+int32(bits.TrailingZeros32(m))]
			if nodes[w].label == far {
				nodes[w].label = nd.label + 1
				q = append(q, w)
			}
		}
	}
	Stats.Visited += len(q)
	s.queue = q
}

func (s *solver) raise() {
	Stats.Phases++
	for v := range s.dist {
		s.dist[v] = far
	}
	var buckets [4][]int32
	buckets[0] = append(buckets[0], s.deficits...)
	for _, v := range s.deficits {
		s.dist[v] = 0
	}
	left := s.excesses
	level := int32(0)
	for ; ; level++ {
		b := &buckets[level&3]
		for i := 0; i < len(*b); i++ {
			v := (*b)[i]
			if s.dist[v] != level {
				continue
			}
			nd := &s.nodes[v]
			if nd.excess > 0 {
				left--
			}
			for a := nd.first; a < s.nodes[v+1].first; a++ {
				sl := s.slots[a]
				if sl.kind&backward == 0 && nd.in>>(a-nd.first)&1 == 0 {
					continue
				}
				w := s.to[a]
				d := level + s.potential[w] - int32(sl.cost) - s.potential[v]
				if d < s.dist[w] {
					s.dist[w] = d
					buckets[d&3] = append(buckets[d&3], w)
				}
			}
		}
		*b = (*b)[:0]
		if left == 0 {
			break
		}
	}
	for v, d := range s.dist {
		s.potential[v] -= min(d, level)
	}
}

func (s *solver) discharge(budget int) {
	nodes := s.nodes
	active, next := s.active, s.next[:0]
	for len(active) > 0 && budget >= 0 {
		for _, v := range active {
			nd := &nodes[v]
			for nd.excess > 0 {
				best, bk := int32(far), 0
				for m := nd.out; m != 0; m &= m - 1 {
					k := bits.TrailingZeros32(m)
					if l := nodes[s.to[nd.first+int32(k)]].label; l < best {
						best, bk = l, k
					}
				}
				if best >= int32(len(nodes)) {
					nd.label = far
					break
				}
				if best >= nd.label {
					nd.label = best + 1
					budget--
					Stats.Relabels++
				}
				a := nd.first + int32(bk)
				w := s.to[a]
				other := &nodes[w]
				sl := s.slots[a]
				amount := nd.excess
				if sl.kind == forward {
					s.flow[other.first+int32(sl.twin)] += amount
					other.out |= 1 << sl.twin
					nd.in |= 1 << bk
				} else if sl.kind == backward {
					amount = min(amount, s.flow[a])
					if s.flow[a] -= amount; s.flow[a] == 0 {
						nd.out &^= 1 << bk
						other.in &^= 1 << sl.twin
					}
				}
				Stats.Pushes++
				nd.excess -= amount
				if other.excess <= 0 && other.excess+amount > 0 {
					next = append(next, w)
				}
				other.excess += amount
			}
		}
		active, next = next, active[:0]
	}
	s.active, s.next = active, next
}
