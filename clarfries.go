package clarfries

import (
	"context"
	"fmt"
	"iter"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/dstar"
	"github.com/clarfries/clarfries/internal/matching"
)

// A Structure is a heaviest set of alternating faces, with the perfect matching
// under which they alternate and the proof that none is heavier.
//
// The proof is about the dual digraph. Its nodes are the faces, and its arc i
// crosses edge i of [Plane.Edges] from left to right, looking from S to T, or
// the other way if the edge is matched. Its sinks are the clockwise faces and its
// sources the anticlockwise ones. [Step.Backward] refers to the unmatched
// direction, so a step pays 1 if it is forward across a single edge or backward
// across a matched one. The total is the same for every perfect matching.
type Structure[K comparable, W Weight] struct {
	Weight W
	// Bound is the cost of Cover, which no set of faces can outweigh. It equals
	// Weight unless real weights had to be rounded; see [Weight].
	Bound W
	// Faces are in increasing order. They leave out faces that would add no
	// weight and are not required.
	Faces    []AlternatingFace
	Matching [][2]K // the double bonds, each with its end in S first
	Cover    Cover[int]
}

// An AlternatingFace is a face whose edges are in turn matched and unmatched.
type AlternatingFace struct {
	Face      int
	Clockwise bool // see [Plane]
}

// Clar finds a Clar structure: the most rings, no two of them touching, that
// alternate under one perfect matching. Its Weight is the Clar number.
//
// It fails with a [*NoPerfectMatchingError][K] or ctx.Err(). For constraints,
// checking and all optima, see [ClarProblem].
func Clar[K comparable](ctx context.Context, plane *Plane[K], options ...Option) (*Structure[K, int], error) {
	return ClarProblem(plane).Solve(ctx, options...)
}

// Fries finds a Fries structure: the most rings that alternate under one perfect
// matching. Its Weight is the Fries number. It fails as [Clar] does.
func Fries[K comparable](ctx context.Context, plane *Plane[K], options ...Option) (*Structure[K, int], error) {
	return FriesProblem(plane).Solve(ctx, options...)
}

// WeightedClar is [Clar] with a weight for each face, ring or not. Pass
// [Indicator] to count within a subset of the faces.
func WeightedClar[K comparable, W Weight](ctx context.Context, plane *Plane[K],
	weight func(face int) W, options ...Option,
) (*Structure[K, W], error) {
	return FaceProblem[K, W]{Plane: plane, ClockwiseWeight: weight, Sextets: true}.Solve(ctx, options...)
}

// WeightedFries is [Fries] with a weight for each face, ring or not. Pass
// [Indicator] to count within a subset of the faces.
func WeightedFries[K comparable, W Weight](ctx context.Context, plane *Plane[K],
	weight func(face int) W, options ...Option,
) (*Structure[K, W], error) {
	return MaxAlternatingFaces(ctx, plane, weight, weight, options...)
}

// MaxAlternatingFaces solves the double-weighted problem: it finds the perfect
// matching with the greatest clockwise weight of its clockwise faces plus
// anticlockwise weight of its anticlockwise faces. A nil function is 0 everywhere.
//
// It fails with a [*NoPerfectMatchingError][K], [ErrNegativeWeight],
// [ErrNonFiniteWeight], [ErrOverflow] or ctx.Err(). It takes one perfect
// matching, which plane keeps, and one [MaxSourceSinkPair] on the dual.
func MaxAlternatingFaces[K comparable, W Weight](ctx context.Context, plane *Plane[K],
	clockwise, anticlockwise func(face int) W, options ...Option,
) (*Structure[K, W], error) {
	return FaceProblem[K, W]{Plane: plane, ClockwiseWeight: clockwise, AnticlockwiseWeight: anticlockwise}.Solve(ctx, options...)
}

// AsClarSet tests whether the faces are disjoint and alternate under one perfect
// matching. It returns such a structure, each face weighing 1, or a
// [*CircuitError][int].
func AsClarSet[K comparable](ctx context.Context, plane *Plane[K], faces []int, options ...Option) (*Structure[K, int], error) {
	return FaceProblem[K, int]{Plane: plane, ClockwiseWeight: Indicator(faces...), RequireAlternating: faces, Sextets: true}.Solve(ctx, options...)
}

