package clarfries_test

import (
	"slices"

	"pgregory.net/rapid"

	"github.com/clarfries/clarfries"
)

// This file holds the definitions, written with no regard for speed.

func drawDigraph(t *rapid.T) (n int, arcs [][2]int) {
	n = rapid.IntRange(0, 7).Draw(t, "nodes")
	if n == 0 {
		return 0, nil
	}
	acyclic := rapid.Bool().Draw(t, "acyclic")
	for range rapid.IntRange(0, 11).Draw(t, "arcs") {
		u, v := rapid.IntRange(0, n-1).Draw(t, "tail"), rapid.IntRange(0, n-1).Draw(t, "head")
		if !acyclic || u < v {
			arcs = append(arcs, [2]int{u, v})
		} else if v < u {
			arcs = append(arcs, [2]int{v, u})
		}
	}
	return n, arcs
}

// turned returns the arcs with those in a bit set reversed.
func turned(arcs [][2]int, reversed int) [][2]int {
	arcs = slices.Clone(arcs)
	for a, arc := range arcs {
		if reversed>>a&1 == 1 {
			arcs[a] = [2]int{arc[1], arc[0]}
		}
	}
	return arcs
}

// reorientations returns each set of arcs that reversing directed cuts, one
// after another, can leave reversed.
func reorientations(n int, arcs [][2]int) []int {
	found := []int{0}
	for i := 0; i < len(found); i++ {
		now := turned(arcs, found[i])
		for side := range 1 << n {
			entering, leaving := 0, false
			for a, arc := range now {
				tail, head := side>>arc[0]&1, side>>arc[1]&1
				entering, leaving = entering|head&^tail<<a, leaving || tail > head
			}
			if !leaving && !slices.Contains(found, found[i]^entering) {
				found = append(found, found[i]^entering)
			}
		}
	}
	return found
}

func reversedBy(potential clarfries.Potential[int], arcs [][2]int) (reversed int) {
	for a, arc := range arcs {
		reversed |= (potential[arc[1]] - potential[arc[0]]) << a
	}
	return reversed
}

// A choice is a pair of bit sets: sources and sinks, or anticlockwise and
// clockwise faces.
type choice struct{ Sources, Sinks int }

func bitSet(items []int) (set int) {
	for _, v := range items {
		set |= 1 << v
	}
	return set
}

// A demand is a problem on nodes or faces, apart from the graph.
type demand struct {
	source, sink                      []float64
	sources, sinks, either, forbidden []int
}

// drawDemand draws weights that are multiples of step, for nodes 0 to n-1.
func drawDemand(t *rapid.T, n int, step float64, constrained bool) demand {
	var d demand
	most := rapid.SampledFrom([]int{1, 3, 1000}).Draw(t, "most")
	mode := rapid.SampledFrom([]string{"pair", "stable", "resonant"}).Draw(t, "mode")
	for range n {
		source, sink := most-rapid.IntRange(0, most).Draw(t, "source"), most-rapid.IntRange(0, most).Draw(t, "sink")
		source = map[string]int{"pair": source, "resonant": sink}[mode]
		d.source, d.sink = append(d.source, step*float64(source)), append(d.sink, step*float64(sink))
	}
	if constrained {
		without := func(items []int, taken int) []int {
			return slices.DeleteFunc(items, func(v int) bool { return taken>>v&1 == 1 })
		}
		d.sources, d.either = drawSome(t, count(n), "sources"), drawSome(t, count(n), "either")
		d.sinks = without(drawSome(t, count(n), "sinks"), bitSet(d.sources))
		d.forbidden = without(drawSome(t, count(n), "forbidden"), bitSet(slices.Concat(d.sources, d.sinks, d.either)))
	}
	return d
}

func weightsOf[W clarfries.Weight](values []float64) func(int) W {
	return func(v int) W {
		if v >= len(values) {
			return 0
		}
		return W(values[v])
	}
}

// best returns the greatest weight, or -1, and every choice that has it, given
// which nodes are sources and sinks in each allowed orientation.
func (d demand) best(available []choice) (weight float64, optima map[choice]bool) {
	weight = -1
	required := bitSet(slices.Concat(d.sources, d.sinks, d.either))
	var extend func(v int, free, chosen choice, sum float64)
	extend = func(v int, free, chosen choice, sum float64) {
		if v == len(d.source) {
			if bitSet(d.sources)&^chosen.Sources|bitSet(d.sinks)&^chosen.Sinks|required&^(chosen.Sources|chosen.Sinks) != 0 {
				return
			}
			if sum > weight {
				weight, optima = sum, map[choice]bool{}
			}
			if sum == weight {
				optima[chosen] = true
			}
			return
		}
		extend(v+1, free, chosen, sum)
		if bit := 1 << v; !slices.Contains(d.forbidden, v) {
			if free.Sources&bit != 0 && (d.source[v] > 0 || required&bit != 0) {
				extend(v+1, free, choice{chosen.Sources | bit, chosen.Sinks}, sum+d.source[v])
			}
			if free.Sinks&bit != 0 && (d.sink[v] > 0 || required&bit != 0) {
				extend(v+1, free, choice{chosen.Sources, chosen.Sinks | bit}, sum+d.sink[v])
			}
		}
	}
	for _, free := range available {
		extend(0, free, choice{}, 0)
	}
	return weight, optima
}

func sourcesAndSinks(n int, arcs [][2]int) choice {
	c := choice{1<<n - 1, 1<<n - 1}
	for _, arc := range arcs {
		c.Sinks &^= 1 << arc[0]
		c.Sources &^= 1 << arc[1]
	}
	return c
}

