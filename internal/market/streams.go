package market

import "github.com/nestgrid/nestgrid/internal/plan"

// The short rate's random streams: its Brownian motion, what that leaves open of
// the interest earned within a step, and the motion between sub-steps.
const (
	rateStream     = "rates"
	interestStream = "rates.within"
	bridgeStream   = "detail.rates"
)

// An equity's streams are its name and one of these.
const (
	diffusionStream = ".diffusion"
	jumpSizeStream  = ".sizes"
	jumpCountStream = ".jumps"
)

// MainStreams lists the streams that decide most of a year. Every equity has the
// same number of places, so that a change of model moves no other's.
func MainStreams(m *plan.Market) []string {
	streams := []string{rateStream}
	for _, index := range m.Equities {
		streams = append(streams, index.Name+diffusionStream, index.Name+jumpSizeStream, index.Name+jumpCountStream)
	}
	return streams
}
