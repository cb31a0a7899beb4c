package main

import (
	"testing"
)

func TestRatiosTreatTimeoutsAsBounds(t *testing.T) {
	fast, slow, late := timing{wall: 2}, timing{wall: 16}, timing{wall: 30, timedOut: true}
	var r ratios
	got := [...]string{r.add(slow, fast), r.add(late, fast), r.add(fast, late), r.add(late, late), r.add(timing{}, fast)}
	if want := [...]string{"8", ">15", "<0.0667", "–", "–"}; got != want || r.count != 3 {
		t.Errorf("got %v from %d cases, want %v from 3", got, r.count, want)
	}
	if best := (row{lemon: [3]timing{late, fast, {}}}).best(); best != fast {
		t.Errorf("LEMON's best is %v", best)
	}
	if middle := median([]timing{slow, fast, {wall: 3}}); middle.wall != 3 {
		t.Errorf("the median is %v", middle)
	}
}
