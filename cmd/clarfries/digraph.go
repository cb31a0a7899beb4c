package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
	"github.com/clarfries/clarfries/plugins/dot"
)

type digraphReport struct {
	Weight   json.Number `json:"weight"`
	Bound    json.Number `json:"bound"`
	Sources  []string    `json:"sources"`
	Sinks    []string    `json:"sinks"`
	Reversed [][2]string `json:"reversed"`
}

func (r digraphReport) print(w io.Writer) error {
	list := func(names []string) string {
		shown := slices.Clone(names)
		for i, name := range names {
			if strings.ContainsAny(name, ` "`) {
				shown[i] = strconv.Quote(name)
			}
		}
		return printable(strings.Join(shown, " "))
	}
	_, err := fmt.Fprintf(w, "weight   %s\nsources  %s\nsinks    %s\n", r.Weight, list(r.Sources), list(r.Sinks))
	return err
}

// A digraph has its nodes in order of appearance.
type digraph struct {
	nodes    []string
	position map[string]int
	arcs     [][2]int
}

func (d *digraph) node(name string) int {
	v, ok := d.position[name]
	if !ok {
		v = len(d.nodes)
		d.position[name], d.nodes = v, append(d.nodes, name)
	}
	return v
}

func (c *command) readArcs(path string) (*digraph, error) {
	rows, hadHeader, err := c.readSheet(path, sheetKind{"tail,head", [][]string{
		{"tail", "from", "source", "src", "start", "origin", "parent", "node1"},
		{"head", "to", "target", "dst", "dest", "destination", "end", "child", "sink", "node2"},
	}, 2})
	if err != nil {
		return nil, err
	}
	hasWord := func(row textfile.Row) bool { return slices.ContainsFunc(row.Cells, isWord) }
	if !hadHeader && len(rows) > 1 && isWord(rows[0].Cells[0]) && isWord(rows[0].Cells[1]) && !slices.ContainsFunc(rows[1:], hasWord) {
		c.warn(fmt.Sprintf("%s: line %d was taken for a header, as all other nodes are numbers", path, rows[0].Line))
		rows = rows[1:]
	}
	d := &digraph{position: map[string]int{}}
	for _, row := range rows {
		d.arcs = append(d.arcs, [2]int{d.node(row.Cells[0]), d.node(row.Cells[1])})
	}
	if len(rows) == 0 {
		c.warn(path + ": there are no arcs")
	}
	spelling := make(map[string]string, len(d.nodes))
	for _, name := range d.nodes {
		key := strings.ToLower(strings.TrimRight(norm.NFKC.String(name), ".\x00"))
		if other, ok := spelling[key]; ok {
			c.warn(fmt.Sprintf("%s: %s and %s look alike, but are different nodes", path, textfile.Quote(other), textfile.Quote(name)))
			break
		}
		spelling[key] = name
	}
	return d, nil
}

// readNodeWeights returns the rows of the weights file, and adds their nodes to d.
func (c *command) readNodeWeights(d *digraph) ([]textfile.Row, error) {
	rows, hadHeader, err := c.readSheet(c.weights, sheetKind{"node,source,sink", [][]string{
		{"node", "name", "vertex", "id", "key"}, {"source", "out", "wo"}, {"sink", "in", "wi"},
	}, 1})
	if err != nil {
		return nil, err
	}
	if !hadHeader && len(rows) > 0 && isWord(rows[0].Cells[1]) && isWord(rows[0].Cells[2]) {
		if _, isNode := d.position[rows[0].Cells[0]]; !isNode {
			c.warn(fmt.Sprintf("%s: line %d was taken for a header of the columns node, source, sink", c.weights, rows[0].Line))
			rows = rows[1:]
		}
	}
	known, seen := len(d.nodes), map[int]bool{}
	for _, row := range rows {
		v := d.node(row.Cells[0])
		if seen[v] {
			return nil, inFile(c.weights, row, fmt.Errorf("node %s has weights already", textfile.Quote(row.Cells[0])))
		}
		seen[v] = true
	}
	if extra := d.nodes[known:]; len(extra) > 0 {
		c.warn(fmt.Sprintf("%s: nodes in no arc count as isolated: %s, %d in all", c.weights, textfile.Quote(extra[0]), len(extra)))
	}
	return rows, nil
}

func (c *command) solveDigraph(ctx context.Context) (report, error) {
	d, err := c.readArcs(c.inputs[0])
	if err != nil {
		return nil, err
	}
	if c.weights == "" {
		return solvePair(ctx, c, d, nil, []int64(nil))
	}
	rows, err := c.readNodeWeights(d)
	if err != nil {
		return nil, err
	}
	reals, err := parseWeights(c.weights, rows, 1)
	if err != nil {
		return nil, err
	}
	// Whole numbers stay exact beyond 2^53.
	var whole []int64
	for _, row := range rows {
		for _, cell := range row.Cells[1:] {
			if x, err := strconv.ParseInt(cell, 10, 64); errors.Is(err, strconv.ErrRange) {
				return nil, inFile(c.weights, row, fmt.Errorf("%w: %s does not fit 64 bits", clarfries.ErrOverflow, textfile.Quote(cell)))
			} else if err == nil {
				whole = append(whole, x)
			}
		}
	}
	if len(whole) == len(reals) {
		return solvePair(ctx, c, d, rows, whole)
	}
	return solvePair(ctx, c, d, rows, reals)
}

// solvePair takes two weights for each row.
func solvePair[W int64 | float64](ctx context.Context, c *command, d *digraph, rows []textfile.Row, values []W) (report, error) {
	weights := make([][2]W, len(d.nodes))
	if c.weights == "" {
		weights = slices.Repeat([][2]W{{1, 1}}, len(d.nodes))
	}
	for i, row := range rows {
		weights[d.position[row.Cells[0]]] = [2]W(values[2*i:])
	}
	p := clarfries.PairProblem[string, W]{
		Nodes: d.nodes, Arcs: d.arcs,
		SourceWeight: func(name string) W { return weights[d.position[name]][0] },
		SinkWeight:   func(name string) W { return weights[d.position[name]][1] },
	}
	pair, err := p.Solve(ctx, clarfries.WithSolver(c.backend()))
	if err == nil {
		err = p.Check(pair)
	}
	if err == nil && c.dot != "" {
		err = c.create(c.dot, func(w io.Writer) error { return dot.Write(w, p, pair) })
	}
	if err != nil {
		return nil, err
	}
	r := digraphReport{decimal(pair.Weight), decimal(pair.Bound), append([]string{}, pair.Sources...), append([]string{}, pair.Sinks...), [][2]string{}}
	for _, arc := range d.arcs {
		if tail, head := d.nodes[arc[0]], d.nodes[arc[1]]; pair.Potential[tail] != pair.Potential[head] {
			r.Reversed = append(r.Reversed, [2]string{tail, head})
		}
	}
	return r, nil
}
