#!/usr/bin/python3
"""Times whole nestgrid processes on large books of policies.

    bench_books.py BINARY [SCALE]

First a path-dependent book beside the Numba program, which is timed without its start-up
and compilation. Then generated books of three products against one model point of each,
in va-book's market and with its run settings. SCALE multiplies the numbers of policies:
0.01 makes a quick trial. Run it on an idle machine.
"""
import csv
import json
import math
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any, Callable

from bench import ROOT, Measure, instruction_sets, measure, nestgrid

Policy = dict[str, Any]

REPEATS = 3
# The generated books are about as large in money as the model point, which keeps the SCRs alike.
LIVES = 1000
TARIFFS = [{"technical_rate": rate, "participation": share, "retained": retained}
           for rate in (0, 0.01, 0.02, 0.03) for share in (0.8, 0.85, 0.9) for retained in (0.005, 0.01, 0.015)]
BY_SEX = "tables={french: {male: {file: th00-02.csv}, female: {file: ../va-hull-white/tf00-02.csv}}}"


def amount(random: Random, mean: float) -> float:
    return round(mean * random.lognormvariate(-0.18, 0.6), 2)


def variable_annuity(random: Random) -> Policy:
    account = amount(random, 100_000)
    return {"age": random.randint(40, 75), "term": random.randint(5, 15), "account": account,
            "fee": round(random.uniform(0.003, 0.015), 5),
            "death_guarantee": round(account * random.uniform(0.8, 1.2), 2), "death_rollup": round(random.uniform(0, 0.03), 4),
            "maturity_guarantee": round(account * random.uniform(0.8, 1.2), 2), "maturity_rollup": round(random.uniform(0, 0.01), 4)}


def endowment(random: Random) -> Policy:
    term, duration, sum_assured = random.randint(5, 15), random.randint(0, 20), amount(random, 100_000)
    return {"age": random.randint(40, 75), "term": term, "duration": duration, "sum_assured": sum_assured,
            "premium": round(sum_assured / (term + duration) * random.uniform(0.85, 1.05), 2), **random.choice(TARIFFS)}


def annuity(random: Random) -> Policy:
    age = random.randint(50, 90)
    return {"age": age, "sex": random.choice("MF"), "payment": amount(random, 6000),
            "deferral": max(random.randint(60, 67) - age, 0), "growth": round(random.uniform(0, 0.03), 4)}


@dataclass
class Book:
    """What replaces va-book's own book. With no `point`, that book's policy is the model point."""
    product: str
    defaults: Policy
    point: Policy | None
    draw: Callable[[Random], Policy]
    sets: tuple[str, ...] = ()

    def run(self, policies: Any, count: float) -> Measure:
        sets = [*self.sets, f"books.va.product={self.product}", "books.va.defaults=" + json.dumps({**self.defaults, "count": count})]
        if policies:
            sets.append("books.va.policies=" + json.dumps(policies))
        return nestgrid(*sets, repeats=REPEATS)


BOOKS = [
    Book("unit-linked", {"fund": "balanced", "mortality": "th00-02", "fee": 0.005}, None, variable_annuity),
    Book("participating", {"fund": "balanced", "mortality": "th00-02", "lapse": 0.04, "surrender_rate": 0.015, "expense": 40},
         {"age": 60, "term": 10, "duration": 10, "sum_assured": 100_000, "premium": 4750,
          "technical_rate": 0.02, "participation": 0.85, "retained": 0.01}, endowment),
    Book("annuity", {"mortality": "french", "expense": 30}, {"age": 70, "sex": "F", "payment": 6000, "growth": 0.015}, annuity, (BY_SEX,)),
]


def write_policies(path: Path, rows: int, draw: Callable[[Random], Policy]) -> None:
    """Row by row, because a child's peak memory is never reported below this process's."""
    random = Random(1)
    with open(path, "w", newline="") as file:
        out = csv.writer(file)
        out.writerow(["id", *draw(Random(0))])
        out.writerows([f"P{row:07}", *draw(random).values()] for row in range(rows))


def riders(policies: int, paths: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        baseline = measure([sys.executable, str(ROOT / "scripts/riders.py"), folder, str(policies), str(paths)], {}).result
        as_formulas = ("products=" + json.dumps({"riders": {"file": str(ROOT / "scripts/riders.formulas")}}), "books.riders.product=riders",
                       "books.riders.defaults={fund: equity, mortality: men, lapse: 0.06}")
        print(f"{f'riders, {policies:,} x {paths:,}':<26} seconds   best estimate  standard error  x Numba  gap in standard errors")
        print(f"  {'numba':<23} {baseline['seconds']:8.3f} {baseline['best_estimate']:15,.0f} {baseline['best_estimate_error']:15,.0f}")
        for form, sets in (("built in", ()), ("formulas", as_formulas)):
            for instructions, godebug in instruction_sets().items():
                run = nestgrid(*sets, task="value", model=folder, repeats=1 if instructions == "plain Go" else REPEATS, godebug=godebug)
                estimate, error = run.result["best_estimate"], run.result["best_estimate_error"]
                # The two draw their own paths, so their errors are independent.
                gap = (estimate - baseline["best_estimate"]) / math.hypot(error, baseline["best_estimate_error"])
                print(f"  {form + ', ' + instructions:<23} {run.seconds:8.3f} {estimate:15,.0f} {error:15,.0f}"
                      f" {baseline['seconds'] / run.seconds:8.2f} {gap:+9.2f}")


def growth(book: Book, sizes: list[int]) -> None:
    print(f"\n{book.product + ', policies':<26} seconds  x one  peak MB  x one          SCR")
    one = book.run(book.point and [book.point], LIVES)

    def show(rows: int, run: Measure) -> None:
        print(f"  {rows:<23,} {run.seconds:8.3f} {run.seconds / one.seconds:6.1f} {run.megabytes:8.0f} {run.megabytes / one.megabytes:6.1f}"
              f" {run.result['scr']:12,.0f}")

    show(1, one)
    for rows in sizes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "policies.csv"
            write_policies(path, rows, book.draw)
            show(rows, book.run({"file": str(path)}, LIVES / rows))


def main() -> None:
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    scale = float(sys.argv[2]) if len(sys.argv) == 3 else 1
    riders(math.ceil(10_000 * scale), 4000)
    for book in BOOKS:
        growth(book, [math.ceil(rows * scale) for rows in (100_000, 1_000_000)])


main()
