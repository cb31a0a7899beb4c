package molecule

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/clarfries/clarfries/internal/adjacency"
	"github.com/clarfries/clarfries/internal/textfile"
)

// readMOL reads MOL files, alone, one after another, or as the records of an SDF.
func readMOL(s *stream) {
	for {
		// Three lines stand above the counts, but blank ones get lost and added.
		var header []string
		first, filled := s.Number()+1, false
		line, ok := s.Next()
		for ; ok && !isCountsLine(line, len(header)) && !isRecordEnd(line); line, ok = s.Next() {
			header = append(header[max(0, len(header)-3):], strings.TrimSpace(line))
			filled = filled || header[len(header)-1] != ""
		}
		r := Record{Line: first}
		if len(header) >= 3 {
			r.Line, r.Name = s.Number()-3, header[len(header)-3]
		}
		if !ok || isRecordEnd(line) {
			if r.Line = first; filled && !s.emit(r.failed(invalid("this record has no counts line"))) || !ok {
				return
			}
			continue
		}
		p := &molParser{lines: s.Lines}
		if strings.Contains(strings.ToUpper(line), "V3000") {
			p.v3000()
		} else {
			p.v2000(line)
		}
		r.Name = cmp.Or(r.Name, p.skipData())
		r.parse = sync.OnceValues(p.molecule)
		if !s.emit(r) {
			return
		}
	}
}

func isRecordEnd(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "$$$$") }

// isCountsLine knows the line by its version or, in old files, by its place.
func isCountsLine(line string, linesAbove int) bool {
	line = strings.ToUpper(strings.TrimSpace(line))
	if line == "" || !isDigit(line[0]) {
		return false
	}
	numbers := strings.TrimSuffix(strings.TrimSuffix(line, "V2000"), "V3000")
	return strings.Trim(numbers, "0123456789 \t") == "" && (numbers != line || linesAbove == 3 && len(strings.Fields(line)) > 1)
}

type molParser struct {
	sketch
	lines *textfile.Lines
	err   error // the first fault, after which nothing more is read
}

func (p *molParser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = atLine(p.lines.Number(), invalid(format, args...))
	}
}

// next returns the next line of the record that is not blank.
func (p *molParser) next() string {
	for p.err == nil {
		line, ok := p.lines.Peek(0)
		if !ok || isRecordEnd(line) {
			p.fail("the record ends before M  END")
			break
		}
		if p.lines.Next(); strings.TrimSpace(line) != "" {
			return line
		}
	}
	return ""
}

// number reads a number from low to high. A blank is 0.
func (p *molParser) number(text string, low, high int, what string) int {
	n, err := strconv.Atoi(cmp.Or(strings.TrimSpace(text), "0"))
	if err != nil || n < low || n > high {
		p.fail("%s is not a valid %s", textfile.Quote(text), what)
		return low
	}
	return n
}

func columns(line string, from, to int) string { return line[min(from, len(line)):min(to, len(line))] }

// triples returns the first numbers of a line. They stand in columns three wide,
// and touch when they have three digits, unless the spacing has been lost.
func triples(line string, n int) []string {
	fields := strings.Fields(line)
	if slices.ContainsFunc(fields[:min(n, len(fields))], func(f string) bool { return len(f) > 3 }) {
		fields = fields[:0]
		for i := range n {
			fields = append(fields, columns(line, 3*i, 3*i+3))
		}
	}
	return append(fields, make([]string, n)...)[:n]
}

func (p *molParser) addAtom(symbol string) {
	element, ok := elementInFile(symbol)
	if !ok && len(p.Warnings) == 0 {
		p.Warnings = append(p.Warnings, "symbols that are not elements, such as "+textfile.Quote(symbol)+", were taken for plain substituents")
	}
	p.Atoms, p.marks = append(p.Atoms, Atom{Element: element}), append(p.marks, mark{})
}

