package clarfries

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/dominikbraun/graph"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// A Step crosses one arc of a digraph, along it or against it.
type Step[K comparable] struct {
	From, To K
	// Arc is the position of the arc in the problem. The arcs of a
	// [graph.Graph] are in order of their tails' keys, then their heads'.
	Arc int
	// Backward reports that the arc points from To to From.
	Backward bool
}

// maxSize bounds nodes and arcs, so that all of D* can be numbered in 32 bits.
const maxSize = 1 << 26

// A numbered graph is the caller's graph as the kernels see it.
type numbered[K comparable] struct {
	*adjacency.Graph
	keyIndex[K]
}

// number checks a graph given as slices.
func number[K comparable](keys []K, edges [][2]int) (*numbered[K], error) {
	if len(keys) > maxSize || len(edges) > maxSize {
		return nil, fmt.Errorf("%w: a graph may have at most %d vertices and as many edges", ErrOverflow, maxSize)
	}
	for e, edge := range edges {
		if min(edge[0], edge[1]) < 0 || max(edge[0], edge[1]) >= len(keys) {
			return nil, fmt.Errorf("%w: edge %d joins positions %v, but there are %d vertices", ErrInvalidInput, e, edge, len(keys))
		}
	}
	index, err := indexKeys(keys)
	if err != nil {
		return nil, err
	}
	return &numbered[K]{adjacency.FromPairs(len(keys), edges), index}, nil
}

func (g *numbered[K]) step(dart int32) Step[K] {
	return Step[K]{g.keys[g.Ends[dart]], g.keys[g.Ends[dart^1]], int(dart >> 1), dart&1 == 1}
}

func (g *numbered[K]) steps(darts []int32) []Step[K] {
	steps := make([]Step[K], len(darts))
	for i, d := range darts {
		steps[i] = g.step(d)
	}
	return steps
}

// dartOf returns the dart that s claims to cross, or None if g has no such step.
func (g *numbered[K]) dartOf(s Step[K]) int32 {
	if s.Arc < 0 || s.Arc >= int(g.Size()) {
		return adjacency.None
	}
	d := 2 * int32(s.Arc)
	if s.Backward {
		d++
	}
	if g.step(d) != s {
		return adjacency.None
	}
	return d
}

// dartBetween returns a dart from one key to another.
func (g *numbered[K]) dartBetween(from, to K) (int32, error) {
	if u, v := g.find(from), g.find(to); u != adjacency.None && v != adjacency.None {
		if d := g.Dart(u, v); d != adjacency.None {
			return d, nil
		}
	}
	return adjacency.None, fmt.Errorf("%w: no edge joins %v and %v", ErrInvalidInput, from, to)
}

// arcBetween returns the even dart from one key to another, or None.
func (g *numbered[K]) arcBetween(tail, head K) int32 {
	u, v, parity := g.find(tail), g.find(head), int32(0)
	if u == adjacency.None || v == adjacency.None {
		return adjacency.None
	}
	if g.Degree(v) < g.Degree(u) {
		u, v, parity = v, u, 1
	}
	for _, l := range g.Links(u) {
		if l.To == v && l.Dart&1 == parity {
			return l.Dart ^ parity
		}
	}
	return adjacency.None
}

// A keyIndex numbers the caller's keys by their positions.
type keyIndex[K comparable] struct {
	keys  []K
	table []int32 // for small int keys, which would spend most of their time in a map
	other map[K]int32
}

func indexKeys[K comparable](keys []K) (keyIndex[K], error) {
	x := keyIndex[K]{keys: keys}
	ints, _ := any(keys).([]int)
	if len(ints) > 0 && slices.Min(ints) >= 0 && slices.Max(ints) < 8*len(ints) {
		x.table = adjacency.Filled(slices.Max(ints)+1, adjacency.None)
	} else {
		x.other = make(map[K]int32, len(keys))
	}
	for v, key := range keys {
		if x.find(key) != adjacency.None {
			return x, fmt.Errorf("%w: vertex %v is listed twice", ErrInvalidInput, key)
		}
		if x.table != nil {
			x.table[ints[v]] = int32(v)
		} else if x.other[key] = int32(v); x.find(key) == adjacency.None {
			return x, fmt.Errorf("%w: the key %v does not equal itself", ErrInvalidInput, key)
		}
	}
	return x, nil
}

// find returns the position of a key, or None.
func (x *keyIndex[K]) find(key K) int32 {
	if x.table != nil {
		if i, _ := any(key).(int); i >= 0 && i < len(x.table) {
			return x.table[i]
		}
	} else if v, ok := x.other[key]; ok {
		return v
	}
	return adjacency.None
}

