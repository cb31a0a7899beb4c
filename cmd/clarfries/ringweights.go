package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/textfile"
)

// A ringWeight applies to the rings of one size, or to the ring with some atoms.
type ringWeight struct {
	size   int
	atoms  []int
	weight float64
}

// ringWeights are rules, of which the last that applies to a ring wins. Rules by
// atoms win over rules by size.
type ringWeights []ringWeight

func parseRing(text string, weight float64) (ringWeight, error) {
	var numbers []int
	for _, field := range strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("-, []", r) }) {
		n, err := strconv.Atoi(field)
		if err != nil || n < 1 {
			numbers = nil
			break
		}
		numbers = append(numbers, n)
	}
	switch {
	case len(numbers) == 0:
		return ringWeight{}, fmt.Errorf("%s is neither a ring size nor atom numbers such as 1-2-3", textfile.Quote(text))
	case len(numbers) == 1:
		return ringWeight{size: numbers[0], weight: weight}, nil
	}
	return ringWeight{atoms: numbers, weight: weight}, nil
}

func inlineRingWeights(flags []string) (rules ringWeights, err error) {
	for _, flag := range flags {
		ring, value, _ := strings.Cut(flag, "=")
		var rule ringWeight
		weight, err := parseWeight(value)
		if err == nil {
			rule, err = parseRing(ring, weight)
		}
		if err != nil {
			return nil, fmt.Errorf("--weight %s: %w", flag, err)
		}
		rules = append(rules, rule)
	}
	return rules, nil
}

func (c *command) readRingWeights() (ringWeights, error) {
	inline, err := inlineRingWeights(c.ringWeights)
	if c.weights == "" || err != nil {
		return inline, err
	}
	rows, _, err := c.readSheet(c.weights, sheetKind{"ring,weight", [][]string{{"ring", "size", "ringsize", "atoms"}, {"weight", "w"}}, 1})
	if err != nil {
		return nil, err
	}
	weights, err := parseWeights(c.weights, rows, 1)
	if err != nil {
		return nil, err
	}
	rules := make(ringWeights, len(rows))
	for i, row := range rows {
		if rules[i], err = parseRing(row.Cells[0], weights[i]); err != nil {
			return nil, inFile(c.weights, row, err)
		}
	}
	return append(rules, inline...), nil
}

func (rules ringWeights) needAllFaces() bool {
	return slices.ContainsFunc(rules, func(r ringWeight) bool { return r.atoms == nil && r.size != 6 })
}

// of returns the weights of the faces. Without rules it needs only len(rings).
func (rules ringWeights) of(rings [][]int, allCount bool) (func(face int) float64, error) {
	weights := slices.Repeat([]float64{1}, len(rings))
	bySize, ringsAt := map[int]float64{}, map[int][]int{}
	for _, rule := range rules {
		bySize[rule.size] = rule.weight
	}
	for f := 0; f < len(rings) && len(rules) > 0; f++ {
		if weight, ok := bySize[len(rings[f])]; ok || len(rings[f]) != 6 && !allCount {
			weights[f] = weight
		}
		for _, atom := range rings[f] {
			ringsAt[atom] = append(ringsAt[atom], f)
		}
	}
	for _, rule := range rules {
		if rule.atoms == nil {
			continue
		}
		matches := slices.DeleteFunc(slices.Clone(ringsAt[rule.atoms[0]]), func(f int) bool {
			return slices.ContainsFunc(rule.atoms, func(atom int) bool { return !slices.Contains(ringsAt[atom], f) })
		})
		if len(matches) != 1 {
			return nil, fmt.Errorf("%w: a weight names the ring with atoms %v, but %d counted rings have them", clarfries.ErrInvalidInput, rule.atoms, len(matches))
		}
		weights[matches[0]] = rule.weight
	}
	return func(face int) float64 {
		if face < len(weights) {
			return weights[face]
		}
		return 0
	}, nil
}
