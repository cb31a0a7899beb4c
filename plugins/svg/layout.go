package svg

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/plugins/molecule"
)

// A layout places the atoms of a molecule in the plane.
type layout struct {
	atoms  []molecule.Atom // with hydrogens folded into their neighbours
	hidden []bool          // such hydrogens
	g      *adjacency.Graph
	order  []int8 // by edge of g
	at     []point
	rings  [][]int32 // the inner faces of all ring systems
}

func newLayout(m *molecule.Molecule, given [][]int32) *layout {
	l := &layout{atoms: slices.Clone(m.Atoms), hidden: make([]bool, len(m.Atoms)), at: make([]point, len(m.Atoms))}
	degree := make([]int, len(m.Atoms))
	for _, b := range m.Bonds {
		degree[b.From]++
		degree[b.To]++
	}
	var ends []int32
	for _, b := range m.Bonds {
		heavy, light := b.From, b.To
		if m.Atoms[heavy].Element == 1 {
			heavy, light = light, heavy
		}
		if m.Atoms[light].Element == 1 && m.Atoms[heavy].Element != 1 && degree[light] == 1 {
			l.hidden[light] = true
			l.atoms[heavy].Hydrogens++
		} else {
			ends, l.order = append(ends, int32(b.From), int32(b.To)), append(l.order, b.Order)
		}
	}
	l.g = adjacency.New(len(m.Atoms), ends)
	l.assemble(l.blocks(given))
	return l
}

// A joint is an atom's place in a block.
type joint struct {
	block  *block
	vertex int32
}

// blocks draws each block, and returns those at each atom.
func (l *layout) blocks(given [][]int32) [][]joint {
	blockOf, order := l.g.Blocks()
	edges, ringsOf := make([][]int32, len(order)), make([][][]int32, len(order))
	for e, b := range blockOf {
		edges[b] = append(edges[b], int32(e))
	}
	for _, ring := range given {
		b := blockOf[l.g.Dart(ring[0], ring[1])>>1]
		ringsOf[b] = append(ringsOf[b], ring)
	}
	joints := make([][]joint, len(l.at))
	for i := range order {
		b := &block{}
		vertex := func(v int32) int32 {
			if js := joints[v]; len(js) == 0 || js[len(js)-1].block != b {
				joints[v], b.atoms = append(js, joint{b, int32(len(b.atoms))}), append(b.atoms, v)
			}
			return joints[v][len(joints[v])-1].vertex
		}
		var ends []int32
		for _, e := range edges[i] {
			ends = append(ends, vertex(l.g.Ends[2*e]), vertex(l.g.Ends[2*e+1]))
		}
		for _, ring := range ringsOf[i] {
			b.given = append(b.given, translate(ring, vertex))
		}
		b.g = adjacency.New(len(b.atoms), ends)
		b.draw()
		atom := func(v int32) int32 { return b.atoms[v] }
		for _, face := range b.inner {
			l.rings = append(l.rings, translate(face, atom))
		}
	}
	return joints
}

func translate[V int | int32](vertices []V, rename func(V) int32) []int32 {
	renamed := make([]int32, len(vertices))
	for i, v := range vertices {
		renamed[i] = rename(v)
	}
	return renamed
}

// assemble grows each component from its largest block, and sets the components
// side by side.
func (l *layout) assemble(joints [][]joint) {
	component, count := l.g.Components()
	largest, members := make([]*block, count), make([][]int32, count)
	for v, c := range component {
		if !l.hidden[v] {
			members[c] = append(members[c], int32(v))
		}
		for _, j := range joints[v] {
			if largest[c] == nil || len(j.block.atoms) > len(largest[c].atoms) {
				largest[c] = j.block
			}
		}
	}
	placed := make([]bool, len(l.at))
	left := 0.0
	for c, root := range largest {
		if root != nil {
			l.grow(root, joints, placed)
		}
		if members[c] != nil {
			left = l.straighten(members[c], left) + 2
		}
	}
}