// AsFriesSet tests whether the faces alternate under one perfect matching. It
// returns such a structure, each face weighing 1, or a [*NotResonantError][int].
func AsFriesSet[K comparable](ctx context.Context, plane *Plane[K], faces []int, options ...Option) (*Structure[K, int], error) {
	weight := Indicator(faces...)
	return FaceProblem[K, int]{Plane: plane, ClockwiseWeight: weight, AnticlockwiseWeight: weight, RequireAlternating: faces}.Solve(ctx, options...)
}

// A FaceProblem is a double-weighted problem in full: a [PairProblem] on the
// dual of a plane graph. Its methods do not modify it.
//
// They fail as [MaxAlternatingFaces] does. If the requirements cannot be met,
// they return a [*CircuitError][int] or, where only RequireAlternating is in the
// way and Sextets is not set, a [*NotResonantError][int]. An unknown face or edge
// is [ErrInvalidInput], and so is a face required in both directions, or both
// required and forbidden.
type FaceProblem[K comparable, W Weight] struct {
	Plane *Plane[K]

	// ClockwiseWeight and AnticlockwiseWeight are 0 everywhere if nil.
	ClockwiseWeight, AnticlockwiseWeight func(face int) W

	// Required faces are chosen whatever they weigh.
	RequireClockwise, RequireAnticlockwise, RequireAlternating []int
	// Forbid lists faces that weigh 0 and so are never chosen. They may still
	// happen to alternate.
	Forbid []int
	// Single and Double list edges that must be out of the matching and in it.
	// The faces beside them may still be chosen, unless they are forbidden.
	Single, Double [][2]K

	// Sextets makes this a Clar problem, in which chosen faces do not touch and
	// their directions do not matter. A face is worth its ClockwiseWeight either
	// way, and RequireAlternating requires a sextet. The other fields that name a
	// direction must be nil. Faces come out clockwise unless fixed bonds turn them.
	Sextets bool
}

// ClarProblem returns the problem that [Clar] solves.
func ClarProblem[K comparable](plane *Plane[K]) FaceProblem[K, int] {
	return FaceProblem[K, int]{Plane: plane, ClockwiseWeight: plane.ringWeight, Sextets: true}
}

// FriesProblem returns the problem that [Fries] solves.
func FriesProblem[K comparable](plane *Plane[K]) FaceProblem[K, int] {
	return FaceProblem[K, int]{Plane: plane, ClockwiseWeight: plane.ringWeight, AnticlockwiseWeight: plane.ringWeight}
}

func (p *Plane[K]) ringWeight(face int) int {
	if face < int(p.rings) {
		return 1
	}
	return 0
}

// Solve returns a heaviest structure that meets the requirements.
func (p FaceProblem[K, W]) Solve(ctx context.Context, options ...Option) (*Structure[K, W], error) {
	o, err := p.optimize(ctx, options)
	if err != nil {
		return nil, err
	}
	return p.structureAt(o, o.Potential), nil
}

// Optima returns every heaviest structure, each once, with polynomial delay and
// in constant memory beyond the problem's. Structures differ if their faces or
// those faces' directions do. They share one Cover, which proves them all.
//
// The sequence ends early if ctx is done, so look at ctx.Err() after the loop.
func (p FaceProblem[K, W]) Optima(ctx context.Context, options ...Option) (iter.Seq[*Structure[K, W]], error) {
	o, err := p.optimize(ctx, options)
	return listOptima(ctx, o, true, p.structureAt), err
}

// OptimalSets is like [FaceProblem.Optima], but yields only one structure for
// each set of faces: every maximum Clar set, or every maximum Fries set.
func (p FaceProblem[K, W]) OptimalSets(ctx context.Context, options ...Option) (iter.Seq[*Structure[K, W]], error) {
	o, err := p.optimize(ctx, options)
	return listOptima(ctx, o, false, p.structureAt), err
}

