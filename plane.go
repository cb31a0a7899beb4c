package clarfries

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/dominikbraun/graph"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/matching"
	"github.com/clarfries/clarfries/internal/planar"
	"github.com/clarfries/clarfries/internal/rings"
)

// A Plane is a bipartite graph embedded in the plane. It does not change, and
// is safe for concurrent use.
//
// Its faces are numbered from 0. The first [Plane.NumRings] are its rings, the
// faces that [Clar] and [Fries] count. Components lie side by side, each with
// faces of its own.
//
// Its vertices fall into the sides S and T, with the first vertex of each
// component in S. Under a perfect matching, point the matched edges to S and the
// others to T. A face alternates if its boundary is then a directed cycle, which
// runs clockwise or anticlockwise. Use [Plane.Mirror] and [Plane.WithSides] to
// choose which is which.
type Plane[K comparable] struct {
	graph *numbered[K]
	inS   []bool
	faces *planar.Embedding
	rings int32
	outer []int32 // by part of the embedding, or None

	// dual has an arc for each edge, from the face on its left to the face on
	// its right as it points to T.
	dual *numbered[int]

	// matched is a perfect matching, by edge, once one has been needed.
	matched atomic.Pointer[[]bool]
}

// FromRings embeds the undirected graph g so that rings[i], a cycle of its
// vertices, is face i. Each 2-connected block is embedded on its own, with its
// first ring running clockwise. It takes near-linear time.
//
// It fails with [ErrNotUndirected], a [*NotBipartiteError][K], [ErrNotCycle], or
// [ErrNotPlanar] if the rings cannot all be faces. A graph without a perfect
// matching is accepted here, and refused by the functions that need one.
func FromRings[K comparable, T any](g graph.Graph[K, T], rings [][]K) (*Plane[K], error) {
	_, p, err := readPlane(g)
	if err != nil {
		return nil, err
	}
	var faces planar.Rings
	seen := make([]int32, p.graph.Order())
	var positions []int32
	for i, ring := range rings {
		positions = positions[:0]
		for _, key := range ring {
			v := p.graph.find(key)
			if v == adjacency.None {
				return nil, fmt.Errorf("%w: ring %d has %v, which is not a vertex", ErrNotCycle, i, key)
			}
			positions = append(positions, v)
		}
		if err := p.addRing(&faces, positions, seen); err != nil {
			return nil, err
		}
	}
	return p.withRings(&faces)
}

// FromGraph is [FromRings] with the rings of an aromatic molecule: the cycles
// of six vertices that have no chord, in order of their vertices' keys.
func FromGraph[K comparable, T any](g graph.Graph[K, T]) (*Plane[K], error) {
	_, p, err := readPlane(g)
	if err != nil {
		return nil, err
	}
	return p.withHexagons()
}

// FromSlices is [FromRings] for callers without a [graph.Graph], and much
// faster. Edges and rings are given by positions in vertices. If rings is nil,
// they are found as by [FromGraph]. An edge given twice is [ErrInvalidInput].
func FromSlices[K comparable](vertices []K, edges [][2]int, rings [][]int) (*Plane[K], error) {
	g, err := number(slices.Clone(vertices), edges)
	if err != nil {
		return nil, err
	}
	p, err := newPlane(g)
	if err != nil {
		return nil, err
	}
	seen := make([]int32, g.Order())
	for v := range g.Order() {
		for _, l := range g.Links(v) {
			if seen[l.To] == ^v {
				return nil, fmt.Errorf("%w: %v and %v are joined twice", ErrInvalidInput, g.keys[v], g.keys[l.To])
			}
			seen[l.To] = ^v
		}
	}
	if rings == nil {
		return p.withHexagons()
	}
	var faces planar.Rings
	var positions []int32
	for i, ring := range rings {
		positions = positions[:0]
		for _, v := range ring {
			if v < 0 || v >= len(vertices) {
				return nil, fmt.Errorf("%w: ring %d has position %d, but there are %d vertices", ErrNotCycle, i, v, len(vertices))
			}
			positions = append(positions, int32(v))
		}
		if err := p.addRing(&faces, positions, seen); err != nil {
			return nil, err
		}
	}
	return p.withRings(&faces)
}

