// Package dstar reduces the source-sink pair problem to the network D* of
// Bérczi-Kovács and Frank, over nodes numbered from 0.
package dstar

import "github.com/clarfries/clarfries/internal/adjacency"

// A Role is a set of parts that a node plays or must play.
type Role uint8

// The roles. Either occurs only in requirements.
const (
	Source Role = 1 << iota
	Sink
	Either
)

// A Problem is a source-sink pair problem on integer weights.
type Problem struct {
	Graph        *adjacency.Graph // D↔
	Cost         []int8           // by dart: 1 on the arcs of D, 0 on their reverses
	SourceWeight []int64
	SinkWeight   []int64
	Required     []Role // by node; nil if nothing is required
	Forced       []bool // by dart: the arc must end up pointing this way; nil if none must
}

// Requires returns what is required of v.
func (p *Problem) Requires(v int32) Role {
	if p.Required == nil {
		return 0
	}
	return p.Required[v]
}

// Costs returns the costs of the darts of m arcs: 1 along an arc and 0 against
// it, or the other way round where reversed, which may be nil, says so.
func Costs(m int32, reversed []bool) []int8 {
	cost := make([]int8, 2*m)
	for a := range m {
		if reversed != nil && reversed[a] {
			cost[2*a+1] = 1
		} else {
			cost[2*a] = 1
		}
	}
	return cost
}

// Copies are the nodes of D* that stand for one node of the digraph. A copy
// that is not needed is merged into the middle one.
type Copies struct{ Out, Middle, In int32 }

// A Layer tells which part of a circular cover an arc of D* carries.
type Layer uint8

// The layers.
const (
	Inner  Layer = iota // between copies of one node; no part of the cover
	Out                 // z_o
	In                  // z_i
	Forced              // along a forced dart
)

// An Arc of D* has no upper bound.
type Arc struct {
	Tail, Head int32
	Dart       int32 // of the digraph, unless the layer is Inner
	Cost       int8
	Layer      Layer
	Lower      int64
}

// A Network is D*. Its arcs are not stored but produced by [Network.Leaving].
type Network struct {
	*Problem
	Copies []Copies
	Order  []int32 // the nodes of the digraph, in the order of their copies
	Nodes  int32
}

// Network numbers the copies of the nodes in the given order, or if that is nil
// in their own.
func (p *Problem) Network(order []int32) *Network {
	if order == nil {
		order = make([]int32, p.Graph.Order())
		for v := range order {
			order[v] = int32(v)
		}
	}
	net := &Network{Problem: p, Copies: make([]Copies, p.Graph.Order()), Order: order}
	for _, v := range order {
		c := Copies{net.Nodes, net.Nodes, net.Nodes}
		if p.SourceWeight[v] > 0 || p.Requires(v)&(Source|Either) != 0 {
			c.Middle++
			c.In++
		}
		if p.SinkWeight[v] > 0 || p.Requires(v)&(Sink|Either) != 0 {
			c.In++
		}
		net.Copies[v], net.Nodes = c, c.In+1
	}
	return net
}

// Leaving appends the arcs that leave the copies of u.
func (n *Network) Leaving(arcs []Arc, u int32) []Arc {
	from, required := n.Copies[u], n.Requires(u)
	inner := func(tail, head int32, lower int64, role Role) {
		arc := Arc{Tail: tail, Head: head, Lower: lower}
		if required&role != 0 {
			arc.Cost = -1
		}
		arcs = append(arcs, arc)
	}
	hasOut := from.Out != from.Middle
	if from.In != from.Middle {
		inner(from.In, from.Middle, n.SinkWeight[u], Sink)
	}
	if hasOut {
		inner(from.Middle, from.Out, n.SourceWeight[u], Source)
	}
	if required&Either != 0 {
		inner(from.In, from.Out, 0, Either)
	}
	links := n.Graph.Links(u)
	if len(links) == 0 && from.In != from.Out {
		// An isolated node is a source or a sink, but counts once.
		arcs = append(arcs, Arc{Tail: from.Out, Head: from.In, Cost: 1})
	}
	for _, l := range links {
		to, cost := n.Copies[l.To], n.Cost[l.Dart]
		if hasOut {
			arcs = append(arcs, Arc{Tail: from.Out, Head: to.Middle, Dart: l.Dart, Cost: cost, Layer: Out})
		}
		// Without either copy this is the middle arc, which they would imply.
		if to.In != to.Middle || !hasOut {
			arcs = append(arcs, Arc{Tail: from.Middle, Head: to.In, Dart: l.Dart, Cost: cost, Layer: In})
		}
		if n.Forced != nil && n.Forced[l.Dart] {
			arcs = append(arcs, Arc{Tail: from.Middle, Head: to.Middle, Dart: l.Dart, Cost: cost - 1, Layer: Forced})
		}
	}
	return arcs
}

// Each calls visit with every arc, always in the same order.
func (n *Network) Each(visit func(arc *Arc)) {
	var arcs []Arc
	for _, u := range n.Order {
		arcs = n.Leaving(arcs[:0], u)
		for i := range arcs {
			visit(&arcs[i])
		}
	}
}

// Role returns the part that v plays under a potential of D*.
func (n *Network) Role(potential []int32, v int32) Role {
	switch c := n.Copies[v]; {
	case potential[c.In] > potential[c.Middle]:
		return Sink
	case potential[c.Out] < potential[c.Middle]:
		return Source
	}
	return 0
}

// Middle returns the reorientation that a potential of D* names.
func (n *Network) Middle(potential []int32) []int32 {
	middle := make([]int32, len(n.Copies))
	for v, c := range n.Copies {
		middle[v] = potential[c.Middle]
	}
	return middle
}

// lift extends a reorientation that meets the requirements to a potential of D*.
func (n *Network) lift(middle []int32) []int32 {
	potential := make([]int32, n.Nodes)
	for v, c := range n.Copies {
		links := n.Graph.Links(int32(v))
		leaving := 0
		for _, l := range links {
			leaving += int(int32(n.Cost[l.Dart]) - middle[l.To] + middle[v])
		}
		for copied := c.Out; copied <= c.In; copied++ {
			potential[copied] = middle[v]
		}
		switch {
		case leaving == 0 && c.In != c.Middle && n.Requires(int32(v))&Source == 0:
			potential[c.In]++
		case leaving == len(links) && c.Out != c.Middle:
			potential[c.Out]--
		}
	}
	return potential
}
