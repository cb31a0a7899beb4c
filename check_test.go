package clarfries_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/shapes"
	"github.com/clarfries/clarfries/plugins/ssp"
)

func coverCorruptions() map[string]func(*clarfries.Cover[int]) {
	type cover = clarfries.Cover[int]
	return map[string]func(*cover){
		"no cover":        func(c *cover) { c.Flows = nil },
		"cost":            func(c *cover) { c.Cost++ },
		"unit":            func(c *cover) { c.Unit *= 2 },
		"unit NaN":        func(c *cover) { c.Unit = math.NaN() },
		"unbalanced":      func(c *cover) { c.Flows[0].In++ },
		"negative":        func(c *cover) { c.Flows[0].In += 9; c.Flows[0].Out -= 9 },
		"foreign arc":     func(c *cover) { c.Flows[0].Arc = 1000 },
		"wrong end":       func(c *cover) { c.Flows[0].To = c.Flows[0].From },
		"wrong direction": func(c *cover) { c.Flows[0].Backward = !c.Flows[0].Backward },
		"forced for free": func(c *cover) { c.Flows = append(c.Flows, thereAndBack(c.Flows[0].Step, 0, 1)...) },
		"shared for free": func(c *cover) {
			f := c.Flows[0]
			c.Flows[0].Out, c.Flows[0].In, c.Flows[0].Shared = 0, 0, f.Out+f.In
		},
		"wraps round": func(c *cover) {
			c.Flows = append(c.Flows, slices.Repeat(thereAndBack(c.Flows[0].Step, 1<<62, 0), 4)...)
		},
		"covers sinks only": func(c *cover) {
			for i, f := range c.Flows {
				c.Flows[i].Out, c.Flows[i].In = 0, f.Out+f.In
			}
		},
	}
}

func thereAndBack(s clarfries.Step[int], in, forced int64) []clarfries.CoverFlow[int] {
	back := clarfries.Step[int]{From: s.To, To: s.From, Arc: s.Arc, Backward: !s.Backward}
	return []clarfries.CoverFlow[int]{{Step: s, In: in, Forced: forced}, {Step: back, In: in, Forced: forced}}
}

func TestCheckRejectsCorruptPairs(t *testing.T) {
	type pair = clarfries.Pair[int, int]
	p := clarfries.PairProblem[int, int]{
		Nodes: count(7), SourceWeight: one, SinkWeight: one,
		Arcs: [][2]int{{1, 0}, {2, 1}, {3, 2}, {3, 0}, {4, 3}, {6, 3}, {5, 6}, {4, 5}},
	}
	corruptions := map[string]func(*pair){
		"weight":        func(a *pair) { a.Weight++ },
		"bound":         func(a *pair) { a.Bound-- },
		"swapped":       func(a *pair) { a.Sources, a.Sinks = a.Sinks, a.Sources },
		"twice":         func(a *pair) { a.Sinks = append(a.Sinks, a.Sinks[0]) },
		"unknown node":  func(a *pair) { a.Sinks[0] = 99 },
		"steep":         func(a *pair) { a.Potential[0] += 2 },
		"wrapped rise":  func(a *pair) { a.Potential[0], a.Potential[1] = math.MinInt, math.MaxInt },
		"not heaviest":  func(a *pair) { a.Sinks = a.Sinks[1:]; a.Weight-- },
		"all one lower": func(a *pair) { a.Sinks = a.Sinks[1:]; a.Weight--; a.Bound--; a.Cover.Cost-- },
	}
	for name, corrupt := range coverCorruptions() {
		corruptions[name] = func(a *pair) { corrupt(&a.Cover) }
	}
	for name, corrupt := range corruptions {
		t.Run(name, func(t *testing.T) {
			answer := must(p.Solve(ctx))
			ok(p.Check(answer))
			corrupt(answer)
			wantError(t, p.Check(answer), clarfries.ErrWrongAnswer)
		})
	}
	answer := must(p.Solve(ctx))
	wantError(t, p.Check(nil), clarfries.ErrWrongAnswer)
	for _, change := range []func(*clarfries.PairProblem[int, int]){
		func(q *clarfries.PairProblem[int, int]) { q.RequireSources = answer.Sinks },
		func(q *clarfries.PairProblem[int, int]) { q.RequireResonant = count(7) },
		func(q *clarfries.PairProblem[int, int]) { q.Forbid = answer.Sinks },
		func(q *clarfries.PairProblem[int, int]) { q.Keep, q.Reverse = q.Arcs[:1], q.Arcs[:1] },
	} {
		q := p
		change(&q)
		wantError(t, q.Check(answer), clarfries.ErrWrongAnswer)
	}
}