// FromRotation embeds the undirected graph g so that clockwise(v) lists the
// neighbours of v in clockwise order. All inner faces are rings.
//
// Each of outer is an edge, from one end to the other, that has the outer face
// of its component on its left. In other components the longest face is outside,
// unless the component is a cage, with three edges or more at every vertex.
//
// It fails with [ErrNotUndirected], a [*NotBipartiteError][K], [ErrNotPlanar], or
// [ErrInvalidInput] if a list is not that vertex's neighbours.
func FromRotation[K comparable, T any](g graph.Graph[K, T], clockwise func(K) []K, outer ...[2]K) (*Plane[K], error) {
	s, p, err := readPlane(g)
	if err != nil {
		return nil, err
	}
	if clockwise == nil {
		return nil, fmt.Errorf("%w: the rotation is nil", ErrInvalidInput)
	}
	rotation := make([][]int32, len(s.keys))
	listed := make([]bool, len(p.graph.Ends))
	for v, key := range s.keys {
		neighbours := clockwise(key)
		for _, neighbour := range neighbours {
			if d, err := p.graph.dartBetween(key, neighbour); err == nil && !listed[d] {
				listed[d], rotation[v] = true, append(rotation[v], d)
			}
		}
		if degree := int(p.graph.Degree(int32(v))); len(neighbours) != degree || len(rotation[v]) != degree {
			return nil, fmt.Errorf("%w: %s is not the %d neighbours of %v, each once", ErrInvalidInput, abridge(neighbours), degree, key)
		}
	}
	if err := p.rotate(rotation); err != nil {
		return nil, err
	}
	p.outer = p.faces.OuterFaces(0)
	named := make([]bool, len(p.outer))
	for _, edge := range outer {
		d, err := p.graph.dartBetween(edge[0], edge[1])
		if err != nil {
			return nil, err
		}
		part, face := p.faces.Part[d>>1], p.faces.Face[d^1]
		if named[part] && p.outer[part] != face {
			return nil, fmt.Errorf("%w: edge %v names a second outer face of its component", ErrInvalidInput, edge)
		}
		named[part], p.outer[part] = true, face
	}
	return p.withInnerRings(), nil
}

// FromCoordinates embeds the undirected graph g as drawn with straight edges,
// with x to the right and y up. All inner faces are rings. Only the order of the
// edges round each vertex is used, so the ends of a helicene may overlap.
//
// It fails with [ErrNotUndirected], a [*NotBipartiteError][K], [ErrNotPlanar], or
// [ErrInvalidInput] if a point is not finite or an edge has no direction of its own.
func FromCoordinates[K comparable, T any](g graph.Graph[K, T], position func(K) (x, y float64)) (*Plane[K], error) {
	s, p, err := readPlane(g)
	if err != nil {
		return nil, err
	}
	if position == nil {
		return nil, fmt.Errorf("%w: the positions are nil", ErrInvalidInput)
	}
	xs, ys := make([]float64, len(s.keys)), make([]float64, len(s.keys))
	for v, key := range s.keys {
		if xs[v], ys[v] = position(key); math.IsNaN(xs[v]*0 + ys[v]*0) {
			return nil, fmt.Errorf("%w: %v is at (%v, %v)", ErrInvalidInput, key, xs[v], ys[v])
		}
	}
	rotation, angle := make([][]int32, len(s.keys)), make([]float64, len(p.graph.Ends))
	for v := range p.graph.Order() {
		for _, l := range p.graph.Links(v) {
			dx, dy := xs[l.To]/2-xs[v]/2, ys[l.To]/2-ys[v]/2 // halved, so that they stay finite
			if dx == 0 && dy == 0 {
				return nil, fmt.Errorf("%w: %v and %v are at the same point", ErrInvalidInput, s.keys[v], s.keys[l.To])
			}
			angle[l.Dart], rotation[v] = math.Atan2(dy+0, dx), append(rotation[v], l.Dart) // +0 clears a negative zero
		}
		slices.SortFunc(rotation[v], func(a, b int32) int { return cmp.Compare(angle[b], angle[a]) })
		for i, d := range rotation[v] {
			if i > 0 && angle[d] == angle[rotation[v][i-1]] {
				return nil, fmt.Errorf("%w: two edges leave %v in the same direction", ErrInvalidInput, s.keys[v])
			}
		}
	}
	if err := p.rotate(rotation); err != nil {
		return nil, err
	}
	// The corners of an inner face turn once round to the right, and those of
	// the outer face once to the left.
	turning := make([]float64, p.faces.Faces())
	for d, next := range p.faces.Next {
		corner := angle[next] - angle[d^1]
		if corner <= 0 {
			corner += 2 * math.Pi
		}
		turning[p.faces.Face[d]] += corner - math.Pi
	}
	p.outer = adjacency.Filled(int(p.faces.Parts), adjacency.None)
	for f, d := range p.faces.Start {
		part, turns := p.faces.Part[d>>1], math.Round(turning[f]/(2*math.Pi))
		if turns == 1 && p.outer[part] == adjacency.None {
			p.outer[part] = int32(f)
		} else if turns != -1 {
			return nil, fmt.Errorf("%w: edges cross on a face at %v", ErrNotPlanar, s.keys[p.graph.Ends[d]])
		}
	}
	return p.withInnerRings(), nil
}

