package solvertest

import (
	"math/rand/v2"

	"golang.org/x/exp/constraints"

	"github.com/clarfries/clarfries"
)

type fixedCase[N constraints.Signed] struct {
	name string
	net  clarfries.Network[N]
	cost N // if there is an optimum
}

func between[N constraints.Signed](from, to int, lower, upper, cost N) clarfries.Arc[N] {
	return clarfries.Arc[N]{From: from, To: to, Lower: lower, Upper: upper, Cost: cost}
}

func network[N constraints.Signed](supply []N, arcs ...clarfries.Arc[N]) clarfries.Network[N] {
	return clarfries.Network[N]{Nodes: len(supply), Supply: supply, Arcs: arcs}
}

func fixedCases[N constraints.Signed]() []fixedCase[N] {
	arc, net, top := between[N], network[N], greatest[N]()
	open := func(from, to int, cost N) clarfries.Arc[N] {
		return clarfries.Arc[N]{From: from, To: to, Cost: cost, NoUpper: true}
	}
	free := func(from, to int, cost N) clarfries.Arc[N] {
		// The fields of infinite bounds must be ignored.
		return clarfries.Arc[N]{From: from, To: to, Lower: 9, Upper: -9, Cost: cost, NoLower: true, NoUpper: true}
	}
	return []fixedCase[N]{
		{"empty", net(nil), 0},
		{"no arcs and nil supply", clarfries.Network[N]{Nodes: 3}, 0},
		{"parallel arcs", net([]N{5, -5}, arc(0, 1, 0, 3, 4), arc(0, 1, 0, 3, 1)), 11},
		{"flow must be rerouted", net([]N{2, 0, 0, -2},
			arc(0, 1, 0, 1, 1), arc(1, 2, 0, 1, 1), arc(2, 3, 0, 1, 1), arc(0, 2, 0, 1, 5), arc(1, 3, 0, 1, 5)), 12},
		{"lower bound", net([]N{0, 0}, arc(0, 1, 3, 5, 2), open(1, 0, 1)), 9},
		{"negative bounds", net([]N{0, 0}, arc(0, 1, -4, -2, 3), open(0, 1, 1)), -8},
		{"no bounds", net([]N{-3, 3}, free(0, 1, 2)), -6},
		{"zero capacity", net([]N{1, -1}, arc(0, 1, 0, 0, -9), arc(0, 1, 0, 1, 2)), 2},
		{"loops", net([]N{0}, arc(0, 0, 0, 2, -1), arc(0, 0, -3, 1, 2), open(0, 0, 1), free(0, 0, 0)), -8},
		{"finite negative cycle", net([]N{0, 0, 0}, arc(0, 1, 0, 4, -3), open(1, 2, 1), open(2, 0, 1)), -4},
		{"infinite negative arc off any cycle", net([]N{2, -2}, open(0, 1, -7)), -14},
		{"infinite cycle of cost zero", net([]N{1, -1}, open(0, 1, -2), open(1, 0, 2)), -2},
		{"plenty of capacity", net([]N{3, 0, -3}, arc(0, 1, 0, top, -1), arc(0, 1, 0, top, 2), arc(1, 2, 0, top, 3), arc(2, 0, 0, top, 0)), 6},
		{"plenty both ways", net([]N{-3, 3}, arc(0, 1, -top-1, top, 2)), -6},
		{"two components", net([]N{1, -1, 2, -2}, open(0, 1, 3), open(2, 3, 4)), 11},
		{"too much supply", net([]N{2, -1}, open(0, 1, 1)), 0},
		{"too much demand", net([]N{1, -2}, open(0, 1, 1)), 0},
		{"too little capacity", net([]N{3, -3}, arc(0, 1, 0, 2, 1)), 0},
		{"no way back", net([]N{0, 0}, arc(0, 1, 1, 2, 1)), 0},
		{"unbounded cycle", net([]N{0, 0}, open(0, 1, -2), open(1, 0, 1)), 0},
		{"unbounded backwards", net([]N{0, 0}, free(0, 1, 2), open(0, 1, 1)), 0},
		{"unbounded loop", net([]N{0}, open(0, 0, -1)), 0},
		{"infeasible wins over unbounded", net([]N{1, 0, -1}, open(0, 1, -2), open(1, 0, 1)), 0},
	}
}

// overflowCases have answers that do not fit N, or only just do.
func overflowCases[N constraints.Signed]() []clarfries.Network[N] {
	arc, net, top := between[N], network[N], greatest[N]()
	return []clarfries.Network[N]{
		net([]N{4, -4}, arc(0, 1, 0, 4, top/2+1)),
		net([]N{top, -top}, arc(0, 1, 0, top, 2)),
		net([]N{1, 0, -1}, arc(0, 1, 0, 1, top), arc(1, 2, 0, 1, top)),
		net([]N{0, 0}, arc(0, 1, 0, top, -2), arc(1, 0, 0, top, -2)),
		net([]N{top, top, 2}, arc(0, 1, 0, 1, 0)), // the supplies wrap round to 0
		net([]N{0, 0}, arc(0, 1, top, top, 0), arc(0, 1, top, top, 0), clarfries.Arc[N]{From: 1, To: 0, NoUpper: true}),
		net([]N{0}, arc(0, 0, -top-1, 0, 1), arc(0, 0, 0, 1, -top-1)),
	}
}

// RandomNetwork returns the small network that a seed names. Over many seeds
// there are optimal, infeasible, unbounded, degenerate and disconnected ones,
// with loops, parallel arcs and every kind of bound. All numbers fit int8, and
// are the same whatever N is.
func RandomNetwork[N constraints.Signed](seed uint64) *clarfries.Network[N] {
	random := rand.New(rand.NewPCG(seed, 0))
	n := 1 + random.IntN([]int{3, 8, 30}[random.IntN(3)])
	spread := func(most int) N { return N(random.IntN(2*most+1) - most) }
	maxCost := []int{0, 1, 5, 100}[random.IntN(4)]
	infinite := []int{0, 1, 4, 10}[random.IntN(4)] // tenths of the upper bounds
	mostlyPositive, planted := random.IntN(2) == 0, random.IntN(4) > 0
	net := &clarfries.Network[N]{Nodes: n, Supply: make([]N, n)}
	for range random.IntN(4*n + 1) {
		a := clarfries.Arc[N]{From: random.IntN(n), To: random.IntN(n), Cost: spread(maxCost)}
		if mostlyPositive && random.IntN(10) > 0 {
			a.Cost = max(a.Cost, -a.Cost)
		}
		if random.IntN(3) == 0 {
			a.Lower = spread(4)
		}
		a.Upper = a.Lower + N(random.IntN(7))
		// Supplies are those of some flow, so that the network is feasible.
		flow := a.Lower + N(random.IntN(int(a.Upper-a.Lower)+1))
		if out, in := net.Supply[a.From], net.Supply[a.To]; max(out, -out, in, -in) < 100 {
			net.Supply[a.From] += flow
			net.Supply[a.To] -= flow
		}
		a.NoUpper, a.NoLower = random.IntN(10) < infinite, random.IntN(100) < infinite
		net.Arcs = append(net.Arcs, a)
	}
	if !planted {
		extra := spread(6)
		net.Supply[random.IntN(n)] += extra
		if random.IntN(5) > 0 {
			net.Supply[random.IntN(n)] -= extra
		}
	}
	return net
}
