package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/clarfries/clarfries/internal/textfile"
)

// A printer writes results as they come.
type printer interface {
	print(*result) error
	close() error
}

func (c *command) newPrinter(out io.Writer) printer {
	switch {
	case c.json:
		return jsonPrinter{out}
	case c.csv:
		return &csvPrinter{command: c, out: csv.NewWriter(out)}
	}
	return &tablePrinter{command: c, out: out}
}

type jsonPrinter struct{ out io.Writer }

func (p jsonPrinter) print(r *result) error { return writeJSON(p.out, r) }
func (jsonPrinter) close() error            { return nil }

// numbers returns the names and the values of the columns that were asked for.
func (o *options) numbers(r *result) (names, values []string) {
	if o.only != "fries" {
		names, values = append(names, "Clar"), append(values, string(r.Clar))
	}
	if o.only != "clar" {
		names, values = append(names, "Fries"), append(values, string(r.Fries))
	}
	if o.all {
		count := ""
		if r.Error == "" {
			count = strconv.Itoa(len(r.ClarStructures) + len(r.FriesStructures))
		}
		if r.Truncated {
			count = ">" + count
		}
		names, values = append(names, "Structures"), append(values, count)
	}
	return names, values
}

// A tablePrinter has the names last, so that the columns align without waiting
// for the longest. A lone result needs no table, so the first is held back.
type tablePrinter struct {
	*command
	out   io.Writer
	first *result
	count int
}

func (p *tablePrinter) print(r *result) error {
	switch p.count++; p.count {
	case 1:
		p.first = r
		return nil
	case 2:
		names, _ := p.numbers(r)
		if _, err := fmt.Fprintln(p.out, p.aligned(names)+"Name"); err != nil {
			return err
		}
		if err := p.row(p.first); err != nil {
			return err
		}
		p.first = nil
	}
	return p.row(r)
}

func (p *tablePrinter) aligned(cells []string) string {
	width := 7
	if p.all || p.weights != "" || p.ringWeights != nil {
		width = 12
	}
	var b strings.Builder
	for _, cell := range cells {
		if x, err := strconv.ParseFloat(cell, 64); err == nil && len(cell) > width {
			cell = strconv.FormatFloat(x, 'g', 7, 64)
		}
		fmt.Fprintf(&b, "%*s  ", width, cmp.Or(cell, "-"))
	}
	return b.String()
}

func (p *tablePrinter) row(r *result) error {
	_, values := p.numbers(r)
	return p.line(p.aligned(values)+shortName(r), r)
}

func (p *tablePrinter) close() error {
	r := p.first
	if r == nil {
		return nil
	}
	text := shortName(r)
	if r.Error != "" {
		p.warn(text + explain(r))
		return nil
	}
	names, values := p.numbers(r)
	for i := range names {
		text += [...]string{": ", ", ", ", "}[i] + names[i] + " " + values[i]
	}
	return p.line(text, r)
}

func shortName(r *result) string {
	const most = 200
	if len(r.Name) > most {
		return printable(strings.ToValidUTF8(r.Name[:most], "")) + "…"
	}
	return printable(r.Name)
}

func explain(r *result) string {
	return ": " + r.Error + ": " + printable(strings.TrimPrefix(r.Message, r.Name+": "))
}

// line ends a result's line with its failure, or follows it with its structures.
func (p *tablePrinter) line(text string, r *result) error {
	if r.Error != "" {
		_, err := fmt.Fprintln(p.out, text+explain(r))
		return err
	}
	_, err := fmt.Fprintln(p.out, text)
	for f, occurrence := range r.Occurrences {
		_, err = fmt.Fprintf(p.out, "    ring %d: atoms %v, chosen %s\n", f, (*r.Rings)[f], occurrence)
	}
	for i, rings := range slices.Concat(r.ClarStructures, r.FriesStructures) {
		_, err = fmt.Fprintf(p.out, "    structure %d: rings %v\n", i+1, rings)
	}
	return err
}

// A csvPrinter writes the input's columns, and then its own.
type csvPrinter struct {
	*command
	out    *csv.Writer
	kept   []column
	name   int // the column for names, if the input has none of its own
	warned bool
}

// A column is known by its name and, among equal names, its turn.
type column struct {
	name string
	turn int
}

func columnsOf(names []string) []column {
	columns, turns := make([]column, len(names)), map[string]int{}
	for i, name := range names {
		columns[i] = column{name, turns[name]}
		turns[name]++
	}
	return columns
}

func (p *csvPrinter) header(first *result) []string {
	for _, names := range append([][]string{first.columns}, p.laterColumns()...) {
		for _, c := range columnsOf(names) {
			if !slices.Contains(p.kept, c) {
				p.kept = append(p.kept, c)
			}
		}
	}
	if p.name = slices.IndexFunc(p.kept, func(c column) bool { return textfile.Word(c.name) == "name" }); p.name < 0 {
		p.kept, p.name = slices.Insert(p.kept, 0, column{"name", 0}), 0
	}
	own, _ := p.numbers(first)
	own = strings.Fields(strings.ToLower(strings.Join(own, " ")) + " error message")
	var header []string
	for _, c := range p.kept {
		if slices.Contains(own, strings.ToLower(c.name)) {
			c.name = "input_" + c.name
		}
		header = append(header, c.name)
	}
	return append(header, own...)
}

func (p *csvPrinter) print(r *result) error {
	if p.kept == nil {
		if err := p.write(p.header(r)); err != nil {
			return err
		}
	}
	row := make([]string, len(p.kept))
	row[p.name] = r.Name
	for i, c := range columnsOf(r.columns) {
		k := i + len(p.kept) - len(r.columns) // where it is if there is one table
		if k < 0 || p.kept[k] != c {
			k = slices.Index(p.kept, c)
		}
		if k >= 0 {
			row[k] = r.cells[i]
		} else if !p.warned {
			p.warned = true
			p.warn("the columns of " + r.File + " came too late for the header and are left out; give it first")
		}
	}
	_, values := p.numbers(r)
	return p.write(append(append(row, values...), r.Error, r.Message))
}

func (p *csvPrinter) write(row []string) error {
	for i, cell := range row {
		row[i] = inert(cell)
	}
	// The writer below is the buffered one, so flushing here costs nothing.
	return p.out.WriteAll([][]string{row})
}

func (p *csvPrinter) close() error { return nil }
