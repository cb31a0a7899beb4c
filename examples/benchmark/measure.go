package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"time"
)

// A timing is one run, or the median of several. Zero means that it was not run.
type timing struct {
	optimum   int64
	wall, cpu float64
	timedOut  bool // then wall is the limit
}

func (t timing) String() string {
	switch {
	case t.timedOut:
		return ">" + digits(t.wall)
	case t.wall == 0:
		return "–"
	}
	return fmt.Sprintf("%s (%s)", digits(t.wall), digits(t.cpu))
}

// digits rounds to three significant digits.
func digits(x float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

const maxRuns = 5

// enough reports whether to stop repeating: after five runs or four seconds.
func enough(runs []timing) bool {
	total := 0.0
	for _, t := range runs {
		total += t.wall
	}
	return len(runs) >= maxRuns || total > 4
}

func median(runs []timing) timing {
	slices.SortFunc(runs, func(a, b timing) int { return cmp.Compare(a.wall, b.wall) })
	a, b := runs[(len(runs)-1)/2], runs[len(runs)/2]
	return timing{optimum: a.optimum, wall: (a.wall + b.wall) / 2, cpu: (a.cpu + b.cpu) / 2}
}

func stopwatch() func() timing {
	start, used := time.Now(), cpuSeconds()
	return func() timing { return timing{wall: time.Since(start).Seconds(), cpu: cpuSeconds() - used} }
}

// A solveFunc returns an optimum, and a check of its proof that is not timed.
type solveFunc func(context.Context) (optimum int64, check func() error, err error)

func (b *bench) measure(ctx context.Context, solve solveFunc) (timing, error) {
	var runs []timing
	for !enough(runs) {
		runtime.GC()
		limited, cancel := context.WithTimeout(ctx, b.limit)
		stop := stopwatch()
		optimum, check, err := solve(limited)
		t := stop()
		cancel()
		if errors.Is(err, context.DeadlineExceeded) {
			return timing{wall: b.limit.Seconds(), timedOut: true}, nil
		} else if err != nil {
			return t, err
		}
		if err := check(); err != nil {
			return t, err
		}
		t.optimum = optimum
		runs = append(runs, t)
	}
	return median(runs), nil
}