func (l *layout) grow(root *block, joints [][]joint, placed []bool) {
	others, done := crowd{}, map[*block]bool{}
	var queue []int32
	put := func(b *block, at []point) {
		done[b] = true
		for i, v := range b.atoms {
			if !placed[v] {
				placed[v], l.at[v], queue = true, at[i], append(queue, v)
				others.add(at[i])
			}
		}
	}
	put(root, root.at)
	for i := 0; i < len(queue); i++ {
		v := queue[i]
		waiting := slices.DeleteFunc(slices.Clone(joints[v]), func(j joint) bool { return done[j.block] })
		if len(waiting) == 0 {
			continue
		}
		var taken []point
		for _, link := range l.g.Links(v) {
			if placed[link.To] {
				taken = append(taken, l.at[link.To]-l.at[v])
			}
		}
		from, width := widestGap(taken)
		for k, j := range waiting {
			bearings := []float64{from + width*float64(k+1)/float64(len(waiting)+1)}
			if len(taken) == 1 && l.g.Degree(v) == 2 && !l.linear(v) {
				bearings = []float64{from + 2*math.Pi/3, from - 2*math.Pi/3}
			}
			put(j.block, j.fit(l.at[v], bearings, others))
		}
	}
}

// linear reports whether v has a triple bond or two double ones.
func (l *layout) linear(v int32) bool {
	links := l.g.Links(v)
	return !l.atoms[v].Pi && l.order[links[0].Dart>>1]+l.order[links[1].Dart>>1] >= 4
}

// widestGap returns the bearing at which the widest angle between the directions
// starts, and its width.
func widestGap(directions []point) (from, width float64) {
	bearings := make([]float64, len(directions))
	for i, d := range directions {
		bearings[i] = cmplx.Phase(d)
	}
	slices.Sort(bearings)
	bearings = append(bearings, bearings[0]+2*math.Pi)
	for i, b := range bearings[1:] {
		if b-bearings[i] > width+1e-6 {
			from, width = bearings[i], b-bearings[i]
		}
	}
	return from, width
}

// fit returns the least crowded way to hang the block from anchor, along one of
// the bearings or, if that collides, near one.
func (j joint) fit(anchor point, bearings []float64, others crowd) (best []point) {
	b := j.block
	var directions []point
	for _, link := range b.g.Links(j.vertex) {
		directions = append(directions, b.at[link.To]-b.at[j.vertex])
	}
	from, width := widestGap(directions)
	inward := -turn(from + width/2)
	least := math.Inf(1)
	for _, bend := range []float64{0, 0.26, -0.26, 0.52, -0.52} {
		nearest := crowdReach
		for _, bearing := range bearings {
			for _, mirror := range []bool{false, true} {
				at, closest, pressure := make([]point, len(b.at)), crowdReach, 10*math.Abs(bend)
				for v, p := range b.at {
					if p = (p - b.at[j.vertex]) / inward; mirror {
						p = cmplx.Conj(p)
					}
					if at[v] = anchor + p*turn(bearing+bend); int32(v) != j.vertex {
						distance, push := others.around(at[v])
						closest, pressure = min(closest, distance), pressure+push
					}
				}
				if pressure < least-1e-9 {
					best, least, nearest = at, pressure, closest
				}
			}
		}
		if bend == 0 && nearest > 0.7 {
			break
		}
	}
	return best
}

// straighten turns a component so that it lies flat, with upright bonds if it can,
// and moves it to start at left. It returns where it ends.
func (l *layout) straighten(members []int32, left float64) (right float64) {
	// Six times the bearing is the same for all bonds of a hexagonal lattice.
	var lattice, last point
	for _, v := range members {
		for _, link := range l.g.Links(v) {
			last = turn(6 * cmplx.Phase(l.at[link.To]-l.at[v]))
			lattice += last
		}
	}
	if cmplx.Abs(lattice) < 0.1*float64(len(members)) {
		lattice = last // the bonds agree on no lattice, so any one of them will do
	}
	upright := math.Pi/2 - cmplx.Phase(unit(lattice))/6
	var best []point
	least := math.Inf(1)
	for step := range 6 {
		at := make([]point, len(members))
		for i, v := range members {
			at[i] = l.at[v] * turn(upright+float64(step)*math.Pi/6)
		}
		low, high := bounds(at)
		if height := imag(high-low) * (1 + 0.2*float64(step%2)); height < least-1e-6 {
			best, least = at, height
		}
	}
	low, high := bounds(best)
	for i, v := range members {
		l.at[v] = best[i] + complex(left-real(low), -imag(low+high)/2)
	}
	return left + real(high-low)
}
