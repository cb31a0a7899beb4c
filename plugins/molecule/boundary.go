package molecule

import "strings"

func isBoundaryCode(word string) bool { return word != "" && strings.Trim(word, "123456") == "" }

// A corner is a vertex of the hexagonal lattice, in units that make it whole.
type corner struct{ x, y int }

// step follows a bond. The directions 0 to 5 turn left.
func (c corner) step(direction int) corner {
	d := [6]corner{{0, 2}, {-1, 1}, {-1, -1}, {0, -2}, {1, -1}, {1, 1}}[direction%6]
	return corner{c.x + d.x, c.y + d.y}
}

// A port is an atom on the border of the part not yet filled, whose third bond
// leads into that part. Ports form a ring, anticlockwise.
type port struct {
	atom       int
	at         corner
	direction  int // of the third bond
	gap        int // the atoms between it and the next port
	prev, next *port
}

// A patch is a benzenoid being filled in from its boundary. Atoms are told apart
// by how they are joined, not by where they lie, so the ends of a helicene may
// overlap on the lattice.
type patch struct {
	atoms    int
	bonds    []Bond
	ports    int
	occupied map[corner]int // by ports
}

// parseBoundaryCode numbers the atoms along the boundary first.
func parseBoundaryCode(code string) (*Molecule, error) {
	if len(code) > MaxAtoms/6 {
		return nil, errTooManyAtoms
	}
	p := patch{occupied: map[corner]int{}}
	var last *port
	var at corner
	direction, area := 0, 0
	for i, digit := range []byte(code) {
		if digit < '1' || digit > '6' || digit == '6' && len(code) > 1 {
			return nil, invalid("character %d of a boundary edge code must be a digit from 1 to 5", i+1)
		}
		edges := int(digit - '0')
		if edges < 6 {
			// Between two hexagons the walk turns right, and a bond leads left.
			last = p.insert(last, &port{atom: p.atoms, at: at, direction: direction + 1, gap: edges - 1})
			direction += 4
		}
		for range edges {
			direction++
			next := at.step(direction)
			at, area = next, area+at.x*next.y-next.x*at.y
			p.atoms, p.bonds = p.atoms+1, append(p.bonds, Bond{p.atoms, p.atoms + 1, 1})
		}
	}
	hexagons := area / 12
	if at != (corner{}) || p.atoms-2*p.ports != 6 {
		return nil, invalid("the boundary edge code does not close")
	} else if 2*hexagons+p.atoms > MaxAtoms {
		return nil, errTooManyAtoms
	}
	p.bonds[p.atoms-1].To = 0
	for idle := 0; p.ports > 2 && hexagons > 0 && idle <= p.ports; {
		if back := last.prev; p.cutOff(last) {
			last, hexagons, idle = back, hexagons-1, 0
		} else {
			last, idle = last.next, idle+1
		}
	}
	if p.ports == 2 && last.gap == 4 {
		p.bonds = append(p.bonds, Bond{last.atom, last.next.atom, 1})
	} else if last != nil {
		return nil, invalid("the boundary edge code does not enclose one definite benzenoid")
	}
	return simpleSkeleton(p.atoms, p.bonds)
}

func (p *patch) insert(after, q *port) *port {
	if q.prev, q.next = q, q; after != nil {
		q.prev, q.next = after, after.next
	}
	q.prev.next, q.next.prev = q, q
	p.ports++
	p.occupied[q.at]++
	return q
}

// cutOff completes the hexagon between port a and the next, unless its other
// atoms could be ones that exist already.
func (p *patch) cutOff(a *port) bool {
	b, x := a.next, a.at.step(a.direction)
	if a.gap < 2 || a.gap > 4 || a.gap == 2 && p.occupied[x]+p.occupied[x.step(a.direction+5)] > 0 {
		return false
	}
	last := a.prev
	last.next, b.next.prev = b.next, last
	p.ports -= 2
	p.occupied[a.at]--
	p.occupied[b.at]--
	last.gap++
	atom, at := a.atom, a.at
	for i := range 4 - a.gap {
		direction := a.direction + 5*i
		at = at.step(direction)
		last = p.insert(last, &port{atom: p.atoms, at: at, direction: (direction + 1) % 6})
		atom, p.atoms, p.bonds = p.atoms, p.atoms+1, append(p.bonds, Bond{atom, p.atoms, 1})
	}
	p.bonds = append(p.bonds, Bond{atom, b.atom, 1})
	last.gap += 1 + b.gap
	return true
}
