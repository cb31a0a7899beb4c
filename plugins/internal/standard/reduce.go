package standard

import (
	"context"
	"math"
	"slices"

	"golang.org/x/exp/constraints"

	"github.com/clarfries/clarfries"
)

// A form is a network on its way to standard form, and the way back.
//
// Each arc starts at its anchor, the flow nearest 0 that its bounds allow, and
// becomes a part that raises the flow from there, one that lowers it, or both.
// So a huge bound of either sign never enters a supply.
type form[N constraints.Signed] struct {
	Problem
	net    *clarfries.Network[N]
	origin []int32 // of a part: twice its arc, plus 1 if it lowers the flow
	supply int64   // the sum of the positive supplies
}

func anchor[N constraints.Signed](a *clarfries.Arc[N]) int64 {
	switch {
	case !a.NoLower && a.Lower > 0:
		return int64(a.Lower)
	case !a.NoUpper && a.Upper < 0:
		return int64(a.Upper)
	}
	return 0
}

func reduce[N constraints.Signed](net *clarfries.Network[N]) (*form[N], error) {
	supply := make([]accumulator, net.Nodes)
	var total accumulator
	for v, x := range net.Supply {
		supply[v].add(int64(x))
		total.add(int64(x))
	}
	if sum, fits := total.value(); sum != 0 || !fits {
		all := make([]int, net.Nodes)
		for v := range all {
			all[v] = v
		}
		return nil, &clarfries.InfeasibleError[int]{Nodes: all}
	}
	f := &form[N]{net: net, origin: make([]int32, 0, len(net.Arcs))}
	f.Supply, f.Arcs = make([]int64, net.Nodes), make([]Arc, 0, len(net.Arcs))
	for i := range net.Arcs {
		a := &net.Arcs[i]
		if a.From == a.To {
			continue
		}
		start := anchor(a)
		if start != 0 {
			supply[a.From].subtract(start)
			supply[a.To].add(start)
		}
		up, down := int64(a.Upper)-start, start-int64(a.Lower)
		if a.NoUpper {
			up = unlimited
		}
		if a.NoLower || down < 0 { // 0 less the least int64 wraps
			down = unlimited
		}
		cost := max(int64(a.Cost), -math.MaxInt64)
		if up > 0 {
			f.Arcs, f.origin = append(f.Arcs, Arc{int32(a.From), int32(a.To), up, cost}), append(f.origin, int32(2*i))
		}
		if down > 0 {
			f.Arcs, f.origin = append(f.Arcs, Arc{int32(a.To), int32(a.From), down, -cost}), append(f.origin, int32(2*i+1))
		}
	}
	for v := range supply {
		x, fits := supply[v].value()
		if !fits || x >= MaxFlow-f.supply {
			return nil, Overflow("the supplies and lower bounds add up to 2^61 or more")
		}
		f.Supply[v], f.supply = x, f.supply+max(x, 0)
	}
	return f, nil
}

// enough returns more flow than any arc needs in a cheapest flow, or 0 if that
// is above MaxFlow. Flow only runs from supplies or round cycles that pay.
func (f *form[N]) enough() int64 {
	sum := f.supply + 1
	for _, a := range f.Arcs {
		if a.Cost < 0 {
			if a.Capacity > MaxFlow-sum {
				return 0
			}
			sum += a.Capacity
		}
	}
	return sum
}

// tame shifts costs by the potentials it returns, so that no arc of unlimited or
// huge capacity has negative cost. If a cycle is in the way, endless is not nil:
// it is the cycle if that has no limit, and empty if it is merely huge.
func (f *form[N]) tame(ctx context.Context) (offset []int64, endless []clarfries.Step[int], err error) {
	for i, a := range f.net.Arcs {
		if a.From == a.To && (a.Cost < 0 && a.NoUpper || a.Cost > 0 && a.NoLower) {
			return nil, []clarfries.Step[int]{{From: a.From, To: a.To, Arc: i, Backward: a.Cost > 0}}, nil
		}
	}
	if f.enough() > 0 {
		return nil, nil, nil
	}
	if err := f.boundPaths(); err != nil {
		return nil, nil, err
	}
	capacities := make([]int64, len(f.Arcs))
	for a, arc := range f.Arcs {
		capacities[a] = arc.Capacity
	}
	slices.Sort(capacities)
	room, small := MaxFlow-f.supply-1, 0
	for ; capacities[small] <= room; small++ {
		room -= capacities[small]
	}
	offset, cycle, err := f.potentials(ctx, func(a int) bool { return f.Arcs[a].Capacity >= capacities[small] })
	if cycle != nil {
		_, cycle, err = f.potentials(ctx, func(a int) bool {
			arc := f.net.Arcs[f.origin[a]>>1]
			return f.origin[a]&1 == 0 && arc.NoUpper || f.origin[a]&1 == 1 && arc.NoLower
		})
		endless = []clarfries.Step[int]{}
		for _, a := range cycle {
			endless = append(endless, clarfries.Step[int]{
				From: int(f.Arcs[a].Tail), To: int(f.Arcs[a].Head), Arc: int(f.origin[a] >> 1), Backward: f.origin[a]&1 == 1,
			})
		}
		return nil, endless, err
	}
	if err != nil {
		return nil, nil, err
	}
	f.shiftCosts(offset, 1)
	return offset, nil, nil
}

func (f *form[N]) shiftCosts(offset []int64, sign int64) {
	if offset == nil {
		return
	}
	for a, arc := range f.Arcs {
		f.Arcs[a].Cost += sign * (offset[arc.Tail] - offset[arc.Head])
	}
}

// bound cuts the capacities down to what is enough, and sets PathBound. Some
// cheapest flow stays below the new capacities, so the potentials do not change.
func (f *form[N]) bound() error {
	enough := f.enough()
	for a := range f.Arcs {
		f.Arcs[a].Capacity = min(f.Arcs[a].Capacity, enough)
	}
	return f.boundPaths()
}

func (f *form[N]) boundPaths() error {
	var greatest, sum int64
	for _, a := range f.Arcs {
		cost := min(max(a.Cost, -a.Cost), MaxPath+1)
		greatest, sum = max(greatest, cost), min(sum+cost, MaxPath+1)
	}
	if n := int64(len(f.Supply)); n > 0 && greatest <= sum/n {
		sum = greatest * n
	}
	if f.PathBound = sum; sum > MaxPath {
		return Overflow("the costs along a path may add up to more than 2^59")
	}
	return nil
}

// restore returns the flow on the network's own arcs. Loops take the bound that
// their cost prefers if cheapest is set. It returns nil if a flow overflows.
func (f *form[N]) restore(flow []int64, cheapest bool) []int64 {
	original := make([]int64, len(f.net.Arcs))
	for i := range original {
		switch a := &f.net.Arcs[i]; {
		case a.From != a.To || a.Cost == 0 || !cheapest:
			original[i] = anchor(a)
		case a.Cost < 0:
			original[i] = int64(a.Upper)
		default:
			original[i] = int64(a.Lower)
		}
	}
	for a, x := range flow {
		i := f.origin[a] >> 1
		if f.origin[a]&1 == 1 {
			x = -x
		}
		if sum := original[i] + x; (sum > original[i]) == (x > 0) {
			original[i] = sum
		} else {
			return nil
		}
	}
	return original
}
