package nestgrid_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/nestgrid/nestgrid/pkg/nestgrid"
)

// This model's SCR is 15,099.47 in closed form.
func Example() {
	model, err := nestgrid.Load("../../examples/gmab-exact/model.yaml", "run.outer=50000", "run.inner=1000")
	if err != nil {
		log.Fatal(err)
	}
	data, err := os.MkdirTemp("", "runs")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(data) }()

	result, err := model.Run(context.Background(), nestgrid.Options{Data: data})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("assets %.0f, SCR about %.0f thousand\n", result.Assets, result.SCR/1000)
	fmt.Println("within the interval:", result.SCRLow < 15099.47 && 15099.47 < result.SCRHigh)
	// Output:
	// assets 140000, SCR about 15 thousand
	// within the interval: true
}
