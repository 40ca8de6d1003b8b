package model

// synonyms are what the trade calls the policy fields. They are never read as
// those fields: they only make an unused column an error instead of a warning.
var synonyms = map[string][]string{
	"count": {
		"number policies", "number of policies", "no policies", "no of policies", "nb policies", "n policies", "policies", "pols",
		"number contracts", "number of contracts", "contracts", "number lives", "number of lives", "lives", "policies in force",
		"policies if", "in force", "weight", "quantity", "qty", "n", "nb",
	},
	"age": {"attained age"},
	"sex": {"gender", "sexe", "mf"},
	"term": {
		"maturity", "maturity date", "maturity year", "years to maturity", "time to maturity", "ttm", "years left",
		"remaining years", "years remaining", "remaining term", "outstanding term", "tenor", "expiry", "expiry date",
	},
	"duration":          {"years in force", "duration if", "years since issue", "elapsed", "policy year", "seniority"},
	"mortality":         {"qx", "life table", "mortality table", "death rate"},
	"mortality_scale":   {"mortality factor", "mortality multiplier", "mortality loading", "mortality adjustment"},
	"lapse":             {"surrender rate", "lapsation", "persistency"},
	"expense":           {"cost", "maintenance cost", "maintenance expense", "admin cost", "admin expense", "renewal expense"},
	"expense_inflation": {"inflation", "cost inflation", "expense growth"},

	"fund":                {"fund name", "fund code"},
	"account":             {"av", "fund value", "unit value", "unit fund", "unit reserve", "policy value", "balance"},
	"fee":                 {"amc", "management charge", "management fee", "fund charge", "charge"},
	"fund_expense":        {"ter", "fund cost", "investment expense", "investment cost"},
	"surrender_charge":    {"surrender penalty", "surrender fee", "exit charge", "exit penalty", "exit fee", "lapse charge", "lapse penalty"},
	"surrender_guarantee": {"gmsb", "guaranteed surrender", "surrender guaranteed", "minimum surrender", "surrender floor"},
	"death_guarantee": {
		"gmdb", "guaranteed death", "death guaranteed", "guaranteed minimum death", "minimum death", "death benefit", "death floor",
		"db guarantee", "sum assured", "sum insured", "guarantee", "guaranteed", "guar", "gtee",
	},
	"maturity_guarantee": {
		"gmab", "gmmb", "guaranteed maturity", "maturity guaranteed", "guaranteed minimum maturity", "guaranteed minimum accumulation",
		"minimum maturity", "maturity benefit", "maturity floor", "accumulation guarantee", "capital guarantee",
		"maturity", "guarantee", "guaranteed", "guar", "gtee",
	},
	"death_rollup":    {"gmdb rollup", "db rollup", "death guarantee rollup", "rollup", "guarantee rollup", "guaranteed rate"},
	"maturity_rollup": {"gmab rollup", "gmmb rollup", "maturity guarantee rollup", "rollup", "guarantee rollup", "guaranteed rate"},

	"death_ratchet":    {"gmdb ratchet", "ratchet"},
	"maturity_ratchet": {"gmab ratchet", "gmmb ratchet"},
	"withdrawal":       {"gmwb", "glwb"},
	"income_guarantee": {"gmib", "guaranteed income"},
}
