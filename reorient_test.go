package clarfries_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/dominikbraun/graph"
	"pgregory.net/rapid"

	"github.com/clarfries/clarfries"
)

func arcsOf(g graph.Graph[int, int]) [][2]int {
	return must(clarfries.NewPairProblem(g, one, one)).Arcs
}

func TestReorientationsMatchBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n, arcs := drawDigraph(t)
		g := digraph(n, arcs...)
		arcs = arcsOf(g)
		var got []int
		for potential := range must(clarfries.Reorientations(ctx, g)) {
			got = append(got, reversedBy(potential, arcs))
		}
		want := reorientations(n, arcs)
		equal(t, "first", got[0], 0)
		equal(t, "all", slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))

		reversed := rapid.OneOf(rapid.SampledFrom(want), rapid.IntRange(0, 1<<len(arcs)-1)).Draw(t, "reversed")
		var keep, reverse [][2]int
		for a, arc := range arcs {
			if slices.Contains(arcs, [2]int{arc[1], arc[0]}) {
				reversed &^= 1 << a // the two would collide
			}
			if reversed>>a&1 == 1 {
				reverse = append(reverse, arc)
			} else {
				keep = append(keep, arc)
			}
		}
		target := digraph(n, turned(arcs, reversed)...)
		potential, err := clarfries.Equivalent(ctx, g, target)
		found, outcome := clarfries.FindReorientation(ctx, g, keep, reverse)
		if !slices.Contains(want, reversed) {
			exact := func(a int) (lower, upper int) { return reversed >> a & 1, reversed >> a & 1 }
			verifyViolated(t, arcs, exact, err)
			verifyViolated(t, arcs, exact, outcome)
			return
		}
		ok(errors.Join(err, outcome))
		equal(t, "potential", found, potential)
		equal(t, "reoriented", arcsOf(must(clarfries.Reorient(g, graph.IntHash, potential))), arcsOf(target))
		for _, side := range potential.Dicuts() {
			cut := clarfries.Potential[int]{}
			for _, v := range side {
				cut[v] = 1
			}
			g = must(clarfries.Reorient(g, graph.IntHash, cut))
		}
		equal(t, "cut by cut", arcsOf(g), arcsOf(target))
	})
}

func TestReorientKeepsEverything(t *testing.T) {
	type town struct{ Name, Motto string }
	hash := func(v town) string { return v.Name }
	d := graph.New(hash, graph.Directed(), graph.Weighted(), graph.PreventCycles())
	ok(d.AddVertex(town{"", "nameless"}, graph.VertexWeight(3), graph.VertexAttribute("shape", "box")))
	ok(d.AddVertex(town{"b", "busy"}))
	ok(d.AddEdge("", "b", graph.EdgeWeight(7), graph.EdgeAttribute("color", "red"), graph.EdgeData("toll")))

	wrapped := struct{ graph.Graph[string, town] }{d}
	out := must(clarfries.Reorient[string, town](wrapped, hash, clarfries.Potential[string]{"b": 1}))
	edge := must(out.Edge("b", ""))
	equal(t, "edge", edge.Properties, must(d.Edge("", "b")).Properties)
	value, properties, err := out.VertexWithProperties("")
	ok(err)
	equal(t, "value", value, town{"", "nameless"})
	equal(t, "vertex", properties, graph.VertexProperties{Weight: 3, Attributes: map[string]string{"shape": "box"}})
	equal(t, "traits", *out.Traits(), *d.Traits())
	edge.Properties.Attributes["color"] = "blue"
	equal(t, "the original", must(d.Edge("", "b")).Properties.Attributes["color"], "red")

	wantError(t, errorOf(clarfries.Reorient(d, hash, clarfries.Potential[string]{"": 1})), clarfries.ErrInvalidInput)
	wantError(t, errorOf(clarfries.Reorient(d, func(v town) string { return v.Motto }, nil)), clarfries.ErrInvalidInput)
}

func TestEquivalentNeedsOneGraph(t *testing.T) {
	path := digraph(3, [2]int{0, 1}, [2]int{1, 2})
	for _, other := range []graph.Graph[int, int]{digraph(3), digraph(3, [2]int{0, 1}, [2]int{1, 0}), digraph(3, [2]int{0, 1}, [2]int{0, 2})} {
		wantError(t, errorOf(clarfries.Equivalent(ctx, path, other)), clarfries.ErrInvalidInput)
	}
}

var errStore = errors.New("the store is down")

type failing struct{ graph.Graph[int, int] }

func (failing) AdjacencyMap() (map[int]map[int]graph.Edge[int], error) { return nil, errStore }

func TestStoreErrorsArePassedOn(t *testing.T) {
	wantError(t, errorOf(clarfries.MaxResonantSet[int, int](ctx, failing{digraph(1)}, one)), errStore)
	wantError(t, errorOf(clarfries.FromGraph[int, int](failing{build(1, nil)})), errStore)
}

func TestKeysAreOrderedNaturally(t *testing.T) {
	type key struct {
		Flag  bool
		Place [2]float64
		Tag   any
	}
	want := []key{{}, {Tag: 2}, {Tag: 10}, {Tag: "a"}, {Place: [2]float64{0, 0.5}}, {Place: [2]float64{1, -3}}, {Flag: true}}
	g := graph.New(func(k key) key { return k }, graph.Directed())
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(len(want)) {
		ok(g.AddVertex(want[i]))
	}
	equal(t, "nodes", must(clarfries.NewPairProblem[key, key, int](g, nil, nil)).Nodes, want)
}
