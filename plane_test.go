package clarfries_test

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/shapes"
)

func numbers(plane *clarfries.Plane[int]) [2]int {
	clar, err := clarfries.Clar(ctx, plane)
	if err != nil {
		return [2]int{-1, -1}
	}
	return [2]int{clar.Weight, must(clarfries.Fries(ctx, plane)).Weight}
}

func TestConstructorsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawDrawing(t)
		undirected := build(len(g.Points), g.Edges)
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "order"), 0))

		// The faces that are cycles, as rings in either direction.
		var rings [][]int
		for f := range g.plane.NumRings() {
			if ring := g.plane.Face(f); len(slices.Compact(slices.Sorted(slices.Values(ring)))) == len(ring) {
				if random.IntN(2) == 0 {
					slices.Reverse(ring)
				}
				rings = append(rings, ring)
			}
		}
		fromRings := must(clarfries.FromRings(undirected, rings))
		equal(t, "numbers from rings", numbers(fromRings), numbers(g.plane))
		for f, ring := range rings {
			face := fromRings.Face(f)
			if f > 0 && face[1] != ring[1] {
				slices.Reverse(face[1:])
			}
			equal(t, "face", face, ring)
		}

		var outer [][2]int
		for f := g.plane.NumRings(); f < g.plane.NumFaces(); f++ {
			face := g.plane.Face(f)
			outer = append(outer, [2]int{face[1], face[0]})
			equal(t, "the outer face is inner or clockwise", g.plane.IsInner(f) || g.area(face) < -1e-9, false)
		}
		neighbours := must(undirected.AdjacencyMap())
		fromRotation := must(clarfries.FromRotation(undirected, func(v int) (around []int) {
			for w := range neighbours[v] {
				around = append(around, w)
			}
			bearing := func(w int) float64 { return math.Atan2(g.Points[w][0]-g.Points[v][0], g.Points[w][1]-g.Points[v][1]) }
			slices.SortFunc(around, func(a, b int) int { return cmp.Compare(bearing(a), bearing(b)) })
			return around
		}, outer...))
		for f := range g.plane.NumFaces() {
			equal(t, "face from rotation", fromRotation.Face(f), g.plane.Face(f))
		}
	})
}

func TestFromGraphFindsTheRings(t *testing.T) {
	for _, s := range []*shapes.Shape{shapes.Flake(5), shapes.Zigzag(9), shapes.PorousSheet(15, 1), shapes.Tube(5, 5, 100), shapes.Tube(6, 3, 90)} {
		label := rand.New(rand.NewPCG(1, 1)).Perm(len(s.Points))
		var edges [][2]int
		for _, e := range s.Edges {
			edges = append(edges, [2]int{label[e[0]], label[e[1]]})
		}
		plane := must(clarfries.FromGraph(build(len(s.Points), edges)))
		equal(t, "rings", plane.NumRings(), len(s.Rings))
		equal(t, "numbers", numbers(plane), numbers(planeOf(s)))
	}
}

func TestACageHasNoOuterFace(t *testing.T) {
	cube := build(8, [][2]int{{0, 1}, {1, 2}, {2, 3}, {3, 0}, {4, 5}, {5, 6}, {6, 7}, {7, 4}, {0, 4}, {1, 5}, {2, 6}, {3, 7}})
	plane := must(clarfries.FromRings(cube, nil))
	for f := range 6 {
		equal(t, "inner", plane.IsInner(f), true)
	}
	equal(t, "Fries over all faces", must(clarfries.WeightedFries(ctx, plane, one)).Weight, 4)
	// Its four hexagons without chords cross each other.
	wantError(t, errorOf(clarfries.FromGraph(cube)), clarfries.ErrNotPlanar)
}

func TestOddCycles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, edges := drawDigraph(t)
		bipartite := false
		for side := range 1 << n {
			bipartite = bipartite || !slices.ContainsFunc(edges, func(e [2]int) bool { return side>>e[0]&1 == side>>e[1]&1 })
		}
		g := build(n, edges)
		_, err := clarfries.FromRings(g, nil)
		if bipartite {
			equal(t, "refused as not bipartite", errors.Is(err, clarfries.ErrNotBipartite), false)
			return
		}
		cycle := evidence[*clarfries.NotBipartiteError[int]](t, err).Cycle
		equal(t, "parity", len(slices.Compact(slices.Sorted(slices.Values(cycle))))%2+len(cycle)%2, 2)
		for i, v := range cycle {
			must(g.Edge(v, cycle[(i+1)%len(cycle)]))
		}
	})
}

