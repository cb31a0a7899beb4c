package solvertest

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/shapes"
)

// A Family is a seeded benchmark problem. The same size gives the same problem.
type Family struct {
	Name  string
	Build func() (Instance, error)
}

// An Instance is a problem of a [Family].
type Instance struct {
	// Network is the problem for a backend. In a source-sink family it is D*.
	Network *clarfries.Network[int64]
	// Solve solves a source-sink problem as a user would, by default on the tuned
	// solver. It returns the weight, which is the least cost of Network, and a
	// function that checks the answer's proof. It is nil in other families.
	Solve func(ctx context.Context, options ...clarfries.Option) (weight int64, check func() error, err error)
}

// Benchmark runs a backend on each family as a sub-benchmark, and checks the
// answers outside the timed part.
func Benchmark(b *testing.B, solver clarfries.MinCostCirculation[int64], families []Family) {
	b.Helper()
	for _, family := range families {
		b.Run(family.Name, func(b *testing.B) {
			instance, err := family.Build()
			if err != nil {
				b.Fatal(err)
			}
			var c *clarfries.Circulation[int64]
			b.ResetTimer()
			for range b.N {
				c, err = solver.Solve(context.Background(), instance.Network)
			}
			b.StopTimer()
			if err := clarfries.CheckCirculation(instance.Network, c, err); err != nil {
				b.Fatal(err)
			}
		})
	}
}

// SourceSinkFamilies returns Clar and Fries problems of about the given number
// of rings or nodes: a hexagon-shaped flake, the same with weights from 1 to
// 1000, a parallelogram, a zigzag chain, a sheet with pores, an armchair tube, a
// square grid and a sparse weighted acyclic digraph.
func SourceSinkFamilies(size int) []Family {
	size = max(size, 10)
	side := int(math.Round(0.5 + math.Sqrt(float64(size)/3)))
	root := int(math.Round(math.Sqrt(float64(size))))
	girth := max(3, root/6)
	var families []Family
	for _, f := range []struct {
		name      string
		maxWeight int64
		shape     func() *shapes.Shape
	}{
		{"flake", 1, func() *shapes.Shape { return shapes.Flake(side) }},
		{"weighted-flake", 1000, func() *shapes.Shape { return shapes.Flake(side) }},
		{"parallelogram", 1, func() *shapes.Shape { return shapes.Parallelogram(root, root) }},
		{"zigzag", 1, func() *shapes.Shape { return shapes.Zigzag(size) }},
		{"porous", 1, func() *shapes.Shape { return shapes.PorousSheet(side, 1) }},
		{"tube", 1, func() *shapes.Shape { return shapes.Tube(girth, girth, size) }},
		{"square-grid", 1, func() *shapes.Shape { return shapes.Polyomino(shapes.Block(root|1, root|1)) }},
	} {
		families = append(families,
			Family{f.name + "/clar", func() (Instance, error) { return planeInstance(f.shape(), f.maxWeight, false) }},
			Family{f.name + "/fries", func() (Instance, error) { return planeInstance(f.shape(), f.maxWeight, true) }})
	}
	return append(families,
		Family{"dag/clar", func() (Instance, error) { return dagInstance(size, false) }},
		Family{"dag/fries", func() (Instance, error) { return dagInstance(size, true) }})
}

// randomWeights draws a weight from 1 to most for 0 to n-1. All else weighs 0.
func randomWeights(n int, most int64) func(int) int64 {
	random := rand.New(rand.NewPCG(1, 1))
	weights := make([]int64, n)
	for i := range weights {
		weights[i] = 1 + random.Int64N(most)
	}
	return func(i int) int64 {
		if i < n {
			return weights[i]
		}
		return 0
	}
}

func planeInstance(shape *shapes.Shape, maxWeight int64, fries bool) (Instance, error) {
	plane, err := clarfries.FromSlices(shape.Vertices(), shape.Edges, shape.Rings)
	if err != nil {
		return Instance{}, err
	}
	p := clarfries.FaceProblem[int, int64]{Plane: plane, ClockwiseWeight: randomWeights(plane.NumRings(), maxWeight)}
	if fries {
		p.AnticlockwiseWeight = p.ClockwiseWeight
	}
	net, err := p.Network(context.Background())
	return Instance{net, func(ctx context.Context, options ...clarfries.Option) (int64, func() error, error) {
		s, err := p.Solve(ctx, options...)
		if err != nil {
			return 0, nil, err
		}
		return s.Weight, func() error { return p.Check(s) }, nil
	}}, err
}

