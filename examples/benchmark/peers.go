package main

import (
	"bufio"
	"context"
	"embed"
	"errors"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"time"
)

//go:embed peers
var sources embed.FS

// peers holds the start of each peer's command line, or nil if it is missing.
type peers struct{ lemon, highs []string }

func findPeers(ctx context.Context, folder string) (p peers, err error) {
	if err := os.CopyFS(folder, sources); err != nil {
		return p, err
	}
	lemon := filepath.Join(folder, "lemon")
	compile := exec.CommandContext(ctx, "g++", "-O3", "-march=native", "-o", lemon, filepath.Join(folder, "peers", "lemon.cpp"), "-llemon")
	if compile.Run() == nil {
		p.lemon = []string{lemon}
	} else {
		log.Print("LEMON is left out: it needs g++ and liblemon-dev")
	}
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(ctx, python, "-c", "import scipy.optimize").Run() == nil {
			p.highs = []string{python, filepath.Join(folder, "peers", "highs.py")}
			return p, nil
		}
	}
	log.Print("HiGHS is left out: it needs python3-scipy")
	return p, nil
}

// measurePeer runs a peer, which prints "ready" once it has read the problem, and
// then the optimum, wall time and CPU time of each run.
func measurePeer(ctx context.Context, limit time.Duration, program []string, mode, path string) (timing, error) {
	if program == nil {
		return timing{}, nil
	}
	running, kill := context.WithCancel(ctx)
	defer kill()
	peer := exec.CommandContext(running, program[0], append(program[1:len(program):len(program)], mode, path, fmt.Sprint(maxRuns))...)
	peer.Stderr = os.Stderr
	out, err := peer.StdoutPipe()
	if err == nil {
		err = peer.Start()
	}
	if err != nil {
		return timing{}, err
	}
	lines := bufio.NewScanner(out)
	lines.Scan()
	timer := time.AfterFunc(limit, kill)
	var runs []timing
	for err == nil && !enough(runs) && lines.Scan() {
		timer.Reset(limit)
		var t timing
		_, err = fmt.Sscan(lines.Text(), &t.optimum, &t.wall, &t.cpu)
		runs = append(runs, t)
	}
	timedOut := !timer.Stop()
	kill()
	ended := peer.Wait()
	switch {
	case err != nil || ctx.Err() != nil:
		return timing{}, errors.Join(err, ctx.Err())
	case len(runs) > 0:
		return median(runs), nil
	case timedOut:
		return timing{wall: limit.Seconds(), timedOut: true}, nil
	}
	log.Printf("%s found no optimum, and is left out here: %v", mode, ended)
	return timing{}, nil
}