func (p *molParser) addBond(from, to int, kind string) {
	switch order := p.number(kind, 0, 10, "bond type"); {
	case p.err != nil, order == 0, order >= 9: // coordination and hydrogen bonds are not covalent
	case order > 4:
		p.fail("bond type %d is a search pattern, not a bond", order)
	case order == 4:
		p.marks[from].aromatic, p.marks[to].aromatic = true, true
		p.Bonds = append(p.Bonds, Bond{from, to, 1})
	default:
		p.Bonds = append(p.Bonds, Bond{from, to, int8(order)})
	}
}

// setRadical takes the file's code: 1 for a singlet, 2 a doublet, 3 a triplet.
func (p *molParser) setRadical(v int, code string) {
	p.marks[v].unpaired = [...]int8{0, 2, 1, 2}[p.number(code, 0, 3, "radical")]
}

// setValence takes the file's code, in which 15 or -1 stands for 0.
func (p *molParser) setValence(v int, code string) {
	if valence := p.number(code, -1, 15, "valence"); valence == 15 || valence == -1 {
		p.marks[v].counted = true
	} else {
		p.marks[v].valence = int8(valence)
	}
}

func (p *molParser) v2000(countsLine string) {
	counts := triples(countsLine, 2)
	atoms, bonds := p.number(counts[0], 0, 999, "atom count"), p.number(counts[1], 0, 999, "bond count")
	for v := 0; v < atoms && p.err == nil; v++ {
		line := p.next()
		fields := strings.Fields(line)
		// Coordinates may touch, so the element is the first word that is not a number.
		at := slices.IndexFunc(fields, func(f string) bool { return !strings.ContainsAny(f[:1], "0123456789-+.") })
		if at < 1 {
			p.fail("want atom %d of %d, with its element after three coordinates", v+1, atoms)
			return
		}
		fields = append(fields[at:], make([]string, 7)...)
		p.addAtom(fields[0])
		if code := p.number(fields[2], 0, 7, "charge code"); code == 4 {
			p.marks[v].unpaired = 1
		} else if code != 0 {
			p.Atoms[v].Charge = int8(4 - code)
		}
		p.setValence(v, fields[6])
	}
	for b := 0; b < bonds && p.err == nil; b++ {
		fields := triples(p.next(), 3)
		if fields[2] == "" {
			p.fail("want bond %d of %d: two atoms and a type", b+1, bonds)
		}
		p.addBond(p.number(fields[0], 1, atoms, "atom number")-1, p.number(fields[1], 1, atoms, "atom number")-1, fields[2])
	}
	p.properties()
}

// properties reads up to M  END. The first line of charges or radicals
// supersedes all those of the atom block.
func (p *molParser) properties() {
	for superseded := false; ; {
		fields := append(strings.Fields(p.next()), "", "")
		switch key := fields[0] + " " + fields[1]; {
		case p.err != nil || key == "M END":
			return
		case key == "M CHG" || key == "M RAD":
			for v := 0; v < len(p.Atoms) && !superseded; v++ {
				p.Atoms[v].Charge, p.marks[v].unpaired = 0, 0
			}
			superseded = true
			for i := 3; i+3 < len(fields); i += 2 {
				if v := p.number(fields[i], 1, len(p.Atoms), "atom number") - 1; p.err != nil {
					return
				} else if key == "M RAD" {
					p.setRadical(v, fields[i+1])
				} else {
					p.Atoms[v].Charge = int8(p.number(fields[i+1], -15, 15, "charge"))
				}
			}
		case fields[0] == "A" || fields[0] == "G":
			p.lines.Next() // their text is on a line of its own
		case isDigit(fields[0][0]) && len(fields) >= 5 && !strings.ContainsAny(fields[1], "TF"):
			p.fail("there are more atoms or bonds than the counts line declares")
		}
	}
}

