package svg

import (
	"bufio"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/plugins/molecule"
)

// Lengths in bonds.
const (
	lineGap  = 0.17 // between the lines of a multiple bond
	labelGap = 0.3  // between a label and its bonds
)

// A painter draws one panel.
type painter struct {
	*sheet
	out    *bufio.Writer
	origin point // where the middle of the molecule goes, in pixels
}

func (p painter) pixel(at point) (x, y float64) {
	at = p.origin + scale(cmplx.Conj(at-p.middle), bondLength)
	return real(at), imag(at)
}

func (p painter) paint(panel Panel) {
	for _, r := range panel.Shaded {
		p.shade(p.planeRings[r])
	}
	order := slices.Clone(p.order)
	for e := range order {
		if p.atoms[p.g.Ends[2*e]].Pi && p.atoms[p.g.Ends[2*e+1]].Pi {
			order[e] = 1
		}
	}
	for _, b := range panel.Double {
		if d := p.g.Dart(int32(b[0]-1), int32(b[1]-1)); d != adjacency.None {
			order[d>>1] = 2
		}
	}
	for _, r := range panel.Sextets {
		ring := p.planeRings[r]
		for i, v := range ring {
			order[p.g.Dart(v, ring[(i+1)%len(ring)])>>1] = 1
		}
		p.sextet(ring)
	}
	fmt.Fprint(p.out, `<path class="bonds" fill="none" stroke="#1a1a1a" stroke-width="1.5" stroke-linecap="round" d="`)
	for e := range order {
		p.bond(int32(e), order)
	}
	fmt.Fprintln(p.out, `"/>`)
	for _, v := range panel.Marked {
		p.circle(p.at[v-1], 0.17, `class="marked" fill="#d62728"`)
	}
	for _, v := range panel.Circled {
		p.circle(p.at[v-1], 0.15, `class="circled" fill="white" stroke="#1f62b4" stroke-width="1.8"`)
	}
	for v := range p.g.Order() {
		if p.labelled(v) {
			p.label(v)
		}
	}
}

func (p painter) circle(centre point, radius float64, style string) {
	x, y := p.pixel(centre)
	fmt.Fprintf(p.out, `<circle cx="%.1f" cy="%.1f" r="%.1f" %s/>`+"\n", x, y, radius*bondLength, style)
}

// isOutside reports whether a ring of a cage had to become the outer face.
func (p painter) isOutside(ring []int32) bool {
	d := p.g.Dart(ring[0], ring[1])
	sides := p.ringAt[d>>1]
	if min(sides[0], sides[1]) != adjacency.None || max(sides[0], sides[1]) == adjacency.None {
		return false
	}
	inside := p.rings[max(sides[0], sides[1])]
	return len(inside) != len(ring) || !slices.Equal(slices.Sorted(slices.Values(inside)), slices.Sorted(slices.Values(ring)))
}

func (p painter) shade(ring []int32) {
	style := `fill="#fbdcb4"`
	if p.isOutside(ring) {
		style = `fill="none" stroke="#fbdcb4" stroke-width="16" stroke-linejoin="round"`
	}
	fmt.Fprintf(p.out, `<polygon class="shaded" %s points="`, style)
	for _, v := range ring {
		x, y := p.pixel(p.at[v])
		fmt.Fprintf(p.out, "%.1f,%.1f ", x, y)
	}
	fmt.Fprintln(p.out, `"/>`)
}

// sextet draws a circle where the ring has the most room for one.
func (p painter) sextet(ring []int32) {
	const style = `class="sextet" fill="none" stroke="#1f62b4" stroke-width="1.8"`
	centre := centroid(p.at, ring)
	if p.isOutside(ring) {
		p.circle(centre, cmplx.Abs(p.at[ring[0]]-centre)+0.2, style)
		return
	}
	room := func(c point) float64 {
		least := math.Inf(1)
		for i, v := range ring {
			a, side := p.at[v], p.at[ring[(i+1)%len(ring)]]-p.at[v]
			along := max(0, min(1, real((c-a)*cmplx.Conj(side))/max(squared(side), 1e-12)))
			least = min(least, cmplx.Abs(a+scale(side, along)-c))
		}
		return least
	}
	radius := room(centre)
	for step := radius / 2; step > 0.02 && math.Abs(radius-math.Sqrt(0.75)) > 1e-3; step *= 0.8 {
		for k := range 8 {
			if c := centre + scale(turn(float64(k)*math.Pi/4), min(step, radius/2)); room(c) > radius {
				centre, radius = c, room(c)
			}
		}
	}
	p.circle(centre, min(0.66*radius, 0.9), style)
}

func (p painter) line(a, b point) {
	x1, y1 := p.pixel(a)
	x2, y2 := p.pixel(b)
	fmt.Fprintf(p.out, "M%.1f %.1fL%.1f %.1f", x1, y1, x2, y2)
}

