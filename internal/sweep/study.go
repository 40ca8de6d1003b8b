package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nestgrid/nestgrid/internal/fault"
	"github.com/nestgrid/nestgrid/internal/importance"
	"github.com/nestgrid/nestgrid/internal/result"
	"github.com/nestgrid/nestgrid/internal/stats"
)

// MinDraws leaves sixteen in each class of the importance measure.
const MinDraws = 64

// Study is the cases that measure parameter risk, as Gambaro and others (2019) do.
type Study struct {
	// Cases has each one's sets: the estimates, which need none, the stresses, then the draws.
	Cases    [][]string
	Warnings []string

	parameters []Parameter
	seed       uint64
	// stresses has the case of each parameter's fall and rise, or 0 if the model refuses it.
	stresses [][2]int
	// drawn has each parameter's values.
	drawn   [][]float64
	refused int
}

var stressSizes = [2]float64{-2, 2}

// NewStudy lays out the cases. accept gives the model's objection to some sets, if it has one.
func NewStudy(parameters []Parameter, draws int, seed uint64, accept func(sets []string) error) (*Study, error) {
	s := &Study{Cases: [][]string{nil}, parameters: parameters, seed: seed,
		stresses: make([][2]int, len(parameters)), drawn: make([][]float64, len(parameters))}
	for i, p := range parameters {
		for side, size := range stressSizes {
			sets := p.Sets(p.At(size))
			if err := accept(sets); err != nil {
				s.Warnings = append(s.Warnings, fmt.Sprintf("there is no figure at %+g standard errors of %s, since the model refuses it: %s", size, p.Key, firstLine(err)))
				continue
			}
			s.stresses[i][side], s.Cases = len(s.Cases), append(s.Cases, sets)
		}
	}
	var objection string
	for point := 0; point-s.refused < draws; point++ {
		values := importance.Point(seed, uint32(point), len(parameters))
		var sets []string
		for i, p := range parameters {
			values[i] = p.At(values[i])
			sets = append(sets, p.Sets(values[i])...)
		}
		if err := accept(sets); err != nil {
			objection = cmp.Or(objection, firstLine(err))
			// Past a fifth, what is left is far from the normals that were asked for.
			if s.refused++; s.refused > draws/4 {
				return nil, fault.Usagef("the model refuses %d of the first %d draws, more than a fifth; check the standard errors and their units, or leave out the parameter. The first: %s",
					s.refused, point+1, objection)
			}
			continue
		}
		s.Cases = append(s.Cases, sets)
		for i, x := range values {
			s.drawn[i] = append(s.drawn[i], x)
		}
	}
	if s.refused > 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the model refused %d of %d draws, which were drawn again, so the normals are cut short. The first: %s", s.refused, s.refused+draws, objection))
	}
	return s, nil
}

func firstLine(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return line
}

// Rank takes the figure of each case.
func (s *Study) Rank(of string, figures []float64) *Uncertainty {
	n := len(s.drawn[0])
	centre, y := figures[0], figures[len(figures)-n:]
	var moments stats.Moments
	moments.Add(y)
	sorted, tail := slices.Sorted(slices.Values(y)), stats.Rank(0.975, n)
	u := &Uncertainty{Version: result.Version, Of: of, Value: centre, Mean: moments.Mean, Deviation: moments.Deviation(), Low: sorted[tail-1], High: sorted[n-tail],
		Draws: n, Refused: s.refused, Seed: s.seed, Classes: importance.Classes(n), Sample: y, Warnings: slices.Clone(s.Warnings)}
	ranked := y
	// The measure sees only the order, so it would rank rounding errors too.
	if sorted[n-1]-sorted[0] <= 1e-12*math.Abs(centre) {
		ranked = make([]float64, n)
		u.Warnings = append(u.Warnings, fmt.Sprintf("no parameter moves %s; check --of, and remember that real-world parameters matter only with --command run", of))
	}
	u.NoiseFloor = importance.Floor(ranked, u.Classes, s.seed)
	for i, p := range s.parameters {
		var stresses [2]*Stress
		for side, c := range s.stresses[i] {
			if c > 0 {
				stresses[side] = &Stress{Parameter: p.At(stressSizes[side]), Value: figures[c], Change: figures[c] - centre}
			}
		}
		u.Parameters = append(u.Parameters, Effect{p, importance.Kuiper(s.drawn[i], ranked, u.Classes), stresses[0], stresses[1], s.drawn[i]})
	}
	slices.SortStableFunc(u.Parameters, func(a, b Effect) int { return cmp.Compare(b.Importance, a.Importance) })
	return u
}