func TestCheckRejectsACoarseGrid(t *testing.T) {
	p := clarfries.PairProblem[int, float64]{Nodes: count(2), Arcs: [][2]int{{0, 1}}, SinkWeight: constant(1.0)}
	answer := must(p.Solve(ctx))
	// Rounded up to 1, both weights look the same.
	p.SinkWeight = func(v int) float64 { return map[bool]float64{true: 0.1, false: 0.9}[v == answer.Sinks[0]] }
	answer.Weight = 0.1
	wantError(t, p.Check(answer), clarfries.ErrWrongAnswer)
}

func TestCheckRejectsCorruptStructures(t *testing.T) {
	type structure = clarfries.Structure[int, int]
	p := clarfries.FriesProblem(planeOf(shapes.Flake(2)))
	corruptions := map[string]func(*structure){
		"weight":        func(s *structure) { s.Weight-- },
		"direction":     func(s *structure) { s.Faces[0].Clockwise = !s.Faces[0].Clockwise },
		"unknown face":  func(s *structure) { s.Faces[0].Face = -1 },
		"the empty hub": func(s *structure) { s.Faces[0].Face = 3 },
		"face twice":    func(s *structure) { s.Faces[0] = s.Faces[1] },
		"unmatched":     func(s *structure) { s.Matching = s.Matching[1:] },
		"matched twice": func(s *structure) { s.Matching[0] = s.Matching[1] },
		"not an edge":   func(s *structure) { s.Matching[0][0], s.Matching[9][0] = s.Matching[9][0], s.Matching[0][0] },
		"another matching": func(s *structure) {
			for matching := range must(p.Plane.Matchings(ctx)) {
				if len(must(p.Plane.AlternatingFaces(matching))) < 3 {
					s.Matching = matching
				}
			}
		},
	}
	for name, corrupt := range coverCorruptions() {
		corruptions[name] = func(s *structure) { corrupt(&s.Cover) }
	}
	for name, corrupt := range corruptions {
		t.Run(name, func(t *testing.T) {
			answer := must(p.Solve(ctx))
			ok(p.Check(answer))
			corrupt(answer)
			wantError(t, p.Check(answer), clarfries.ErrWrongAnswer)
		})
	}
}

func TestCheckRejectsTouchingSextets(t *testing.T) {
	plane := planeOf(shapes.Zigzag(2))
	shared := plane.Edges()[slices.IndexFunc(dual(plane), func(arc [2]int) bool { return arc[0]+arc[1] == 1 })]
	clar, fries := clarfries.ClarProblem(plane), clarfries.FriesProblem(plane)
	clar.Double, fries.Double = [][2]int{shared}, [][2]int{shared}
	both := must(fries.Solve(ctx))
	equal(t, "Fries", both.Weight, 2)
	wantError(t, clar.Check(both), clarfries.ErrWrongAnswer)
}

type backendFunc func(*clarfries.Network[int64]) (*clarfries.Circulation[int64], error)

func (f backendFunc) Solve(_ context.Context, net *clarfries.Network[int64]) (*clarfries.Circulation[int64], error) {
	return f(net)
}

func TestAWrongBackendGivesAnError(t *testing.T) {
	type network = clarfries.Network[int64]
	type circulation = clarfries.Circulation[int64]
	for name, backend := range map[string]backendFunc{
		"nothing":    func(*network) (*circulation, error) { return nil, nil },
		"empty":      func(*network) (*circulation, error) { return &circulation{}, nil },
		"infeasible": func(*network) (*circulation, error) { return nil, &clarfries.InfeasibleError[int]{Nodes: []int{0}} },
		"bare claim": func(*network) (*circulation, error) { return nil, clarfries.ErrUnbounded },
		"changes the problem": func(net *network) (*circulation, error) {
			for a := range net.Arcs {
				net.Arcs[a].Lower = 0
			}
			return ssp.New[int64]().Solve(ctx, net)
		},
	} {
		t.Run(name, func(t *testing.T) {
			wantError(t, errorOf(clarfries.Clar(ctx, planeOf(shapes.Flake(2)), clarfries.WithSolver(backend))), clarfries.ErrWrongAnswer)
		})
	}
}
