package migration

import (
	"math"
	"slices"
)

// eigenvalues gives their real parts in ascending order, by the QR algorithm with double
// shifts. Repeated ones are only rough, so callers check what they build on them.
func (a matrix) eigenvalues() (values []float64) {
	const patience = 60
	small := float64(1e-15 * a.norm())
	a = a.leading(len(a))
	for tries := 0; len(a) > 1; tries++ {
		n := len(a)
		p, q, r, s := a[n-2][n-2], a[n-2][n-1], a[n-1][n-2], a[n-1][n-1]
		// Rounding may keep the last rows from vanishing, so the demand eases.
		negligible := math.Ldexp(small, tries/3)
		switch {
		case size(a[n-1][:n-1]) <= negligible:
			values, a, tries = append(values, s), a.leading(n-1), 0
		case size(a[n-1][:n-2])+size(a[n-2][:n-2]) <= negligible || tries > patience:
			mean, half := float64((p+s)/2), float64((p-s)/2)
			reach := math.Sqrt(max(0, float64(half*half)+float64(q*r)))
			values, a, tries = append(values, mean-reach, mean+reach), a.leading(n-2), 0
		default:
			a = a.rotated(a.shifted(-p).times(a.shifted(-s)).shifted(-float64(q * r)))
		}
	}
	if len(a) == 1 {
		values = append(values, a[0][0])
	}
	slices.Sort(values)
	return values
}

// rotated is Q'aQ, where m = QR, by Givens rotations. It overwrites m.
func (a matrix) rotated(m matrix) matrix {
	q := identity(len(a))
	for j := range m {
		for i := j + 1; i < len(m); i++ {
			x, y := m[j][j], m[i][j]
			if math.Abs(y) < 1e-150 { // its square would vanish
				continue
			}
			length := math.Sqrt(float64(x*x) + float64(y*y))
			rotate(m[j], m[i], x/length, y/length)
			rotate(q[j], q[i], x/length, y/length)
		}
	}
	return q.times(a).times(q.transposed())
}

func rotate(x, y []float64, cos, sin float64) {
	for k := range x {
		x[k], y[k] = float64(cos*x[k])+float64(sin*y[k]), float64(cos*y[k])-float64(sin*x[k])
	}
}

// eigenvector is that of a simple real eigenvalue, by inverse iteration.
func (a matrix) eigenvector(value float64) []float64 {
	// The offset keeps the matrix invertible.
	inverse := a.shifted(-value - float64(1e-11*a.norm()) - 1e-30).inverse()
	x := make([]float64, len(a))
	for i := range x {
		x[i] = math.Sqrt(float64(i + 2)) // in no special direction
	}
	for range 4 {
		x = inverse.apply(x)
		scale(x, 1/size(x))
	}
	return x
}
