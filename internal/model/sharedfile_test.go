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
