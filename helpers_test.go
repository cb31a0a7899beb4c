package clarfries_test

import (
	"context"
	"errors"
	"flag"
	"os"
	"testing"

	"github.com/dominikbraun/graph"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/shapes"
	"github.com/clarfries/clarfries/plugins/costscaling"
	"github.com/clarfries/clarfries/plugins/netsimplex"
	"github.com/clarfries/clarfries/plugins/ssp"
)

// TestMain seeds the properties. The same flags on the command line override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "2000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

var ctx = context.Background()

var solvers = []clarfries.Option{
	clarfries.WithSolver(nil),
	clarfries.WithSolver(ssp.New[int64]()),
	clarfries.WithSolver(netsimplex.New[int64]()),
	clarfries.WithSolver(costscaling.New[int64]()),
}

// drawSolver favours the tuned solver.
func drawSolver(t *rapid.T) clarfries.Option {
	return solvers[max(0, rapid.IntRange(-2, 3).Draw(t, "solver"))]
}

// A tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[V any](v V, err error) V {
	ok(err)
	return v
}

func ok(err error) {
	if err != nil {
		panic(err)
	}
}

func equal[V any](t tester, what string, got, want V) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

func wantError(t tester, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Fatalf("got error %v, want %v", got, want)
	}
}

func evidence[E error](t tester, err error) E {
	t.Helper()
	var e E
	if !errors.As(err, &e) || e.Error() == "" {
		t.Fatalf("got error %v, want a %T", err, e)
	}
	return e
}

func errorOf[V any](_ V, err error) error { return err }

func count(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}

func build(n int, edges [][2]int, traits ...func(*graph.Traits)) graph.Graph[int, int] {
	g := graph.New(graph.IntHash, traits...)
	for v := range n {
		ok(g.AddVertex(v))
	}
	for _, e := range edges {
		if err := g.AddEdge(e[0], e[1]); !errors.Is(err, graph.ErrEdgeAlreadyExists) {
			ok(err)
		}
	}
	return g
}

func digraph(n int, arcs ...[2]int) graph.Graph[int, int] { return build(n, arcs, graph.Directed()) }

func planeOf(s *shapes.Shape) *clarfries.Plane[int] {
	return must(clarfries.FromSlices(s.Vertices(), s.Edges, s.Rings))
}

func one(int) int { return 1 }

// drawSome picks a few items, and often none.
func drawSome[V any](t *rapid.T, items []V, label string) []V {
	if len(items) == 0 || rapid.IntRange(0, 2).Draw(t, "with "+label) > 0 {
		return nil
	}
	return rapid.SliceOfN(rapid.SampledFrom(items), 1, 3).Draw(t, label)
}
