package model

import (
	"path/filepath"
	"strings"
	"testing"
)

const sharedBooks = `books={
	a: {product: annuity, defaults: {mortality: closed}, policies: {file: p.csv, where: {plan: A}, ignore: [%]}},
	t: {product: term, defaults: {mortality: closed}, policies: {file: p.csv, where: {plan: T}, ignore: [payment]}}}`

var sharedFile = files{"p.csv": "id,plan,age,Sum Assured,payment\n1,A,60,,10\n2,T,60,100,\nTotal,,,100,10\n"}

func TestAFaultInASharedHeaderNamesItsBook(t *testing.T) {
	_, err := Load(folder(t, sharedFile), []string{strings.Replace(sharedBooks, "%", "", 1)})
	if err == nil || !strings.Contains(err.Error(), "p.csv:1: Sum Assured is a field of") || !strings.HasSuffix(err.Error(), "(for books.a.policies)") {
		t.Errorf("got %v", err)
	}
}

func TestASharedFileIsWarnedOfOnce(t *testing.T) {
	warnings := mustLoad(t, sharedFile, strings.Replace(sharedBooks, "%", "Sum Assured", 1)).Description.Warnings
	equal(t, "warnings of the total", strings.Count(strings.Join(warnings, "\n"), "as a total"), 1)
}

func TestATableIsNoModel(t *testing.T) {
	if _, err := Load(filepath.Join(folder(t, nil), "lx.csv"), nil); err == nil || !strings.Contains(err.Error(), "this is a table") {
		t.Errorf("got %v", err)
	}
}

func TestRowsThatNoBookPicksAreWarnedOf(t *testing.T) {
	books := strings.Replace(sharedBooks, "%", "Sum Assured", 1)
	more := files{"p.csv": strings.Replace(sharedFile["p.csv"], "Total,,,100,10", "3,X,60,7,\n4,Y,60,9,", 1)}
	for _, c := range []struct {
		file files
		set  string
		want int
	}{
		{more, "name=divided", 1}, {sharedFile, "name=all picked", 0}, {more, "books.t=null", 0}, {more, "books.t.policies.where.id=2", 0},
	} {
		warnings := strings.Join(mustLoad(t, c.file, books, c.set).Description.Warnings, "\n")
		equal(t, c.set, []int{strings.Count(warnings, "no book's where"), strings.Count(warnings, "2 of its 4 rows")}, []int{c.want, c.want})
	}
}
