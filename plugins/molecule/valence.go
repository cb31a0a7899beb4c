package molecule

import (
	"fmt"
	"slices"

	"github.com/clarfries/clarfries/internal/adjacency"
)

// A sketch is a molecule as SMILES and MOL files give it: with bond orders, in
// which an aromatic bond is single, and not yet with its π system.
type sketch struct {
	Molecule
	marks []mark // by atom
}

type mark struct {
	aromatic bool
	counted  bool // its hydrogens are given, not implied
	unpaired int8 // electrons, where the hydrogens are implied
	valence  int8 // if above 0, the hydrogens fill up to this
}

// finish adds the implied hydrogens and finds the π system. Where aromatic
// nitrogen may have a hydrogen that the input does not show, pass guessNH.
func (s *sketch) finish(g *adjacency.Graph, guessNH bool) (*Molecule, error) {
	m := &s.Molecule
	s.separateOxides(g)
	var open []int32                    // nitrogens that may be of pyridine or of pyrrole
	loose := make([]bool, len(m.Atoms)) // has a double bond to place
	for v := range g.Order() {
		a, mark := &m.Atoms[v], s.marks[v]
		bonds, extra := int(a.Hydrogens), 0
		for _, l := range g.Links(v) {
			order := int(m.Bonds[l.Dart>>1].Order)
			if bonds, extra = bonds+order, extra+order-1; order > 2 {
				extra++
			}
		}
		if a.Element == carbon && bonds > 4 && (extra > 0 || mark.aromatic) {
			return nil, invalid("carbon atom %d has %d bonds", v+1, bonds)
		}
		spare := a.spareValence(bonds)
		if loose[v] = mark.aromatic && spare > int(mark.unpaired); loose[v] {
			bonds, extra, spare = bonds+1, extra+1, spare-1
		}
		if !mark.counted {
			if spare -= int(mark.unpaired); mark.valence > 0 {
				spare = int(mark.valence) - bonds
			}
			a.Hydrogens = int8(max(0, spare))
			bonds += int(a.Hydrogens)
		}
		radical := a.Element == carbon && a.Charge == 0 && bonds == 3 && extra == 0
		loose[v] = loose[v] || radical
		a.Pi = extra == 1 || radical
		if guessNH && loose[v] && a.Element == nitrogen && a.Charge == 0 && g.Degree(v) == 2 && mark.valence == 0 {
			open = append(open, v)
		}
	}
	// The ends of a cumulene or sulfone go with its centre.
	for _, b := range m.Bonds {
		if from, to := &m.Atoms[b.From], &m.Atoms[b.To]; b.Order == 2 && from.Pi != to.Pi {
			from.Pi, to.Pi = false, false
		}
	}
	m.placeHydrogens(g, open, loose)
	return m, nil
}

// separateOxides rewrites five-valent N=O as N⁺–O⁻, so that both ways of writing
// a nitro group or an N-oxide give one π system.
func (s *sketch) separateOxides(g *adjacency.Graph) {
	for v := range g.Order() {
		if s.Atoms[v].Element != nitrogen || s.Atoms[v].Charge != 0 {
			continue
		}
		bonds, oxide := 0, adjacency.Link{To: adjacency.None}
		for _, l := range g.Links(v) {
			order := s.Bonds[l.Dart>>1].Order
			if bonds += int(order); order == 2 && s.Atoms[l.To].Element == oxygen && g.Degree(l.To) == 1 {
				oxide = l
			}
		}
		if oxide.To != adjacency.None && (bonds == 5 || bonds == 4 && s.marks[v].aromatic) {
			s.Atoms[v].Charge, s.Atoms[oxide.To].Charge, s.Bonds[oxide.Dart>>1].Order = 1, -1, 1
		}
	}
}

// placeHydrogens decides which of the open nitrogens, so far all like pyridine's,
// are like pyrrole's: one in each five-membered ring of loose atoms, and one in
// each system of loose atoms that is odd.
func (m *Molecule) placeHydrogens(g *adjacency.Graph, open []int32, loose []bool) {
	if len(open) == 0 {
		return
	}
	isOpen := make([]bool, len(m.Atoms))
	for _, v := range open {
		isOpen[v] = true
	}
	choose := func(group []int32) {
		candidates := slices.DeleteFunc(group, func(v int32) bool { return !isOpen[v] })
		if len(candidates) == 0 {
			return
		}
		// The usual tautomer has its hydrogen beside a fusion or a carbonyl.
		slices.Sort(candidates)
		v := candidates[max(0, slices.IndexFunc(candidates, func(v int32) bool {
			return slices.ContainsFunc(g.Links(v), func(l adjacency.Link) bool { return m.heavyDegree(g, l.To) == 3 })
		}))]
		m.Atoms[v].Pi, m.Atoms[v].Hydrogens, loose[v] = false, 1, false
		if len(candidates) > 1 {
			m.Warnings = append(m.Warnings, fmt.Sprintf("the input does not show which nitrogen has the hydrogen; atom %d was taken", v+1))
		}
	}
	for _, v := range open {
		if loose[v] {
			choose(ringThrough(g, v, 5, loose))
		}
	}
	for _, system := range oddSystems(g, loose) {
		choose(system)
	}
}

func (m *Molecule) heavyDegree(g *adjacency.Graph, v int32) (degree int) {
	for _, l := range g.Links(v) {
		if m.Atoms[l.To].Element != hydrogen {
			degree++
		}
	}
	return degree
}

// ringThrough returns a ring of the given size that has v and otherwise only
// members, or nil. Members have few bonds, so the search is short.
func ringThrough(g *adjacency.Graph, v int32, size int, member []bool) []int32 {
	var extend func(path []int32) []int32
	extend = func(path []int32) []int32 {
		for _, l := range g.Links(path[len(path)-1]) {
			if len(path) == size && l.To == v {
				return path
			}
			if len(path) < size && member[l.To] && !slices.Contains(path, l.To) {
				if ring := extend(append(path, l.To)); ring != nil {
					return ring
				}
			}
		}
		return nil
	}
	return extend([]int32{v})
}

// oddSystems returns the connected sets of members that have odd size.
func oddSystems(g *adjacency.Graph, member []bool) (systems [][]int32) {
	left := slices.Clone(member)
	for root := range g.Order() {
		if !left[root] {
			continue
		}
		left[root] = false
		system := []int32{root}
		for i := 0; i < len(system); i++ {
			for _, l := range g.Links(system[i]) {
				if left[l.To] {
					left[l.To], system = false, append(system, l.To)
				}
			}
		}
		if len(system)%2 == 1 {
			systems = append(systems, system)
		}
	}
	return systems
}
