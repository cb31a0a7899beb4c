package adjacency

// Blocks numbers the blocks of a loopless graph, which are its maximal
// 2-connected subgraphs and its bridges. It returns the block of each edge and
// the number of vertices in each block.
func (g *Graph) Blocks() (block, order []int32) {
	type frame struct{ vertex, via, next, low int32 }
	stack := make([]frame, 0, g.Order())
	open := make([]int32, 0, g.Size()) // edges seen whose block is not complete
	block = make([]int32, g.Size())
	depth := make([]int32, g.Order()) // from 1; 0 is unseen
	for root := range g.Order() {
		if depth[root] != 0 {
			continue
		}
		depth[root] = 1
		stack = append(stack, frame{root, None, 0, 1})
		for {
			top := &stack[len(stack)-1]
			if links := g.Links(top.vertex); int(top.next) < len(links) {
				l := links[top.next]
				top.next++
				switch d := depth[l.To]; {
				case d == 0:
					open = append(open, l.Dart>>1)
					depth[l.To] = depth[top.vertex] + 1
					stack = append(stack, frame{l.To, l.Dart, 0, depth[l.To]})
				case d < depth[top.vertex] && l.Dart^1 != top.via:
					open = append(open, ^(l.Dart >> 1)) // complemented: a back edge
					top.low = min(top.low, d)
				}
				continue
			}
			child := *top
			if stack = stack[:len(stack)-1]; len(stack) == 0 {
				break
			}
			parent := &stack[len(stack)-1]
			parent.low = min(parent.low, child.low)
			if child.low < depth[parent.vertex] {
				continue
			}
			vertices := int32(1) // one more than the block has tree edges
			for e := int32(None); e != child.via>>1; {
				e, open = open[len(open)-1], open[:len(open)-1]
				if e < 0 {
					e = ^e
				} else {
					vertices++
				}
				block[e] = int32(len(order))
			}
			order = append(order, vertices)
		}
	}
	return block, order
}
