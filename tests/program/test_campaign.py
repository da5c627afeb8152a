"""Seeded problems of contact and growth that have no known answer.

Each is solved as it is drawn, and again in a disguise that must not change the result. Both runs
must keep the law and the balance of forces. MSXFEM_SEEDS multiplies the number of seeds.
"""

import json
import math
import os
import subprocess
from dataclasses import dataclass
from random import Random

import numpy as np

from msxfem_tools.program import find_program
from support import ProgramTest, options, read_rows
from test_growth import column

MODULUS = 1000


@dataclass
class Disguise:
    """The problems fill the unit square, with loads of about one."""
    length: float = 1
    stress: float = 1
    offset: float = 0
    is_reversed: bool = False
    method: str = "cg"

    def points(self, values):
        return ", ".join(repr((value + self.offset) * self.length) for value in values)

    def stresses(self, *values):
        return "; ".join(repr(value * self.stress) for value in values)

    def settings(self, cells, traces, problem):
        rows = [self.points(trace) for trace in traces[::-1 if self.is_reversed else 1]]
        return [f"Mesh/Lower corner={self.points([0, 0])}",
                f"Mesh/Upper corner={self.points([1, 1])}", f"Mesh/Cells={cells}",
                f"Material/Young modulus={MODULUS * self.stress}", f"Solver/Method={self.method}",
                "Fractures/Coordinates=" + "; ".join(rows), "Fractures/Contact=true",
                f"Fractures/Friction coefficient={problem.friction}",
                f"Fractures/Cohesion={self.stresses(problem.cohesion)}", "Output/Fields=false",
                "Boundary/West/Displacement=0; free", "Boundary/East/Displacement=0; free",
                "Boundary/South/Displacement=free; 0"]


DISGUISES = [Disguise(method="direct"), Disguise(length=300, stress=2e7),
             Disguise(offset=7e3), Disguise(is_reversed=True)]


def through(point, angle, length):
    reach = length / 2 * np.array([math.cos(angle), math.sin(angle)])
    return [round(float(value), 5) for value in (*(point - reach), *(point + reach))]


class Problem:
    weight = 0  # what the rollers at the bottom must carry, if the top is loaded by a force
    may_collapse = False

    def __init__(self, seed):
        self.random = Random(f"{type(self).__name__} {seed}")
        self.cells = self.random.randint(24, 34)
        self.friction = round(self.random.uniform(0.25, 0.8), 2)
        self.cohesion = self.random.choice([0, 0.04])

    def flaws(self, count, shortest, longest, margin):
        draw = self.random.uniform
        return [through(np.array([draw(margin, 1 - margin), draw(margin, 1 - margin)]),
                        draw(0, math.pi), draw(shortest, longest)) for _ in range(count)]


class Injection(Problem):
    """The pressure in a network rises past the least stress, and falls again."""

    def settings(self, disguise):
        traces = self.flaws(self.random.randint(8, 25), 0.1, 0.5, 0)
        return [*disguise.settings(self.cells, traces, self), "Loads/Steps=3",
                "Boundary/North/Displacement=free; 0",
                f"Fractures/Dilation angle={self.random.choice([0, 4])}",
                f"Loads/Initial stress={disguise.stresses(-1, -0.5, 0)}",
                f"Fractures/Pressure={disguise.stresses(0.55)} * (1 - abs(1.5 * t - 1))"]


class Tunnel(Problem):
    """Two sets of persistent joints round an opening."""
    may_collapse = True
    weight = 1 + 0.02 * (1 - math.pi * 0.2**2)

    def settings(self, disguise):
        draw = self.random.uniform
        traces = []
        for angle in (draw(0.2, 1.3), draw(1.8, 2.9)):
            across = np.array([-math.sin(angle), math.cos(angle)])
            traces += [through(0.5 + distance * across, angle, 2)
                       for distance in np.arange(draw(-0.6, -0.4), 0.6, draw(0.15, 0.25))]
        depth = f"(1 + {disguise.offset} - y / {disguise.length})"
        vertical = f"{-disguise.stress} * (1 + 0.02 * {depth})"
        return [*disguise.settings(self.cells, traces, self), "Loads/Gravity=0; -1",
                f"Material/Density={0.02 * disguise.stress / disguise.length}",
                f"Loads/Initial stress={round(draw(0.6, 1.6), 2)} * {vertical}; {vertical}; 0",
                f"Cavities/Circles={disguise.points([0.5, 0.5])}, {0.2 * disguise.length}",
                f"Cavities/Pressure={disguise.stresses(self.random.choice([0, 0.2]))}",
                f"Boundary/North/Traction={disguise.stresses(0, -1)}"]


class Wings(Problem):
    """Flaws slide under compression, and grow."""

    def settings(self, disguise):
        traces = self.flaws(self.random.randint(2, 4), 0.2, 0.3, 0.25)
        return [*disguise.settings(self.cells, traces, self), "Growth/Max steps=3",
                "Boundary/North/Displacement=free; 0",
                f"Loads/Initial stress={disguise.stresses(-0.05, -1, 0)}",
                f"Growth/Toughness={0.03 * disguise.stress * math.sqrt(disguise.length)}"]


class Campaign(ProgramTest):
    def outcome(self, problem, disguise):
        """Nothing for a collapse, and otherwise what must not depend on the disguise."""
        run = subprocess.run([find_program(), self.write("case.prm", ""), "--output", "output",
                              *options([*problem.settings(disguise), "Growth/Resume=false"])],
                             cwd=self.folder, capture_output=True, text=True, timeout=900)
        self.assertIn(run.returncode, (0, 3) if problem.may_collapse else (0,), run.stderr)
        summary = json.loads((self.folder / "output" / "summary.json").read_text())
        rows = read_rows(self.folder / "output" / "openings.csv")
        pressing = -column(rows, "normal_traction") / disguise.stress
        shear = np.abs(column(rows, "shear_traction")) / disguise.stress
        opening = column(rows, "opening") / disguise.length
        self.assertGreater(pressing.min(), -1e-9)
        self.assertLess((shear - problem.friction * pressing).max(), problem.cohesion + 1e-9)
        self.assertGreater(opening.min(), -1 / MODULUS / problem.cells)
        if run.returncode == 3:
            self.assertEqual(summary["contact"]["failure"]["cause"], "no_equilibrium")
            return []
        total = np.sum(list(summary["reactions"].values()), axis=0)
        np.testing.assert_allclose(total / disguise.stress / disguise.length, [0, problem.weight],
                                   atol=1e-4)
        jumps = np.hypot(opening, column(rows, "slip") / disguise.length)
        return [MODULUS * summary["strain_energy"] / disguise.stress / disguise.length**2,
                MODULUS * np.average(jumps, weights=column(rows, "length")),
                summary.get("growth", {}).get("length", 0) / disguise.length]

    def check(self, family):
        for seed in range(4 * int(os.environ.get("MSXFEM_SEEDS", 1))):
            with self.subTest(seed=seed):
                np.testing.assert_allclose(self.outcome(family(seed), DISGUISES[seed % 4]),
                                           self.outcome(family(seed), Disguise()),
                                           rtol=0.01, atol=1e-7)

    def test_injection(self):
        self.check(Injection)

    def test_tunnels(self):
        self.check(Tunnel)

    def test_wings(self):
        self.check(Wings)

    def test_damping_calms_a_jammed_wedge(self):
        """Without it, this tunnel takes 40 Newton steps."""
        results = self.solve(self.write("case.prm", ""), *Tunnel(19).settings(Disguise()))
        self.assertLess(results.summary["solver"]["nonlinear_iterations"], 35)
