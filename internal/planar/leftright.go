package planar

import (
	"cmp"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// rotation returns the next dart round the tail of each dart in a planar
// embedding of the simple graph g, or nil if there is none.
//
// It is the left-right test of de Fraysseix and Rosenstiehl as Brandes
// describes it ("The Left-Right Planarity Test", 2009), without recursion.
func rotation(g *adjacency.Graph) []int32 {
	n, m := int(g.Order()), int(g.Size())
	if n >= 3 && m > 3*n-6 {
		return nil
	}
	t := leftRight{
		g:      g,
		height: adjacency.Filled(n, none),
		parent: adjacency.Filled(n, none),
		out:    make([][]int32, n),
		edges:  make([]edgeState, m),
	}
	t.orient()
	t.sortByNesting()
	if !t.walk(t.testEdge, t.testReturn) {
		return nil
	}
	t.resolveSides()
	t.sortByNesting()
	return t.embed()
}

type leftRight struct {
	g         *adjacency.Graph
	roots     []int32
	height    []int32   // in the depth-first forest
	parent    []int32   // the tree edge into a vertex
	out       [][]int32 // the edges oriented away from a vertex
	edges     []edgeState
	conflicts []conflict
}

type edgeState struct {
	dart        int32 // the edge's direction in the search
	low, low2   int32 // the two least heights that its return edges reach
	nesting     int32
	ref         int32 // the edge relative to which its side is known
	lowEdge     int32 // a return edge that reaches low
	stackBottom int32 // the number of conflicts when it was entered
	oriented    bool
	flipped     bool // on the other side from ref, or on the left without one
}

// An interval is a chain of return edges on one side, from high down to low by ref.
type interval struct{ low, high int32 }

var emptyInterval = interval{none, none}

// A conflict is two intervals that must lie on opposite sides.
type conflict struct{ left, right interval }

func (t *leftRight) tail(e int32) int32 { return t.g.Ends[t.edges[e].dart] }
func (t *leftRight) head(e int32) int32 { return t.g.Ends[t.edges[e].dart^1] }

// orient directs the edges by depth-first search and finds their low points.
func (t *leftRight) orient() {
	scanned := make([]int32, len(t.height))
	store := make([]int32, len(t.g.Ends))
	for v := range t.g.Order() {
		t.out[v], store = store[:0:t.g.Degree(v)], store[t.g.Degree(v):]
	}
	for root := range t.g.Order() {
		if t.height[root] != none {
			continue
		}
		t.roots, t.height[root] = append(t.roots, root), 0
		for v := root; v != root || scanned[v] < t.g.Degree(v); {
			if scanned[v] == t.g.Degree(v) {
				t.finishEdge(t.parent[v])
				v = t.tail(t.parent[v])
				continue
			}
			l := t.g.Links(v)[scanned[v]]
			scanned[v]++
			e := l.Dart >> 1
			if t.edges[e].oriented {
				continue
			}
			t.edges[e] = edgeState{dart: l.Dart, low: t.height[v], low2: t.height[v], ref: none, lowEdge: none, oriented: true}
			t.out[v] = append(t.out[v], e)
			if t.height[l.To] == none {
				t.parent[l.To], t.height[l.To] = e, t.height[v]+1
				v = l.To
			} else {
				t.edges[e].low = t.height[l.To]
				t.finishEdge(e)
			}
		}
	}
}

// finishEdge sets the nesting depth of e and passes its low points up.
func (t *leftRight) finishEdge(e int32) {
	v, edge := t.tail(e), &t.edges[e]
	edge.nesting = 2 * edge.low
	if edge.low2 < t.height[v] {
		edge.nesting++
	}
	if t.parent[v] == none {
		return
	}
	switch up := &t.edges[t.parent[v]]; {
	case edge.low < up.low:
		up.low, up.low2 = edge.low, min(up.low, edge.low2)
	case edge.low > up.low:
		up.low2 = min(up.low2, edge.low)
	default:
		up.low2 = min(up.low2, edge.low2)
	}
}

func (t *leftRight) sortByNesting() {
	for _, out := range t.out {
		slices.SortStableFunc(out, func(a, b int32) int { return cmp.Compare(t.edges[a].nesting, t.edges[b].nesting) })
	}
}

// walk repeats the search in the order of out. It calls enter on reaching an
// edge and leave once all beyond it is done, and stops if leave says no.
func (t *leftRight) walk(enter func(e int32), leave func(e int32) bool) bool {
	scanned := make([]int32, len(t.height))
	for _, root := range t.roots {
		for v := root; v != root || int(scanned[v]) < len(t.out[v]); {
			var e int32
			if int(scanned[v]) == len(t.out[v]) {
				e = t.parent[v]
				v = t.tail(e)
			} else {
				e = t.out[v][scanned[v]]
				scanned[v]++
				enter(e)
				if t.parent[t.head(e)] == e {
					v = t.head(e)
					continue
				}
			}
			if !leave(e) {
				return false
			}
		}
	}
	return true
}

func (t *leftRight) testEdge(e int32) {
	t.edges[e].stackBottom = int32(len(t.conflicts))
	if t.parent[t.head(e)] != e {
		t.edges[e].lowEdge = e
		t.conflicts = append(t.conflicts, conflict{emptyInterval, interval{e, e}})
	}
}

// testReturn fits the return edges of e among those of its elder siblings.
func (t *leftRight) testReturn(e int32) bool {
	v := t.tail(e)
	if t.parent[t.head(e)] == e {
		t.dropEdgesInto(v, e)
	}
	switch {
	case t.edges[e].low >= t.height[v]:
		return true
	case e == t.out[v][0]:
		t.edges[t.parent[v]].lowEdge = t.edges[e].lowEdge
		return true
	}
	return t.constrain(e, t.parent[v])
}

func (t *leftRight) pop() conflict {
	top := t.conflicts[len(t.conflicts)-1]
	t.conflicts = t.conflicts[:len(t.conflicts)-1]
	return top
}

// extend hangs the interval below onto the low end of in.
func (t *leftRight) extend(in *interval, below interval) {
	switch {
	case below.high == none:
	case in.high == none:
		*in = below
	default:
		t.edges[in.low].ref, in.low = below.high, below.low
	}
}

func (t *leftRight) constrain(e, parent int32) bool {
	merged := conflict{emptyInterval, emptyInterval}
	// All return edges of e go to one side.
	for int32(len(t.conflicts)) > t.edges[e].stackBottom {
		c := t.pop()
		if c.left.high != none {
			c.left, c.right = c.right, c.left
		}
		switch {
		case c.left.high != none:
			return false
		case t.edges[c.right.low].low > t.edges[parent].low:
			t.extend(&merged.right, c.right)
		default:
			t.edges[c.right.low].ref = t.edges[parent].lowEdge
		}
	}
	// Those of its siblings that end higher go to the other.
	clashes := func(in interval) bool { return in.high != none && t.edges[in.high].low > t.edges[e].low }
	for len(t.conflicts) > 0 {
		if top := t.conflicts[len(t.conflicts)-1]; !clashes(top.left) && !clashes(top.right) {
			break
		}
		c := t.pop()
		if clashes(c.right) {
			c.left, c.right = c.right, c.left
		}
		if clashes(c.right) {
			return false
		}
		t.extend(&merged.right, c.right)
		t.extend(&merged.left, c.left)
	}
	if merged.left.high != none || merged.right.high != none {
		t.conflicts = append(t.conflicts, merged)
	}
	return true
}

// dropEdgesInto forgets the return edges that end at v, the tail of the tree
// edge e, and ties the side of e to the highest that remains.
func (t *leftRight) dropEdgesInto(v, e int32) {
	for len(t.conflicts) > 0 && t.lowest(t.conflicts[len(t.conflicts)-1]) == t.height[v] {
		if c := t.pop(); c.left.low != none {
			t.edges[c.left.low].flipped = true
		}
	}
	if len(t.conflicts) == 0 {
		return
	}
	top := &t.conflicts[len(t.conflicts)-1]
	t.trim(&top.left, top.right.low, v)
	t.trim(&top.right, top.left.low, v)
	if t.edges[e].low < t.height[v] {
		left, right := top.left.high, top.right.high
		t.edges[e].ref = right
		if left != none && (right == none || t.edges[left].low > t.edges[right].low) {
			t.edges[e].ref = left
		}
	}
}

func (t *leftRight) trim(in *interval, opposite, v int32) {
	for in.high != none && t.head(in.high) == v {
		in.high = t.edges[in.high].ref
	}
	if in.high == none && in.low != none {
		t.edges[in.low].ref, t.edges[in.low].flipped = opposite, true
		in.low = none
	}
}

func (t *leftRight) lowest(c conflict) int32 {
	switch {
	case c.left.low == none:
		return t.edges[c.right.low].low
	case c.right.low == none:
		return t.edges[c.left.low].low
	}
	return min(t.edges[c.left.low].low, t.edges[c.right.low].low)
}

// resolveSides turns relative sides into absolute ones, and signs the nesting
// depths by them.
func (t *leftRight) resolveSides() {
	var chain []int32
	for e := range int32(len(t.edges)) {
		for f := e; t.edges[f].ref != none; f = t.edges[f].ref {
			chain = append(chain, f)
		}
		for _, f := range slices.Backward(chain) {
			edge := &t.edges[f]
			edge.flipped, edge.ref = edge.flipped != t.edges[edge.ref].flipped, none
		}
		chain = chain[:0]
		if t.edges[e].flipped {
			t.edges[e].nesting = -t.edges[e].nesting
		}
	}
}

// embed orders the outgoing darts by nesting depth, then slots in their twins.
func (t *leftRight) embed() []int32 {
	next, prev := make([]int32, len(t.g.Ends)), make([]int32, len(t.g.Ends))
	insertAfter := func(at, d int32) {
		next[d], prev[d] = next[at], at
		prev[next[at]], next[at] = d, d
	}
	for v, out := range t.out {
		last := int32(none)
		place := func(d int32) {
			if last == none {
				next[d], prev[d] = d, d
			} else {
				insertAfter(last, d)
			}
			last = d
		}
		if t.parent[v] != none {
			place(t.edges[t.parent[v]].dart ^ 1)
		}
		for _, e := range out {
			place(t.edges[e].dart)
		}
	}
	left, right := make([]int32, len(t.out)), make([]int32, len(t.out))
	t.walk(func(e int32) {
		switch v, w, d := t.tail(e), t.head(e), t.edges[e].dart; {
		case t.parent[w] == e:
			left[v], right[v] = d, d
		case t.edges[e].flipped:
			insertAfter(prev[left[w]], d^1)
			left[w] = d ^ 1
		default:
			insertAfter(right[w], d^1)
		}
	}, func(int32) bool { return true })
	return next
}
