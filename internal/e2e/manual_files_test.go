//go:build unix

package e2e

import (
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"time"
)

// supplyFiles writes what the page takes its reader to have.
func (r *reader) supplyFiles(page string) {
	switch page {
	case "docs/calibration.md":
		prices, rates := dailyHistory()
		r.write("prices.csv", "Date,Close,Adj Close\n"+prices)
		r.write("BNP.PA.csv", "Date,Close,Adj Close\n"+prices)
		r.write("eonia.csv", "Date,EONIA\n"+rates)
		r.write("EONIA_daily_1999_2019.csv", "Date,EONIA\n"+rates)
		r.write("italy.csv", defaultProbabilities())
		r.write("itraxx.csv", defaultProbabilities())
		r.write("model.yaml", ratedModel)
	case "docs/calibration-mortality.md":
		r.write("Deaths_1x1.txt", mortalityDatabase(func(rate float64) float64 { return lives * rate }))
		r.write("Exposures_1x1.txt", mortalityDatabase(func(float64) float64 { return lives }))
		r.write("national.csv", experience(2000, 1))
		r.write("ours.csv", experience(2015, 0.8))
	case "docs/calibration-prices.md":
		r.copy("internal/calibrate/prices/testdata", "internal/calibrate/prices/testdata")
	case "docs/capital.md":
		r.model = "my-company"
		r.follow("nestgrid init my-company")
	case "docs/deploy.md":
		// This cluster stands in for those of Compose and Kubernetes.
		r.follow("nestgrid credentials secrets")
		r.follow("nestgrid coordinator --credentials secrets/coordinator.pem --data runs")
		r.follow("nestgrid worker --credentials secrets/worker.pem --server 127.0.0.1:7420")
	case "docs/formulas.md":
		var model strings.Builder
		for _, block := range regexp.MustCompile("(?s)```yaml\n(.*?)```").FindAllStringSubmatch(source(r.t, page), -1) {
			model.WriteString(block[1])
		}
		r.write("model.yaml", model.String())
	case "docs/valuation.md":
		r.write("policies.csv", strings.Replace(source(r.t, "examples/starter/policies.csv"), "P01", "A17", 1))
	}
}

func (r *reader) copy(from, to string) {
	folder, err := fs.Sub(repository, from)
	check(r.t, err)
	check(r.t, os.CopyFS(to, folder))
}

func (r *reader) write(name, text string) { check(r.t, os.WriteFile(name, []byte(text), 0o600)) }

const ratedModel = `version: 1
market:
  curve: {flat: 2%}
  ratings: {transitions: {years: 1, names: [A, BBB], matrix: [[0.9, 0.099, 0.001], [0.05, 0.94, 0.01], [0, 0, 1]]}}
assets: [{fund: cash, value: 1}]
`

// dailyHistory has the rows of a price that jumps, and of a rate in percent.
func dailyHistory() (prices, rates string) {
	var priceRows, rateRows strings.Builder
	random, price, rate := rand.New(rand.NewPCG(1, 2)), 100.0, 3.0
	for day := time.Date(2000, 1, 3, 0, 0, 0, 0, time.UTC); day.Year() < 2018; day = day.AddDate(0, 0, 1) {
		if day.Weekday() == time.Saturday || day.Weekday() == time.Sunday {
			continue
		}
		price *= math.Exp(0.0003 + 0.01*random.NormFloat64())
		if random.Float64() < 0.05 {
			price *= math.Exp(0.04 * random.NormFloat64())
		}
		rate += 0.02*(3-rate) + 0.04*random.NormFloat64()
		fmt.Fprintf(&priceRows, "%s,%.4f,%.4f\n", day.Format(time.DateOnly), price, 0.9*price)
		fmt.Fprintf(&rateRows, "%s,%.4f\n", day.Format(time.DateOnly), rate)
	}
	return priceRows.String(), rateRows.String()
}

func defaultProbabilities() string {
	random, percent, text := rand.New(rand.NewPCG(1, 2)), 6.0, "Date,PD\n"
	for month := range 60 {
		percent += 0.08*(6-percent) + 0.15*math.Sqrt(max(0, percent-4))*random.NormFloat64()
		text += fmt.Sprintf("%s,%.6f\n", time.Date(2005, time.Month(1+month), 1, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), percent/100)
	}
	return text
}

// lives are exposed at each age in each year.
const lives = 100_000.0

// deathRows has a row for each age of each year up to 2019, from its rate of death.
func deathRows(firstYear int, row func(year, age int, rate float64) string) string {
	var text strings.Builder
	for year := firstYear; year <= 2019; year++ {
		for age := 60; age <= 90; age++ {
			text.WriteString(row(year, age, math.Exp(-10.5+0.097*float64(age)-0.02*float64(year-2009)+0.01*float64(year%2))))
		}
	}
	return text.String()
}

// mortalityDatabase is laid out as the Human Mortality Database's 1x1 files are.
func mortalityDatabase(cell func(rate float64) float64) string {
	return "Utopia (period 1x1)\n\n  Year   Age   Female   Male   Total\n" + deathRows(1970, func(year, age int, rate float64) string {
		return fmt.Sprintf("  %d   %d   %.2f   %.2[3]f   %.2f\n", year, age, cell(rate), 2*cell(rate))
	})
}

func experience(firstYear int, factor float64) string {
	return "year,age,deaths,exposure\n" + deathRows(firstYear, func(year, age int, rate float64) string {
		return fmt.Sprintf("%d,%d,%.0f,%.0f\n", year, age, factor*rate*lives, lives)
	})
}
