package matching

import (
	"context"
	"math"

	"github.com/clarfries/clarfries/internal/adjacency"
)

const (
	none        = adjacency.None
	unreachable = math.MaxInt32
)

// Maximum returns the mate of each vertex in a maximum matching, or
// [adjacency.None]. It starts greedily and finishes by push-relabel.
func Maximum(ctx context.Context, g *adjacency.Graph, inS []bool) ([]int32, error) {
	m := matcher{g: g, inS: inS, mate: greedy(g)}
	var active, next []int32
	for v, mate := range m.mate {
		if inS[v] && mate == none {
			active = append(active, int32(v))
		}
	}
	budget := 0 // pushes until the labels are worth recomputing
	for len(active) > 0 {
		if budget <= 0 {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			m.relabelAll()
			budget = len(m.mate)/2 + 1
		}
		budget -= len(active)
		for _, s := range active {
			if evicted := m.push(s); evicted != none {
				next = append(next, evicted)
			}
		}
		active, next = next, active[:0]
	}
	return m.mate, nil
}

type matcher struct {
	g     *adjacency.Graph
	inS   []bool
	mate  []int32
	label []int32 // on T: at most the matched edges on an alternating path to a free vertex
	queue []int32
}

// push matches s to its lowest neighbour and returns the vertex it displaces.
func (m *matcher) push(s int32) int32 {
	best, lowest, second := int32(none), int32(unreachable), int32(unreachable)
	for _, l := range m.g.Links(s) {
		if label := m.label[l.To]; label < lowest {
			best, lowest, second = l.To, label, lowest
		} else {
			second = min(second, label)
		}
	}
	if best == none {
		return none
	}
	m.label[best] = unreachable
	if int(second) < len(m.mate) {
		m.label[best] = second + 1
	}
	evicted := m.mate[best]
	m.mate[s], m.mate[best] = best, s
	if evicted != none {
		m.mate[evicted] = none
	}
	return evicted
}

func (m *matcher) relabelAll() {
	if m.label == nil {
		m.label = make([]int32, len(m.mate))
	}
	queue := m.queue[:0]
	for t, mate := range m.mate {
		m.label[t] = unreachable
		if !m.inS[t] && mate == none {
			m.label[t] = 0
			queue = append(queue, int32(t))
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, l := range m.g.Links(queue[i]) {
			if t := m.mate[l.To]; t != none && m.label[t] == unreachable {
				m.label[t] = m.label[queue[i]] + 1
				queue = append(queue, t)
			}
		}
	}
	m.queue = queue
}

// greedy is the Karp-Sipser heuristic: a vertex with one free neighbour takes
// it. When nothing is forced it goes on in breadth-first order, so that the
// matched region grows as one piece and leaves few vertices stranded.
func greedy(g *adjacency.Graph) []int32 {
	mate := adjacency.Filled(int(g.Order()), none)
	free := make([]int32, g.Order()) // unmatched neighbours
	forced := make([]int32, 0, 16)
	for v := range g.Order() {
		if free[v] = g.Degree(v); free[v] == 1 {
			forced = append(forced, v)
		}
	}
	match := func(v int32) {
		if mate[v] != none || free[v] == 0 {
			return
		}
		best := int32(none)
		for _, l := range g.Links(v) {
			if mate[l.To] == none && (best == none || free[l.To] < free[best]) {
				best = l.To
			}
		}
		mate[v], mate[best] = best, v
		for _, end := range [2]int32{v, best} {
			for _, l := range g.Links(end) {
				if free[l.To]--; free[l.To] == 1 && mate[l.To] == none {
					forced = append(forced, l.To)
				}
			}
		}
	}
	for _, v := range g.Search().Order {
		for i := 0; i < len(forced); i++ {
			match(forced[i])
		}
		forced = forced[:0]
		match(v)
	}
	return mate
}
