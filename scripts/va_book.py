#!/usr/bin/python3
"""The va-book example in plain NumPy, as an actuary would write it, or tuned: compiled by Numba, on every core, with shared shocks.

    va_book.py numpy|numba OUTER INNER

Prints one JSON object; `seconds` leaves out start-up and compilation. Needs Debian's python3-numpy and python3-numba.
One implicit Euler step a year, so its SCR is a few percent from the true one: this is a yardstick for speed only.
"""
import csv
import json
import math
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np

# A number or an array of them: the same functions serve both programs.
Numbers = Any
Valuer = Callable[[int, Numbers, Numbers, int], Numbers]

R0, SPEED, LEVEL, RATE_VOL = 0.00324, 0.224, 0.0485, 0.05
VOL, INTENSITY, JUMP_VOL, DRIFT, RHO = 0.126491, 70.24, 0.018485, 0.05, 0.07
FEE, ROLLUP, TERM, PREMIUM = 0.005, 0.02, 10, 1e8
GROUP, FLOOR = 64, (1 + ROLLUP)**np.arange(1, TERM + 1)
CONVEXITY = VOL**2 / 2 + INTENSITY * math.expm1(JUMP_VOL**2 / 2)
H, TAU = math.sqrt(SPEED**2 + 2 * RATE_VOL**2), np.arange(1.0, 6)
DEN = (SPEED + H) * np.expm1(H * TAU) + 2 * H
A = 2 * SPEED * LEVEL / RATE_VOL**2 * (np.log(2 * H / DEN) + (SPEED + H) * TAU / 2)
B = 2 * np.expm1(H * TAU) / DEN
with open(Path(__file__).resolve().parent.parent / "examples/va-book/th00-02.csv") as table:
    ALIVE = np.array([float(row["lx"]) for row in csv.DictReader(table)][60:71])
ALIVE /= ALIVE[0]


def bonds(r: Numbers) -> tuple[Numbers, ...]:
    return (np.exp(A[0] - B[0] * r), np.exp(A[1] - B[1] * r), np.exp(A[2] - B[2] * r),
            np.exp(A[3] - B[3] * r), np.exp(A[4] - B[4] * r))


def year(t: int, r: Numbers, p: tuple[Numbers, ...], account: Numbers, z1: Numbers, z2: Numbers, z3: Numbers, jumps: Numbers,
         real: bool) -> tuple[Numbers, tuple[Numbers, ...], Numbers, Numbers]:
    """One year, on scalars or arrays: the new rate, bond prices and account, and the company's income."""
    shock = RATE_VOL * z1
    r = ((shock + np.sqrt(shock**2 + 4 * (1 + SPEED) * (r + SPEED * LEVEL - RATE_VOL**2 / 2))) / (2 + 2 * SPEED))**2
    q = bonds(r)
    equity = np.exp(VOL * (RHO * z1 + math.sqrt(1 - RHO**2) * z2) + JUMP_VOL * np.sqrt(jumps) * z3 - CONVEXITY)
    equity = equity * math.exp(DRIFT) if real else equity / p[0]
    three = (1 - p[2]) / (p[0] + p[1] + p[2]) * (1 + q[0] + q[1]) + q[1]
    five = (1 - p[4]) / (p[0] + p[1] + p[2] + p[3] + p[4]) * (1 + q[0] + q[1] + q[2] + q[3]) + q[3]
    account = account * (0.5 * equity + 0.15 * (three + five) + 0.2 / p[0])
    income = ALIVE[t] * account * FEE
    account = account * (1 - FEE)
    income = income - (ALIVE[t] - ALIVE[t + 1]) * np.maximum(FLOOR[t] - account, 0.0)
    if t == TERM - 1:
        income = income - ALIVE[TERM] * np.maximum(1 - account, 0.0)
    return r, q, account, income


def draws(rng: np.random.Generator, n: int) -> tuple[Numbers, Numbers, Numbers, Numbers]:
    z1, z2, z3 = rng.standard_normal((3, n))
    return z1, z2, z3, rng.poisson(INTENSITY, n)


def value_numpy(start: int, rates: Numbers, accounts: Numbers, inner: int) -> Numbers:
    rng, out = np.random.default_rng(2), np.zeros(len(rates))
    for i, (r, account) in enumerate(zip(rates, accounts)):
        p, deflator = bonds(r), 1.0
        for t in range(start, TERM):
            deflator = deflator * p[0]
            r, p, account, income = year(t, r, p, account, *draws(rng, inner), False)
            out[i] += np.mean(deflator * income)
    return out


def compile_numba() -> Valuer:
    import numba
    global bonds
    bonds = numba.njit(fastmath=True)(bonds)
    step = numba.njit(fastmath=True)(year)

    @numba.njit(parallel=True, fastmath=True)
    def group(start: int, rates: Numbers, accounts: Numbers, z: Numbers, jumps: Numbers) -> Numbers:
        out = np.zeros(len(rates))
        for i in numba.prange(len(rates)):
            first, total = bonds(rates[i]), 0.0
            for j in range(len(z)):
                r, p, account, deflator = rates[i], first, accounts[i], 1.0
                for t in range(start, TERM):
                    deflator *= p[0]
                    r, p, account, income = step(t, r, p, account, z[j, t, 0], z[j, t, 1], z[j, t, 2], jumps[j, t], False)
                    total += deflator * income
            out[i] = total / len(z)
        return out

    def value(start: int, rates: Numbers, accounts: Numbers, inner: int) -> Numbers:
        rng = np.random.default_rng(2 + start)
        return np.concatenate([group(start, rates[i:i + GROUP], accounts[i:i + GROUP], rng.standard_normal((inner, TERM, 3)),
                                     rng.poisson(INTENSITY, (inner, TERM))) for i in range(0, len(rates), GROUP)])
    value(0, np.array([R0]), np.array([1.0]), 1)
    return value


def main() -> None:
    kind, outer, inner = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    p0 = bonds(R0)
    rates, _, accounts, income = year(0, R0, p0, 1.0, *draws(np.random.default_rng(1), outer), True)
    value = compile_numba() if kind == "numba" else value_numpy
    began = time.perf_counter()
    today = value(0, np.array([R0]), np.ones(1), 16 * inner)[0]
    later = np.sort(income + value(1, rates, accounts, inner))
    seconds = time.perf_counter() - began
    scr = PREMIUM * (today - p0[0] * later[math.ceil(0.005 * outer) - 1])
    print(json.dumps({"scr": scr, "seconds": seconds, "ns_per_path_step": 1e9 * seconds / (outer * inner * (TERM - 1))}))


main()
