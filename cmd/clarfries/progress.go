package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync/atomic"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const tick = 100 * time.Millisecond

// progress shows a bar on a terminal once the work has taken a second.
type progress struct {
	terminal io.Writer // nil in a pipe
	total    int64     // bytes of input, or 0 if unknown
	read     atomic.Int64
	start    time.Time
	bar      *progressbar.ProgressBar
}

func newProgress(stderr io.Writer, total int64) *progress {
	p := &progress{total: total, start: time.Now()}
	if file, ok := stderr.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		p.terminal = file
	}
	return p
}

// Write counts input that has been read.
func (p *progress) Write(data []byte) (int, error) {
	p.read.Add(int64(len(data)))
	return len(data), nil
}

// show and hide ignore errors, as a broken bar is no reason to stop.
func (p *progress) show(records int) {
	if p.terminal == nil || time.Since(p.start) < time.Second {
		return
	}
	if p.bar == nil {
		limit := p.total
		if limit == 0 {
			limit = -1 // a spinner
		}
		p.bar = progressbar.NewOptions64(limit, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	_ = p.bar.Set64(max(0, min(p.read.Load(), p.total-1)))
	if records > 0 {
		p.bar.Describe(fmt.Sprint(records, " done"))
	}
}

func (p *progress) hide() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

// below returns a writer that takes the bar off the screen before it writes to w.
func (p *progress) below(w io.Writer) io.Writer { return hidingWriter{p, w} }

type hidingWriter struct {
	*progress
	w io.Writer
}

func (h hidingWriter) Write(data []byte) (int, error) {
	h.hide()
	return h.w.Write(data)
}

// await returns the outcome of one piece of work.
func (p *progress) await(ctx context.Context, done <-chan error) error {
	defer p.hide()
	for {
		select {
		case err := <-done:
			return err
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(tick):
			p.show(0)
		}
	}
}
