// Package rings finds the small rings of molecular graphs.
package rings

import (
	"cmp"
	"errors"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

var (
	// ErrTooMany reports more hexagons than any plane graph has faces.
	ErrTooMany = errors.New("more six-membered rings than a plane graph has faces")
	// ErrTooDense reports degrees so high that the search would not be near-linear.
	ErrTooDense = errors.New("too many vertices of high degree to search for rings")
)

// stepsPerEdge bounds the search. A molecule takes about five.
const stepsPerEdge = 2000

// Hexagons returns the chordless six-cycles of a simple bipartite graph, in
// lexicographic order. Each starts at its least vertex and goes on to the
// lesser neighbour.
func Hexagons(g *adjacency.Graph) ([][6]int32, error) {
	// A ring is found from whichever of its vertices comes first, which is
	// then done with. Hubs come first, so that few searches pass through them.
	const hubDegree = 5
	var order []int32
	for v := range g.Order() {
		if g.Degree(v) >= hubDegree {
			order = append(order, v)
		}
	}
	slices.SortStableFunc(order, func(u, v int32) int { return cmp.Compare(g.Degree(v), g.Degree(u)) })
	s := search{g: g, done: make([]bool, g.Order()), latest: adjacency.Filled(int(g.Order()), adjacency.None)}
	s.found = make([][6]int32, 0, max(0, g.Size()-g.Order()+1))
	s.halves = make([]half, 0, 12)
	s.steps = stepsPerEdge * (int64(g.Size()) + 1000)
	for _, v := range order {
		if err := s.from(v); err != nil {
			return nil, err
		}
	}
	for v := range g.Order() {
		if err := s.from(v); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(s.found, func(a, b [6]int32) int { return slices.Compare(a[:], b[:]) })
	return s.found, nil
}

type search struct {
	g      *adjacency.Graph
	done   []bool
	halves []half
	latest []int32 // the last half that ends at a vertex
	found  [][6]int32
	steps  int64
}

// A half is a path of three edges from the current vertex.
type half struct{ a, b, end, earlier int32 }

// from pairs up the halves that leave v and end at the same vertex.
func (s *search) from(v int32) error {
	if s.done[v] {
		return nil
	}
	s.done[v] = true
	g := s.g
	for _, a := range g.Links(v) {
		if s.done[a.To] {
			continue
		}
		for _, b := range g.Links(a.To) {
			if s.done[b.To] {
				continue
			}
			for _, end := range g.Links(b.To) {
				if s.steps--; s.steps < 0 || len(s.halves) > 8*len(g.Ends) {
					return ErrTooDense
				}
				if !s.done[end.To] && end.To != a.To {
					s.add(v, half{a.To, b.To, end.To, s.latest[end.To]})
				}
				if len(s.found) > len(s.done) {
					return ErrTooMany
				}
			}
		}
	}
	for _, h := range s.halves {
		s.latest[h.end] = adjacency.None
	}
	s.halves = s.halves[:0]
	return nil
}

func (s *search) add(v int32, h half) {
	apart := func(x, y int32) bool { return s.g.Dart(x, y) == adjacency.None }
	for i := h.earlier; i != adjacency.None; i = s.halves[i].earlier {
		s.steps--
		if o := s.halves[i]; apart(h.a, o.b) && apart(o.a, h.b) && apart(v, h.end) {
			ring := [6]int32{v, h.a, h.b, h.end, o.b, o.a}
			Normalize(ring[:])
			s.found = append(s.found, ring)
		}
	}
	s.latest[h.end] = int32(len(s.halves))
	s.halves = append(s.halves, h)
}

// Normalize turns a cycle so that it starts at its least vertex and goes on
// to the lesser neighbour.
func Normalize[V int | int32](ring []V) {
	if i := slices.Index(ring, slices.Min(ring)); i > 0 {
		slices.Reverse(ring[:i])
		slices.Reverse(ring[i:])
		slices.Reverse(ring)
	}
	if ring[len(ring)-1] < ring[1] {
		slices.Reverse(ring[1:])
	}
}
