package sweep

// outcomes has each case's values, as they were written, beside its result.
type outcomes[R any] struct {
	Keys    []string
	values  [][]string
	results []*R
}

// Add appends a case.
func (o *outcomes[R]) Add(values []string, r *R) {
	o.values, o.results = append(o.values, values), append(o.results, r)
}

// Results has each case's.
func (o *outcomes[R]) Results() []*R { return o.results }

func (o *outcomes[R]) byKey(i int) map[string]string {
	named := map[string]string{}
	for k, key := range o.Keys {
		named[key] = o.values[i][k]
	}
	return named
}
