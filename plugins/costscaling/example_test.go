package costscaling_test

import (
	"context"
	"fmt"
	"log"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/costscaling"
)

func ExampleNew() {
	// A circulation fills the cycle that pays.
	cycle := []clarfries.Arc[int32]{{From: 0, To: 1, NoUpper: true, Cost: -3}, {From: 1, To: 0, Upper: 4, Cost: 1}}
	c, err := costscaling.New[int32]().Solve(context.Background(), &clarfries.Network[int32]{Nodes: 2, Arcs: cycle})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.Cost, c.Flow)
	// Output: -8 [4 4]
}
