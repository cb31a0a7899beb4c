//go:build !unix

package main

import "os"

// CPU time and peak memory are measured on Unix only.

func cpuSeconds() float64              { return 0 }
func peakMiB(*os.ProcessState) float64 { return 0 }
