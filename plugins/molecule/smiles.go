package molecule

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/adjacency"
)

// A SyntaxError is a fault in a SMILES string. It wraps [clarfries.ErrInvalidInput].
type SyntaxError struct {
	Position int // of the character at fault, from 1
	Reason   string
}

// Error gives the position and the reason.
func (e *SyntaxError) Error() string {
	return fmt.Sprintf("invalid SMILES at character %d: %s", e.Position, e.Reason)
}

// Unwrap returns [clarfries.ErrInvalidInput].
func (e *SyntaxError) Unwrap() error { return clarfries.ErrInvalidInput }

// ParseSMILES reads a molecule in OpenSMILES, aromatic or Kekulé. It also takes
// ring numbers of the form %(123). Isotopes, stereo marks and atom classes are
// checked and dropped. Malformed text gives a [*SyntaxError].
func ParseSMILES(smiles string) (*Molecule, error) {
	p := smilesParser{text: strings.TrimRight(smiles, " \t\r\n"), previous: adjacency.None}
	p.at = len(p.text) - len(strings.TrimLeft(p.text, " \t"))
	size := min(len(p.text)/2+1, 1<<12)
	p.Atoms, p.marks, p.Bonds = make([]Atom, 0, size), make([]mark, 0, size), make([]Bond, 0, size)
	p.written = make([]int32, 0, size)
	if err := p.parse(); err != nil {
		return nil, err
	}
	g := p.graph()
	if b := repeatedBond(g); b != adjacency.None {
		return nil, p.fail(int(p.written[b]), "atoms %d and %d are bonded twice", p.Bonds[b].From+1, p.Bonds[b].To+1)
	}
	return p.finish(g, false)
}

type smilesParser struct {
	sketch
	text     string
	at       int
	previous int  // the atom that the next one bonds to, or None
	bond     byte // the symbol waiting for its atom, or 0
	branches []opening
	rings    map[int]opening
	written  []int32 // where each bond is in the text
}

// An opening is a branch or a ring bond that is yet to be closed.
type opening struct {
	atom, at int
	bond     byte
}

func (p *smilesParser) fail(at int, format string, args ...any) error {
	return &SyntaxError{utf8.RuneCountInString(p.text[:min(at, len(p.text))]) + 1, fmt.Sprintf(format, args...)}
}

func (p *smilesParser) unexpected(where string) error {
	if p.at >= len(p.text) {
		return p.fail(p.at, "the text ends %s", where)
	}
	r, _ := utf8.DecodeRuneInString(p.text[p.at:])
	return p.fail(p.at, "unexpected %q %s", r, where)
}

func (p *smilesParser) peek() byte {
	if p.at < len(p.text) {
		return p.text[p.at]
	}
	return 0
}

func (p *smilesParser) accept(token string) bool {
	found := strings.HasPrefix(p.text[p.at:], token)
	if found {
		p.at += len(token)
	}
	return found
}