// dagInstance has three arcs for each node, between nodes drawn at random.
func dagInstance(n int, resonant bool) (Instance, error) {
	random := rand.New(rand.NewPCG(2, 2))
	p := clarfries.PairProblem[int, int64]{SinkWeight: randomWeights(n, 1000)}
	if resonant {
		p.SourceWeight = p.SinkWeight
	}
	for v := range n {
		p.Nodes = append(p.Nodes, v)
	}
	for len(p.Arcs) < 3*n {
		if u, v := random.IntN(n), random.IntN(n); u != v {
			p.Arcs = append(p.Arcs, [2]int{min(u, v), max(u, v)})
		}
	}
	net, err := p.Network()
	return Instance{net, func(ctx context.Context, options ...clarfries.Option) (int64, func() error, error) {
		pair, err := p.Solve(ctx, options...)
		if err != nil {
			return 0, nil, err
		}
		return pair.Weight, func() error { return p.Check(pair) }, nil
	}}, err
}

// FlowFamilies returns general flow problems of up to the given number of nodes:
// sparse and dense networks in the manner of NETGEN, grids and assignments, each
// in two or three sizes.
func FlowFamilies(nodes int) []Family {
	nodes = max(nodes, 1<<10)
	var families []Family
	for _, f := range []struct {
		name     string
		divisors []int
		build    func(*rand.Rand, int) *clarfries.Network[int64]
	}{
		{"sparse", []int{16, 4, 1}, func(r *rand.Rand, n int) *clarfries.Network[int64] { return netgenLike(r, n, 8*n) }},
		{"dense", []int{64, 16}, func(r *rand.Rand, n int) *clarfries.Network[int64] { return netgenLike(r, n, n*squareRoot(n)) }},
		{"grid", []int{16, 1}, grid},
		{"assignment", []int{16, 2}, assignment},
	} {
		for _, divisor := range f.divisors {
			n := nodes / divisor
			families = append(families, Family{fmt.Sprintf("%s/%d", f.name, n), func() (Instance, error) {
				return Instance{Network: f.build(rand.New(rand.NewPCG(3, uint64(n))), n)}, nil
			}})
		}
	}
	return families
}

func squareRoot(n int) int { return int(math.Sqrt(float64(n))) }

// netgenLike has √n sources and √n sinks. A costly skeleton through all other
// nodes makes it feasible, and the remaining arcs are drawn at random.
func netgenLike(random *rand.Rand, n, m int) *clarfries.Network[int64] {
	const maxCost, maxCapacity = 10000, 1000
	terminals := squareRoot(n)
	net := &clarfries.Network[int64]{Nodes: n, Supply: make([]int64, n)}
	inner := random.Perm(n - 2*terminals)
	for source := range terminals {
		supply := 1 + random.Int64N(2*maxCapacity)
		net.Supply[source] = supply
		last := source
		for i := source; i < len(inner); i += terminals {
			net.Arcs = append(net.Arcs, clarfries.Arc[int64]{From: last, To: terminals + inner[i], Upper: supply, Cost: maxCost})
			last = terminals + inner[i]
		}
		for _, share := range []int64{supply / 2, supply - supply/2} {
			sink := n - 1 - random.IntN(terminals)
			net.Supply[sink] -= share
			net.Arcs = append(net.Arcs, clarfries.Arc[int64]{From: last, To: sink, Upper: supply, Cost: maxCost})
		}
	}
	for len(net.Arcs) < m {
		if from, to := random.IntN(n-terminals), terminals+random.IntN(n-terminals); from != to {
			net.Arcs = append(net.Arcs, clarfries.Arc[int64]{From: from, To: to, Upper: 1 + random.Int64N(maxCapacity), Cost: 1 + random.Int64N(maxCost)})
		}
	}
	return net
}

// grid sends flow from the left side of a square grid to the right.
func grid(random *rand.Rand, n int) *clarfries.Network[int64] {
	const perRow = 300
	side := squareRoot(n)
	net := &clarfries.Network[int64]{Nodes: side * side, Supply: make([]int64, side*side)}
	add := func(from, to int, least int64) {
		net.Arcs = append(net.Arcs, clarfries.Arc[int64]{From: from, To: to, Upper: least + random.Int64N(1000), Cost: 1 + random.Int64N(10000)})
	}
	for row := range side {
		net.Supply[row*side], net.Supply[row*side+side-1] = perRow, -perRow
		for v := row * side; v < (row+1)*side; v++ {
			if v+1 < (row+1)*side {
				add(v, v+1, perRow)
				add(v+1, v, 1)
			}
			if row+1 < side {
				add(v, v+side, 1)
				add(v+side, v, 1)
			}
		}
	}
	return net
}

// assignment offers each worker 16 jobs, among them one of a perfect matching.
func assignment(random *rand.Rand, n int) *clarfries.Network[int64] {
	half := n / 2
	net := &clarfries.Network[int64]{Nodes: 2 * half, Supply: make([]int64, 2*half)}
	for worker, job := range random.Perm(half) {
		net.Supply[worker], net.Supply[half+worker] = 1, -1
		for range 16 {
			net.Arcs = append(net.Arcs, clarfries.Arc[int64]{From: worker, To: half + job, Upper: 1, Cost: 1 + random.Int64N(10000)})
			job = random.IntN(half)
		}
	}
	return net
}
