package market

import "github.com/nestgrid/nestgrid/internal/plan"

// rateStreams are the Brownian motions of the short rate's factors.
var rateStreams = [...]string{"rates", "rates.2"}

const (
	// withinStream follows a factor's: what that leaves open of the interest in a step.
	withinStream = ".within"
	// detailStream comes before a motion's: its path between the ends of a step.
	detailStream = "detail."
	// cirStream is that of a CIR rate, whose parts are its own.
	cirStream = "detail.cir"
	// These come before the name of a spread or a life risk.
	spreadStream = "spreads."
	lifeStream   = "life."
	copulaStream = "copula"
)

// An equity's streams are its name and one of these.
const (
	diffusionStream = ".diffusion"
	jumpSizeStream  = ".sizes"
	jumpCountStream = ".jumps"
	varianceStream  = ".variance"
)

// motionStreams are in the order of the correlations.
func motionStreams(m *plan.Market) []string {
	streams := append([]string{}, rateStreams[:len(m.Rates.Factors)]...)
	for _, index := range m.Equities {
		streams = append(streams, index.Name+diffusionStream)
	}
	return append(streams, lastStreams(m)...)
}

// lastStreams are those of the spreads and the life risks.
func lastStreams(m *plan.Market) (streams []string) {
	for _, s := range m.Spreads() {
		streams = append(streams, spreadStream+s.Name)
	}
	for _, risk := range m.Life {
		streams = append(streams, lifeStream+risk.Name)
	}
	return streams
}

// MainStreams lists the streams that decide most of a year. Every equity has the
// same number of places, so that a change of model moves no other's.
func MainStreams(m *plan.Market) []string {
	streams := []string{rateStreams[0]}
	for _, index := range m.Equities {
		second := jumpSizeStream
		if index.Variance != nil {
			second = varianceStream
		}
		streams = append(streams, index.Name+diffusionStream, index.Name+second, index.Name+jumpCountStream)
	}
	if len(m.Rates.Factors) > 1 {
		streams = append(streams, rateStreams[1])
	}
	return append(streams, lastStreams(m)...)
}