// digits reads a number of up to most digits, or returns -1.
func (p *smilesParser) digits(most int) int {
	value := -1
	for ; most > 0 && isDigit(p.peek()); most-- {
		value = 10*max(value, 0) + int(p.peek()-'0')
		p.at++
	}
	return value
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func (p *smilesParser) parse() error {
	const wantAtom = "where an atom should be"
	complete := false // whether the text could end here, brackets aside
	for p.at < len(p.text) {
		var err error
		switch c := p.peek(); c {
		case '(':
			if !complete {
				return p.unexpected(wantAtom)
			}
			p.branches, complete = append(p.branches, opening{atom: p.previous, at: p.at}), false
			p.at++
		case ')':
			if !complete {
				return p.unexpected(wantAtom)
			} else if len(p.branches) == 0 {
				return p.unexpected("with no branch open")
			}
			last := len(p.branches) - 1
			p.previous, p.branches = p.branches[last].atom, p.branches[:last]
			p.at++
		case '-', '=', '#', '$', ':', '/', '\\', '.':
			if p.bond != 0 || p.previous == adjacency.None {
				return p.unexpected(wantAtom)
			}
			if p.bond, complete = c, false; c == '.' {
				p.previous, p.bond = adjacency.None, 0
			}
			p.at++
		case '%', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
			if p.previous == adjacency.None || !complete && p.bond == 0 {
				return p.unexpected(wantAtom)
			}
			err, complete = p.ringBond(), true
		default:
			err, complete = p.atom(), true
		}
		if err != nil {
			return err
		}
		if len(p.Atoms) > MaxAtoms || len(p.Bonds)+len(p.rings) > MaxBonds {
			return errTooManyAtoms
		}
	}
	if !complete {
		return p.unexpected(wantAtom)
	}
	if len(p.branches) > 0 {
		return p.fail(p.branches[len(p.branches)-1].at, "this branch is never closed")
	}
	first := len(p.text)
	for _, ring := range p.rings {
		first = min(first, ring.at)
	}
	if len(p.rings) > 0 {
		return p.fail(first, "this ring is never closed")
	}
	return nil
}

func bondOrder(symbol byte) int8 { return int8(strings.IndexByte("=#$", symbol) + 2) }

func (p *smilesParser) join(from, to int, symbol byte, at int) {
	if symbol == ':' {
		p.marks[from].aromatic, p.marks[to].aromatic = true, true
	}
	p.Bonds, p.written = append(p.Bonds, Bond{from, to, bondOrder(symbol)}), append(p.written, int32(at))
}

func (p *smilesParser) ringBond() error {
	var number int
	here := opening{p.previous, p.at, p.bond}
	switch p.bond = 0; {
	case p.accept("%("):
		if number = p.digits(9); number < 0 || !p.accept(")") {
			return p.unexpected("in a ring number")
		}
	case p.accept("%"):
		if number = p.digits(2); p.at != here.at+3 {
			return p.unexpected("where % needs two digits")
		}
	default:
		number = p.digits(1)
	}
	start, open := p.rings[number]
	switch {
	case !open && p.rings == nil:
		p.rings = map[int]opening{number: here}
	case !open:
		p.rings[number] = here
	case start.atom == here.atom:
		return p.fail(here.at, "ring %d closes on the atom that opened it", number)
	case start.bond != 0 && here.bond != 0 && bondOrder(start.bond) != bondOrder(here.bond):
		return p.fail(here.at, "ring %d opens with %c and closes with %c", number, start.bond, here.bond)
	default:
		delete(p.rings, number)
		p.join(start.atom, here.atom, max(start.bond, here.bond), here.at)
	}
	return nil
}

func (p *smilesParser) atom() (err error) {
	var a Atom
	var m mark
	start := p.at
	if p.accept("[") {
		if a, m, err = p.bracketAtom(); err != nil {
			return err
		}
	} else {
		switch c := p.peek(); {
		case c == 'c':
			a.Element, m.aromatic = carbon, true
			p.at++
		case p.accept("Cl") || p.accept("Br"):
			a.Element, _ = elementOf(p.text[start:p.at])
		case strings.IndexByte("CNOSPFIB*nospb", c) >= 0:
			p.at++
			a.Element, _ = elementInFile(p.text[start:p.at])
			m.aromatic = c >= 'a'
		default:
			return p.unexpected("where an atom or a bond should be")
		}
	}
	p.Atoms, p.marks = append(p.Atoms, a), append(p.marks, m)
	if p.previous != adjacency.None {
		p.join(p.previous, len(p.Atoms)-1, p.bond, start)
	}
	p.previous, p.bond = len(p.Atoms)-1, 0
	return nil
}

// bracketAtom reads isotope, symbol, chirality, hydrogens, charge and class.
func (p *smilesParser) bracketAtom() (Atom, mark, error) {
	a, m := Atom{}, mark{counted: true}
	p.digits(9)
	known := false
	for length := min(2, len(p.text)-p.at); length > 0 && !known; length-- {
		symbol := p.text[p.at : p.at+length]
		switch symbol {
		case "b", "c", "n", "o", "p", "s", "se", "as", "te", "si":
			a.Element, known = elementInFile(symbol)
			m.aromatic = true
		default:
			a.Element, known = elementOf(symbol)
		}
		if known {
			p.at += length
		}
	}
	if !known {
		return a, m, p.unexpected("where an element should be")
	}
	if p.accept("@") && !p.accept("@") && (p.accept("TH") || p.accept("AL") || p.accept("SP") || p.accept("TB") || p.accept("OH")) && p.digits(2) < 1 {
		return a, m, p.unexpected("where a chirality number should be")
	}
	orOne := func(n int) int8 { return int8(max(n, -n)) } // no digits read as -1
	if p.accept("H") {
		a.Hydrogens = orOne(p.digits(1))
	}
	if sign := p.peek(); sign == '+' || sign == '-' {
		p.at++
		if a.Charge = 2; !p.accept(string(sign)) {
			a.Charge = orOne(p.digits(2))
		}
		if sign == '-' {
			a.Charge = -a.Charge
		}
	}
	if p.accept(":") && p.digits(9) < 0 {
		return a, m, p.unexpected("where an atom class should be")
	}
	if !p.accept("]") {
		return a, m, p.unexpected("where ] should be")
	}
	return a, m, nil
}