// Occurrences tells for each face whether it is in every heaviest structure, in
// some or in none. It takes linear time beyond one solve.
func (p FaceProblem[K, W]) Occurrences(ctx context.Context, options ...Option) ([]Occurrence, error) {
	o, err := p.optimize(ctx, options)
	if err != nil {
		return nil, err
	}
	return o.occurrences(), nil
}

// Network returns the network D* of the dual, as [PairProblem.Network] does.
func (p FaceProblem[K, W]) Network(ctx context.Context) (*Network[int64], error) {
	s, start, err := p.prepare(ctx)
	if err != nil {
		return nil, err
	}
	return s.network(start)
}

func (p FaceProblem[K, W]) optimize(ctx context.Context, options []Option) (*optimum[int, W], error) {
	s, start, err := p.prepare(ctx)
	if err != nil {
		return nil, err
	}
	return s.optimize(ctx, start, options)
}

func (p FaceProblem[K, W]) prepare(ctx context.Context) (*statement[int, W], *planeStart, error) {
	s, err := p.state()
	if err != nil {
		return nil, nil, err
	}
	matched, err := p.Plane.perfectMatching(ctx)
	if err != nil {
		return nil, nil, err
	}
	// Faces alternate best where no direction is favoured, that is, where the
	// matching uses all edges at a vertex about equally.
	g, slope := p.Plane.graph, make([]float32, len(matched))
	for e, isMatched := range matched {
		if slope[e] = 1 / float32(max(g.Degree(g.Ends[2*e]), g.Degree(g.Ends[2*e+1]))); isMatched {
			slope[e]--
		}
	}
	return s, &planeStart{matched, slope}, nil
}

func (p FaceProblem[K, W]) state() (*statement[int, W], error) {
	if err := p.Plane.validate(); err != nil {
		return nil, err
	}
	if p.Sextets {
		if p.AnticlockwiseWeight != nil || len(p.RequireClockwise)+len(p.RequireAnticlockwise) > 0 {
			return nil, fmt.Errorf("%w: sextets have no direction; use ClockwiseWeight and RequireAlternating only", ErrInvalidInput)
		}
		// Faces that do not touch can be flipped one by one, so all may as well be clockwise.
		p.RequireClockwise, p.RequireAlternating = p.RequireAlternating, nil
	}
	s, err := newStatement(p.Plane.dual, p.AnticlockwiseWeight, p.ClockwiseWeight,
		p.RequireAnticlockwise, p.RequireClockwise, p.RequireAlternating, p.Forbid)
	if err != nil {
		return nil, err
	}
	for matched, edges := range [2][][2]K{p.Single, p.Double} {
		for _, edge := range edges {
			d, err := p.Plane.graph.dartBetween(edge[0], edge[1])
			if err != nil {
				return nil, err
			}
			s.force(d&^1 + int32(matched))
		}
	}
	if p.Sextets {
		s.turnSextets()
	}
	return s, nil
}

// turnSextets makes sources of the sinks that a forced arc leaves. Then it is no
// longer a given that chosen nodes are apart.
func (s *statement[K, W]) turnSextets() {
	for d, forced := range s.forced {
		if !forced {
			continue
		}
		v := s.graph.Ends[d]
		s.apart = true
		s.weights.set(v, s.weights.source(v)+s.weights.sink(v), 0)
		if s.requires(v) != 0 {
			s.required[v] = dstar.Source
		}
	}
}

// structureAt returns the structure that an optimal potential of D* names.
func (p FaceProblem[K, W]) structureAt(o *optimum[int, W], potential []int32) *Structure[K, W] {
	s := &Structure[K, W]{Bound: o.bound, Cover: o.cover, Matching: p.Plane.matchingAt(o.Cost, o.Middle(potential))}
	s.Faces = make([]AlternatingFace, 0, min(o.cover.Cost, int64(len(o.Copies))))
	s.Weight = o.chosen(potential, func(face int32, role dstar.Role) {
		s.Faces = append(s.Faces, AlternatingFace{int(face), role == dstar.Sink})
	})
	return s
}

