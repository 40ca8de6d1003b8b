// Package standard applies Solvency II's standard formula: it says which shocks the company
// is valued under, and turns those valuations into the SCR and all that follows from it.
//
// Every figure comes from the plan's regime.Rules. Articles are those of Delegated
// Regulation 2015/35.
package standard
