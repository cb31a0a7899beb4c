// Package shapes builds the plane graphs that tests and benchmarks share.
package shapes

import (
	"math"
	"math/rand/v2"
)

// A Shape is a plane graph with its rings, which run clockwise.
type Shape struct {
	Points [][3]float64 // in ångströms, with bonds of about 1.4
	Edges  [][2]int
	Rings  [][]int
}

// Vertices returns 0, 1, … for each point.
func (s *Shape) Vertices() []int {
	vertices := make([]int, len(s.Points))
	for v := range vertices {
		vertices[v] = v
	}
	return vertices
}

const bond = 1.4

// A Cell is a hexagon or a square of a lattice. Hexagons have axial
// coordinates: the neighbours differ by (±1, 0), (0, ±1) or ±(1, -1).
type Cell struct{ Column, Row int }

// build glues polygons at equal corners.
func build(cells []Cell, corners func(Cell) [][2]int, place func([2]int) [3]float64) *Shape {
	s := &Shape{}
	vertex := make(map[[2]int]int, 2*len(cells))
	joined := make(map[[2]int]bool, 3*len(cells))
	for _, cell := range cells {
		var ring []int
		for _, corner := range corners(cell) {
			if _, ok := vertex[corner]; !ok {
				vertex[corner] = len(s.Points)
				s.Points = append(s.Points, place(corner))
			}
			ring = append(ring, vertex[corner])
		}
		for i, u := range ring {
			v := ring[(i+1)%len(ring)]
			if edge := [2]int{min(u, v), max(u, v)}; !joined[edge] {
				joined[edge], s.Edges = true, append(s.Edges, edge)
			}
		}
		s.Rings = append(s.Rings, ring)
	}
	return s
}

func hexagonCorners(c Cell) [][2]int {
	x, y := 2*c.Column+c.Row, 3*c.Row
	return [][2]int{{x, y + 2}, {x + 1, y + 1}, {x + 1, y - 1}, {x, y - 2}, {x - 1, y - 1}, {x - 1, y + 1}}
}

// Benzenoid returns the union of hexagons.
func Benzenoid(cells []Cell) *Shape {
	return build(cells, hexagonCorners, func(p [2]int) [3]float64 {
		return [3]float64{float64(p[0]) * bond * math.Sqrt(3) / 2, float64(p[1]) * bond / 2}
	})
}

// Polyomino returns the union of squares.
func Polyomino(cells []Cell) *Shape {
	return build(cells, func(c Cell) [][2]int {
		return [][2]int{{c.Column, c.Row}, {c.Column, c.Row + 1}, {c.Column + 1, c.Row + 1}, {c.Column + 1, c.Row}}
	}, func(p [2]int) [3]float64 { return [3]float64{float64(p[0]) * bond, float64(p[1]) * bond} })
}

// Block returns the cells of a rectangle in lattice coordinates.
func Block(columns, rows int) []Cell {
	var cells []Cell
	for row := range rows {
		for column := range columns {
			cells = append(cells, Cell{column, row})
		}
	}
	return cells
}

func hexagonOfCells(side int) []Cell {
	var cells []Cell
	for row := 1 - side; row < side; row++ {
		for column := max(1-side, 1-side-row); column < min(side, side-row); column++ {
			cells = append(cells, Cell{column, row})
		}
	}
	return cells
}

// Flake returns the hexagon-shaped benzenoid with the given rings a side:
// benzene, coronene, circumcoronene and so on.
func Flake(side int) *Shape { return Benzenoid(hexagonOfCells(side)) }

// Parallelogram returns the benzenoid of rows times columns rings.
func Parallelogram(columns, rows int) *Shape { return Benzenoid(Block(columns, rows)) }

// Zigzag returns the chain phenanthrene, chrysene, picene and so on.
func Zigzag(rings int) *Shape {
	cells := make([]Cell, rings)
	for i := range cells {
		cells[i] = Cell{(i + 1) / 2, i / 2}
	}
	return Benzenoid(cells)
}

// PorousSheet returns a flake with pores at random places. A pore lacks the six
// atoms of one ring, as in kekulene. Pores keep away from the corners, whose
// bonds are all but fixed: there they would leave no perfect matching.
func PorousSheet(side int, seed uint64) *Shape {
	random := rand.New(rand.NewPCG(seed, 0))
	cells := hexagonOfCells(side)
	near := func(c Cell, radius int) []Cell {
		around := hexagonOfCells(radius + 1)
		for i, d := range around {
			around[i] = Cell{c.Column + d.Column, c.Row + d.Row}
		}
		return around
	}
	removed, blocked := make(map[Cell]bool), make(map[Cell]bool)
	for _, i := range random.Perm(len(cells))[:len(cells)/50] {
		c := cells[i]
		x, y, z := c.Column, c.Row, -c.Column-c.Row
		if blocked[c] || max(x, -x, y, -y, z, -z) >= min(side-3, 3*side/4) {
			continue
		}
		for _, d := range near(c, 1) {
			removed[d] = true
		}
		for _, d := range near(c, 4) {
			blocked[d] = true
		}
	}
	var kept []Cell
	for _, c := range cells {
		if !removed[c] {
			kept = append(kept, c)
		}
	}
	return Benzenoid(kept)
}

// Tube returns the open nanotube of chirality (n, m) with about the given number
// of rings. It is a zigzag tube for m = 0 and an armchair tube for m = n.
func Tube(n, m, rings int) *Shape {
	// Lattice points differ by (dx, dy) once round the tube. In these coordinates
	// squared length is 3x² + y², up to scale.
	dx, dy := 2*n+m, 3*m
	norm := 3*dx*dx + dy*dy
	around := func(x, y int) int { return 3*x*dx + y*dy }
	along := func(x, y int) int { return y*dx - x*dy }
	wrap := func(p [2]int) [2]int {
		turns := int(math.Floor(float64(around(p[0], p[1])) / float64(norm)))
		return [2]int{p[0] - turns*dx, p[1] - turns*dy}
	}
	length := 6 * rings // each ring of one turn takes 6 of along
	var cells []Cell
	for row := 0; row <= length/(3*dx)+m+1; row++ {
		for column := -row - 1; column <= n+1; column++ {
			x, y := 2*column+row, 3*row
			if a, b := around(x, y), along(x, y); a >= 0 && a < norm && b >= 0 && b < length {
				cells = append(cells, Cell{column, row})
			}
		}
	}
	girth := bond / 2 * math.Sqrt(float64(norm))
	return build(cells, func(c Cell) [][2]int {
		corners := hexagonCorners(c)
		for i, p := range corners {
			corners[i] = wrap(p)
		}
		return corners
	}, func(p [2]int) [3]float64 {
		sin, cos := math.Sincos(2 * math.Pi * float64(around(p[0], p[1])) / float64(norm))
		radius := girth / (2 * math.Pi)
		return [3]float64{radius * cos, radius * sin, float64(along(p[0], p[1])) * math.Sqrt(3) * girth / float64(norm)}
	})
}

// Grow returns a random connected set of hexagons.
func Grow(random *rand.Rand, count int) []Cell {
	steps := [6]Cell{{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, -1}, {-1, 1}}
	cells, taken := []Cell{{}}, map[Cell]bool{{}: true}
	for len(cells) < count {
		from, step := cells[random.IntN(len(cells))], steps[random.IntN(6)]
		if c := (Cell{from.Column + step.Column, from.Row + step.Row}); !taken[c] {
			taken[c], cells = true, append(cells, c)
		}
	}
	return cells
}
