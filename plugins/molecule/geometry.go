package molecule

import (
	"fmt"
	"math"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// How much shorter than the sum of its atoms' radii a bond is, in ångströms, at
// the borders between its kinds. For two carbons that is 1.45, 1.37 and 1.26 Å.
const (
	conjugated = 0.07
	double     = 0.15
	triple     = 0.26
)

// A geometry is a molecule known only by where its atoms are.
type geometry struct {
	*Molecule
	g           *adjacency.Graph
	points      []point
	hasHydrogen bool
}

// fromGeometry finds the bonds and the π system.
func fromGeometry(atoms []Atom, points []point) (*Molecule, error) {
	bonds, err := findBonds(atoms, points)
	if err != nil {
		return nil, err
	}
	m := &Molecule{Atoms: slices.Clone(atoms), Bonds: bonds}
	s := geometry{m, m.graph(), points, slices.ContainsFunc(atoms, func(a Atom) bool { return a.Element == hydrogen })}
	heteroatoms := false
	for v := range s.g.Order() {
		element := atoms[v].Element
		if element == carbon && s.g.Degree(v) == 0 && len(atoms) > 1 {
			return nil, invalid("carbon atom %d is too far from all others to bond; coordinates must be in ångströms", v+1)
		}
		if m.Warnings == nil && s.misbonded(v) {
			m.Warnings = []string{fmt.Sprintf("atom %d has %d neighbours within bonding distance; the geometry may be distorted", v+1, s.g.Degree(v))}
		}
		m.Atoms[v].Pi = s.unsaturated(v)
		heteroatoms = heteroatoms || element != carbon && element != hydrogen
	}
	for v := range s.g.Order() {
		s.settleMultipleBonds(v)
	}
	if heteroatoms {
		s.settleHeteroatoms()
	}
	return m, nil
}

func (s geometry) shortening(v int32, l adjacency.Link) float64 {
	return s.Atoms[v].Element.radius() + s.Atoms[l.To].Element.radius() - s.points[v].minus(s.points[l.To]).length()
}

// shortest returns the greatest shortening of a bond at v.
func (s geometry) shortest(v int32) float64 {
	most := math.Inf(-1)
	for _, l := range s.g.Links(v) {
		if s.Atoms[l.To].Element != hydrogen {
			most = max(most, s.shortening(v, l))
		}
	}
	return most
}

// meanAngle returns the mean of the bond angles at v in degrees.
func (s geometry) meanAngle(v int32) float64 {
	links, sum := s.g.Links(v), 0.0
	for i, l := range links {
		a, b := s.points[l.To].minus(s.points[v]), s.points[links[(i+1)%len(links)].To].minus(s.points[v])
		sum += math.Acos(max(-1, min(1, a.dot(b)/(a.length()*b.length()))))
	}
	return sum / float64(len(links)) * 180 / math.Pi
}

func (s geometry) linear(v int32) bool { return s.g.Degree(v) == 2 && s.meanAngle(v) > 155 }

// misbonded reports whether a carbon or hydrogen has a number of bonds that stable molecules lack.
func (s geometry) misbonded(v int32) bool {
	switch degree := s.g.Degree(v); s.Atoms[v].Element {
	case hydrogen:
		return degree == 0
	case carbon:
		return degree > 4 || s.hasHydrogen && degree == 2 && !s.linear(v)
	}
	return false
}

// unsaturated judges an atom by itself. Without hydrogens, a saturated carbon
// shows by having both single bonds and tetrahedral angles.
func (s geometry) unsaturated(v int32) bool {
	degree := s.g.Degree(v)
	electrons, _ := s.Atoms[v].Element.covalent()
	switch {
	case degree == 0 || degree > 3 || electrons < 4 || electrons > 6:
		return false
	case degree == 1 && electrons == 4:
		return s.shortest(v) > conjugated
	case degree == 1:
		return s.hasHydrogen || s.shortest(v) > 0.1 // between a phenol's C–O and a thione's C=S
	case s.linear(v):
		return false
	case electrons == 4:
		return degree == 3 && s.hasHydrogen || s.shortest(v) > conjugated || s.meanAngle(v) > 116.5
	case electrons == 5 && degree == 2:
		return s.hasHydrogen || s.shortest(v) > conjugated
	}
	return false
}

// settleMultipleBonds takes triple bonds, cumulenes and sulfones out of the π system.
func (s geometry) settleMultipleBonds(v int32) {
	if s.Atoms[v].Pi || s.Atoms[v].Element == hydrogen {
		return
	}
	linear := s.linear(v)
	for _, l := range s.g.Links(v) {
		terminal, shortening := s.g.Degree(l.To) == 1, s.shortening(v, l)
		other := &s.Atoms[l.To]
		switch {
		case other.Element == hydrogen:
		case linear && shortening > triple && other.Element != oxygen && (terminal || s.linear(l.To)):
			other.Pi, s.Bonds[l.Dart>>1].Order = false, 3
		case linear && shortening > double && s.Bonds[l.Dart>>1].Order == 1 && (other.Pi || terminal),
			terminal && other.Pi && s.Atoms[v].Element > 10:
			other.Pi, s.Bonds[l.Dart>>1].Order = false, 2
		}
	}
}

// settleHeteroatoms decides what a geometry cannot show: charges, and missing
// hydrogens on nitrogen.
func (s geometry) settleHeteroatoms() {
	pi := make([]bool, len(s.Atoms))
	var open []int32
	for v := range s.g.Order() {
		s.pairOxygens(v)
	}
	for v := range s.g.Order() {
		a := &s.Atoms[v]
		// A heteroatom with no partner has no double bond.
		if a.Element != carbon && !slices.ContainsFunc(s.g.Links(v), func(l adjacency.Link) bool { return s.Atoms[l.To].Pi }) {
			a.Pi = false
		}
		if pi[v] = a.Pi; a.Pi && a.Element == nitrogen && s.g.Degree(v) == 2 && !s.hasHydrogen {
			open = append(open, v)
		}
	}
	s.placeHydrogens(s.g, open, pi)
	for _, system := range oddSystems(s.g, pi) {
		if v := s.cationBeside(system, pi); v != adjacency.None {
			s.Atoms[v].Pi, s.Atoms[v].Charge, pi[v] = true, 1, true
			s.Warnings = append(s.Warnings, fmt.Sprintf("a geometry shows no charges; atom %d was taken for a cation, as in pyridinium", v+1))
		} else if i := slices.IndexFunc(system, s.mayBeAnion); i >= 0 {
			s.Atoms[system[i]].Pi, s.Atoms[system[i]].Charge = false, -1
			s.Warnings = append(s.Warnings, fmt.Sprintf("a geometry shows no charges; atom %d was taken for an anion, as in phenolate", system[i]+1))
		}
	}
}

// mayBeAnion reports whether v is a terminal heteroatom with a longer bond than a ketone's.
func (s geometry) mayBeAnion(v int32) bool {
	return s.Atoms[v].Element != carbon && s.g.Degree(v) == 1 && s.shortest(v) < 0.17
}

// pairOxygens gives one of the short terminal oxygens at v the double bond, as in
// a carboxylate or a nitro group, or none if v is the nitrogen of an N-oxide.
func (s geometry) pairOxygens(v int32) {
	var oxygens []int32
	for _, l := range s.g.Links(v) {
		if s.Atoms[l.To].Element == oxygen && s.Atoms[l.To].Pi && s.g.Degree(l.To) == 1 {
			oxygens = append(oxygens, l.To)
		}
	}
	if len(oxygens) == 0 {
		return
	}
	oxide := s.Atoms[v].Element == nitrogen && s.g.Degree(v) == 3
	if oxide {
		s.Atoms[v].Pi, s.Atoms[v].Charge = true, 1
	}
	if !oxide || len(oxygens) > 1 {
		oxygens = oxygens[1:]
	}
	for _, o := range oxygens {
		s.Atoms[o].Pi, s.Atoms[o].Charge = false, -1
	}
}

// cationBeside returns the heteroatom that would close a six-membered ring of an
// odd π system, as in pyridinium or pyrylium, or None. Of several it takes the
// one with the shortest bond.
func (s geometry) cationBeside(system []int32, pi []bool) int32 {
	best := int32(adjacency.None)
	for _, u := range system {
		for _, l := range s.g.Links(u) {
			v := l.To
			electrons, _ := s.Atoms[v].Element.covalent()
			if !pi[v] && electrons > 4 && int(s.g.Degree(v)) == 8-electrons && ringThrough(s.g, v, 6, pi) != nil &&
				(best == adjacency.None || s.shortest(v) > s.shortest(best)) {
				best = v
			}
		}
	}
	return best
}
