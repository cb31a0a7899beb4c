// Package planar embeds simple graphs in the plane and traces their faces.
package planar

import (
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

const none = adjacency.None

// An Embedding divides the darts of a graph into faces. Each face lies to the
// right of its darts, so a bounded face is walked clockwise.
type Embedding struct {
	Next  []int32 // the dart that follows a dart round its face
	Face  []int32 // the face of a dart
	Start []int32 // the first dart of a face
	Part  []int32 // of an edge: the block or component, each embedded on its own
	Parts int32
}

// Faces returns the number of faces.
func (e *Embedding) Faces() int32 { return int32(len(e.Start)) }

// Boundary returns the names of the vertices round face f, in order.
func Boundary[V comparable](e *Embedding, g *adjacency.Graph, f int32, name func(v int32) V) []V {
	boundary := make([]V, 0, 6)
	for d := e.Start[f]; len(boundary) == 0 || d != e.Start[f]; d = e.Next[d] {
		boundary = append(boundary, name(g.Ends[d]))
	}
	return boundary
}

// Same is the name for [Boundary] that leaves vertices as they are.
func Same(v int32) int32 { return v }

// Trace numbers the faces, first those of the given darts and then the rest.
func (e *Embedding) Trace(first []int32) {
	e.Face = adjacency.Filled(len(e.Next), none)
	e.Start = make([]int32, 0, len(first)+int(e.Parts))
	trace := func(start int32) {
		for d := start; e.Face[d] == none; d = e.Next[d] {
			e.Face[d] = e.Faces()
		}
		e.Start = append(e.Start, start)
	}
	for _, d := range first {
		trace(d)
	}
	for d, f := range e.Face {
		if f == none {
			trace(int32(d))
		}
	}
}

// Mirror returns the reflection of e, with the same face numbers. Each face
// still starts at the same vertex.
func (e *Embedding) Mirror() *Embedding {
	m := &Embedding{make([]int32, len(e.Next)), make([]int32, len(e.Next)), slices.Clone(e.Start), e.Part, e.Parts}
	for d, next := range e.Next {
		m.Next[next^1], m.Face[d^1] = int32(d^1), e.Face[d]
	}
	for f, d := range e.Start {
		m.Start[f] = m.Next[d^1]
	}
	return m
}

// nonPlanar returns the parts that break Euler's formula, given the number of
// vertices in each.
func (e *Embedding) nonPlanar(order []int32) (parts []int32) {
	euler := slices.Clone(order)
	for _, part := range e.Part {
		euler[part]--
	}
	for _, d := range e.Start {
		euler[e.Part[d>>1]]++
	}
	for part, x := range euler {
		if x != 2 && order[part] > 1 {
			parts = append(parts, int32(part))
		}
	}
	return parts
}

// FromRotation returns the embedding in which clockwise[v] lists the darts
// that leave v in clockwise order. Its parts are the components. If the
// rotation is not planar, it returns nil and a vertex of a component at fault.
func FromRotation(g *adjacency.Graph, clockwise [][]int32) (*Embedding, int32) {
	component, count := g.Components()
	e := &Embedding{Next: make([]int32, len(g.Ends)), Part: make([]int32, g.Size()), Parts: count}
	order := make([]int32, count)
	for v := range g.Order() {
		order[component[v]]++
		darts := clockwise[v]
		for i, d := range darts {
			e.Next[darts[(i+1)%len(darts)]^1] = d
			e.Part[d>>1] = component[v]
		}
	}
	e.Trace(nil)
	if bad := e.nonPlanar(order); bad != nil {
		return nil, int32(slices.Index(component, bad[0]))
	}
	return e, none
}

// OuterFaces chooses for each part the face that a drawing would leave
// outside: the longest face from number rings on. It is None for a cage,
// which is a part whose vertices all have three edges or more in it.
func (e *Embedding) OuterFaces(rings int32) []int32 {
	length := make([]int32, e.Faces())
	open := make([]bool, e.Parts)
	for d, f := range e.Face {
		length[f]++
		if e.Next[e.Next[d]^1] == int32(d^1) { // two turns go all round the head of d
			open[e.Part[d>>1]] = true
		}
	}
	outer := adjacency.Filled(int(e.Parts), none)
	for f := rings; f < e.Faces(); f++ {
		part := e.Part[e.Start[f]>>1]
		if open[part] && (outer[part] == none || length[f] > length[outer[part]]) {
			outer[part] = f
		}
	}
	return outer
}
