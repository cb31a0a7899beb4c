package shapes

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// WriteXYZ writes the carbon atoms.
func (s *Shape) WriteXYZ(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "%d\n\n", len(s.Points))
	for _, p := range s.Points {
		fmt.Fprintf(out, "C %.5f %.5f %.5f\n", p[0], p[1], p[2])
	}
	return out.Flush()
}

// SMILES writes a graph with its atoms in the order given, as the texts in atoms.
func SMILES(atoms []string, edges [][2]int) string {
	g := adjacency.FromPairs(len(atoms), edges)
	number := make([]int, len(edges))
	var free []int
	var b strings.Builder
	next := 1
	for v := range g.Order() {
		if v > 0 && g.Dart(v, v-1) == adjacency.None {
			b.WriteString(".")
		}
		b.WriteString(atoms[v])
		for _, l := range g.Links(v) {
			switch e := int(l.Dart >> 1); {
			case l.To == v-1 || l.To == v+1:
				continue
			case l.To < v:
				free = append(free, number[e])
			case len(free) > 0:
				number[e], free = free[len(free)-1], free[:len(free)-1]
			default:
				number[e] = next
				next++
			}
			n, format := number[l.Dart>>1], "%d"
			if n > 99 {
				format = "%%(%d)"
			} else if n > 9 {
				format = "%%%d"
			}
			fmt.Fprintf(&b, format, n)
		}
	}
	return b.String()
}

// SMILES writes the shape as aromatic carbon.
func (s *Shape) SMILES() string {
	return SMILES(strings.Split(strings.Repeat("c", len(s.Points)), ""), s.Edges)
}