func TestBadPlanes(t *testing.T) {
	s := shapes.Parallelogram(3, 1)
	anthracene, benzene := build(14, s.Edges), build(6, s.Edges[:6])
	k33 := build(6, [][2]int{{0, 3}, {0, 4}, {0, 5}, {1, 3}, {1, 4}, {1, 5}, {2, 3}, {2, 4}, {2, 5}})
	grid := shapes.Polyomino(shapes.Block(4, 4))
	middle := planeOf(shapes.Polyomino(shapes.Block(4, 4))).Face(5)
	aroundMiddle := []int{middle[0], middle[1], grid.Rings[9][1], grid.Rings[9][2], grid.Rings[10][2], grid.Rings[10][3], grid.Rings[6][3], middle[3]}
	rings := func(rings ...[]int) error { return errorOf(clarfries.FromRings(anthracene, rings)) }
	at := func(points ...float64) error {
		return errorOf(clarfries.FromCoordinates(benzene, func(v int) (x, y float64) { return points[2*v%len(points)], points[(2*v+1)%len(points)] }))
	}
	plane := planeOf(s)
	for name, test := range map[string]struct{ got, want error }{
		"directed":         {errorOf(clarfries.FromGraph(digraph(0))), clarfries.ErrNotUndirected},
		"short ring":       {rings([]int{0, 1}), clarfries.ErrNotCycle},
		"open ring":        {rings([]int{0, 1, 2, 3}), clarfries.ErrNotCycle},
		"repeated vertex":  {rings([]int{0, 1, 0, 5}), clarfries.ErrNotCycle},
		"unknown vertex":   {rings([]int{0, 1, 99}), clarfries.ErrNotCycle},
		"ring twice":       {errorOf(clarfries.FromRings(benzene, [][]int{s.Rings[0], s.Rings[0]})), clarfries.ErrInvalidInput},
		"separating ring":  {errorOf(clarfries.FromSlices(grid.Vertices(), grid.Edges, [][]int{aroundMiddle})), clarfries.ErrNotPlanar},
		"K33":              {errorOf(clarfries.FromRings(k33, nil)), clarfries.ErrNotPlanar},
		"K33 bare":         {errorOf(clarfries.FromGraph(k33)), clarfries.ErrNotPlanar},
		"K33 rotation":     {errorOf(clarfries.FromRotation(k33, func(v int) []int { return count(6)[3-v/3*3:][:3] })), clarfries.ErrNotPlanar},
		"wrong neighbours": {errorOf(clarfries.FromRotation(benzene, func(v int) []int { return []int{(v + 1) % 6, (v + 1) % 6} })), clarfries.ErrInvalidInput},
		"NaN point":        {at(0, math.NaN()), clarfries.ErrInvalidInput},
		"one point":        {at(1, 1), clarfries.ErrInvalidInput},
		"figure of eight":  {at(0, 0, 1, 1, 3, -1, 4, 0, 3, 1, 1, -1), clarfries.ErrNotPlanar},
		"double edge":      {errorOf(clarfries.FromSlices(count(2), [][2]int{{0, 1}, {1, 0}}, nil)), clarfries.ErrInvalidInput},
		"position outside": {errorOf(clarfries.FromSlices(count(2), nil, [][]int{{0, 1, 2}})), clarfries.ErrNotCycle},
		"nil plane":        {errorOf(clarfries.Clar[int](ctx, nil)), clarfries.ErrInvalidInput},
		"one side":         {errorOf(plane.WithSides(func(int) bool { return true })), clarfries.ErrInvalidInput},
		"unknown face":     {errorOf(clarfries.AsClarSet(ctx, plane, []int{9})), clarfries.ErrInvalidInput},
		"turned sextet":    {errorOf(clarfries.FaceProblem[int, int]{Plane: plane, Sextets: true, RequireClockwise: []int{0}}.Solve(ctx)), clarfries.ErrInvalidInput},
		"unknown bond":     {errorOf(clarfries.FaceProblem[int, int]{Plane: plane, Double: [][2]int{{0, 3}}}.Solve(ctx)), clarfries.ErrInvalidInput},
		"imperfect":        {errorOf(plane.AlternatingFaces([][2]int{{0, 1}})), clarfries.ErrInvalidInput},
		"a foreign cover":  {errorOf(plane.Cuts(must(clarfries.Clar(ctx, planeOf(shapes.Flake(3)))).Cover)), clarfries.ErrInvalidInput},
	} {
		t.Run(name, func(t *testing.T) { wantError(t, test.got, test.want) })
	}
}