func (p painter) bond(e int32, order []int8) {
	u, v := p.g.Ends[2*e], p.g.Ends[2*e+1]
	along := unit(p.at[v] - p.at[u])
	length := cmplx.Abs(p.at[v] - p.at[u])
	ends := func(inset float64) (a, b point) {
		cut := [2]float64{inset, inset}
		for i, end := range [2]int32{u, v} {
			if p.labelled(end) {
				cut[i] = labelGap
			}
		}
		return p.at[u] + scale(along, cut[0]), p.at[v] - scale(along, cut[1])
	}
	a, b := ends(0)
	left := scale(along*1i, lineGap*min(1, length))
	if side := p.innerSide(e, order); order[e] == 2 && side != 0 {
		p.line(a, b)
		a, b = ends(0.15 * length)
		p.line(a+scale(left, side), b+scale(left, side))
		return
	}
	for i := range max(1, min(order[e], 4)) {
		offset := scale(left, float64(i)-float64(max(1, min(order[e], 4))-1)/2)
		p.line(a+offset, b+offset)
	}
}

// innerSide returns 1 if the second line of a double bond goes on the left, -1 on
// the right, and 0 if the two lines are centred. It prefers the ring that is
// nearest to alternating, and in a chain the side with more neighbours.
func (p painter) innerSide(e int32, order []int8) float64 {
	u, v := p.g.Ends[2*e], p.g.Ends[2*e+1]
	if order[e] != 2 || min(p.g.Degree(u), p.g.Degree(v)) == 1 && max(p.g.Degree(u), p.g.Degree(v)) != 2 {
		return 0
	}
	best, toward := -1.0, point(0)
	for _, r := range p.ringAt[e] {
		if r == adjacency.None || len(p.rings[r]) > 40 {
			continue
		}
		ring, score := p.rings[r], 0.0
		for i, w := range ring {
			score += float64(order[p.g.Dart(w, ring[(i+1)%len(ring)])>>1]-1) / float64(len(ring))
		}
		if score += 1 / (1 + math.Abs(float64(len(ring)-6))); score > best {
			best, toward = score, centroid(p.at, ring)-p.at[u]
		}
	}
	for _, end := range [2]int32{u, v} {
		for _, l := range p.g.Links(end) {
			if best < 0 {
				toward += p.at[l.To] - p.at[end]
			}
		}
		if best < 0 && p.g.Degree(end) == 2 && p.linear(end) {
			return 0
		}
	}
	return math.Copysign(1, cross(p.at[v]-p.at[u], toward)+1e-6)
}

func (p painter) labelled(v int32) bool {
	const carbon = 6
	a, degree := p.atoms[v], p.g.Degree(v)
	return !p.hidden[v] && (a.Element != carbon || a.Charge != 0 || degree == 0 || degree == 2 && p.linear(v) && p.order[p.g.Links(v)[0].Dart>>1] == 2)
}

func colour(e molecule.Element) string {
	switch e.String() {
	case "N":
		return "#1f3fb4"
	case "O":
		return "#c81e1e"
	case "S", "Se":
		return "#9a7b00"
	case "F", "Cl", "Br", "I":
		return "#1d7d36"
	}
	return "#1a1a1a"
}

// label centres the symbol on the atom, and puts its hydrogens on the free side.
func (p painter) label(v int32) {
	a := p.atoms[v]
	x, y := p.pixel(p.at[v])
	symbol := a.Element.String()
	half := 5.2 + 2.6*float64(len(symbol)-1)
	write := func(x, y float64, attributes, text string) {
		fmt.Fprintf(p.out, `<text x="%.1f" y="%.1f" fill="%s"%s>%s</text>`+"\n", x, y+5, colour(a.Element), attributes, text)
	}
	write(x, y, "", symbol)
	var bonds point
	for _, l := range p.g.Links(v) {
		bonds += unit(p.at[l.To] - p.at[v])
	}
	right := x + half
	if a.Hydrogens > 0 {
		text := "H"
		if a.Hydrogens > 1 {
			text += fmt.Sprintf(`<tspan dy="3" font-size="10">%d</tspan>`, a.Hydrogens)
		}
		switch {
		case p.g.Degree(v) > 1 && math.Abs(imag(bonds)) > 2*math.Abs(real(bonds)):
			write(x, y+math.Copysign(13, imag(bonds)), "", text)
		case real(bonds) > 0.1:
			write(x-half, y, ` text-anchor="end"`, text)
		default:
			write(right, y, ` text-anchor="start"`, text)
			right += 11
		}
	}
	if charge := int(a.Charge); charge != 0 {
		text := "+"
		if charge < 0 {
			text, charge = "−", -charge
		}
		if charge > 1 {
			text = fmt.Sprint(charge, text)
		}
		write(right, y-7, ` text-anchor="start" font-size="10"`, text)
	}
}
