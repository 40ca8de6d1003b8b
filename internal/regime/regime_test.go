package regime

import (
	"encoding/json"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"
)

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

// leaves calls visit with each number, flag and table.
func leaves(f figure, visit func(figure)) {
	keys := f.keys()
	if len(keys) == 0 || f.isTable() {
		visit(f)
		return
	}
	for _, key := range keys {
		e, _ := f.entry(key)
		leaves(e, visit)
	}
}

func TestEachFileGivesEveryFigure(t *testing.T) {
	for _, year := range Years {
		r := load(t, year)
		if text := problems(r); text != "" {
			t.Errorf("%d: %s", year, text)
		}
		text, _ := Text(year)
		var document yaml.Node
		if err := yaml.Unmarshal([]byte(text), &document); err != nil {
			t.Fatal(err)
		}
		// Setting the whole file marks what it gives.
		if err := r.Set("", new(Rules).plain(document.Content[0], "")); err != nil {
			t.Fatal(err)
		}
		leaves(r.root(), func(f figure) {
			if !slices.ContainsFunc(r.Overridden, func(given string) bool { return Within(f.path, given) }) {
				t.Errorf("%d lacks %s", year, f.path)
			}
		})
	}
	if _, err := Load(2020); err == nil || err.Error() != "is 2020; expected 2016 or 2027" {
		t.Errorf("got %v", err)
	}
}

// The list is that of the amendments, so a slip in either file shows.
func TestWhatChangesIn2027(t *testing.T) {
	later := load(t, 2027).root()
	var changed []string
	leaves(load(t, 2016).root(), func(f figure) {
		if other, _ := later.descend(f.path); !reflect.DeepEqual(f.value.Interface(), other.value.Interface()) && !Within(f.path, "interest") {
			changed = append(changed, f.path)
		}
	})
	want := []string{"equity.adjustment_bound", "default.loss.mortgage.floor", "correlations.interest_down.spread",
		"risk_margin.cost_of_capital", "risk_margin.decay", "risk_margin.decay_floor"}
	if !slices.Equal(changed, want) {
		t.Errorf("got %v, want %v", changed, want)
	}
	if day := time.Date(2027, 1, 30, 0, 0, 0, 0, time.UTC); On(day) != 2027 || On(day.AddDate(0, 0, -1)) != 2016 {
		t.Error("the rules do not change on 30 January")
	}
}

func TestRulesSurviveJSON(t *testing.T) {
	for _, year := range Years {
		var back Rules
		text, err := json.Marshal(load(t, year))
		if err == nil {
			err = json.Unmarshal(text, &back)
		}
		if err != nil || !reflect.DeepEqual(&back, load(t, year)) {
			t.Errorf("%d: %v", year, err)
		}
	}
}

func TestSet(t *testing.T) {
	r := load(t, 2027)
	for path, value := range map[string]any{
		"risk_margin.decay": "97.5%", "interest.ufr_shift": "10bp", "interest.up.factor.70": 0.3, "interest.reextrapolate": false,
		"interest.floor": map[string]any{"1": "-2%"}, "spread.rated.3.slope.0": 0.02, "life": map[string]any{"lapse_mass": "70%"},
		"concentration.threshold": []any{1, 1, 1, 1, 1, 1, 0.5}, "correlations.life.lapse": map[string]any{"expense": 0.25},
	} {
		if err := r.Set(path, value); err != nil {
			t.Fatal(err)
		}
	}
	got := []float64{r.RiskMargin.Decay, r.Interest.UFRShift, r.Interest.Up.Factor.At(80), r.Interest.Floor.At(20), r.Spread.Rated[3].Fall(2),
		r.Life.LapseMass, r.Life.Mortality, r.Concentration.Threshold[6], r.Correlations.Life.Between("expense", "lapse"), r.Correlations.Life.Between("lapse", "longevity")}
	if want := []float64{0.975, 0.001, 0.25, -0.02, 0.04, 0.7, 0.15, 0.5, 0.25, 0.25}; !slices.Equal(got, want) || r.Interest.Reextrapolate {
		t.Errorf("got %v, want %v", got, want)
	}
	want := []string{"concentration.threshold", "correlations.life.lapse.expense", "interest.floor", "interest.reextrapolate", "interest.ufr_shift",
		"interest.up.factor.70", "life.lapse_mass", "risk_margin.decay", "spread.rated.3.slope.0"}
	if !slices.Equal(r.Overridden, want) || problems(r) != "" {
		t.Errorf("got %v, want %v; %s", r.Overridden, want, problems(r))
	}
	if fresh := load(t, 2027); !slices.Contains(fresh.Secondary, "risk_margin.decay") || slices.Contains(r.Secondary, "risk_margin.decay") || fresh.Life.LapseMass != 0.4 {
		t.Errorf("got %v", r.Secondary)
	}
}

