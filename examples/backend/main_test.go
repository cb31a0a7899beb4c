package main

import (
	"testing"

	"github.com/clarfries/clarfries/plugins/solvertest"
)

func TestCancellerPassesTheKit(t *testing.T) {
	if err := solvertest.TestSolver(canceller{}); err != nil {
		t.Fatal(err)
	}
}

func Example() {
	main()
	// Output:
	// ssp.backend[int64]: Fries 6
	// netsimplex.backend[int64]: Fries 6
	// costscaling.backend[int64]: Fries 6
	// main.canceller: Fries 6
}
