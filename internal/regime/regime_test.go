package regime

import "testing"

func load(t *testing.T, year int) *Rules {
	t.Helper()
	r, err := Load(year)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func problems(r *Rules) (text string) {
	r.Validate(func(path string, problem error) { text += path + " " + problem.Error() + "\n" })
	return text
}

func TestTheRegimesAreValid(t *testing.T) {
	for _, year := range Years {
		if text := problems(load(t, year)); text != "" {
			t.Errorf("%d: %s", year, text)
		}
	}
}
