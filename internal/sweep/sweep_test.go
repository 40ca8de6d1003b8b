package sweep

import (
	"fmt"
	"strings"
	"testing"
)

func TestAxesAndCases(t *testing.T) {
	for _, c := range []struct {
		axes     []string
		together bool
		want     string
	}{
		{[]string{"a=1, 2%", `b=[1,2],{c: "x,]"},it's`}, false,
			`[["1" "[1,2]"] ["1" "{c: \"x,]\"}"] ["1" "it's"] ["2%" "[1,2]"] ["2%" "{c: \"x,]\"}"] ["2%" "it's"]]`},
		{[]string{"a=1,2", "b=3,4"}, true, `[["1" "3"] ["2" "4"]]`},
		{[]string{"a=1,2", "b=3"}, true, "as many of each"},
		{[]string{"a=1", "a=2"}, false, "twice"},
		{[]string{"a=1" + strings.Repeat(",1", 100), "b=1" + strings.Repeat(",1", 100)}, false, "more than 10000"},
		{[]string{"a"}, false, "expected KEY="}, {[]string{"a=1,,2"}, false, "expected KEY="}, {[]string{"a=1,[2"}, false, "expected KEY="},
	} {
		var axes []Axis
		var cases [][]string
		var err error
		for _, text := range c.axes {
			var axis Axis
			axis, err = ParseAxis(text)
			axes = append(axes, axis)
		}
		if err == nil {
			cases, err = Cases(axes, c.together)
		}
		if got := fmt.Sprintf("%q %v", cases, err); !strings.Contains(got, c.want) {
			t.Errorf("%.40q gave %s, want %s", c.axes, got, c.want)
		}
	}
}
