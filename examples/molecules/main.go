// Molecules prints the Clar structures of each molecule in a file of any format.
//
//	echo 'c1ccc2ccccc2c1 naphthalene' | go run ./examples/molecules
package main

import (
	"context"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/clarfries/clarfries"
	"github.com/clarfries/clarfries/plugins/molecule"
)

func main() { run(os.Stdin) }

func run(file io.Reader) {
	for record, err := range molecule.Read(file, molecule.Options{}) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(record.Name)
		if err := describe(context.Background(), record); err != nil {
			fmt.Println(" ", err)
		}
	}
}

func describe(ctx context.Context, record molecule.Record) error {
	m, err := record.Molecule()
	if err != nil {
		return err
	}
	plane, err := m.Plane(molecule.SixMembered)
	if err != nil {
		return err
	}
	structures, err := clarfries.ClarProblem(plane).OptimalSets(ctx)
	if err != nil {
		return err
	}
	for s := range structures {
		fmt.Print("  Clar ", s.Weight, ":")
		for _, sextet := range s.Faces {
			fmt.Print(" ", plane.Face(sextet.Face))
		}
		fmt.Println()
	}
	return ctx.Err()
}