func (x *keyIndex[K]) keysOf(positions []int32) []K {
	keys := make([]K, len(positions))
	for i, v := range positions {
		keys[i] = x.keys[v]
	}
	return keys
}

// A snapshot is a [graph.Graph] read once, in the natural order of its keys.
type snapshot[K comparable] struct {
	keyIndex[K]
	edges     [][2]int // an undirected edge starts at its lesser end
	adjacency map[K]map[K]graph.Edge[K]
}

func (s *snapshot[K]) edge(e int) graph.Edge[K] {
	return s.adjacency[s.keys[s.edges[e][0]]][s.keys[s.edges[e][1]]]
}

func (s *snapshot[K]) numbered() *numbered[K] {
	return &numbered[K]{adjacency.FromPairs(len(s.keys), s.edges), s.keyIndex}
}

func readDirected[K comparable, T any](g graph.Graph[K, T]) (*snapshot[K], error) {
	if g != nil && !g.Traits().IsDirected {
		return nil, ErrNotDirected
	}
	return read(g)
}

func readUndirected[K comparable, T any](g graph.Graph[K, T]) (*snapshot[K], error) {
	if g != nil && g.Traits().IsDirected {
		return nil, ErrNotUndirected
	}
	return read(g)
}

func read[K comparable, T any](g graph.Graph[K, T]) (*snapshot[K], error) {
	if g == nil {
		return nil, fmt.Errorf("%w: the graph is nil", ErrInvalidInput)
	}
	neighbours, err := g.AdjacencyMap()
	if err != nil {
		return nil, fmt.Errorf("reading the graph: %w", err)
	}
	s := &snapshot[K]{adjacency: neighbours}
	if s.keyIndex, err = indexKeys(sortedKeys(neighbours)); err != nil {
		return nil, err
	}
	directed := g.Traits().IsDirected
	for u, key := range s.keys {
		first := len(s.edges)
		for target := range neighbours[key] {
			v := int(s.find(target))
			if v == adjacency.None {
				return nil, fmt.Errorf("%w: an edge of %v leads to %v, which is not a vertex", ErrInvalidInput, key, target)
			}
			if directed || u <= v {
				s.edges = append(s.edges, [2]int{u, v})
			}
		}
		slices.SortFunc(s.edges[first:], func(a, b [2]int) int { return cmp.Compare(a[1], b[1]) })
	}
	return s, nil
}

func sortedKeys[K comparable, V any](m map[K]V) []K {
	keys := make([]K, 0, len(m))
	for key := range m {
		keys = append(keys, key)
	}
	switch plain := any(keys).(type) {
	case []int:
		slices.Sort(plain)
	case []string:
		slices.Sort(plain)
	default:
		all := reflect.ValueOf(slices.Clone(keys))
		order := upTo(len(keys))
		slices.SortFunc(order, func(i, j int) int { return compareValues(all.Index(i), all.Index(j)) })
		for i, j := range order {
			reflect.ValueOf(&keys[i]).Elem().Set(all.Index(j))
		}
	}
	return keys
}

// compareValues orders comparable values: structs and arrays field by field,
// interfaces by type and then value, and pointers by address.
func compareValues(a, b reflect.Value) int {
	switch kind := a.Kind(); {
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.CanComplex():
		return cmp.Or(cmp.Compare(real(a.Complex()), real(b.Complex())), cmp.Compare(imag(a.Complex()), imag(b.Complex())))
	case kind == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case kind == reflect.Bool:
		return compareBools(a.Bool(), b.Bool())
	case kind == reflect.Struct:
		return compareInTurn(a.NumField(), a.Field, b.Field)
	case kind == reflect.Array:
		return compareInTurn(a.Len(), a.Index, b.Index)
	case kind != reflect.Interface:
		return cmp.Compare(a.Pointer(), b.Pointer())
	case a.IsNil() || b.IsNil():
		return compareBools(!a.IsNil(), !b.IsNil())
	}
	if s, t := a.Elem().Type(), b.Elem().Type(); s != t {
		return cmp.Or(cmp.Compare(s.String(), t.String()), cmp.Compare(s.PkgPath(), t.PkgPath()))
	}
	return compareValues(a.Elem(), b.Elem())
}

func compareInTurn(n int, a, b func(int) reflect.Value) int {
	for i := range n {
		if c := compareValues(a(i), b(i)); c != 0 {
			return c
		}
	}
	return 0
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// upTo returns 0, 1, …, n-1.
func upTo(n int) []int {
	s := make([]int, n)
	for i := range s {
		s[i] = i
	}
	return s
}
