package nestgrid_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/nestgrid/nestgrid/pkg/nestgrid"
)

const gmab = "../../examples/gmab-exact"

// The expected value is Black and Scholes's.
func TestValue(t *testing.T) {
	model, err := nestgrid.Load(gmab)
	if err != nil {
		t.Fatal(err)
	}
	last := 0.0
	sheet, err := model.Value(t.Context(), nestgrid.Options{Data: t.TempDir(), Progress: func(share float64) { last = share }})
	if err != nil {
		t.Fatal(err)
	}
	if book := sheet.Books["gmab"]; !(math.Abs(book.BestEstimate-100734.778) < 4*book.BestEstimateError) || last != 1 {
		t.Errorf("got %+v, after a progress of %v", sheet, last)
	}
}

func TestErrors(t *testing.T) {
	if _, err := nestgrid.Load(gmab, "run.outer=0"); err == nil || !strings.Contains(err.Error(), "run.outer is 0") {
		t.Errorf("a bad override gave %v", err)
	}
	model, err := nestgrid.Load(gmab, "run.outer=10000000")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := model.Run(ctx, nestgrid.Options{Data: t.TempDir(), Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}
