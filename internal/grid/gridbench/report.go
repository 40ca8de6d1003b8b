package main

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

func heading(format string, args ...any) { fmt.Printf("\n"+format+"\n", args...) }

func row(label, format string, args ...any) {
	fmt.Printf("  %-44s %s\n", label, fmt.Sprintf(format, args...))
}

func target(text string, met bool) string {
	if met {
		return "(target " + text + ": met)"
	}
	return "(target " + text + ": MISSED)"
}

func median[T cmp.Ordered](values []T) T { return slices.Sorted(slices.Values(values))[len(values)/2] }

// excess is how much longer a is than b, in percent.
func excess(a, b time.Duration) float64 { return 100 * (a.Seconds()/b.Seconds() - 1) }

// estimate turns shard rates into cores: a core that computes shards of length d
// asks the coordinator for one every d. Empty shards share packets and transactions
// more than real ones can, and each of the crowd's pays for a heartbeat, which a
// worker of many threads would share, so a cluster should fall between the two.
func (b *bench) estimate() {
	low, high := 1/b.crowdCost.Seconds(), b.emptyRate
	heading("Estimate, not measured: worker cores that a coordinator on one core can feed")
	row("shards a second", "%.0f at the crowd's cost, to %.0f at the empty shards' rate", low, high)
	// The bounds of a shard in a stage of a second or more.
	for _, shard := range []time.Duration{60 * time.Millisecond, time.Second} {
		row(fmt.Sprintf("cores, with shards of %v", shard), "%.0f to %.0f", low*shard.Seconds(), high*shard.Seconds())
	}
}
