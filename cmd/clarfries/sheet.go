package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
)

// A sheetKind describes a small table: an arc list or a file of weights.
type sheetKind struct {
	row     string     // for messages, such as "tail,head"
	names   [][]string // what each column may be called in a header
	numeric int        // the first column of numbers
}

const maxSheetRows = 1 << 25

// readSheet returns the rows of a file with their cells in the kind's order. It
// drops a header whose names it knows, and all above it.
func (c *command) readSheet(path string, kind sheetKind) (rows []textfile.Row, hadHeader bool, err error) {
	file, err := c.open(path)
	if err != nil {
		return nil, false, err
	}
	defer file.Close()
	lines, err := textfile.NewLines(file, c.encoding)
	if err != nil {
		return nil, false, fmt.Errorf("%s: %w", path, err)
	}
	separator := kind.separator(lines.Sample(100))
	for row, ok := lines.NextRow(separator); ok; row, ok = lines.NextRow(separator) {
		if len(row.Cells) == 1 { // a line with another separator
			row.Cells = textfile.Split(row.Cells[0], kind.separator(row.Cells))
		}
		switch {
		case row.Err != nil:
			return nil, false, inFile(path, row, row.Err)
		case len(rows) == maxSheetRows:
			return nil, false, inFile(path, row, fmt.Errorf("%w: a file may have at most %d rows", textfile.ErrTooLarge, maxSheetRows))
		case len(row.Cells) > 0 && !isComment(row.Cells, separator):
			rows = append(rows, row)
		}
	}
	if err := lines.Err(); err != nil {
		return nil, false, fmt.Errorf("%s: %w", path, err)
	}
	if warning := lines.Warning(); warning != "" {
		c.warn(path + ": " + encodingAdvice(warning))
	}
	order, width := []int{0, 1, 2}[:len(kind.names)], len(kind.names)
	for i, row := range rows[:min(len(rows), 20)] {
		if found := kind.header(row.Cells); found != nil && !kind.isData(row.Cells, found, rows[i+1:]) {
			order, width, rows, hadHeader = found, len(row.Cells), rows[i+1:], true
			break
		}
	}
	for i, row := range rows {
		picked := make([]string, len(order))
		for k, column := range order {
			if column < len(row.Cells) {
				picked[k] = norm.NFC.String(row.Cells[column]) // one name, however its accents are stored
			}
		}
		if slices.Contains(picked, "") || strings.Join(row.Cells[min(width, len(row.Cells)):], "") != "" {
			return nil, false, inFile(path, row, fmt.Errorf("want %s, got %s", kind.row, textfile.Quote(strings.Join(row.Cells, string(separator)))))
		}
		rows[i].Cells = picked
	}
	return rows, hadHeader, nil
}

func encodingAdvice(warning string) string {
	return strings.Replace(warning, "the encoding", "--encoding", 1)
}

// isComment knows "# text", but not a node such as "#1".
func isComment(cells []string, separator rune) bool {
	return cells[0] == "#" && (separator == ' ' || len(cells) == 1) || strings.HasPrefix(cells[0], "# ") ||
		strings.HasPrefix(cells[0], "#") && len(cells) == 1 || strings.HasPrefix(cells[0], "sep=")
}

func inFile(path string, row textfile.Row, err error) error {
	return fmt.Errorf("%s: line %d: %w", path, row.Line, err)
}

// separator returns the one under which most lines have the right shape.
func (k sheetKind) separator(lines []string) rune {
	best, most := ',', 0
	for _, separator := range textfile.Separators {
		score := 0
		for _, line := range lines {
			cells := textfile.Split(line, separator)
			if k.header(cells) != nil {
				score += len(lines)
			}
			if len(cells) >= len(k.names) && !slices.ContainsFunc(cells[k.numeric:len(k.names)], isWord) {
				score++
			}
		}
		if score > most {
			best, most = separator, score
		}
	}
	return best
}

func isWord(cell string) bool {
	_, err := textfile.Float(cell)
	return err != nil
}

// header returns where each column is if the cells name them all, else nil.
func (k sheetKind) header(cells []string) (order []int) {
	for _, names := range k.names {
		i := slices.IndexFunc(cells, func(cell string) bool {
			word := textfile.Word(cell)
			for _, affix := range []string{"weight", "node", "id"} {
				if bare := strings.TrimSuffix(strings.TrimPrefix(word, affix), affix); slices.Contains(names, bare) {
					return true
				}
			}
			return slices.Contains(names, word)
		})
		if i < 0 {
			return nil
		}
		order = append(order, i)
	}
	return order
}

// isData reports whether a row that reads like a header is an arc after all, as
// its names come up again.
func (k sheetKind) isData(cells []string, order []int, later []textfile.Row) bool {
	return k.numeric == len(k.names) && slices.ContainsFunc(later, func(row textfile.Row) bool {
		return slices.Contains(row.Cells, cells[order[0]]) || slices.Contains(row.Cells, cells[order[1]])
	})
}

var mayBeThousands = regexp.MustCompile(`^[1-9]\d{0,2}([,.])\d{3}$`)

// parseWeights reads the cells from a column on. A comma is a decimal point. But
// 1,234 is refused unless another number shows that, and 1.234 if one does.
func parseWeights(path string, rows []textfile.Row, column int) (weights []float64, err error) {
	doubts := map[string]error{} // the first for each mark
	decimalCommas := false
	for _, row := range rows {
		for _, cell := range row.Cells[column:] {
			x, err := parseWeight(cell)
			if err != nil {
				return nil, inFile(path, row, err)
			}
			if match := mayBeThousands.FindStringSubmatch(cell); match == nil {
				decimalCommas = decimalCommas || strings.Contains(cell, ",")
			} else if doubts[match[1]] == nil {
				doubts[match[1]] = inFile(path, row, errors.New(cell+" may be a fraction or thousands; use decimal points throughout, and no thousands separators"))
			}
			weights = append(weights, x)
		}
	}
	if decimalCommas {
		return weights, doubts["."]
	}
	return weights, doubts[","]
}

func parseWeight(text string) (float64, error) {
	x, err := textfile.Float(text)
	if x < 0 {
		return 0, fmt.Errorf("%w: %s", clarfries.ErrNegativeWeight, text)
	}
	return x, err
}
