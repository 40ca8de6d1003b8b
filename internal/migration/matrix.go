package migration

import "math"

// matrix is a list of rows. Its methods leave it as it is.
type matrix [][]float64

func zeros(rows, columns int) matrix {
	a := make(matrix, rows)
	for i := range a {
		a[i] = make([]float64, columns)
	}
	return a
}

func identity(n int) matrix { return zeros(n, n).shifted(1) }

func ones(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = 1
	}
	return x
}

func dot(x, y []float64) (sum float64) {
	for i := range x {
		sum += float64(x[i] * y[i])
	}
	return sum
}

// addTo adds k x to y.
func addTo(y []float64, k float64, x []float64) {
	for i := range y {
		y[i] += float64(k * x[i])
	}
}

func scale(x []float64, k float64) {
	for i := range x {
		x[i] = float64(x[i] * k)
	}
}

// size is the sum of magnitudes.
func size(x []float64) (sum float64) {
	for _, v := range x {
		sum += math.Abs(v)
	}
	return sum
}

// leading copies the first n rows and columns.
func (a matrix) leading(n int) matrix {
	b := zeros(n, n)
	for i := range b {
		copy(b[i], a[i])
	}
	return b
}

// plus is a + k b.
func (a matrix) plus(k float64, b matrix) matrix {
	c := a.leading(len(a))
	for i := range c {
		addTo(c[i], k, b[i])
	}
	return c
}

func (a matrix) scaled(k float64) matrix { return zeros(len(a), len(a)).plus(k, a) }

// shifted is a + k I.
func (a matrix) shifted(k float64) matrix {
	b := a.leading(len(a))
	for i := range b {
		b[i][i] += k
	}
	return b
}

func (a matrix) times(b matrix) matrix {
	c := zeros(len(a), len(b[0]))
	for i := range a {
		for k, x := range a[i] {
			addTo(c[i], x, b[k])
		}
	}
	return c
}

func (a matrix) apply(x []float64) []float64 {
	y := make([]float64, len(a))
	for i := range a {
		y[i] = dot(a[i], x)
	}
	return y
}

func (a matrix) transposed() matrix {
	b := zeros(len(a[0]), len(a))
	for i := range a {
		for j, x := range a[i] {
			b[j][i] = x
		}
	}
	return b
}

// norm is the largest size of a row.
func (a matrix) norm() (largest float64) {
	for _, row := range a {
		largest = max(largest, size(row))
	}
	return largest
}

// gap is the largest difference between entries. It is NaN if any is.
func (a matrix) gap(b matrix) (largest float64) {
	for i := range a {
		for j := range a[i] {
			largest = max(largest, math.Abs(a[i][j]-b[i][j]))
		}
	}
	return largest
}

// inverse is by Gauss-Jordan elimination with pivoting. A singular matrix gives infinities or NaN.
func (a matrix) inverse() matrix {
	a, b := a.leading(len(a)), identity(len(a))
	for k := range a {
		pivot := k
		for i := k + 1; i < len(a); i++ {
			if math.Abs(a[i][k]) > math.Abs(a[pivot][k]) {
				pivot = i
			}
		}
		a[k], a[pivot], b[k], b[pivot] = a[pivot], a[k], b[pivot], b[k]
		scale(b[k], 1/a[k][k])
		scale(a[k], 1/a[k][k])
		for i := range a {
			if x := a[i][k]; i != k {
				addTo(a[i], -x, a[k])
				addTo(b[i], -x, b[k])
			}
		}
	}
	return b
}
