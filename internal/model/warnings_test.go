package model

import (
	"encoding/json"
	"strings"
	"testing"
)

func TestWarnings(t *testing.T) {
	const fee = "books.va.defaults.fee=1%"
	for _, c := range []struct{ policies, set, want string }{
		{"age,account,agent,Sales area\n60,1,a,b\n", fee, `p.csv:1: 2 columns are not used; if one holds a field, add columns: {FIELD: HEADER} to books.va.policies, and otherwise ignore: [agent, "Sales area"]`},
		{",age,account\n0,60,1\n", fee, ""},
		{"age,account\n60,1\n", "tables.closed={file: both.csv, column: men}", ""},
		{"id,age,account,fee\nA,60,1,0\nB,60,1,2%\n", fee, `--set books.va.defaults.fee=1%: books.va.defaults.fee changes nothing, since every policy gives its own (2 rows, starting with policy "A" of book va)`},
		{"age,account,fee\n60,1,0\n60,1,\n", fee, ""},
		{"age,account,fund\n60,1,cash\n", fee, ""},
		{"", "books.va.defaults.term=1", "books.va.defaults.term changes nothing"},
		{"age,account,term,maturity_guarantee\n60,1,2,1\n60,1,3,1\n61,1,,1\n61,1,,0\n", fee, "p.csv:3: maturity_guarantee can never be paid in 2 rows, starting with policy 2 of book va"},
		{"age,account,term,maturity_guarantee\n60,1,2,1\n", "books.va.defaults.mortality=open", ""},
		{"age,account,death_rollup,death_guarantee\n60,1,1%,1\n60,1,1%,\n", fee, "p.csv:3: death_rollup has no effect in 1 row, starting with policy 2 of book va"},
		{"", "books.va.defaults.maturity_rollup=1%", "model.yaml:24: books.va.policies.0.maturity_rollup has no effect"},
	} {
		sets := []string{c.set}
		if c.policies != "" {
			sets = append(sets, policiesFromFile)
		}
		d := mustLoad(t, files{"p.csv": c.policies, "both.csv": "age,men,women\n60,2,2\n"}, sets...).Description
		if c.want == "" {
			equal(t, c.policies, d.Warnings, []string(nil))
		} else {
			only(t, d.Warnings, c.want)
		}
		text, err := json.Marshal(d)
		if err != nil || strings.Contains(string(text), `"warnings":`) != (c.want != "") || !strings.Contains(d.String(), c.want) {
			t.Errorf("%q is not shown as it should be in\n%s\n%s (%v)", c.want, d, text, err)
		}
	}
}
