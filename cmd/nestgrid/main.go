// Nestgrid computes a life insurer's Solvency II capital by nested simulation.
package main

import (
	"os"

	"github.com/nestgrid/nestgrid/internal/cli"
)

func main() { os.Exit(cli.Main()) }
