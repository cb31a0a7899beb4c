package clarfries_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/dominikbraun/graph"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/netsimplex"
	"github.com/clarfries/clarfries/plugins/ssp"
)

// An infeasible network is an answer too, and has its proof checked like one.
func ExampleCheckCirculation() {
	net := &clarfries.Network[int32]{
		Nodes:  2,
		Supply: []int32{5, -5},
		Arcs:   []clarfries.Arc[int32]{{From: 0, To: 1, Upper: 3, Cost: 1}},
	}
	c, outcome := ssp.New[int32]().Solve(context.Background(), net)
	fmt.Println(outcome)
	fmt.Println("proved:", clarfries.CheckCirculation(net, c, outcome) == nil)
	// Output:
	// infeasible: the supplies and bounds of nodes [0] cannot balance
	// proved: true
}

func ExampleMinCostFlow() {
	d := arcs("farm>mill mill>shop farm>shop")
	supply := func(v string) int { return map[string]int{"farm": 10, "shop": -10}[v] }
	road := func(e graph.Edge[string]) (clarfries.Bounds[int], int) {
		if e.Source == "farm" && e.Target == "shop" {
			return clarfries.Bounds[int]{NoUpper: true}, 5
		}
		return clarfries.Bounds[int]{Upper: 7}, 1
	}
	flow, err := clarfries.MinCostFlow(context.Background(), d, supply, road, netsimplex.New[int]())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(flow.Cost, flow.Flow, clarfries.CheckFlow(d, supply, road, flow, nil))
	// Output: 29 map[[farm mill]:7 [farm shop]:3 [mill shop]:7] <nil>
}

// Each task starts 2 to 3 days after those before it, which cannot hold all round.
func ExampleFeasibleTension() {
	_, err := clarfries.FeasibleTension(context.Background(), arcs("dig>pour pour>build dig>build"),
		func(graph.Edge[string]) clarfries.Bounds[int] { return clarfries.Bounds[int]{Lower: 2, Upper: 3} })
	var no *clarfries.CircuitError[string]
	if errors.As(err, &no) {
		fmt.Println("a circuit of", len(no.Circuit), "arcs is violated")
	}
	// Output: a circuit of 3 arcs is violated
}

func ExampleMaxTension() {
	d := arcs("dig>pour pour>build dig>build")
	wait := func(graph.Edge[string]) (clarfries.Bounds[int], int) {
		return clarfries.Bounds[int]{Lower: 2, Upper: 5}, 1
	}
	t, err := clarfries.MaxTension(context.Background(), d, wait, netsimplex.New[int]())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t.Weight, t.Potential["build"]-t.Potential["dig"], clarfries.CheckTension(d, wait, t))
	// Output: 10 5 <nil>
}
