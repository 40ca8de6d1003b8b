#!/usr/bin/python3
"""Checks that builds for other CPUs give the default amd64 build's results, on every example.

A nested run must give the same result in every digit. LSMC and adaptive runs fit a
regression whose last digits depend on the CPU, so they must agree within a tenth of their
interval. It needs Go and qemu-user-static, on x86-64 Linux with AVX2.
"""
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
EMULATOR = "qemu-aarch64-static"
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("NESTGRID_")}
PROXY_FAILED = 3
SHARE_OF_INTERVAL = 0.1

# Counts that leave a block of paths part full.
NESTED = ["method=nested", "outer=300", "inner=22", "base_paths=1002"]
LSMC = ["method=lsmc", "outer=4000", "proxy.points=500", "base_paths=1002", "by_risk=false"]
ADAPTIVE = ["method=adaptive", "outer=4000", "precision=10%", "base_paths=1002", "by_risk=false"]
PROXY_EXAMPLES = ["gmab-exact", "starter", "va-hull-white"]

Result = dict[str, Any]


def differences(want: Any, got: Any, key: str = "") -> Iterator[str]:
    if isinstance(want, dict) and isinstance(got, dict):
        for name in sorted((want.keys() | got.keys()) - {"seconds"}):
            yield from differences(want.get(name), got.get(name), f"{key}.{name}".lstrip("."))
    elif isinstance(want, list) and isinstance(got, list) and len(want) == len(got):
        for index, (wanted, found) in enumerate(zip(want, got)):
            yield from differences(wanted, found, f"{key}.{index}")
    elif want != got:
        yield f"{key} is {got}, not {want}"


def gaps(want: Result, got: Result) -> Iterator[str]:
    allowed = SHARE_OF_INTERVAL * (want["scr_high"] - want["scr_low"]) / 2
    for key in "scr", "scr_low", "scr_high":
        if not abs(got[key] - want[key]) <= allowed:
            yield f"{key} is {got[key]}, not within {allowed:.3g} of {want[key]}"


@dataclass
class Case:
    example: str
    settings: list[str]
    compare: Callable[[Result, Result], Iterator[str]]

    def __str__(self) -> str:
        return f"{self.example} {self.settings[0]}"

    def run(self, program: list[str], *more: str) -> Result:
        # A stored run would be answered without being computed, so each has a folder of its own.
        with tempfile.TemporaryDirectory() as data:
            command = [*program, "run", f"examples/{self.example}", "--json", "--threads=1", f"--data={data}"]
            command += [f"--set=run.{setting}" for setting in (*self.settings, *more)]
            done = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True, timeout=600)
        if done.returncode not in (0, PROXY_FAILED):
            sys.exit(f"exit {done.returncode} from {' '.join(command)}\n{done.stderr}")
        result: Result = json.loads(done.stdout)
        return result


def build(program: Path, arch: str, level: str, *flags: str) -> str:
    target = {"CGO_ENABLED": "0", "GOOS": "linux", "GOARCH": arch, "GOAMD64": level}
    command = ["go", "build", *flags, "-ldflags=-s -w", "-o", str(program), "./cmd/nestgrid"]
    subprocess.run(command, cwd=ROOT, env=ENVIRONMENT | target, check=True)
    return str(program)


def check(folder: Path) -> bool:
    # With these flags, the packages compiled for the tests and for check-fusion.sh are used again.
    default = [build(folder / "default", "amd64", "v1")]
    others = {
        "arm64": [EMULATOR, build(folder / "arm64", "arm64", "v1", "-trimpath")],
        "GOAMD64=v3": [build(folder / "v3", "amd64", "v3", "-trimpath")],
    }
    cases = [Case(model.parent.name, NESTED, differences) for model in sorted(ROOT.glob("examples/*/model.yaml"))]
    cases += [Case(example, settings, gaps) for example in PROXY_EXAMPLES for settings in (LSMC, ADAPTIVE)]

    for case in Case("starter", NESTED, differences), Case("starter", LSMC, gaps):
        if not any(case.compare(case.run(default), case.run(default, "seed=2"))):
            sys.exit(f"{case}: another seed passes for the same result, so this check shows nothing")

    def faults(case: Case) -> list[str]:
        want = case.run(default)
        return [f"on {name}, {fault}" for name, program in others.items() for fault in case.compare(want, case.run(program))]

    passed = True
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for case, found in zip(cases, pool.map(faults, cases)):
            print(f"{'FAIL' if found else 'ok':4}  {case}", *found, sep="\n      ", flush=True)
            passed = passed and not found
    return passed


if __name__ == "__main__":
    if not shutil.which(EMULATOR):
        sys.exit(f"this needs {EMULATOR}, from the package qemu-user-static")
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if check(Path(scratch)) else 1)
