package dstar

import "github.com/clarfries/clarfries/internal/adjacency"

// Start improves a reorientation that meets the requirements into one from
// which the tuned solver needs few phases.
func (p *Problem) Start(feasible []int32) []int32 {
	g := p.Graph
	r := room{g, make([]uint8, len(g.Ends))}
	for d := range int32(len(g.Ends)) {
		tail, head := g.Ends[d], g.Ends[d^1]
		if (p.Forced == nil || !p.Forced[d]) && p.Requires(tail) == 0 && p.Requires(head) == 0 {
			r.slack[d] = uint8(int32(p.Cost[d]) - feasible[head] + feasible[tail])
		}
	}
	component, count := g.Components()
	pins := adjacency.Filled(int(count), adjacency.None)
	for v, c := range component {
		if pins[c] == adjacency.None || g.Degree(int32(v)) > g.Degree(pins[c]) {
			pins[c] = int32(v)
		}
	}
	up, down := r.distances(pins, 0), r.distances(pins, 1)
	for v := range up {
		up[v] = feasible[v] + (up[v]-down[v])>>1
	}
	return up
}

type room struct {
	g     *adjacency.Graph
	slack []uint8
}

func (r room) distances(pins []int32, twin int32) []int32 {
	dist := adjacency.Filled(int(r.g.Order()), 1<<30)
	now := append([]int32(nil), pins...)
	for _, v := range pins {
		dist[v] = 0
	}
	var next []int32
	for level := int32(0); len(now) > 0; level++ {
		for i := 0; i < len(now); i++ {
			if dist[now[i]] != level {
				continue
			}
			for _, l := range r.g.Links(now[i]) {
				if d := level + int32(r.slack[l.Dart^twin]); d < dist[l.To] {
					dist[l.To] = d
					if d == level {
						now = append(now, l.To)
					} else {
						next = append(next, l.To)
					}
				}
			}
		}
		now, next = next, now[:0]
	}
	return dist
}
