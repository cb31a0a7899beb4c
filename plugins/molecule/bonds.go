package molecule

import "math"

type point [3]float64

func (p point) minus(q point) point { return point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }
func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }
func (p point) length() float64     { return math.Sqrt(p.dot(p)) }

const (
	// Atoms bond up to this much beyond the sum of their radii: 1.92 Å for two
	// carbons, safely short of the 2.05 Å across a four-membered ring.
	bondTolerance = 0.4
	// Closer than this share of that sum, they are misplaced: 1.06 Å for two carbons.
	overlap = 0.7
	// maxCoordinate keeps cell numbers within range.
	maxCoordinate = 1e8
)

// findBonds joins the atoms that are close enough. Metals bond to nothing, and a
// hydrogen only to its nearest atom. Refusing overlaps keeps the time linear.
func findBonds(atoms []Atom, points []point) ([]Bond, error) {
	var radius [256]float64
	for _, a := range atoms {
		if radius[a.Element] == 0 {
			radius[a.Element] = a.Element.radius()
		}
	}
	widest := 0.0
	for _, r := range radius {
		widest = max(widest, r)
	}
	grid := newGrid(points, 2*widest+bondTolerance)
	bonds := make([]Bond, 0, len(atoms)*3/2)
	nearest := map[int]int{} // of a hydrogen
	var near []int32
	for v, p := range points {
		own := radius[atoms[v].Element]
		if own == 0 {
			continue
		}
		near = grid.insert(int32(v), p, near[:0])
		for _, other := range near {
			u := int(other)
			gap, sum := p.minus(points[u]), own+radius[atoms[u].Element]
			squared, light := gap.dot(gap), atoms[u].Element == hydrogen || atoms[v].Element == hydrogen
			switch {
			case squared > (sum+bondTolerance)*(sum+bondTolerance):
			case squared < sum*sum*overlap*overlap && (!light || squared < 0.1):
				return nil, invalid("atoms %d and %d are only %.2f apart; coordinates must be real ones, in ångströms", u+1, v+1, gap.length())
			case !light:
				bonds = append(bonds, Bond{u, v, 1})
			case atoms[u].Element != atoms[v].Element:
				h, heavy := u, v
				if atoms[v].Element == hydrogen {
					h, heavy = v, u
				}
				if rival, ok := nearest[h]; !ok || gap.length() < points[h].minus(points[rival]).length() {
					nearest[h] = heavy
				}
			}
		}
	}
	for h := 0; h < len(atoms) && len(nearest) > 0; h++ {
		if atoms[h].Element != hydrogen {
			continue
		}
		if heavy, ok := nearest[h]; ok {
			bonds = append(bonds, Bond{heavy, h, 1})
		}
	}
	return bonds, nil
}

// A grid sorts points into cubic cells. Cells are numbered row by row, and the
// numbers wrap round a table, so that memory is linear however far apart the
// points are, while neighbouring cells stay close in it.
type grid struct {
	origin point
	scale  float64
	stride [3]uint64 // 0 along an axis that is one cell thick
	latest []int32   // by slot of the table: the last point put there, from 1
	points []gridPoint
}

type gridPoint struct {
	cell    uint64
	earlier int32
}

func newGrid(points []point, side float64) *grid {
	g := &grid{scale: 1 / side, points: make([]gridPoint, len(points))}
	size := 64
	for size < 2*len(points) {
		size *= 2
	}
	g.latest = make([]int32, size)
	stride := uint64(1)
	for axis := range 3 {
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range points {
			low, high = min(low, p[axis]), max(high, p[axis])
		}
		if g.origin[axis] = low; high-low >= side {
			g.stride[axis] = stride
			stride *= uint64((high-low)*g.scale+3) | 1 // odd, so that rows spread over the table
		}
	}
	return g
}

// insert adds point v, and appends to near the earlier points in and around its cell.
func (g *grid) insert(v int32, p point, near []int32) []int32 {
	var home uint64
	var reach [3]int
	for axis, stride := range g.stride {
		home += uint64((p[axis]-g.origin[axis])*g.scale) * stride
		reach[axis] = int(min(stride, 1))
	}
	mask := uint64(len(g.latest) - 1)
	for z := -reach[2]; z <= reach[2]; z++ {
		for y := -reach[1]; y <= reach[1]; y++ {
			for x := -reach[0]; x <= reach[0]; x++ {
				cell := home + uint64(x)*g.stride[0] + uint64(y)*g.stride[1] + uint64(z)*g.stride[2]
				for u := g.latest[cell&mask] - 1; u >= 0; u = g.points[u].earlier - 1 {
					if g.points[u].cell == cell {
						near = append(near, u)
					}
				}
			}
		}
	}
	g.points[v], g.latest[home&mask] = gridPoint{home, g.latest[home&mask]}, v+1
	return near
}