// compareOptima tests the three ways of asking for all optima.
func compareOptima(t tester, want map[choice]bool, optima, sets []choice, occurrences []clarfries.Occurrence) {
	t.Helper()
	got, gotSets, wantSets := map[choice]bool{}, map[int]bool{}, map[int]bool{}
	for _, c := range optima {
		got[c] = true
	}
	for _, c := range sets {
		gotSets[c.Sources|c.Sinks] = want[c]
	}
	some, all := 0, -1
	for c := range want {
		set := c.Sources | c.Sinks
		wantSets[set], some, all = true, some|set, all&set
	}
	equal(t, "optima", got, want)
	equal(t, "optimal sets", gotSets, wantSets)
	equal(t, "numbers listed", [2]int{len(optima), len(sets)}, [2]int{len(want), len(wantSets)})
	for v, o := range occurrences {
		equal(t, "occurrence", o, []clarfries.Occurrence{clarfries.Never, clarfries.Sometimes, clarfries.Always}[some>>v&1+all>>v&1])
	}
}

// limits gives the least and greatest tension of an arc under some requirements.
type limits func(arc int) (lower, upper int)

// limits adds the bounds that required sources and sinks set.
func (d demand) limits(arcs [][2]int, keep, reverse func(arc int) bool) limits {
	return func(a int) (lower, upper int) {
		tail, head := arcs[a][0], arcs[a][1]
		if reverse(a) || slices.Contains(d.sources, head) || slices.Contains(d.sinks, tail) {
			lower = 1
		}
		if !keep(a) && !slices.Contains(d.sources, tail) && !slices.Contains(d.sinks, head) {
			upper = 1
		}
		return lower, upper
	}
}

func verifyStep(t tester, arcs [][2]int, s clarfries.Step[int]) {
	t.Helper()
	ends := [2]int{s.From, s.To}
	if s.Backward {
		ends = [2]int{s.To, s.From}
	}
	equal(t, "the ends of a step", ends, arcs[s.Arc])
}

func verifyCircuit(t tester, arcs [][2]int, circuit []clarfries.Step[int]) {
	t.Helper()
	visited := map[int]bool{}
	for i, s := range circuit {
		verifyStep(t, arcs, s)
		if visited[s.From] || s.To != circuit[(i+1)%len(circuit)].From {
			t.Fatalf("%v is not a circuit", circuit)
		}
		visited[s.From] = true
	}
}

func verifyViolated(t tester, arcs [][2]int, bounds limits, err error) {
	t.Helper()
	wantError(t, err, clarfries.ErrViolatedCircuit)
	circuit, room := evidence[*clarfries.CircuitError[int]](t, err).Circuit, 0
	verifyCircuit(t, arcs, circuit)
	for _, s := range circuit {
		if lower, upper := bounds(s.Arc); s.Backward {
			room -= lower
		} else {
			room += upper
		}
	}
	if room >= 0 {
		t.Fatalf("%v is not violated", circuit)
	}
}

// verifyRefusal tests the evidence that d cannot be met. Costs are taken with
// the given arcs reversed.
func (d demand) verifyRefusal(t tester, arcs [][2]int, reversed, keep, reverse func(arc int) bool, err error) {
	t.Helper()
	e, isCover := err.(*clarfries.NotResonantError[int]) //nolint:errorlint // it must come unwrapped
	if !isCover {
		verifyViolated(t, arcs, d.limits(arcs, keep, reverse), err)
		return
	}
	wantError(t, err, clarfries.ErrNotResonant)
	balance, out, in := map[int]int64{}, map[int]int64{}, map[int]int64{}
	var cost int64
	for _, f := range e.Cover.Flows {
		verifyStep(t, arcs, f.Step)
		forced := f.Backward && reverse(f.Arc) || !f.Backward && keep(f.Arc)
		if min(f.Out, f.In, f.Forced) < 0 || f.Forced > 0 && !forced {
			t.Fatalf("the flow %+v is not allowed", f)
		}
		all := f.Out + f.In + f.Forced
		balance[f.From] -= all
		balance[f.To] += all
		out[f.From] += f.Out
		in[f.To] += f.In
		if cost -= f.Forced; f.Backward == reversed(f.Arc) {
			cost += all
		}
	}
	for v := range d.source {
		equal(t, "balance", balance[v], 0)
		if slices.Contains(d.sources, v) {
			cost -= out[v]
		} else if slices.Contains(d.sinks, v) {
			cost -= in[v]
		}
	}
	for _, v := range e.Set {
		if !slices.ContainsFunc(arcs, func(arc [2]int) bool { return arc[0] == v || arc[1] == v }) {
			cost++
		} else if min(out[v], in[v]) < 1 || !slices.Contains(d.either, v) {
			t.Fatalf("%d is not covered, or not required", v)
		}
	}
	if cost != e.Cover.Cost || cost >= int64(len(e.Set)) {
		t.Fatalf("the cover costs %d, claims %d, and the set is %v", cost, e.Cover.Cost, e.Set)
	}
}

func never(int) bool { return false }

// perfectMatchings returns each perfect matching as the mate of each vertex.
func perfectMatchings(n int, edges [][2]int) (all [][]int) {
	mate := slices.Repeat([]int{-1}, n)
	var extend func()
	extend = func() {
		v := slices.Index(mate, -1)
		if v < 0 {
			all = append(all, slices.Clone(mate))
			return
		}
		for _, e := range edges {
			if w := e[0] + e[1] - v; (e[0] == v || e[1] == v) && mate[w] < 0 {
				mate[v], mate[w] = w, v
				extend()
				mate[v], mate[w] = -1, -1
			}
		}
	}
	extend()
	return all
}
