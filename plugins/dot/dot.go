// Package dot writes source-sink pairs for Graphviz.
package dot

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/clarfries/clarfries"
)

// Write writes the reoriented digraph in the DOT language. Sources are blue boxes,
// sinks are orange double circles, and reversed arcs are dashed and red. Each also
// has the class "source", "sink" or "reversed". Keys are printed as by [fmt.Sprint]
// and stay plain text. A pair that fails p.Check is refused with that error.
func Write[K comparable, W clarfries.Weight](w io.Writer, p clarfries.PairProblem[K, W], pair *clarfries.Pair[K, W]) error {
	if err := p.Check(pair); err != nil {
		return err
	}
	style := make(map[K]string)
	for _, key := range pair.Sources {
		style[key] = `, class=source, shape=box, style=filled, fillcolor="#cfe3f7"`
	}
	for _, key := range pair.Sinks {
		style[key] = `, class=sink, shape=doublecircle, style=filled, fillcolor="#fbdcb4"`
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "digraph {\n\tlabel=\"weight %v\";\n", pair.Weight)
	for v, key := range p.Nodes {
		fmt.Fprintf(out, "\tn%d [label=\"%s\"%s];\n", v, escape(fmt.Sprint(key)), style[key])
	}
	for _, arc := range p.Arcs {
		if tail, head := arc[0], arc[1]; pair.Potential[p.Nodes[tail]] == pair.Potential[p.Nodes[head]] {
			fmt.Fprintf(out, "\tn%d -> n%d;\n", tail, head)
		} else {
			fmt.Fprintf(out, "\tn%d -> n%d [class=reversed, style=dashed, color=\"#c0392b\"];\n", head, tail)
		}
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}

// escape also covers ampersands, since Graphviz expands entities in plain labels.
func escape(label string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;", "\n", `\n`).Replace(label))
}
