package molecule

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/textfile"
)

// This file has the formats that give a carbon skeleton and nothing more.

const planarCodeHeader = ">>planar_code"

// readPlanarCode yields graphs until the input ends. Being binary, it cannot go
// on past a record that is cut short.
func readPlanarCode(r *bufio.Reader, emit func(Record) bool) error {
	var order binary.ByteOrder = binary.LittleEndian
	for {
		// Joined files repeat the header.
		for _, header := range []string{"<<", " le<<", " be<<"} {
			if head, _ := r.Peek(len(planarCodeHeader + header)); string(head) == planarCodeHeader+header {
				_, _ = r.Discard(len(head)) // they are buffered
				if order = binary.LittleEndian; header == " be<<" {
					order = binary.BigEndian
				}
			}
		}
		if _, err := r.Peek(1); errors.Is(err, io.EOF) {
			return nil
		}
		neighbours, err := readRotation(r, order)
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			err = invalid("the planar code ends inside a graph")
		}
		if err != nil {
			return err
		}
		if !emit(Record{parse: func() (*Molecule, error) { return fromNeighbours(neighbours) }}) {
			return nil
		}
	}
}

func readRotation(r *bufio.Reader, order binary.ByteOrder) ([][]int, error) {
	var entry [2]byte
	width := 1
	read := func() (int, error) {
		_, err := io.ReadFull(r, entry[:width])
		if width == 1 {
			return int(entry[0]), err
		}
		return int(order.Uint16(entry[:])), err
	}
	n, err := read()
	if n == 0 && err == nil {
		width = 2
		n, err = read()
	}
	var neighbours [][]int
	var list []int
	for entries := 0; len(neighbours) < n && err == nil; entries++ {
		var w int
		if w, err = read(); w == 0 {
			neighbours, list = append(neighbours, list), nil
		} else if list = append(list, w-1); entries > 7*n {
			return nil, invalid("a graph of %d vertices has too many edges to be planar code", n)
		}
	}
	return neighbours, err
}

// fromNeighbours drops the order round each vertex. A molecule's rings are its
// six-cycles, whichever embedding the file happens to have.
func fromNeighbours(neighbours [][]int) (*Molecule, error) {
	unanswered := map[[2]int]bool{}
	var bonds []Bond
	for v, list := range neighbours {
		for _, w := range list {
			switch {
			case w >= len(neighbours):
				return nil, invalid("vertex %d lists %d, but there are only %d", v+1, w+1, len(neighbours))
			case w >= v:
				bonds, unanswered[[2]int{v, w}] = append(bonds, Bond{v, w, 1}), true
			case !unanswered[[2]int{w, v}]:
				return nil, invalid("vertex %d lists %d more often than %d lists it", v+1, w+1, w+1)
			default:
				delete(unanswered, [2]int{w, v})
			}
		}
	}
	if i := slices.IndexFunc(bonds, func(b Bond) bool { return unanswered[[2]int{b.From, b.To}] }); i >= 0 {
		return nil, invalid("vertex %d lists %d, which does not list it", bonds[i].From+1, bonds[i].To+1)
	}
	return simpleSkeleton(len(neighbours), bonds)
}

func simpleSkeleton(n int, bonds []Bond) (*Molecule, error) {
	m := skeleton(n, bonds)
	if b := repeatedBond(m.graph()); b != adjacency.None {
		return nil, invalid("atoms %d and %d are bonded twice, or are one atom", bonds[b].From+1, bonds[b].To+1)
	}
	return m, nil
}

func isBenzAIHeader(line string) bool {
	fields := firstFields(make([]string, 0, 2), line)
	return len(fields) == 2 && strings.EqualFold(fields[0], "p") && strings.EqualFold(fields[1], "dimacs")
}

// readBenzAI numbers atoms as they first appear. The hexagon lines are checked,
// but rings are found from the bonds, as in every format.
func readBenzAI(s *stream) {
	var b *benzAI
	for {
		line, ok := s.NextFilled()
		if b != nil && (!ok || isBenzAIHeader(line)) && !s.emit(Record{Line: b.line, parse: b.molecule}) || !ok {
			return
		}
		if isBenzAIHeader(line) {
			b = &benzAI{line: s.Number(), position: map[string]int{}}
		}
		if b != nil && b.err == nil {
			if err := b.read(strings.Fields(line)); err != nil {
				b.err = atLine(s.Number(), err)
			}
		}
	}
}

type benzAI struct {
	line     int
	declared [3]int // atoms, bonds and hexagons
	position map[string]int
	bonds    []Bond
	hexagons [][]string
	err      error
}

func (b *benzAI) read(fields []string) error {
	switch kind := strings.ToLower(fields[0]); {
	case kind[0] == 'c' || kind[0] == '#':
	case kind == "p" && len(fields) == 5:
		for i, limit := range [3]int{MaxAtoms, MaxBonds, MaxAtoms} {
			count, err := strconv.Atoi(fields[2+i])
			if count > limit {
				return errTooManyAtoms
			} else if err != nil || count < 0 {
				return invalid("%s is not a count", textfile.Quote(fields[2+i]))
			}
			b.declared[i] = count
		}
	case kind == "e" && len(fields) == 3 && len(b.bonds) < b.declared[1]:
		for _, name := range fields[1:] {
			if _, ok := b.position[name]; !ok {
				b.position[name] = len(b.position)
			}
		}
		b.bonds = append(b.bonds, Bond{b.position[fields[1]], b.position[fields[2]], 1})
	case kind == "h" && len(fields) == 7 && len(b.hexagons) < b.declared[2]:
		b.hexagons = append(b.hexagons, fields[1:])
	default:
		return invalid(`want "p DIMACS ATOMS BONDS HEXAGONS" and that many "e" lines of two atoms and "h" lines of six, got %s`,
			textfile.Quote(strings.Join(fields, " ")))
	}
	return nil
}

func (b *benzAI) molecule() (*Molecule, error) {
	if b.err != nil {
		return nil, b.err
	}
	if found := [3]int{len(b.position), len(b.bonds), len(b.hexagons)}; found != b.declared {
		return nil, invalid("the header declares %v atoms, bonds and hexagons, but there are %v", b.declared, found)
	}
	for _, name := range slices.Concat(b.hexagons...) {
		if _, ok := b.position[name]; !ok {
			return nil, invalid("a hexagon has atom %s, which is in no bond", textfile.Quote(name))
		}
	}
	return simpleSkeleton(len(b.position), slices.Clone(b.bonds))
}