// matchingAt returns the edges whose dual arcs end up reversed by a potential.
func (p *Plane[K]) matchingAt(cost []int8, potential []int32) [][2]K {
	edges := make([][2]K, 0, p.graph.Order()/2)
	for e := range p.graph.Size() {
		if potential[p.dual.Ends[2*e+1]]-potential[p.dual.Ends[2*e]] == int32(cost[2*e]) {
			edges = append(edges, p.ends(p.towardsT(e)))
		}
	}
	return edges
}

// perfectMatching returns the same perfect matching each time, by edge.
func (p *Plane[K]) perfectMatching(ctx context.Context) ([]bool, error) {
	if known := p.matched.Load(); known != nil {
		return *known, nil
	}
	g := p.graph
	mate, err := matching.Maximum(ctx, g.Graph, p.inS)
	if err != nil {
		return nil, err
	}
	if set, neighbours := matching.Deficient(g.Graph, mate); set != nil {
		return nil, &NoPerfectMatchingError[K]{g.keysOf(set), g.keysOf(neighbours), len(set) - len(neighbours)}
	}
	matched := make([]bool, g.Size())
	for e := range matched {
		matched[e] = mate[g.Ends[2*e]] == g.Ends[2*e+1]
	}
	p.matched.Store(&matched)
	return matched, nil
}

// Matchings returns every perfect matching, which is to say every Kekulé
// structure, each once and with polynomial delay. If there is none, it returns a
// [*NoPerfectMatchingError][K].
//
// The sequence ends early if ctx is done, so look at ctx.Err() after the loop.
func (p *Plane[K]) Matchings(ctx context.Context) (iter.Seq[[][2]K], error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	matched, err := p.perfectMatching(ctx)
	if err != nil {
		return nil, err
	}
	cost := dstar.Costs(p.graph.Size(), matched)
	return mapSeq(dstar.Reorientations(ctx, p.dual.Graph, cost), func(potential []int32) [][2]K {
		return p.matchingAt(cost, potential)
	}), nil
}

// AlternatingFaces returns the faces that alternate under a perfect matching,
// rings or not, in increasing order. Edges that are not a perfect matching are
// [ErrInvalidInput].
func (p *Plane[K]) AlternatingFaces(matching [][2]K) ([]AlternatingFace, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	matched, fault := p.readMatching(matching)
	if fault != "" {
		return nil, fmt.Errorf("%w: %s", ErrInvalidInput, fault)
	}
	var faces []AlternatingFace
	for f, role := range rolesAfter(p.dual.Graph, matched) {
		if role != 0 {
			faces = append(faces, AlternatingFace{f, role == dstar.Sink})
		}
	}
	return faces, nil
}

// readMatching marks the edges of a perfect matching, or says why it is not one.
func (p *Plane[K]) readMatching(edges [][2]K) (matched []bool, fault string) {
	g := p.graph
	matched = make([]bool, g.Size())
	covered := make([]bool, g.Order())
	for _, edge := range edges {
		d, err := g.dartBetween(edge[0], edge[1])
		if err != nil {
			return nil, fmt.Sprintf("the matching has %v, which is not an edge", edge)
		}
		matched[d>>1] = true
		for _, v := range g.Ends[d&^1 : d&^1+2] {
			if covered[v] {
				return nil, fmt.Sprintf("%v is matched twice", g.keys[v])
			}
			covered[v] = true
		}
	}
	for v, ok := range covered {
		if !ok {
			return nil, fmt.Sprintf("%v is not matched", g.keys[v])
		}
	}
	return matched, ""
}

// rolesAfter tells which nodes are sources and sinks once the marked arcs are
// reversed. An isolated node is both.
func rolesAfter(g *adjacency.Graph, reversed []bool) []dstar.Role {
	roles := make([]dstar.Role, g.Order())
	for v := range roles {
		roles[v] = dstar.Source | dstar.Sink
	}
	for a, turned := range reversed {
		tail, head := g.Ends[2*a], g.Ends[2*a+1]
		if turned {
			tail, head = head, tail
		}
		roles[tail] &^= dstar.Sink
		roles[head] &^= dstar.Source
	}
	return roles
}
