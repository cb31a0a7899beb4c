package main

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/clarfries/clarfries/internal/shapes"
)

func benchmarkCommand(b *testing.B, input string, args ...string) {
	b.Helper()
	b.ReportAllocs()
	b.ResetTimer()
	for range b.N {
		if o := execute(input, args...); o.status != exitAnswered {
			b.Fatal(o.stderr)
		}
	}
}

// BenchmarkBatch answers 10,000 benzenoids of about 10 rings.
func BenchmarkBatch(b *testing.B) {
	var file strings.Builder
	for random, count := rand.New(rand.NewPCG(1, 1)), 0; count < 100; {
		if smiles := shapes.Benzenoid(shapes.Grow(random, 8+random.IntN(5))).SMILES(); execute("", smiles).status == exitAnswered {
			file.WriteString(smiles + "\n")
			count++
		}
	}
	benchmarkCommand(b, strings.Repeat(file.String(), 100), "--json", "-")
}

// BenchmarkFlake takes 99,919 rings from XYZ to a checked Clar number.
func BenchmarkFlake(b *testing.B) {
	var file strings.Builder
	if err := shapes.Flake(183).WriteXYZ(&file); err != nil {
		b.Fatal(err)
	}
	benchmarkCommand(b, file.String(), "--only", "clar", "-")
}
