package main

import "strings"

func Example() {
	run(strings.NewReader("c1ccc2ccccc2c1 naphthalene\n"))
	// Unordered output:
	// naphthalene
	//   Clar 1: [1 2 3 4 9 10]
	//   Clar 1: [4 5 6 7 8 9]
}
