#!/usr/bin/python3
"""Compares the shocked curves of `nestgrid curve` with the four shock sheets of EIOPA's workbook, for every country.

    eiopa-shocks.py BINARY EIOPA_RFR_20181231_Term_Structures.xlsx

It reads the sheets' stored results, which are stale in some later workbooks. Exits with 1 if any rate differs.
Needs Debian's python3-openpyxl.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import openpyxl

SHEETS = {"RFR_spot_no_VA": "Spot_NO_VA_shock_", "RFR_spot_with_VA": "Spot_WITH_VA_shock_"}
COUNTRIES_ROW, FIRST_RATE_ROW, FIRST_COLUMN, YEARS = 1, 10, 2, 150


def curves(sheet: Any) -> dict[str, list[float]]:
    """A sheet's rates, by country."""
    rows = list(sheet.iter_rows(values_only=True))
    rates = rows[FIRST_RATE_ROW:FIRST_RATE_ROW + YEARS]
    return {country: [row[i] for row in rates] for i, country in enumerate(rows[COUNTRIES_ROW]) if i >= FIRST_COLUMN and country}


def shocked(binary: str, workbook: Path, sheet: str, country: str) -> Any:
    """What nestgrid makes of one of the workbook's curves."""
    model = {"version": 1, "market": {"curve": {"file": str(workbook), "sheet": sheet, "column": country}},
             "assets": [{"fund": "cash", "value": 1}], "capital": {"regime": 2016}}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.yaml")
        path.write_text(json.dumps(model))
        done = subprocess.run([binary, "curve", str(path), "--json"], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{sheet}, {country}: {done.stderr}")
    return json.loads(done.stdout)


def main(binary: str, workbook: Path) -> int:
    book = openpyxl.load_workbook(workbook, data_only=True, read_only=True)
    compared = different = 0
    for sheet, prefix in SHEETS.items():
        published = {direction: curves(book[prefix + direction.upper()]) for direction in ("up", "down")}
        for country in published["up"]:
            ours = shocked(binary, workbook, sheet, country)
            for direction, theirs in published.items():
                for year, (got, want) in enumerate(zip(ours[direction], theirs[country], strict=True), 1):
                    compared += 1
                    if abs(got - want) > 1e-12:
                        different += 1
                        print(f"{prefix}{direction.upper()}, {country}, year {year}: {got}, and EIOPA has {want}")
    print(f"{compared} rates of {compared // YEARS} curves compared; {different} differ")
    return int(different > 0 or compared == 0)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.exit(main(sys.argv[1], Path(sys.argv[2]).resolve()))
