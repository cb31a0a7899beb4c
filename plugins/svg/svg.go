// Package svg draws molecules with their Clar and Fries structures.
//
// It lays each molecule out from its bonds alone. Rings are regular polygons where
// they can be, helicenes and bowls are opened up until nothing overlaps, and tubes
// and cages become Schlegel diagrams.
package svg

import (
	"bufio"
	"errors"
	"fmt"
	"html"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/plugins/molecule"
)

// MaxAtoms is the most atoms that a picture may have, over all its panels.
const MaxAtoms = 1 << 23

// A Figure is one molecule, drawn once for each panel.
type Figure struct {
	Title    string
	Molecule *molecule.Molecule
	// Plane is that of the molecule, whose rings are then sure to be drawn as
	// faces. It may be nil if no panel has Sextets or Shaded rings.
	Plane  *clarfries.Plane[int]
	Panels []Panel
}

// A Panel is what to show on one drawing of a molecule. Atoms are given by their
// numbers and rings as faces of the figure's Plane.
type Panel struct {
	Caption string
	Double  [][2]int // the double bonds of the π system
	Sextets []int    // rings with a circle instead of their double bonds
	Shaded  []int
	// Marked atoms get a red dot, and Circled ones a blue ring.
	Marked, Circled []int
}

// Clar returns the panel for a Clar structure: a circle in each sextet.
func Clar[W clarfries.Weight](s *clarfries.Structure[int, W]) Panel {
	return Panel{Caption: fmt.Sprint("Clar ", s.Weight), Double: s.Matching, Sextets: faces(s.Faces)}
}

// Fries returns the panel for a Fries structure: its alternating rings shaded.
func Fries[W clarfries.Weight](s *clarfries.Structure[int, W]) Panel {
	return Panel{Caption: fmt.Sprint("Fries ", s.Weight), Double: s.Matching, Shaded: faces(s.Faces)}
}

func faces(alternating []clarfries.AlternatingFace) []int {
	numbers := make([]int, len(alternating))
	for i, f := range alternating {
		numbers[i] = f.Face
	}
	return numbers
}

// Evidence returns the panel that shows why a molecule has no answer: the atoms
// with too few neighbours, or the odd ring. It reports false for other errors.
func Evidence(err error) (Panel, bool) {
	var unmatched *clarfries.NoPerfectMatchingError[int]
	var odd *clarfries.NotBipartiteError[int]
	switch {
	case errors.As(err, &unmatched):
		caption := fmt.Sprintf("non-Kekuléan: %d red atoms have only %d neighbours", len(unmatched.Set), len(unmatched.Neighbours))
		return Panel{Caption: caption, Marked: unmatched.Set, Circled: unmatched.Neighbours}, true
	case errors.As(err, &odd):
		return Panel{Caption: fmt.Sprintf("not bipartite: a ring of %d atoms", len(odd.Cycle)), Marked: odd.Cycle}, true
	}
	return Panel{}, false
}

// Sizes in pixels.
const (
	bondLength = 30.0
	margin     = 24.0
	lineHeight = 22.0
	letter     = 8.0 // the width of most letters
	wideLetter = 14.0
)

// Write writes one picture with the figures below each other. The panels of each
// stand side by side, and wrap into a sheet if there are many. Titles and captions
// stay plain text.
//
// A figure that names an atom, bond or ring that its molecule lacks is
// [clarfries.ErrInvalidInput], and more than [MaxAtoms] is [molecule.ErrTooLarge].
func Write(w io.Writer, figures ...Figure) error {
	sheets := make([]*sheet, len(figures))
	width, height, atoms := 2*margin, margin/2, 0
	for i, f := range figures {
		if f.Molecule == nil {
			return fmt.Errorf("%w: figure %d has no molecule", clarfries.ErrInvalidInput, i)
		}
		if atoms += len(f.Molecule.Atoms) * max(1, len(f.Panels)); atoms > MaxAtoms {
			return fmt.Errorf("%w: a picture may show at most %d atoms", molecule.ErrTooLarge, MaxAtoms)
		}
		rings, err := f.validate()
		if err != nil {
			return fmt.Errorf("%w: figure %d: %w", clarfries.ErrInvalidInput, i, err)
		}
		sheets[i] = newSheet(f, rings, height)
		width, height = max(width, sheets[i].width), height+sheets[i].height
	}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.0f" height="%.0f" viewBox="0 0 %.0f %.0f"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="14" text-anchor="middle">`+"\n", width, height, width, height)
	fmt.Fprintln(out, `<rect width="100%" height="100%" fill="white"/>`)
	for _, s := range sheets {
		s.write(out)
	}
	fmt.Fprintln(out, "</svg>")
	return out.Flush()
}

