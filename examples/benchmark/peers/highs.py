"""Times HiGHS through SciPy.

Usage: highs.py flow|molecules FILE RUNS. Each run prints: optimum, wall seconds, CPU seconds.
Only the calls of linprog are timed.
"""
import json
import sys
import time
from typing import NamedTuple, Optional

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import csc_matrix

Entry = tuple[int, int, float]  # row, column, value


class Program(NamedTuple):
    """Minimise cost·x with equal·x = sums, below·x ≤ 0 and x within bounds."""

    cost: np.ndarray
    equal: csc_matrix
    sums: np.ndarray
    below: Optional[csc_matrix]
    bounds: np.ndarray


def matrix(entries: list[Entry], rows: int, columns: int) -> csc_matrix:
    i, j, values = zip(*entries)
    return csc_matrix((values, (i, j)), shape=(rows, columns))


def flow_program(path: str) -> Program:
    entries: list[Entry] = []
    costs: list[int] = []
    bounds: list[tuple[float, float]] = []
    supply = np.zeros(0)
    with open(path) as file:
        for kind, *fields in map(str.split, file):
            if kind == "p":
                supply = np.zeros(int(fields[1]))
            elif kind == "n":
                supply[int(fields[0]) - 1] = int(fields[1])
            else:
                tail, head, lower, upper, cost = map(int, fields)
                entries += [(tail - 1, len(costs), 1), (head - 1, len(costs), -1)]
                costs.append(cost)
                bounds.append((lower, upper if upper >= lower else np.inf))
    return Program(np.array(costs), matrix(entries, len(supply), len(costs)), supply, None, np.array(bounds))


def molecule_programs(edges: list[list[int]], rings: list[list[int]]) -> list[Program]:
    """Clar: every atom is in one double bond or one sextet.
    Fries: a ring counts, either way round, if those three bonds are double."""
    atoms, m, r = 1 + max(map(max, edges)), len(edges), len(rings)
    bonds: list[Entry] = [(v, e, 1) for e, edge in enumerate(edges) for v in edge]
    sextets: list[Entry] = [(v, m + f, 1) for f, ring in enumerate(rings) for v in ring]
    position = {frozenset(edge): e for e, edge in enumerate(edges)}
    alternating: list[Entry] = []
    for f, ring in enumerate(rings):
        for i in range(6):
            edge = position[frozenset((ring[i - 1], ring[i]))]
            alternating += [(6 * f + i, m + 2 * f + i % 2, 1), (6 * f + i, edge, -1)]
    ones, unit = np.ones(atoms), np.array([0, 1])
    return [
        Program(np.array([0] * m + [-1] * r), matrix(bonds + sextets, atoms, m + r), ones, None, unit),
        Program(np.array([0] * m + [-1] * 2 * r), matrix(bonds, atoms, m + 2 * r), ones, matrix(alternating, 6 * r, m + 2 * r), unit),
    ]


def solve(p: Program) -> int:
    zeros = None if p.below is None else np.zeros(p.below.shape[0])
    return round(linprog(p.cost, p.below, zeros, p.equal, p.sums, p.bounds, method="highs").fun)


def main(mode: str, path: str, runs: str) -> None:
    if mode == "flow":
        programs, sign = [flow_program(path)], 1
    else:
        with open(path) as file:
            programs, sign = [p for m in json.load(file) for p in molecule_programs(m["Edges"], m["Rings"])], -1
    print("ready", flush=True)
    for _ in range(int(runs)):
        wall, cpu = time.perf_counter(), time.process_time()
        total = sum(map(solve, programs))
        print(sign * total, time.perf_counter() - wall, time.process_time() - cpu, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
