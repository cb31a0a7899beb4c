package planar

import (
	"cmp"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// Rings is a list of simple cycles, each as its darts in order.
type Rings struct {
	Darts []int32
	ends  []int32
}

// Close makes a ring of the darts appended since the last call.
func (r *Rings) Close() {
	if r.ends == nil {
		r.ends = make([]int32, 0, cap(r.Darts)/6)
	}
	r.ends = append(r.ends, int32(len(r.Darts)))
}

// Len returns the number of rings.
func (r *Rings) Len() int32 { return int32(len(r.ends)) }

// At returns the darts of ring i.
func (r *Rings) At(i int32) []int32 {
	if i == 0 {
		return r.Darts[:r.ends[0]]
	}
	return r.Darts[r.ends[i-1]:r.ends[i]]
}

// WithFaces embeds each block of g so that ring i is face i, and the first
// ring of each block runs clockwise. If that cannot be done, it returns nil
// and a vertex of a block at fault.
//
// Gluing the rings along their common edges embeds most molecules outright.
// Only blocks where that fails Euler's formula get the planarity test.
func WithFaces(g *adjacency.Graph, rings *Rings) (*Embedding, int32) {
	reversed, clash := orient(g, rings)
	if clash != none {
		return nil, g.Ends[clash]
	}
	block, order := g.Blocks()
	e := &Embedding{Next: adjacency.Filled(len(g.Ends), none), Part: block, Parts: int32(len(order))}
	starts := make([]int32, rings.Len())
	for i := range rings.Len() {
		ring := rings.At(i)
		last := ring[len(ring)-1]
		for _, d := range ring {
			if reversed[i] {
				e.Next[d^1] = last ^ 1
			} else {
				e.Next[last] = d
			}
			last = d
		}
		if starts[i] = ring[0]; reversed[i] {
			starts[i] = last ^ 1
		}
	}
	e.closeCorners(g)
	e.Trace(starts)
	bad := e.nonPlanar(order)
	if bad == nil {
		return e, none
	}

	edgesOf, ringsOf := make([][]int32, e.Parts), make([][]int32, e.Parts)
	for edge, b := range block {
		edgesOf[b] = append(edgesOf[b], int32(edge))
	}
	for i, d := range starts {
		ringsOf[block[d>>1]] = append(ringsOf[block[d>>1]], int32(i))
	}
	t := wheels{g, rings, adjacency.Filled(int(g.Order()), none), adjacency.Filled(int(g.Size()), none)}
	for _, b := range bad {
		if !t.embed(e.Next, edgesOf[b], ringsOf[b]) {
			return nil, g.Ends[2*edgesOf[b][0]]
		}
		for _, i := range ringsOf[b] {
			ring := rings.At(i)
			if starts[i] = ring[0]; !isFace(e.Next, ring) {
				starts[i] = ring[len(ring)-1] ^ 1
			}
		}
	}
	e.Trace(starts)
	return e, none
}

func isFace(next, ring []int32) bool {
	for i, d := range ring {
		if next[d] != ring[(i+1)%len(ring)] {
			return false
		}
	}
	return true
}

// orient decides which rings to reverse so that no dart is in two of them.
// If there is no way, it returns a dart at which they clash.
func orient(g *adjacency.Graph, rings *Rings) (reversed []bool, clash int32) {
	// Slots 2e and 2e+1 hold the uses of edge e: twice the ring, plus the dart's parity.
	uses := adjacency.Filled(len(g.Ends), none)
	for i := range rings.Len() {
		for _, d := range rings.At(i) {
			slot := d &^ 1
			if uses[slot] != none {
				if slot++; uses[slot] != none {
					return nil, d
				}
			}
			uses[slot] = 2*i + d&1
		}
	}
	reversed = make([]bool, rings.Len())
	seen := make([]bool, rings.Len())
	queue := make([]int32, 0, rings.Len())
	for root := range rings.Len() {
		if seen[root] {
			continue
		}
		seen[root], queue = true, append(queue[:0], root)
		for k := 0; k < len(queue); k++ {
			i := queue[k]
			for _, d := range rings.At(i) {
				other := uses[d&^1]
				if other>>1 == i {
					other = uses[d|1]
				}
				if other == none {
					continue
				}
				j, want := other>>1, reversed[i] != (other&1 == d&1)
				if !seen[j] {
					seen[j], reversed[j], queue = true, want, append(queue, j)
				} else if reversed[j] != want {
					return nil, d
				}
			}
		}
	}
	return reversed, none
}

// closeCorners fills in the corners that no ring takes. The rings at a vertex
// form fans, and the fans of each block are joined in the order they come.
func (e *Embedding) closeCorners(g *adjacency.Graph) {
	preceded := make([]bool, len(e.Next))
	for _, d := range e.Next {
		if d != none {
			preceded[d] = true
		}
	}
	type fan struct{ block, out, in int32 }
	fans := make([]fan, 0, 4)
	for v := range g.Order() {
		fans = fans[:0]
		for _, l := range g.Links(v) {
			if preceded[l.Dart] {
				continue
			}
			in := l.Dart ^ 1
			for e.Next[in] != none {
				in = e.Next[in] ^ 1
			}
			fans = append(fans, fan{e.Part[in>>1], l.Dart, in})
		}
		if len(fans) > 2 {
			slices.SortStableFunc(fans, func(a, b fan) int { return cmp.Compare(a.block, b.block) })
		}
		first := 0
		for i, f := range fans {
			if i+1 < len(fans) && fans[i+1].block == f.block {
				e.Next[f.in] = fans[i+1].out
			} else {
				e.Next[f.in], first = fans[first].out, i+1
			}
		}
	}
}

// wheels embeds one block at a time. It subdivides the ring edges and joins a
// hub to all vertices and midpoints of each ring. Nothing else of the block
// fits between the spokes, so any planar embedding has the rings as faces.
type wheels struct {
	g        *adjacency.Graph
	rings    *Rings
	local    []int32 // a vertex's number in the current block, else None
	midpoint []int32 // of a ring edge
}

func (w wheels) embed(next, edges, rings []int32) bool {
	var vertices, ends, original []int32 // original is the dart of g that a dart begins, or None
	for _, e := range edges {
		for _, v := range w.g.Ends[2*e : 2*e+2] {
			if w.local[v] == none {
				w.local[v], vertices = int32(len(vertices)), append(vertices, v)
			}
		}
	}
	n := int32(len(vertices))
	join := func(u, v, fromU, fromV int32) {
		ends, original = append(ends, u, v), append(original, fromU, fromV)
	}
	for _, i := range rings {
		hub := n
		n++
		for _, d := range w.rings.At(i) {
			if w.midpoint[d>>1] == none {
				w.midpoint[d>>1] = n
				n++
			}
			join(hub, w.midpoint[d>>1], none, none)
			join(hub, w.local[w.g.Ends[d]], none, none)
		}
	}
	for _, e := range edges {
		u, v := w.local[w.g.Ends[2*e]], w.local[w.g.Ends[2*e+1]]
		if mid := w.midpoint[e]; mid == none {
			join(u, v, 2*e, 2*e+1)
		} else {
			join(u, mid, 2*e, none)
			join(v, mid, 2*e+1, none)
		}
	}
	for _, v := range vertices {
		w.local[v] = none
	}

	turn := rotation(adjacency.New(int(n), ends))
	if turn == nil {
		return false
	}
	link := func(mirror bool) {
		for d, from := range original {
			if from == none {
				continue
			}
			to := turn[d]
			for original[to] == none {
				to = turn[to]
			}
			if mirror {
				next[from^1] = original[to]
			} else {
				next[original[to]^1] = from
			}
		}
	}
	if link(false); len(rings) > 0 && !isFace(next, w.rings.At(rings[0])) {
		link(true)
	}
	return true
}
