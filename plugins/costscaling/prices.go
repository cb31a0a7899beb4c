package costscaling

import (
	"context"
	"slices"
)

// buckets is Dial's queue of nodes by rank, which is a distance in epsilons. A
// node whose rank changes is added again, and its stale entry skipped.
type buckets struct {
	rank    []int32
	head    []int32 // by rank: the latest entry, from 1
	entries []entry
	top     int32 // no bucket above it is used
}

type entry struct{ node, earlier int32 }

func newBuckets(n int) buckets {
	return buckets{rank: make([]int32, n), head: make([]int32, min(16*n, 1<<26)+1)}
}

func (b *buckets) limit() int32 { return int32(len(b.head) - 1) }

func (b *buckets) add(v, rank int32) {
	b.entries = append(b.entries, entry{v, b.head[rank]})
	b.rank[v], b.head[rank], b.top = rank, int32(len(b.entries)), max(b.top, rank)
}

// take removes a node of the given rank, or returns -1.
func (b *buckets) take(rank int32) int32 {
	for b.head[rank] != 0 {
		e := b.entries[b.head[rank]-1]
		if b.head[rank] = e.earlier; b.rank[e.node] == rank {
			return e.node
		}
	}
	return -1
}

func (b *buckets) reset() {
	clear(b.head[:b.top+1])
	b.entries, b.top = b.entries[:0], 0
}

// updatePrices is the global update: it lowers prices so that every excess has an
// admissible path to a deficit.
func (s *solver) updatePrices() error {
	b, prices, epsilon := &s.buckets, s.price, s.epsilon
	defer b.reset()
	limit := int32(min(int64(b.limit()), maxCost/epsilon))
	waiting := 0
	for v, x := range s.Excess {
		b.rank[v] = limit
		if x < 0 {
			b.add(int32(v), 0)
		} else if x > 0 {
			waiting++
		}
	}
	level := int32(0)
	for waiting > 0 && level <= b.top {
		v := b.take(level)
		if v < 0 {
			level++
			continue
		}
		if s.Excess[v] > 0 {
			waiting--
		}
		darts, capacity := s.Leaving(v), s.capacity[s.First[v]:s.First[v+1]]
		for k := range darts {
			d := &darts[k]
			if d.Room == capacity[k] {
				continue
			}
			// The twin's length is its reduced cost in epsilons, rounded down, plus 1.
			gap := int64(b.rank[d.Head] - level)
			if gap <= 0 {
				continue
			}
			if length := prices[d.Head] - d.Cost - prices[v] + epsilon; length < gap*epsilon {
				b.add(d.Head, level+int32(length/epsilon))
			}
		}
	}
	if waiting > 0 {
		if s.stranded() {
			return errInfeasible
		}
		level = limit
	}
	for v, rank := range b.rank {
		if prices[v] -= int64(min(rank, level)) * epsilon; prices[v] < minPrice {
			return errPriceOverflow
		}
	}
	copy(s.current, s.First)
	s.relabels = 0
	return nil
}

// refinePrices tries to make the flow epsilon-optimal by changing prices alone,
// which saves a whole refine. It gives up at a cycle of admissible darts.
func (s *solver) refinePrices(ctx context.Context) bool {
	b, prices, epsilon := &s.buckets, s.price, s.epsilon
	limit := min(int64(b.limit()), maxCost/epsilon)
	for ctx.Err() == nil && slices.Min(prices) > minPrice/2 {
		order := s.admissibleOrder()
		if order == nil {
			break
		}
		// A node's rank is how many epsilons it must fall for the admissible darts
		// into it; those that it then drags along are found highest first.
		clear(b.rank)
		for _, u := range slices.Backward(order) {
			rank := int64(b.rank[u])
			for _, d := range s.Leaving(u) {
				if reduced := d.Cost + prices[u] - prices[d.Head]; d.Room > 0 && reduced < 0 {
					b.rank[d.Head] = max(b.rank[d.Head], int32(min(limit, rank+(-reduced-1)/epsilon)))
				}
			}
			if rank > 0 {
				b.add(u, int32(rank))
			}
		}
		if b.top == 0 {
			return true
		}
		for level := b.top; level > 0; level-- {
			for u := b.take(level); u >= 0; u = b.take(level) {
				for _, d := range s.Leaving(u) {
					if d.Room == 0 || b.rank[d.Head] >= level {
						continue
					}
					reduced := d.Cost + prices[u] - prices[d.Head]
					if reduced+epsilon < int64(level-b.rank[d.Head])*epsilon {
						b.add(d.Head, level-int32(max(0, reduced+epsilon)/epsilon))
					}
				}
				prices[u] -= int64(level) * epsilon
			}
		}
		b.reset()
	}
	return false
}

// admissibleOrder returns the nodes so that admissible darts lead to earlier
// ones, or nil if they form a cycle.
func (s *solver) admissibleOrder() []int32 {
	const unseen, open, done = 0, 1, 2
	state := make([]uint8, len(s.price))
	order, stack := make([]int32, 0, len(state)), []int32(nil)
	copy(s.current, s.First)
	for root := range state {
		if state[root] == unseen {
			state[root], stack = open, append(stack, int32(root))
		}
		for len(stack) > 0 {
			u := stack[len(stack)-1]
			k, _ := scan(s.Darts[s.current[u]:s.First[u+1]], s.price, s.price[u])
			if k < 0 {
				state[u], order, stack = done, append(order, u), stack[:len(stack)-1]
				continue
			}
			s.current[u] += int32(k) + 1
			switch v := s.Darts[s.current[u]-1].Head; state[v] {
			case open:
				return nil
			case unseen:
				state[v], stack = open, append(stack, v)
			}
		}
	}
	return order
}
