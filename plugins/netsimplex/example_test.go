package netsimplex_test

import (
	"context"
	"fmt"
	"log"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/netsimplex"
)

func ExampleNew() {
	// Five units take the cheap arc as far as it goes.
	net := &clarfries.Network[int64]{Nodes: 2, Supply: []int64{5, -5}}
	net.Arcs = []clarfries.Arc[int64]{{From: 0, To: 1, Upper: 3, Cost: 1}, {From: 0, To: 1, NoUpper: true, Cost: 4}}
	c, err := netsimplex.New[int64]().Solve(context.Background(), net)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Cost, c.Flow, c.Potential[1]-c.Potential[0])
	// Output: 11 [3 2] 4
}
