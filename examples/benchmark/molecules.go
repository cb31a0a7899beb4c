package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/internal/shapes"
	"github.com/clarfries/clarfries/plugins/molecule"
)

// runCommand times the clarfries program as a whole, and returns its output and
// its peak memory.
func (b *bench) runCommand(ctx context.Context, args ...string) (t timing, output []byte, mebibytes float64, err error) {
	if b.command == "" {
		b.command = filepath.Join(b.folder, "clarfries")
		if out, err := exec.CommandContext(ctx, "go", "build", "-o", b.command, "github.com/clarfries/clarfries/cmd/clarfries").CombinedOutput(); err != nil {
			return t, nil, 0, fmt.Errorf("building the command: %w: %s", err, out)
		}
	}
	// Linux counts the parent's memory at the start towards the child's peak.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0o600)
	var runs []timing
	for !enough(runs) {
		command, start := exec.CommandContext(ctx, b.command, args...), time.Now()
		if output, err = command.Output(); err != nil {
			return t, nil, 0, fmt.Errorf("clarfries %v: %w", args, err)
		}
		state := command.ProcessState
		runs = append(runs, timing{wall: time.Since(start).Seconds(), cpu: (state.UserTime() + state.SystemTime()).Seconds()})
		mebibytes = max(mebibytes, peakMiB(state))
	}
	return median(runs), output, mebibytes, nil
}

// scaling takes flakes of three sizes from an XYZ file to a checked Clar number.
func (b *bench) scaling(ctx context.Context, middle int) error {
	if !b.only.MatchString("scaling") {
		return nil
	}
	printHeader("The flake from XYZ to a checked Clar number", "rings", "reading and bonds", "rings and embedding", "first matching", "check",
		"solve", "the rest / solve", "solve's growth", "whole command", "peak MiB", "memory's growth")
	var lastSolve, lastMemory float64
	for _, size := range []int{middle / 10, middle, middle * 10} {
		side := int(math.Round(0.5 + math.Sqrt(float64(size)/3)))
		path, err := b.writeFile("flake.xyz", shapes.Flake(side).WriteXYZ)
		if err != nil {
			return err
		}
		whole, _, memory, err := b.runCommand(ctx, "--only", "clar", path)
		if err != nil {
			return err
		}
		var runs [5][]timing
		for !enough(runs[4]) {
			if err := runStages(ctx, path, &runs); err != nil {
				return err
			}
		}
		fmt.Printf("| %d |", 3*side*(side-1)+1)
		total, solve := 0.0, median(runs[4]).wall
		for _, stage := range runs {
			total += median(stage).wall
			fmt.Printf(" %v |", median(stage))
		}
		growth := func(now, before float64) string {
			if before == 0 {
				return "–"
			}
			return digits(now / before)
		}
		fmt.Printf(" %s | %s | %v | %.0f | %s |\n", digits(total/solve-1), growth(solve, lastSolve), whole, memory, growth(memory, lastMemory))
		lastSolve, lastMemory = solve, memory
	}
	return nil
}

// runStages appends one timing to each stage, in the order of the table.
func runStages(ctx context.Context, path string, runs *[5][]timing) (err error) {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	stage := func(i int, work func()) {
		if err == nil {
			runtime.GC()
			stop := stopwatch()
			work()
			runs[i] = append(runs[i], stop())
		}
	}
	var m *molecule.Molecule
	var plane *clarfries.Plane[int]
	var clar *clarfries.Structure[int, int]
	stage(0, func() {
		for record, failure := range molecule.Read(file, molecule.Options{}) {
			m, err = record.Molecule()
			err = errors.Join(failure, err)
		}
	})
	stage(1, func() { plane, err = m.Plane(molecule.SixMembered) })
	stage(2, func() { _, err = plane.Matchings(ctx) }) // finds the first, which the plane keeps
	stage(4, func() { clar, err = clarfries.Clar(ctx, plane) })
	stage(3, func() { err = clarfries.ClarProblem(plane).Check(clar) })
	return err
}

// benzenoids returns random Kekuléan benzenoids of 8 to 12 rings.
func benzenoids(ctx context.Context, count int) (all []*shapes.Shape) {
	for random := rand.New(rand.NewPCG(1, 1)); len(all) < count && ctx.Err() == nil; {
		s := shapes.Benzenoid(shapes.Grow(random, 8+random.IntN(5)))
		if plane, err := clarfries.FromSlices(s.Vertices(), s.Edges, nil); err == nil && plane.NumRings() == len(s.Rings) {
			if _, err := plane.Matchings(ctx); err == nil {
				all = append(all, s)
			}
		}
	}
	return all
}

// batch sets the whole command on a SMILES file against HiGHS's solving alone.
func (b *bench) batch(ctx context.Context, count int) error {
	if !b.only.MatchString("batch") {
		return nil
	}
	all := benzenoids(ctx, count)
	smiles, err := b.writeFile("batch.smi", func(w io.Writer) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			_, err = fmt.Fprintln(w, all[i].SMILES(), i)
		}
		return err
	})
	graphs, failure := b.writeFile("batch.json", func(w io.Writer) error { return json.NewEncoder(w).Encode(all) })
	if err := errors.Join(err, failure); err != nil {
		return err
	}
	plain, _, _, err := b.runCommand(ctx, smiles)
	if err != nil {
		return err
	}
	ours, output, _, err := b.runCommand(ctx, "--json", smiles)
	if err != nil {
		return err
	}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var answer struct{ Clar, Fries int64 }
		if err := decoder.Decode(&answer); err != nil {
			return err
		}
		ours.optimum += answer.Clar + answer.Fries
	}
	highs, err := measurePeer(ctx, 10*b.limit, b.peers.highs, "molecules", graphs)
	if err != nil {
		return err
	}
	if highs.wall > 0 && !highs.timedOut && highs.optimum != ours.optimum {
		return fmt.Errorf("the numbers add up to %d, but to %d with HiGHS", ours.optimum, highs.optimum)
	}
	printHeader("Benzenoids of 8 to 12 rings, both numbers", "molecules", "HiGHS, solving alone", "whole command", "ratio", "with --json, rings and all", "ratio")
	fmt.Printf("| %d | %v | %v | %s | %v | %s |\n", count, highs, plain, new(ratios).add(highs, plain), ours, new(ratios).add(highs, ours))
	return nil
}
