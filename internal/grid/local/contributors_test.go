package local

import (
	"testing"

	"github.com/nestgrid/nestgrid/internal/grid/client"
	"github.com/nestgrid/nestgrid/internal/grid/gridtest"
)

func TestContributorsCountTheStoredShards(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	c, id, gate := halfWay(t, dir)
	want := func(shards int) {
		t.Helper()
		got, err := c.Contributors(gridtest.Context(t), id)
		if err != nil || len(got) != 1 || got[0].Worker == "" || got[0].Shards != shards {
			t.Fatalf("the contributors are %v (%v), want one with %d shards", got, err, shards)
		}
	}
	want(6)
	_, err := open(t, dir, &gridtest.Engine{}).Contributors(gridtest.Context(t), id)
	gridtest.WantError(t, err, client.ErrRunning, id)
	gate.Open()
	gridtest.Finish(t, c, id, small)
	want(small.Shards)
}
