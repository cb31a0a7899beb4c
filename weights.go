package clarfries

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"golang.org/x/exp/constraints"
)

// Weight is the type of node and face weights, which must be finite and not
// negative. Integer weights may add up to 2^60, and the answer must fit the type.
//
// Real weights are rounded up to multiples of one power of two, [Cover.Unit],
// and that problem is solved exactly. The unit is at most 2^-50 of the sum of all
// weights, and larger only if no rounding is needed. An answer gives its true
// weight and an upper bound on the optimum, which differ by less than one unit
// for each node chosen, besides their own rounding to the type. Ties are
// judged on the rounded weights.
type Weight interface {
	constraints.Integer | constraints.Float
}

// Indicator returns the weights that are 1 on the given keys and 0 elsewhere.
// Only positive weights are ever chosen, so it confines a problem to a subset.
func Indicator[K comparable](set ...K) func(K) int {
	weight := make(map[K]int, len(set))
	for _, key := range set {
		weight[key] = 1
	}
	return func(key K) int { return weight[key] }
}

const maxTotalWeight = 1 << 60

func isReal[W Weight]() bool { return W(1)/2 != 0 }

// weights holds the source weight of each node, then the sink weight of each.
type weights[W Weight] []W

func (w weights[W]) source(v int32) W { return w[v] }
func (w weights[W]) sink(v int32) W   { return w[len(w)/2+int(v)] }

func (w weights[W]) set(v int32, source, sink W) { w[v], w[len(w)/2+int(v)] = source, sink }

// readWeights calls each function once for each key. A nil function is 0.
func readWeights[K comparable, W Weight](keys []K, source, sink func(K) W) (weights[W], error) {
	w := make(weights[W], 2*len(keys))
	for side, weight := range [2]func(K) W{source, sink} {
		if weight == nil {
			continue
		}
		for v, key := range keys {
			x := weight(key)
			if f := float64(x); math.IsNaN(f) || math.IsInf(f, 0) {
				return nil, fmt.Errorf("%w: %v weighs %v", ErrNonFiniteWeight, key, x)
			}
			if x < 0 {
				return nil, fmt.Errorf("%w: %v weighs %v", ErrNegativeWeight, key, x)
			}
			w[side*len(keys)+v] = x
		}
	}
	return w, nil
}

// onGrid returns the weights as whole numbers of a unit.
func (w weights[W]) onGrid() (units []int64, unit float64, err error) {
	units = make([]int64, len(w))
	if !isReal[W]() {
		room := uint64(maxTotalWeight)
		for i, x := range w {
			if uint64(x) > room {
				return nil, 0, fmt.Errorf("%w: the weights add up to more than 2^60", ErrOverflow)
			}
			units[i], room = int64(x), room-uint64(x)
		}
		return units, 1, nil
	}
	var greatest, total float64
	for _, x := range w {
		greatest = max(greatest, float64(x))
	}
	if greatest == 0 {
		return units, 1, nil
	}
	if w.asSmallIntegers(units) {
		return units, 1, nil
	}
	// Scaled first, so that the total cannot overflow.
	_, scale := math.Frexp(greatest)
	for _, x := range w {
		total += math.Ldexp(float64(x), -scale)
	}
	// All sums stay below 2^53 units, where float64 is exact.
	_, exponent := math.Frexp(total)
	exponent += scale - 52
	var common uint64
	for i, x := range w {
		if x > 0 {
			units[i] = max(1, int64(math.Ceil(math.Ldexp(float64(x), -exponent))))
			common |= uint64(units[i])
		}
	}
	// Whole numbers given as floats become small again, if nothing was rounded.
	spare := bits.TrailingZeros64(common)
	for i, x := range w {
		if math.Ldexp(float64(units[i]), exponent) != float64(x) {
			spare = 0
			break
		}
	}
	for i := range units {
		units[i] >>= spare
	}
	return units, math.Ldexp(1, exponent+spare), nil
}

// asSmallIntegers reports whether the weights need no grid, and then fills units.
func (w weights[W]) asSmallIntegers(units []int64) bool {
	const small = 1 << 25 // so that no graph's weights add up to 2^53
	if slices.ContainsFunc(w, func(x W) bool { return float64(x) > small || W(int64(x)) != x }) {
		return false
	}
	for i, x := range w {
		units[i] = int64(x)
	}
	return true
}

// fromGrid converts a number of units to W, rounding up.
func fromGrid[W Weight](units int64, unit float64) (W, error) {
	if !isReal[W]() {
		if x := W(units); x >= 0 && int64(x) == units {
			return x, nil
		}
		return 0, fmt.Errorf("%w: the weight %d does not fit %T", ErrOverflow, units, W(0))
	}
	exact := float64(units) * unit
	x := W(exact)
	if float64(x) < exact {
		x = W(math.Nextafter32(float32(x), float32(math.Inf(1))))
	}
	if math.IsInf(float64(x), 0) {
		return 0, fmt.Errorf("%w: the weight does not fit %T", ErrOverflow, x)
	}
	return x, nil
}

// A tally adds weights. Real ones are compensated for rounding, after Neumaier.
type tally[W Weight] struct {
	whole      W
	real, lost float64
}

func (t *tally[W]) add(x W) {
	if !isReal[W]() {
		t.whole += x
		return
	}
	sum := t.real + float64(x)
	t.lost += max(t.real, float64(x)) - sum + min(t.real, float64(x))
	t.real = sum
}

func (t *tally[W]) total() W { return t.whole + W(t.real+t.lost) }
