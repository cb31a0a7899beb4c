package molecule

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/clarfries/clarfries/internal/textfile"
)

// A tableLayout tells where a table keeps its SMILES.
type tableLayout struct {
	separator rune
	column    int
	header    int // the line, from 0, or -1 for none
}

// findTable looks for the column that has the most SMILES in it. A column whose
// header says SMILES wins over one that does not.
func findTable(sample []string) (best tableLayout, ok bool) {
	var bestScore [3]int
	for _, separator := range textfile.Separators {
		type tally struct{ header, rank, molecules int }
		var columns []tally
		for i, line := range sample {
			cells := textfile.Split(line[:min(len(line), 1<<16)], separator)
			if strings.HasPrefix(line, "#") && len(cells) > 0 && cells[0] == "#" && separator == ' ' {
				continue // a comment
			}
			for k, cell := range cells {
				if k == len(columns) {
					columns = append(columns, tally{header: -1})
				}
				switch c, rank := &columns[k], smilesHeaderRank(cell); {
				case looksLikeSMILES(cell):
					c.molecules++
				case rank > 0 && c.molecules == 0 && !slices.ContainsFunc(cells[:k], looksLikeLongSMILES):
					c.header, c.rank = i, rank
				}
			}
		}
		for k, c := range columns {
			score := [3]int{min(c.molecules, 1), c.rank, c.molecules}
			if (c.molecules > 0 || c.rank == exactHeader) && slices.Compare(score[:], bestScore[:]) > 0 {
				best, bestScore, ok = tableLayout{separator, k, c.header}, score, true
			}
		}
	}
	if ok && best.header < 0 && best.column == 0 && !slices.ContainsFunc(sample, func(line string) bool { return strings.ContainsRune(line, best.separator) }) {
		best.separator = ' ' // one molecule a line
	}
	return best, ok
}

const exactHeader = 2

func smilesHeaderRank(cell string) int {
	if len(cell) > 60 {
		return 0
	}
	switch word := textfile.Word(cell); {
	case slices.Contains([]string{"smiles", "smi", "canonicalsmiles", "isomericsmiles"}, word):
		return exactHeader
	case strings.Contains(word, "smiles") && !strings.ContainsAny(cell, textfile.Separators[:4]), word == "structure":
		return 1
	}
	return 0
}

// looksLikeSMILES parses a cell, or the start of a long one.
func looksLikeSMILES(cell string) bool {
	const enough = 500
	cell = withoutExtension(cell)
	p := smilesParser{text: cell[:min(len(cell), enough)], previous: -1}
	return p.parse() == nil || p.at > enough-12
}

// looksLikeLongSMILES is false for names such as "No" or "CN".
func looksLikeLongSMILES(cell string) bool { return len(cell) > 3 && looksLikeSMILES(cell) }

// withoutExtension drops the part that CXSMILES adds.
func withoutExtension(cell string) string {
	smiles, _, _ := strings.Cut(cell, " |")
	return smiles
}

// nameColumn returns the column that names the molecules, or -1.
func nameColumn(columns []string, smiles int) int {
	for _, ending := range []string{"name", "compound", "molecule", "title", "label", "id"} {
		for _, exact := range []bool{true, false} {
			for k, column := range columns {
				if word := textfile.Word(column); k != smiles && (word == ending || !exact && strings.HasSuffix(word, ending)) {
					return k
				}
			}
		}
	}
	if smiles > 0 || len(columns) == 2 {
		return max(0, 1-smiles) // the first other one
	}
	return -1
}

func readTable(s *stream, layout tableLayout) {
	for range layout.header {
		s.Next()
	}
	row, ok := s.NextRow(layout.separator)
	var columns []string
	if layout.header >= 0 {
		columns = row.Cells
		for len(columns) > layout.column+1 && columns[len(columns)-1] == "" {
			columns = columns[:len(columns)-1]
		}
		row, ok = s.NextRow(layout.separator)
	} else {
		for k := range max(len(row.Cells), layout.column+1) {
			columns = append(columns, fmt.Sprint("column", k+1))
		}
	}
	columns = append(columns, make([]string, max(0, layout.column+1-len(columns)))...)
	name := nameColumn(columns, layout.column)
	for ; ok; row, ok = s.NextRow(layout.separator) {
		r := Record{Line: row.Line, Columns: columns, Cells: make([]string, len(columns))}
		extra := row.Cells[copy(r.Cells, row.Cells):]
		if last := len(columns) - 1; last != layout.column && strings.Join(extra, "") != "" {
			// The last cell had a separator in it and no quotes.
			r.Cells[last] = strings.Join(row.Cells[last:], string(layout.separator))
		}
		smiles := withoutExtension(r.Cells[layout.column])
		if r.Name = smiles; name >= 0 {
			r.Name = cmp.Or(r.Cells[name], smiles)
		}
		switch {
		case row.Err != nil:
			r = r.failed(invalid("%v", row.Err))
		case smiles == "" && strings.HasPrefix(row.Cells[0], "#"), strings.HasPrefix(smiles, "#"), slices.Equal(r.Cells, columns):
			continue // a comment, or the header of a file that was joined on
		case smiles == "":
			r = r.failed(invalid("the SMILES cell is empty"))
		case layout.column > 0 && layout.header >= 0 && strings.Join(extra, "") != "" && (layout.column == len(columns)-1 || !looksLikeSMILES(smiles)):
			r = r.failed(invalid("the row has %d cells but the header %d; quote cells that contain %q", len(row.Cells), len(columns), layout.separator))
		default:
			r.parse = func() (*Molecule, error) { return ParseSMILES(smiles) }
		}
		if !s.emit(r) {
			return
		}
	}
}