func TestSetExplainsASlip(t *testing.T) {
	for _, test := range []struct {
		path  string
		value any
		want  string
	}{
		{"life.mortalty", 0.1, "did you mean mortality?"},
		{"year", 2016, `the regime has no "year"`},
		{"life.mortality", 15, "life.mortality is 15; expected 0 to 1 (for a percentage, write 15%)"},
		{"life.mortality", "NaN", "life.mortality is NaN"},
		{"life.mortality", "high", "expected a number"},
		{"life.mortality", nil, "is empty"},
		{"life.mortality.up", 0.1, "is one figure"},
		{"life", 0.1, "expected a group of figures"},
		{"interest.reextrapolate", 1, "expected true or false"},
		{"interest.floor", 0, "expected figures by year"},
		{"interest.up.factor.1.5", 0.1, "is one figure"},
		{"interest.up.factor.200", 0.1, "whole years from 1 to 150"},
		{"concentration.factor", []any{0.1}, "expected 7"},
		{"spread.unrated.from", []any{}, "has 0 entries"},
		{"correlations.life.expense.lapse", 0.1, "write it as correlations.life.lapse.expense"},
		{"correlations.life.mortality.lapse", 0.1, "write it as correlations.life.lapse.mortality"},
	} {
		if err := load(t, 2016).Set(test.path, test.value); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s: got %v, want %q", test.path, err, test.want)
		}
	}
}

func TestValidateRefusesWhatCannotBeUsed(t *testing.T) {
	for want, spoil := range map[string]func(*Rules){
		"year is 0":                              func(r *Rules) { r.Year = 0 },
		"property is NaN":                        func(r *Rules) { r.Property = math.NaN() },
		"interest.up.factor.3 is +Inf":           func(r *Rules) { r.Interest.Up.Factor[3] = math.Inf(1) },
		`interest.up.factor has the entry "-1"`:  func(r *Rules) { r.Interest.Up.Factor[-1] = 0 },
		"spread.unrated has 4 entries in from":   func(r *Rules) { r.Spread.Unrated.Base = nil },
		"spread.rated.0.from is out of order":    func(r *Rules) { r.Spread.Rated[0].From[2] = 5 },
		"spread.rated.1.base has 1000 entries":   func(r *Rules) { r.Spread.Rated[1].Base = make([]float64, 1000) },
		"correlations.life does not have each":   func(r *Rules) { r.Correlations.Life["mortality"] = Row{"lapse": 1} },
		"correlations.market does not have each": func(r *Rules) { r.Correlations.InterestUp = nil },
		"correlations.market is not positive":    func(r *Rules) { r.Correlations.Market["spread"]["property"] = -0.5 },
		"interest_down is not positive":          func(r *Rules) { r.Correlations.InterestDown["equity"] = -1 },
		"weights add up to 0.67":                 func(r *Rules) { delete(r.Interest.Extrapolation.Weights, 20) },
		"weights has one at 20 years":            func(r *Rules) { r.Interest.Extrapolation.Point = 25 },
		"forward_from is 20":                     func(r *Rules) { r.Interest.Extrapolation.From = 20 },
		"mcr.floor is 0.5":                       func(r *Rules) { r.MCR.Floor = 0.5 },
		"default.low.up_to is 0.5":               func(r *Rules) { r.Default.Low.UpTo = 0.5 },
		"overridden lists something":             func(r *Rules) { r.Overridden = []string{"\x1b"} },
	} {
		r := load(t, 2016)
		if spoil(r); !strings.Contains(problems(r), want) {
			t.Errorf("got %q, want %q", problems(r), want)
		}
	}
	r := load(t, 2016)
	for _, row := range r.Correlations.Basic {
		for risk := range row {
			row[risk] = 1
		}
	}
	if problems(r) != "" || r.Correlations.Basic.Combine(BasicRisks, 1, 2, 3, 4, 5) != 15 {
		t.Errorf("perfect correlation: %s", problems(r))
	}
}
