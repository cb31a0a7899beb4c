package main

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/clarfries/clarfries/plugins/molecule"
)

// A job is one record, or the failure to get one.
type job struct {
	molecule.Record
	file   string // "" for a molecule on the command line
	smiles *molecule.Molecule
	err    error
	bytes  int64 // about how much memory it and its answer take
}

func (j job) molecule() (*molecule.Molecule, error) {
	if j.smiles != nil || j.err != nil {
		return j.smiles, j.err
	}
	return j.Molecule()
}

// jobs yields the records of all inputs. It tells bar what it reads.
func (c *command) jobs(bar *progress) iter.Seq[job] {
	return func(yield func(job) bool) {
		var before int64
		weigh := func(j job) bool {
			j.bytes, before = bar.read.Load()-before, bar.read.Load()
			if c.all {
				j.bytes += 1 << 18
			}
			return yield(j)
		}
		for _, input := range c.inputs {
			if !c.read(input, bar, weigh) {
				return
			}
		}
	}
}

func (c *command) read(input string, counter io.Writer, yield func(job) bool) bool {
	options := molecule.Options{Format: molecule.Format(c.format), Encoding: c.encoding}
	whole := job{Record: molecule.Record{Name: input, Number: 1}}
	file, err := c.open(input)
	if _, statErr := os.Stat(input); err != nil && statErr != nil && !errors.Is(statErr, os.ErrPermission) {
		if options.Format == molecule.BoundaryCode && strings.Trim(input, "0123456789") == "" {
			file, err = io.NopCloser(strings.NewReader(input)), nil
		} else if whole.smiles, whole.err = molecule.ParseSMILES(input); whole.err == nil || !looksLikePath(input) {
			return yield(whole)
		}
	}
	if err != nil {
		whole.err = err
		return yield(whole)
	}
	defer file.Close()
	if input == "-" {
		input = "standard input"
	}
	for record, err := range molecule.Read(io.TeeReader(file, counter), options) {
		if record.Name == "" {
			if record.Name = input; record.Number > 1 {
				record.Name = fmt.Sprintf("%s#%d", input, record.Number)
			}
		}
		if !yield(job{Record: record, file: input, err: err}) {
			return false
		}
	}
	return true
}

// looksLikePath tells a mistyped file name from malformed SMILES, by the letters
// that no SMILES has outside brackets.
func looksLikePath(text string) bool {
	foreign := func(part string) (count int) {
		bracketed := false
		for _, r := range part {
			if bracketed = r == '[' || bracketed && r != ']'; !bracketed && !strings.ContainsRune(`BCNOPSFIlrbcnops0123456789]()=#$:/\.%*+-@`, r) {
				count++
			}
		}
		return count
	}
	extension := filepath.Ext(text)
	hasExtension := foreign(extension) > 0 && len(extension) <= 13 && !strings.ContainsAny(extension, "()[")
	isWords := foreign(text) > 1 && 6*foreign(text) > len(text)
	return strings.IndexAny(text, "/~.") == 0 || (hasExtension || isWords) && !strings.Contains(text, "=")
}

// inputSize returns the bytes in the input files, or 0 if that is not known.
func (c *command) inputSize() (total int64) {
	for _, input := range c.inputs {
		if info, err := os.Stat(input); input == "-" || err == nil && !info.Mode().IsRegular() {
			return 0
		} else if err == nil {
			total += info.Size()
		}
	}
	return total
}

// laterColumns returns the column lists of the files after the first input, for a
// CSV header that must be written before they are reached.
func (c *command) laterColumns() (columns [][]string) {
	for _, input := range c.inputs[1:] {
		if info, err := os.Stat(input); err == nil && info.Mode().IsRegular() {
			c.read(input, io.Discard, func(j job) bool {
				columns = append(columns, j.Columns)
				return false
			})
		}
	}
	return columns
}