// v30 returns the words of the next V3000 line, joined with its continuations.
func (p *molParser) v30() []string {
	var text strings.Builder
	for more := true; more && text.Len() < textfile.MaxLine; {
		line := p.next()
		_, rest, ok := strings.Cut(line, "V30")
		if !ok {
			return strings.Fields(line)
		}
		rest, more = strings.CutSuffix(strings.TrimRight(strings.TrimPrefix(rest, " "), " \t"), "-")
		text.WriteString(rest)
	}
	return strings.Fields(text.String())
}

func (p *molParser) v3000() {
	position := map[string]int{} // of an atom, by its index in the file
	block, depth, declared := "", 0, [2]int{-1, -1}
	bonds := 0
	for p.err == nil {
		fields := p.v30()
		switch key := strings.ToUpper(strings.Join(fields[:min(2, len(fields))], " ")); {
		case len(p.Atoms) > MaxAtoms || bonds > MaxBonds:
			p.err = errTooManyAtoms
		case key == "M END":
			if declared != [2]int{len(p.Atoms), bonds} {
				p.fail("the record has %d atoms and %d bonds, which is not what its COUNTS line declares", len(p.Atoms), bonds)
			}
			return
		case strings.HasPrefix(key, "BEGIN "):
			block, depth = key[len("BEGIN "):], depth+1
		case strings.HasPrefix(key, "END "):
			block, depth = "", depth-1
		case strings.HasPrefix(key, "COUNTS ") && depth == 1 && len(fields) > 2:
			for i, limit := range [2]float64{MaxAtoms, MaxBonds} {
				if count, _ := strconv.ParseFloat(fields[1+i], 64); count > limit {
					p.err = errTooManyAtoms
				}
				declared[i] = p.number(fields[1+i], 0, int(limit), "count")
			}
		case block == "ATOM" && depth == 2:
			p.v3000Atom(fields, position)
		case block == "BOND" && depth == 2:
			fields = append(fields, "", "", "", "")
			from, okFrom := position[fields[2]]
			to, okTo := position[fields[3]]
			if !okFrom || !okTo {
				p.fail("want a bond: its index, its type and two atoms of the atom block")
			}
			p.addBond(from, to, fields[1])
			bonds++
		}
	}
}

func (p *molParser) v3000Atom(fields []string, position map[string]int) {
	if len(fields) < 5 {
		p.fail("want an atom: its index, its element and three coordinates")
		return
	}
	if _, twice := position[fields[0]]; twice {
		p.fail("atom %s is listed twice", textfile.Quote(fields[0]))
	}
	v := len(p.Atoms)
	position[fields[0]] = v
	p.addAtom(strings.Trim(fields[1], `"`))
	for _, property := range fields[5:] {
		switch key, value, _ := strings.Cut(property, "="); strings.ToUpper(key) {
		case "CHG":
			p.Atoms[v].Charge = int8(p.number(value, -15, 15, "charge"))
		case "RAD":
			p.setRadical(v, value)
		case "VAL":
			p.setValence(v, value)
		}
	}
}

// skipData reads to the end of the record, and returns the data item that looks
// like a name. It stops early if another MOL file follows with no $$$$ between.
func (p *molParser) skipData() (name string) {
	for previous := ""; ; {
		if ahead, _ := p.lines.Peek(3); isCountsLine(ahead, 0) && !slices.ContainsFunc(p.lines.Sample(3), isRecordEnd) {
			return name
		}
		line, ok := p.lines.Next()
		if !ok || isRecordEnd(line) {
			return name
		}
		if name == "" && strings.HasPrefix(previous, ">") && strings.HasSuffix(textfile.Word(strings.Split(previous, "(")[0]), "name") {
			name = strings.TrimSpace(line)
		}
		previous = line
	}
}

func (p *molParser) molecule() (*Molecule, error) {
	if p.err != nil {
		return nil, p.err
	}
	g := p.graph()
	if b := repeatedBond(g); b != adjacency.None {
		return nil, invalid("atoms %d and %d are bonded twice, or are one atom", p.Bonds[b].From+1, p.Bonds[b].To+1)
	}
	return p.finish(g, true)
}
