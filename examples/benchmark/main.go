// Benchmark times the tuned solver and the three backends beside LEMON and HiGHS,
// where those are installed. It checks that all optima agree, and prints Markdown.
//
//	go run ./examples/benchmark [-quick] [-limit 20s] [-only REGEXP] [DIMACS files...]
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"runtime"
	"time"

	"github.com/clarfries/clarfries/plugins/dimacs"
	"github.com/clarfries/clarfries/plugins/solvertest"
)

// A bench holds what all parts of one run share.
type bench struct {
	limit   time.Duration
	only    *regexp.Regexp
	folder  string // for generated files
	peers   peers
	command string // the clarfries program
}

func main() {
	quick := flag.Bool("quick", false, "use a tenth of the sizes")
	limit := flag.Duration("limit", 20*time.Second, "give up on a solver after this long on one case")
	only := flag.String("only", "", "run only the cases that match this; the last two parts are named scaling and batch")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *quick, *limit, *only, flag.Args())
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, quick bool, limit time.Duration, only string, files []string) (err error) {
	b := &bench{limit: limit}
	if b.only, err = regexp.Compile(only); err != nil {
		return err
	}
	if b.folder, err = os.MkdirTemp("", "clarfries-benchmark"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)
	if b.peers, err = findPeers(ctx, b.folder); err != nil {
		return err
	}
	rings, nodes, molecules := 100000, 1<<16, 10000
	if quick {
		rings, nodes, molecules = rings/10, nodes/8, molecules/10
	}
	general := solvertest.FlowFamilies(nodes)
	for _, path := range files {
		general = append(general, solvertest.Family{Name: filepath.Base(path), Build: func() (solvertest.Instance, error) { return readFile(path) }})
	}
	fmt.Printf("%s, %s/%s, %d cores. Times are medians in seconds, wall (CPU). The limit is %v.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), limit)

	sourceSink, err := b.table(ctx, fmt.Sprintf("Source-sink families, about %d rings or nodes", rings), solvertest.SourceSinkFamilies(rings))
	if err != nil {
		return err
	}
	flows, err := b.table(ctx, "General families", general)
	if err != nil {
		return err
	}
	printRatios(append(sourceSink, flows...))
	if err := b.scaling(ctx, rings); err != nil {
		return err
	}
	return b.batch(ctx, molecules)
}

func readFile(path string) (solvertest.Instance, error) {
	file, err := os.Open(path)
	if err != nil {
		return solvertest.Instance{}, err
	}
	defer file.Close()
	net, err := dimacs.Read[int64](file)
	return solvertest.Instance{Network: net}, err
}