func readPlane[K comparable, T any](g graph.Graph[K, T]) (*snapshot[K], *Plane[K], error) {
	s, err := readUndirected(g)
	if err != nil {
		return nil, nil, err
	}
	p, err := newPlane(s.numbered())
	return s, p, err
}

// newPlane returns a plane graph that has its sides but no faces yet.
func newPlane[K comparable](g *numbered[K]) (*Plane[K], error) {
	inS, odd := matching.Sides(g.Graph)
	if odd != nil {
		return nil, &NotBipartiteError[K]{g.keysOf(odd)}
	}
	return &Plane[K]{graph: g, inS: inS}, nil
}

// addRing appends a cycle to faces. It marks the vertices in seen with the
// number of rings so far.
func (p *Plane[K]) addRing(faces *planar.Rings, ring, seen []int32) error {
	i := faces.Len()
	if len(ring) < 3 {
		return fmt.Errorf("%w: ring %d has only %d vertices", ErrNotCycle, i, len(ring))
	}
	for _, v := range ring {
		if seen[v] == i+1 {
			return fmt.Errorf("%w: ring %d has %v twice", ErrNotCycle, i, p.graph.keys[v])
		}
		seen[v] = i + 1
	}
	for k, v := range ring {
		next := ring[0]
		if k+1 < len(ring) {
			next = ring[k+1]
		}
		d := p.graph.Dart(v, next)
		if d == adjacency.None {
			return fmt.Errorf("%w: in ring %d no edge joins %v and %v", ErrNotCycle, i, p.graph.keys[v], p.graph.keys[next])
		}
		faces.Darts = append(faces.Darts, d)
	}
	faces.Close()
	return nil
}

func (p *Plane[K]) withHexagons() (*Plane[K], error) {
	g := p.graph
	if g.Order() >= 3 && g.Size() > 2*g.Order()-4 {
		return nil, fmt.Errorf("%w: %d edges are too many for %d vertices", ErrNotPlanar, g.Size(), g.Order())
	}
	hexagons, err := rings.Hexagons(g.Graph)
	if errors.Is(err, rings.ErrTooMany) {
		return nil, fmt.Errorf("%w: %w", ErrNotPlanar, err)
	} else if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInvalidInput, err)
	}
	faces := planar.Rings{Darts: make([]int32, 0, 6*len(hexagons))}
	seen := make([]int32, g.Order())
	for i := range hexagons {
		if err := p.addRing(&faces, hexagons[i][:], seen); err != nil {
			return nil, err
		}
	}
	return p.withRings(&faces)
}

func (p *Plane[K]) withRings(faces *planar.Rings) (*Plane[K], error) {
	var fault int32
	if p.faces, fault = planar.WithFaces(p.graph.Graph, faces); p.faces == nil {
		return nil, fmt.Errorf("%w: the part round %v has no embedding with all its rings as faces", ErrNotPlanar, p.graph.keys[fault])
	}
	p.rings = faces.Len()
	for i := range p.rings {
		// A ring with one other ring on its far side all the way is that ring again.
		start := p.faces.Start[i]
		other := p.faces.Face[start^1]
		if other < i && !slices.ContainsFunc(faces.At(i), func(d int32) bool { return p.faces.Face[d]+p.faces.Face[d^1] != i+other }) {
			return nil, fmt.Errorf("%w: rings %d and %d are the same cycle", ErrInvalidInput, other, i)
		}
	}
	p.outer = p.faces.OuterFaces(p.rings)
	return p.withDual(), nil
}

func (p *Plane[K]) rotate(rotation [][]int32) error {
	var fault int32
	if p.faces, fault = planar.FromRotation(p.graph.Graph, rotation); p.faces == nil {
		return fmt.Errorf("%w: edges cross in the component of %v", ErrNotPlanar, p.graph.keys[fault])
	}
	return nil
}

