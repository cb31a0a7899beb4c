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
	Apart        bool   // no chosen source may be next to a chosen sink
	// Slope, if not nil, is a guess at the tension of each even dart in an
	// optimum. It affects only the speed.
	Slope []float32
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
	Shared              // z_o and z_i at once, where the ends must stay apart
	Forced              // along a forced dart
)

// An Arc of D* has no upper bound.
type Arc struct {
	Tail, Head int32
	Cost       int8
	Origin     // apart, as the compiler keeps at most four fields in registers
}

// An Origin tells what an arc stands for.
type Origin struct {
	Layer Layer
	Dart  int32 // unless the layer is Inner
	Lower int64 // 0 unless it is
}

// A Network is D*. Its arcs are not stored but produced by [Network.Each].
type Network struct {
	*Problem
	Copies []Copies
	Order  []int32 // the nodes of the digraph, in the order of their copies
	Nodes  int32

	implied []bool // by dart: a parallel one costs no more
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
	net.implied = make([]bool, len(p.Cost))
	cheapest := adjacency.Filled(len(order), adjacency.None) // the dart into a node from the latest tail
	for u := range p.Graph.Order() {
		for _, l := range p.Graph.Links(u) {
			switch rival := cheapest[l.To]; {
			case rival == adjacency.None || p.Graph.Ends[rival] != u:
				cheapest[l.To] = l.Dart
			case p.Cost[l.Dart] < p.Cost[rival]:
				net.implied[rival], cheapest[l.To] = true, l.Dart
			default:
				net.implied[l.Dart] = true
			}
		}
	}
	return net
}

// Each calls visit with every arc, always in the same order. No arc is a loop,
// unless a requirement cannot be met.
func (n *Network) Each(visit func(Arc)) {
	for _, u := range n.Order {
		from, required := n.Copies[u], n.Requires(u)
		inner := func(tail, head int32, lower int64, role Role) {
			visit(Arc{tail, head, -int8(min(1, required&role)), Origin{Lower: lower}})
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
			visit(Arc{Tail: from.Out, Head: from.In, Cost: 1})
		}
		for _, l := range links {
			to, cost := n.Copies[l.To], n.Cost[l.Dart]
			if !n.implied[l.Dart] {
				if hasOut {
					visit(Arc{from.Out, to.Middle, cost, Origin{Layer: Out, Dart: l.Dart}})
				}
				if hasOut && n.Apart && to.In != to.Middle {
					visit(Arc{from.Out, to.In, cost, Origin{Layer: Shared, Dart: l.Dart}})
				}
				// Without either copy this is the middle arc, which they would imply.
				if to.In != to.Middle || !hasOut && l.To != u {
					visit(Arc{from.Middle, to.In, cost, Origin{Layer: In, Dart: l.Dart}})
				}
			}
			if n.Forced != nil && n.Forced[l.Dart] && (l.To != u || cost == 0) {
				visit(Arc{from.Middle, to.Middle, cost - 1, Origin{Layer: Forced, Dart: l.Dart}})
			}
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
		required, leaving := n.Requires(int32(v)), 0
		for _, l := range links {
			leaving += int(int32(n.Cost[l.Dart]) - middle[l.To] + middle[v])
		}
		for copied := c.Out; copied <= c.In; copied++ {
			potential[copied] = middle[v]
		}
		switch {
		case n.Apart && required == 0: // left unchosen, and so apart from all
		case leaving == 0 && c.In != c.Middle && required&Source == 0:
			potential[c.In]++
		case leaving == len(links) && c.Out != c.Middle:
			potential[c.Out]--
		}
	}
	return potential
}
