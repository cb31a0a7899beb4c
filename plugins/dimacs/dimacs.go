// Package dimacs reads and writes minimum-cost flow problems in the DIMACS
// format, and writes their solutions.
//
//	c a comment
//	p min NODES ARCS
//	n NODE SUPPLY
//	a FROM TO LOWER UPPER COST
//
// Files number nodes from 1, and a [clarfries.Network] from 0. An upper bound
// below the lower one means that there is none.
package dimacs

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"golang.org/x/exp/constraints"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
)

// The most that a file may declare.
const (
	MaxNodes = 1 << 25
	MaxArcs  = 1 << 27
)

// ErrTooLarge reports a file beyond [MaxNodes] or [MaxArcs], or with a line of
// more than 128 MiB.
var ErrTooLarge = textfile.ErrTooLarge

// Read reads a problem. The text may be gzipped, in UTF-8 or UTF-16, with any
// line ends. Errors name the line. They wrap [clarfries.ErrOverflow] for a number
// that does not fit N, [ErrTooLarge], an error of r, or else
// [clarfries.ErrInvalidInput].
func Read[N constraints.Signed](r io.Reader) (*clarfries.Network[N], error) {
	lines, err := textfile.NewLines(r, "")
	if err != nil {
		return nil, fmt.Errorf("%w: %w", clarfries.ErrInvalidInput, err)
	}
	p := parser[N]{supply: map[int]N{}}
	for {
		line, ok := lines.NextFilled()
		if !ok {
			break
		}
		if err := p.line(strings.Fields(line)); err != nil {
			return nil, fmt.Errorf("line %d: %w", lines.Number(), err)
		}
	}
	switch {
	case lines.Err() != nil:
		return nil, lines.Err()
	case p.net == nil:
		return nil, invalid(`there is no line "p min NODES ARCS"`)
	case len(p.net.Arcs) < p.arcs:
		return nil, fmt.Errorf("line %d: %w", lines.Number(), invalid("the file ends after %d of %d arcs", len(p.net.Arcs), p.arcs))
	}
	for v, supply := range p.supply {
		if p.net.Supply == nil {
			p.net.Supply = make([]N, p.net.Nodes)
		}
		p.net.Supply[v] = supply
	}
	return p.net, nil
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", clarfries.ErrInvalidInput, fmt.Sprintf(format, args...))
}

type parser[N constraints.Signed] struct {
	net    *clarfries.Network[N]
	arcs   int // declared
	supply map[int]N
	err    error // the first on the current line
}

func (p *parser[N]) line(fields []string) error {
	switch kind := strings.ToLower(fields[0]); {
	case kind[0] == 'c' || kind[0] == '#':
	case kind == "p":
		return p.problem(fields)
	case p.net == nil && (kind != "n" && kind != "a" || len(fields) < 3 || strings.Trim(fields[1], "0123456789") != ""):
		// A title. Nothing is lost by skipping it, as the arcs are counted.
	case p.net == nil:
		return invalid(`the line "p min NODES ARCS" must come first`)
	case kind == "n" && len(fields) == 3:
		v, supply := p.node(fields[1]), p.number(fields[2])
		if _, twice := p.supply[v]; twice && p.err == nil {
			return invalid("node %d has a supply already", v+1)
		}
		p.supply[v] = supply
	case kind == "a" && len(fields) == 6:
		if len(p.net.Arcs) == p.arcs {
			return invalid("there are more arcs than the %d declared", p.arcs)
		}
		a := clarfries.Arc[N]{From: p.node(fields[1]), To: p.node(fields[2]), Lower: p.number(fields[3]), Upper: p.number(fields[4]), Cost: p.number(fields[5])}
		if a.Upper < a.Lower {
			a.Upper, a.NoUpper = 0, true
		}
		p.net.Arcs = append(p.net.Arcs, a)
	default:
		return invalid(`want "n NODE SUPPLY" or "a FROM TO LOWER UPPER COST", got %s`, textfile.Quote(strings.Join(fields, " ")))
	}
	return p.err
}

func (p *parser[N]) problem(fields []string) error {
	if p.net != nil {
		return invalid("there is a second problem line")
	}
	if len(fields) != 4 || !strings.EqualFold(fields[1], "min") {
		return invalid(`want "p min NODES ARCS", got %s`, textfile.Quote(strings.Join(fields, " ")))
	}
	var counts [2]int
	for i, limit := range [2]int64{MaxNodes, MaxArcs} {
		count, err := integer(fields[2+i])
		switch {
		case errors.Is(err, clarfries.ErrOverflow) || count > limit:
			return fmt.Errorf("%w: a network may have at most %d nodes and %d arcs", ErrTooLarge, MaxNodes, MaxArcs)
		case err != nil || count < 0:
			return invalid("%s is not a count", textfile.Quote(fields[2+i]))
		}
		counts[i] = int(count)
	}
	p.net, p.arcs = &clarfries.Network[N]{Nodes: counts[0]}, counts[1]
	return nil
}

func (p *parser[N]) node(field string) int {
	v, err := integer(field)
	if p.err == nil && (err != nil || v < 1 || v > int64(p.net.Nodes)) {
		p.err = invalid("%s is not a node from 1 to %d", textfile.Quote(field), p.net.Nodes)
	}
	return int(v - 1)
}

func (p *parser[N]) number(field string) N {
	x, err := integer(field)
	if err == nil && int64(N(x)) != x {
		err = fmt.Errorf("%w: %d does not fit %T", clarfries.ErrOverflow, x, N(0))
	}
	if p.err == nil {
		p.err = err
	}
	return N(x)
}

// integer also takes 12.0 and 12.00, but not 12.000, which may mean thousands.
func integer(field string) (int64, error) {
	x, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSuffix(field, ".00"), ".0"), 10, 64)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%w: %s does not fit int64", clarfries.ErrOverflow, textfile.Quote(field))
	} else if err != nil {
		return 0, invalid("%s is not a whole number", textfile.Quote(field))
	}
	return x, nil
}

// Write writes a problem. The format cannot say that an arc has no lower bound,
// so such a network is [clarfries.ErrInvalidInput].
func Write[N constraints.Signed](w io.Writer, net *clarfries.Network[N]) error {
	if err := net.Validate(); err != nil {
		return err
	}
	for i, a := range net.Arcs {
		if a.NoLower || a.NoUpper && a.Lower-1 > a.Lower {
			return invalid("DIMACS cannot express the bounds of arc %d", i)
		}
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "p min", net.Nodes, len(net.Arcs))
	for v, supply := range net.Supply {
		if supply != 0 {
			fmt.Fprintln(out, "n", v+1, int64(supply))
		}
	}
	for _, a := range net.Arcs {
		if a.NoUpper {
			a.Upper = min(a.Lower, 0) - 1
		}
		fmt.Fprintln(out, "a", a.From+1, a.To+1, int64(a.Lower), int64(a.Upper), int64(a.Cost))
	}
	return out.Flush()
}

// WriteSolution writes the line "s COST", and then "f FROM TO FLOW" for every
// arc in order, so that parallel arcs can be told apart.
func WriteSolution[N constraints.Signed](w io.Writer, net *clarfries.Network[N], c *clarfries.Circulation[N]) error {
	if net == nil || c == nil || len(c.Flow) != len(net.Arcs) {
		return invalid("the solution is not of this network")
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, "s", int64(c.Cost))
	for i, a := range net.Arcs {
		fmt.Fprintln(out, "f", a.From+1, a.To+1, int64(c.Flow[i]))
	}
	return out.Flush()
}
