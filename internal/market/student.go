package market

import (
	"math"

	"github.com/nestgrid/nestgrid/internal/vec"
)

// student is Student's t. The chance of exceeding t >= 0 is half the incomplete beta function
// at x = freedom / (freedom + t²), which is x^(freedom/2) sqrt(1 - x) / B(freedom/2, 1/2) times
// a series in x or in 1 - x, neither of which has a negative term.
type student struct {
	freedom int
	// front is one over that beta function.
	front float64
	// centre has the coefficients of the series in 1 - x, as far as they count up to t² = reach.
	centre []float64
	reach  float64
	rows   vec.Rows
}

// negligible is a share of a sum that its last digit does not hold.
const negligible = 1e-17

func newStudent(freedom int) *student {
	s := &student{freedom: freedom, front: 0.5, reach: min(float64(freedom), 9), rows: vec.NewRows(0, 4)}
	if freedom%2 == 1 {
		s.front = 1 / math.Pi
	}
	for n := 2 - freedom%2; n < freedom; n += 2 {
		s.front *= float64(n+1) / float64(n)
	}
	most := s.reach / (float64(freedom) + s.reach)
	for coefficient, power, n := 2.0, 1.0, 0.0; coefficient*power > negligible; n++ {
		s.centre = append(s.centre, coefficient)
		coefficient, power = coefficient*s.ratio(0.5, n), power*most
	}
	return s
}

// ratio is that of the coefficient after the nth to the nth, in the series that starts with 1 / a.
func (s *student) ratio(a, n float64) float64 {
	return (float64(float64(s.freedom+1)/2) + n) / (a + 1 + n)
}

// tails gives the chance of exceeding each |t|, valid until the next call.
func (s *student) tails(t []float64) []float64 {
	n, freedom := len(t), float64(s.freedom)
	tails, front, x, rest := s.rows.At(0, n), s.rows.At(1, n), s.rows.At(2, n), s.rows.At(3, n)
	vec.Mul(rest, t, t)
	vec.Affine(front, 1, rest, freedom)
	vec.Div(rest, rest, front)
	vec.Fill(x, freedom)
	vec.Div(x, x, front)
	if copy(front, rest); s.freedom%2 == 1 {
		vec.Mul(front, front, x)
	}
	vec.Sqrt(front, front)
	for range s.freedom / 2 {
		vec.Mul(front, front, x)
	}
	// Near the centre there are no digits to lose by subtracting.
	vec.Polynomial(tails, rest, s.centre)
	vec.Mul(tails, tails, front)
	vec.Affine(tails, -0.5*s.front, tails, 0.5)
	for lane := range t {
		if t[lane]*t[lane] >= s.reach {
			sum, half := 0.0, float64(freedom/2)
			for term, n := 1/half, 0.0; term > negligible*sum; n++ {
				sum, term = sum+term, float64(term*x[lane]*s.ratio(half, n))
			}
			tails[lane] = 0.5 * s.front * front[lane] * sum
		}
	}
	return tails
}

// toNormal replaces each t by the normal with the same chance of being exceeded.
func (s *student) toNormal(t []float64) {
	normals := s.tails(t)
	vec.AtLeast(normals, normals, 0x1p-1000)
	vec.InverseNormal(normals, normals)
	for lane, z := range normals {
		t[lane] = math.Copysign(z, t[lane])
	}
}
