package model

import (
	"slices"
	"testing"

	"github.com/nestgrid/nestgrid/internal/plan"
)

func withColumn(header string) files { return files{"p.csv": "age,account," + header + "\n60,1,1\n"} }

const policiesFromFile = "books.va.policies={file: p.csv}"

func TestLookalikeColumnsAreRefused(t *testing.T) {
	for fields, headers := range map[string][]string{
		"maturity_guarantee": {
			"mat_guarantee", "maturity_guar", "maturity_gtee", "guaranteed_maturity", "GMAB", "MatGtee", "guarantee_at_maturity",
			"Gtd Mat Value", "GMMB (EUR)",
		},
		"death_guarantee":                       {"GMDB", "gmdb_amount", "dth_gtee", "guarantee_death"},
		"death_guarantee or maturity_guarantee": {"guarantee"},
		"term or maturity_guarantee":            {"maturity"},
		"count":                                 {"num_policies", "No. of policies", "cnt", "NUMPOLS"},
		"surrender_charge":                      {"surr_chg"},
		"expense_inflation":                     {"expense_infl"},
		"death_rollup":                          {"GMDB roll-up rate"},
	} {
		for _, header := range headers {
			only(t, report(t, withColumn(header), policiesFromFile), "looks like "+fields+"; rename it, or add columns: {")
			m := mustLoad(t, withColumn(header), "books.va.policies={file: p.csv, ignore: ["+header+"]}")
			equal(t, header, m.Description.Warnings, []string(nil))
		}
	}
	only(t, report(t, withColumn("GMWB"), policiesFromFile), "looks like withdrawal, which is not available")
}

func TestOtherColumnsLoadWithAWarning(t *testing.T) {
	for _, header := range []string{
		"policy_number", "pol_num", "policy_no", "policy", "policy_id", "agent", "branch", "notes", "country", "surname", "date",
		"product", "status", "currency", "value", "region", "channel", "comment", "extra", "mortgage", "AV",
	} {
		only(t, mustLoad(t, withColumn(header), policiesFromFile).Description.Warnings, "p.csv:1: column "+header+" is not used")
	}
}

func TestSynonymsAreOfFields(t *testing.T) {
	for name := range synonyms {
		if !slices.Contains(reservedFields, name) && !slices.ContainsFunc(plan.Fields(plan.UnitLinked), func(f plan.Field) bool { return f.Name == name }) {
			t.Errorf("%s is not a field", name)
		}
	}
}
