package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Separators are those that tables use, in order of preference. A space stands
// for any run of white space.
const Separators = "\t;,| "

// Split returns the trimmed cells of a row, with quotes removed. A row with no
// text in it has no cells.
func Split(row string, separator rune) []string {
	var cells []string
	switch {
	case strings.Contains(row, `"`):
		if separator == ' ' {
			row = strings.TrimSpace(strings.ReplaceAll(row, "\t", " "))
		}
		reader := csv.NewReader(strings.NewReader(row))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		cells, _ = reader.Read() // with lazy quotes, only an empty row fails
	case separator == ' ':
		cells = strings.Fields(row)
	default:
		cells = strings.Split(row, string(separator))
	}
	for i, cell := range cells {
		cells[i] = strings.TrimSpace(cell)
	}
	if !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
		return nil
	}
	return cells
}

// A Row is the cells of one record of a table.
type Row struct {
	Cells []string
	Line  int   // where it starts
	Err   error // why it cannot be trusted
}

// NextRow returns the next row that has text in it. A quoted cell may span lines.
// One that is never closed spoils only its own row.
func (l *Lines) NextRow(separator rune) (Row, bool) {
	const maxCellLines = 1000
	for {
		text, ok := l.Next()
		if !ok {
			return Row{}, false
		}
		row := Row{Line: l.number}
		if open, _ := inQuotes(text, separator, false); open {
			count, clean := 0, true
			for ; open && clean && count < maxCellLines; count++ {
				var line string
				if line, clean = l.Peek(count); clean {
					open, clean = inQuotes(line, separator, true)
				}
			}
			if open || !clean {
				count, row.Err = 0, errors.New("a quoted cell is not closed")
			}
			parts := []string{text}
			for range count {
				line, _ := l.Next()
				parts = append(parts, line)
			}
			text = strings.Join(parts, "\n")
		}
		if row.Cells = Split(text, separator); row.Cells != nil {
			return row, true
		}
	}
}

// inQuotes reports whether a line ends inside a quoted cell, and whether all its
// closing quotes stand at the ends of cells.
func inQuotes(line string, separator rune, open bool) (stillOpen, clean bool) {
	for clean = true; ; {
		i := strings.IndexByte(line, '"')
		if i < 0 {
			return open, clean
		}
		before, after := line[:i], line[i+1:]
		switch {
		case !open:
			cell := before[strings.LastIndexByte(before, byte(separator))+1:]
			if open = strings.TrimSpace(cell) == ""; !open {
				// A quote inside a cell is only text.
				if i = strings.IndexByte(after, byte(separator)); i < 0 {
					return false, clean
				}
				after = after[i:]
			}
		case strings.HasPrefix(after, `"`):
			after = after[1:]
		default:
			rest := strings.TrimLeft(after, " ")
			open, clean = false, clean && (rest == "" || separator == ' ' || rest[0] == byte(separator))
		}
		line = after
	}
}

// Word reduces a column name to its letters and digits, in lower case.
func Word(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Float reads a finite number. It takes a decimal comma, Fortran's D and
// Mathematica's *^ for E, and the typographer's minus.
func Float(text string) (float64, error) {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		x, err = strconv.ParseFloat(strings.Map(func(r rune) rune {
			if i := strings.IndexRune(",Dd−", r); i >= 0 {
				return rune(".ee-"[i])
			}
			return r
		}, strings.Replace(text, "*^", "e", 1)), 64)
	}
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		return 0, fmt.Errorf("%s is not a finite number", Quote(text))
	}
	return x, nil
}
