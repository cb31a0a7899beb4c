package dstar

import (
	"math"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

const (
	unknown     = math.MaxInt32
	worthAStart = 32 // nodes; fewer need few phases from anywhere
)

// start improves a reorientation that meets the requirements into one from
// which the tuned solver needs few phases: their number grows with the greatest
// distance of any node from its optimal potential.
//
// It pins a node of highest degree in each component, which in a plane dual is
// the outer face, and goes midway between the least and the greatest potential.
// If the problem has slopes, it also tries the potential nearest to those, and
// takes whichever is heavier.
func (n *Network) start(feasible []int32) []int32 {
	if len(feasible) < worthAStart {
		return n.lift(feasible)
	}
	r := n.newRoom(feasible)
	pinned := adjacency.Filled(len(feasible), unknown)
	for v, isPin := range r.isPin {
		if isPin {
			pinned[v] = 0
		}
	}
	highest, lowest := r.below(pinned), r.above(pinned)
	shift := make([]int32, len(feasible))
	for v := range shift {
		shift[v] = (highest[v] + lowest[v]) >> 1
	}
	lift := func() []int32 {
		middle := slices.Clone(feasible)
		for v := range middle {
			middle[v] += shift[v]
		}
		return n.lift(middle)
	}
	midway := lift()
	if n.Slope == nil {
		return midway
	}

	// Midpoints, minima and maxima of feasible potentials are feasible.
	wish := r.follow(n.Problem, feasible, shift)
	below, above := r.below(wish), r.above(wish)
	for v, isPin := range r.isPin {
		if !isPin {
			shift[v] = min(max((below[v]+above[v])>>1, lowest[v]), highest[v])
		}
	}
	if sloped := lift(); n.weight(sloped) > n.weight(midway) {
		return sloped
	}
	return midway
}

// A room describes the shifts that keep a potential feasible.
type room struct {
	g     *adjacency.Graph
	slack []int8 // by dart: how much more its head may shift than its tail, 0 or 1
	isPin []bool
}

func (n *Network) newRoom(feasible []int32) room {
	g := n.Graph
	r := room{g, make([]int8, len(g.Ends)), make([]bool, g.Order())}
	for d, cost := range n.Cost {
		tail, head := g.Ends[d], g.Ends[d^1]
		if (n.Forced == nil || !n.Forced[d]) && n.Requires(tail) == 0 && n.Requires(head) == 0 {
			r.slack[d] = cost - int8(feasible[head]-feasible[tail])
		}
	}
	component, count := g.Components()
	pins := adjacency.Filled(int(count), adjacency.None)
	for v, c := range component {
		if pins[c] == adjacency.None || g.Degree(int32(v)) > g.Degree(pins[c]) {
			pins[c] = int32(v)
		}
	}
	for _, v := range pins {
		r.isPin[v] = true
	}
	return r
}

// below returns the greatest shift that is at most limit, where that is known,
// and is feasible on the darts that do not enter a pin.
func (r room) below(limit []int32) []int32 { return r.envelope(slices.Clone(limit), 0) }

// above is like below, for the least shift that is at least limit.
func (r room) above(limit []int32) []int32 { return negate(r.envelope(negate(slices.Clone(limit)), 1)) }

func negate(values []int32) []int32 {
	for v, x := range values {
		if x != unknown {
			values[v] = -x
		}
	}
	return values
}

// envelope lowers values to shortest distances, along darts or along their twins.
// It first finds the darts that are violated, since there are often none.
func (r room) envelope(value []int32, twin int32) []int32 {
	var seeds []int32
	for v, x := range value {
		if x != unknown && slices.ContainsFunc(r.g.Links(int32(v)), func(l adjacency.Link) bool {
			return x+int32(r.slack[l.Dart^twin]) < value[l.To] && !r.isPin[l.To]
		}) {
			seeds = append(seeds, int32(v))
		}
	}
	initial := slices.Clone(value)
	slices.SortFunc(seeds, func(u, v int32) int { return int(initial[u]) - int(initial[v]) })
	var now, next []int32
	for level := int32(0); len(now)+len(seeds) > 0; level++ {
		if len(now) == 0 {
			level = initial[seeds[0]]
		}
		for ; len(seeds) > 0 && initial[seeds[0]] == level; seeds = seeds[1:] {
			now = append(now, seeds[0])
		}
		for i := 0; i < len(now); i++ {
			if value[now[i]] != level {
				continue
			}
			for _, l := range r.g.Links(now[i]) {
				switch x := level + int32(r.slack[l.Dart^twin]); {
				case x >= value[l.To] || r.isPin[l.To]:
				case x == level:
					value[l.To], now = x, append(now, l.To)
				default:
					value[l.To], next = x, append(next, l.To)
				}
			}
		}
		now, next = next, now[:0]
	}
	return value
}

// follow returns the shift that has the problem's slopes along a spanning forest
// of all but the pins. Each tree is placed so that it is above midway as often
// as below.
func (r room) follow(p *Problem, feasible, midway []int32) []int32 {
	wish := adjacency.Filled(len(midway), unknown)
	height := make([]float64, len(midway))
	tree := make([]int32, 0, len(midway))
	var holes, gaps []int32
	for root := range r.g.Order() {
		if r.isPin[root] || wish[root] != unknown {
			continue
		}
		tree, wish[root] = append(tree[:0], root), 0
		// Slopes say little across a node without weight, such as a hole, so the
		// tree goes round it if it can.
		for i := 0; i < len(tree); i++ {
			u := tree[i]
			for _, l := range r.g.Links(u) {
				if r.isPin[l.To] || wish[l.To] != unknown {
					continue
				}
				height[l.To] = height[u] + float64(p.Slope[l.Dart>>1])*float64(1-2*(l.Dart&1))
				// The nudge keeps sums such as 3 × 1/3 from rounding down.
				wish[l.To] = int32(math.Floor(height[l.To]+0.01)) - feasible[l.To] + feasible[root]
				if p.SourceWeight[l.To]+p.SinkWeight[l.To] > 0 {
					tree = append(tree, l.To)
				} else {
					holes = append(holes, l.To)
				}
			}
			if i+1 == len(tree) {
				tree, holes = append(tree, holes...), holes[:0]
			}
		}
		gaps = gaps[:0]
		for i := 0; i < len(tree); i += 1 + len(tree)/1000 {
			gaps = append(gaps, midway[tree[i]]-wish[tree[i]])
		}
		slices.Sort(gaps)
		for _, v := range tree {
			wish[v] += gaps[len(gaps)/2]
		}
	}
	return wish
}