// validate returns the rings of the figure's plane, by positions of atoms.
func (f Figure) validate() ([][]int32, error) {
	n := len(f.Molecule.Atoms)
	bonded := make(map[[2]int]bool, len(f.Molecule.Bonds))
	key := func(a, b int) [2]int { return [2]int{min(a, b), max(a, b)} }
	for _, b := range f.Molecule.Bonds {
		k := key(b.From+1, b.To+1)
		if k[0] < 1 || k[1] > n || k[0] == k[1] || bonded[k] {
			return nil, fmt.Errorf("the bond between atoms %d and %d is repeated or impossible", k[0], k[1])
		}
		bonded[k] = true
	}
	var rings [][]int32
	lastRing := make([]int, n)
	for r := 0; f.Plane != nil && r < f.Plane.NumRings(); r++ {
		ring := f.Plane.Face(r)
		for i, v := range ring {
			if !bonded[key(v, ring[(i+1)%len(ring)])] || f.Molecule.Atoms[v-1].Element == 1 || lastRing[v-1] == r+1 {
				return nil, fmt.Errorf("ring %d is not of this molecule", r)
			}
			lastRing[v-1] = r + 1
		}
		rings = append(rings, translate(ring, func(number int) int32 { return int32(number - 1) }))
	}
	for _, p := range f.Panels {
		switch {
		case slices.ContainsFunc(p.Double, func(b [2]int) bool { return !bonded[key(b[0], b[1])] }):
			return nil, errors.New("a double bond is not a bond")
		case slices.ContainsFunc(slices.Concat(p.Sextets, p.Shaded), func(r int) bool { return r < 0 || r >= len(rings) }):
			return nil, errors.New("a ring is not one of the plane's")
		case slices.ContainsFunc(slices.Concat(p.Marked, p.Circled), func(v int) bool { return v < 1 || v > n }):
			return nil, errors.New("a marked atom does not exist")
		}
	}
	return rings, nil
}

// A sheet is a figure with its place in the picture.
type sheet struct {
	Figure
	*layout
	planeRings    [][]int32
	ringAt        [][2]int32 // by edge: the rings on its sides, or None
	top           float64
	width, height float64
	cell          point // the size of a panel
	middle        point // of the molecule
	columns       int
}

func newSheet(f Figure, rings [][]int32, top float64) *sheet {
	if len(f.Panels) == 0 {
		f.Panels = []Panel{{}}
	}
	s := &sheet{Figure: f, layout: newLayout(f.Molecule, rings), planeRings: rings, top: top}
	var shown []point
	for v, p := range s.at {
		if !s.hidden[v] {
			shown = append(shown, p)
		}
	}
	low, high := bounds(shown)
	s.middle, s.cell = (low+high)/2, scale(high-low, bondLength)+complex(2*margin, 2*margin+lineHeight)
	for _, p := range f.Panels {
		s.cell = complex(max(real(s.cell), textWidth(p.Caption)), imag(s.cell))
	}
	// About three wide to two high, but four to a row at least.
	for s.columns = min(len(f.Panels), 4); float64(s.columns*s.columns)*real(s.cell) < 1.5*float64(len(f.Panels))*imag(s.cell); {
		s.columns++
	}
	s.columns = min(s.columns, len(f.Panels))
	s.width = max(float64(s.columns)*real(s.cell), textWidth(f.Title))
	if s.height = float64((len(f.Panels)+s.columns-1)/s.columns)*imag(s.cell) + margin/2; f.Title != "" {
		s.height += lineHeight
	}
	s.ringAt = slices.Repeat([][2]int32{{adjacency.None, adjacency.None}}, int(s.g.Size()))
	for r, ring := range s.rings {
		for i, v := range ring {
			d := s.g.Dart(v, ring[(i+1)%len(ring)])
			s.ringAt[d>>1][d&1] = int32(r)
		}
	}
	return s
}

const maxText = 80

func shortened(text string) string {
	if runes := []rune(text[:min(len(text), 8*maxText)]); len(runes) > maxText {
		return string(runes[:maxText-1]) + "…"
	}
	return text
}

// textWidth errs on the wide side, as the viewer picks the font.
func textWidth(text string) float64 {
	width := margin
	for _, r := range shortened(text) {
		if r > unicode.MaxASCII || unicode.IsUpper(r) || strings.ContainsRune("%@mw", r) {
			width += wideLetter
		} else {
			width += letter
		}
	}
	return width
}

// plain shortens a text and makes it safe in XML.
func plain(text string) string {
	return html.EscapeString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xFFFE || r == 0xFFFF {
			return ' '
		}
		return r
	}, shortened(text)))
}

func (s *sheet) write(out *bufio.Writer) {
	top := s.top
	if s.Title != "" {
		top += lineHeight
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f" font-weight="bold">%s</text>`+"\n", s.width/2, top-4, plain(s.Title))
	}
	left := (s.width - float64(s.columns)*real(s.cell)) / 2
	for i, p := range s.Panels {
		x, y := left+(float64(i%s.columns)+0.5)*real(s.cell), top+float64(i/s.columns+1)*imag(s.cell)
		painter{s, out, complex(x, y-(imag(s.cell)+lineHeight)/2)}.paint(p)
		fmt.Fprintf(out, `<text x="%.1f" y="%.1f">%s</text>`+"\n", x, y-8, plain(p.Caption))
	}
}
