package estimate

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/nestgrid/nestgrid/internal/job"
	"github.com/nestgrid/nestgrid/internal/model"
	"github.com/nestgrid/nestgrid/internal/plan"
	"github.com/nestgrid/nestgrid/internal/result"
)

func example(name string) string { return filepath.Join("..", "..", "examples", name) }

// written puts a model's text in a file.
func written(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "model.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t testing.TB, task plan.Task, path string, sets ...string) *run {
	t.Helper()
	m, err := model.Load(path, sets)
	if err != nil {
		t.Fatal(err)
	}
	j, err := Engine{}.Open(m.Plan(task).Encode())
	if err != nil {
		t.Fatal(err)
	}
	return j.(*run)
}

func compute(ctx context.Context, r *run) (answer *result.Result, results *job.Memory, err error) {
	text, results, err := job.Serial(ctx, r)
	if err == nil {
		err = json.Unmarshal(text, &answer)
	}
	return answer, results, err
}

func finish(t testing.TB, r *run) (*result.Result, *job.Memory) {
	t.Helper()
	answer, results, err := compute(t.Context(), r)
	if err != nil {
		t.Fatal(err)
	}
	return answer, results
}

func answer(t testing.TB, task plan.Task, path string, sets ...string) *result.Result {
	t.Helper()
	r, _ := finish(t, open(t, task, path, sets...))
	return r
}

// within allows four standard errors, and a stated bias.
func within(t testing.TB, what string, got, stdErr, want, bias float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 4*stdErr+bias) {
		t.Errorf("%s is %.9g ± %.2g, want %.9g", what, got, stdErr, want)
	}
}
