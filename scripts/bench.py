#!/usr/bin/python3
"""Times whole nestgrid processes beside the NumPy and Numba programs, in one go.

    bench.py BINARY

The ratios set nestgrid's whole process against the baselines' computing alone,
without their start-up and compilation. Run it on an idle machine.
"""
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
VA_BOOK = str(ROOT / "examples/va-book/model.yaml")


@dataclass
class Measure:
    seconds: float
    megabytes: float
    result: dict[str, Any]


def measure(command: list[str], env: dict[str, str]) -> Measure:
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env={**os.environ, **env}) as process:
        assert process.stdout
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"exit {process.returncode} from: {' '.join(command)}")
    return Measure(seconds, usage.ru_maxrss / 1000, json.loads(output))


def nestgrid(*sets: str, task: str = "run", model: str = VA_BOOK, repeats: int = 1, godebug: str = "") -> Measure:
    """The median of some runs, each in a new data folder."""
    runs = []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as data:
            command = [sys.argv[1], task, model, "--json", "--data", data, *(f"--set={s}" for s in sets)]
            runs.append(measure(command, {"GODEBUG": godebug}))
    return Measure(statistics.median(r.seconds for r in runs), max(r.megabytes for r in runs), runs[0].result)


def instruction_sets() -> dict[str, str]:
    """The GODEBUG that picks each one that this CPU has, best first."""
    sets: dict[str, str] = {}
    for godebug in ("", "cpu.avx512f=off", "cpu.avx2=off"):
        sets.setdefault(measure([sys.argv[1], "version", "--json"], {"GODEBUG": godebug}).result["instructions"], godebug)
    return sets


def interval(run: Measure) -> float:
    return float((run.result["scr_high"] - run.result["scr_low"]) / 2 / run.result["scr"])


def speed() -> None:
    baselines = {kind: measure([sys.executable, str(ROOT / "scripts/va_book.py"), kind, "4000", "6000"], {}) for kind in ("numpy", "numba")}
    print("va-book, 4,000 x 6,000      seconds        SCR  x NumPy  x Numba")
    for kind, run in baselines.items():
        print(f"  {kind:<24} {run.result['seconds']:8.2f} {run.result['scr']:10,.0f}")
    for instructions, godebug in instruction_sets().items():
        run = nestgrid(repeats=7, godebug=godebug)
        ratios = "".join(f" {b.result['seconds'] / run.seconds:8.1f}" for b in baselines.values())
        print(f"  nestgrid, {instructions:<14} {run.seconds:8.3f} {run.result['scr']:10,.0f}{ratios}")


def precision() -> None:
    """The methods take turns, seed by seed, because a machine's speed drifts."""
    print("\nva-book, medians of 15 seeds  seconds  interval  inner paths  time against nested")
    runs = {method: list[Measure]() for method in ("nested", "lsmc", "adaptive")}
    for seed in range(1, 16):
        for method, measures in runs.items():
            measures.append(nestgrid(f"run.method={method}", f"run.seed={seed}"))
    for method, measures in runs.items():
        ratios = [m.seconds / nested.seconds for m, nested in zip(measures, runs["nested"])]
        width = statistics.median(map(interval, measures))
        paths = statistics.median(m.result["inner_paths"] for m in measures)
        print(f"  {method:<26} {statistics.median(m.seconds for m in measures):8.3f} {width:9.2%} {paths:12,.0f}"
              f"  {statistics.median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})")


def models() -> None:
    print("\nadaptive, medians of 3 seeds  seconds  interval  inner paths")
    for name in ("va-hull-white", "life-company", "internal-model", "segregated-fund"):
        runs = [nestgrid("run={method: adaptive, precision: 0.5%}", f"run.seed={seed}", model=str(ROOT / "examples" / name)) for seed in (1, 2, 3)]
        print(f"  {name:<26} {statistics.median(r.seconds for r in runs):8.2f} {statistics.median(map(interval, runs)):9.2%}"
              f" {statistics.median(r.result['inner_paths'] for r in runs):12,.0f}")


def growth() -> None:
    def ratchets(count: int) -> str:
        return "books.va.policies=" + json.dumps([{"age": 40 + i % 30, "term": 10, "account": 100_000, "death_guarantee": 100_000,
                                                   "death_ratchet": True} for i in range(count)])

    print("\nva-book, at ten times the     seconds   seconds   ratio")
    for name, *sizes in (("outer, from 4,000", "run.outer=4000", "run.outer=40000"), ("inner, from 6,000", "run.inner=6000", "run.inner=60000"),
                         ("ratchet policies, from 10", ratchets(10), ratchets(100)),
                         ("term, from 4 years", "books.va.policies.0.term=4", "books.va.policies.0.term=40")):
        small, large = (nestgrid(size, repeats=3).seconds for size in sizes)
        print(f"  {name:<26} {small:8.3f} {large:9.3f} {large / small:7.1f}")
        if name.startswith("inner"):
            # Each further path has nine yearly steps, and the start-up cancels.
            steps = 4000 * (60000 - 6000) * 9
            print(f"    {(large - small) * len(os.sched_getaffinity(0)) / steps * 1e9:.2f} ns of one core for each step of a path")


def footprint() -> None:
    print("\nouter x inner               seconds    peak MB")
    for outer, inner, repeats in ((1, 2, 15), (4000, 6000, 3), (64, 600000, 1), (100000, 100, 1), (1000000, 100, 1)):
        run = nestgrid(f"run.outer={outer}", f"run.inner={inner}", "run.base_paths=100", repeats=repeats)
        print(f"  {f'{outer:,} x {inner:,}':<24} {run.seconds:8.3f} {run.megabytes:10.0f}")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    speed()
    precision()
    models()
    growth()
    footprint()