// withInnerRings renumbers the faces so that the outer ones come last.
func (p *Plane[K]) withInnerRings() *Plane[K] {
	var inner []int32
	for f, d := range p.faces.Start {
		if p.outer[p.faces.Part[d>>1]] != int32(f) {
			inner = append(inner, d)
		}
	}
	p.faces.Trace(inner)
	p.rings = int32(len(inner))
	for f := p.rings; f < p.faces.Faces(); f++ {
		p.outer[p.faces.Part[p.faces.Start[f]>>1]] = f
	}
	return p.withDual()
}

func (p *Plane[K]) withDual() *Plane[K] {
	ends := make([]int32, len(p.graph.Ends))
	for e := range p.graph.Size() {
		d := p.towardsT(e)
		ends[2*e], ends[2*e+1] = p.faces.Face[d^1], p.faces.Face[d]
	}
	index, _ := indexKeys(upTo(len(p.faces.Start))) // distinct, so there is no error
	p.dual = &numbered[int]{adjacency.New(len(index.keys), ends), index}
	return p
}

// towardsT returns the dart of edge e that runs from S to T.
func (p *Plane[K]) towardsT(e int32) int32 {
	if p.inS[p.graph.Ends[2*e]] {
		return 2 * e
	}
	return 2*e + 1
}

func (p *Plane[K]) ends(dart int32) [2]K {
	return [2]K{p.graph.keys[p.graph.Ends[dart]], p.graph.keys[p.graph.Ends[dart^1]]}
}

func (p *Plane[K]) validate() error {
	if p == nil || p.graph == nil {
		return fmt.Errorf("%w: the plane graph is nil or was not made by a constructor", ErrInvalidInput)
	}
	return nil
}

// NumFaces returns the number of faces, the outer ones included.
func (p *Plane[K]) NumFaces() int { return int(p.faces.Faces()) }

// NumRings returns the number of rings, which are the first faces.
func (p *Plane[K]) NumRings() int { return int(p.rings) }

// Face returns the vertices round face f with the face on the right, which for
// an inner face is clockwise. It returns nil if there is no such face.
func (p *Plane[K]) Face(f int) []K {
	if f < 0 || f >= p.NumFaces() {
		return nil
	}
	return planar.Boundary(p.faces, p.graph.Graph, int32(f), func(v int32) K { return p.graph.keys[v] })
}

// IsInner reports whether f is a face other than an outer one. Where only rings
// were given, the longest other face of each block is outer, unless the block is
// a cage, with three edges or more at every vertex.
func (p *Plane[K]) IsInner(f int) bool {
	return f >= 0 && f < p.NumFaces() && p.outer[p.faces.Part[p.faces.Start[f]>>1]] != int32(f)
}

// Edges returns the edges, each with its end in S first. A [Step] between faces
// names an edge by its position here.
func (p *Plane[K]) Edges() [][2]K {
	edges := make([][2]K, p.graph.Size())
	for e := range edges {
		edges[e] = p.ends(p.towardsT(int32(e)))
	}
	return edges
}

// InS reports whether v is a vertex on side S.
func (p *Plane[K]) InS(v K) bool {
	i := p.graph.find(v)
	return i != adjacency.None && p.inS[i]
}

// Mirror returns the reflection of p, with the same face numbers. Clockwise
// faces become anticlockwise.
func (p *Plane[K]) Mirror() *Plane[K] { return p.variant(p.inS, p.faces.Mirror()) }

// WithSides returns p with the given side S. Swapping the sides of a component
// makes its clockwise faces anticlockwise. If an edge lies within one side, the
// error wraps [ErrInvalidInput].
func (p *Plane[K]) WithSides(inS func(K) bool) (*Plane[K], error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	if inS == nil {
		return nil, fmt.Errorf("%w: the sides are nil", ErrInvalidInput)
	}
	sides := make([]bool, len(p.inS))
	for v, key := range p.graph.keys {
		sides[v] = inS(key)
	}
	for e := range p.graph.Size() {
		if sides[p.graph.Ends[2*e]] == sides[p.graph.Ends[2*e+1]] {
			return nil, fmt.Errorf("%w: both ends of edge %v are on one side", ErrInvalidInput, p.ends(2*e))
		}
	}
	return p.variant(sides, p.faces), nil
}

func (p *Plane[K]) variant(inS []bool, faces *planar.Embedding) *Plane[K] {
	return (&Plane[K]{graph: p.graph, inS: inS, faces: faces, rings: p.rings, outer: p.outer}).withDual()
}
