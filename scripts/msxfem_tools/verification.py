"""Problems whose answers are known without msxfem."""

from collections.abc import Callable
from dataclasses import dataclass
from math import cos, cosh, dist, log, pi, radians, sin, sqrt, tan
from pathlib import Path
from typing import Any

from .program import ROOT

Summary = dict[str, Any]
Reader = Callable[[Summary], float]
Settings = dict[str, object]


@dataclass
class Check:
    quantity: str
    reference: float
    read: Reader
    bound: float


@dataclass
class Problem:
    name: str
    source: str
    settings: Settings
    checks: list[Check]
    case: Path | None = None


def body(lower: str, upper: str, cells: str, modulus: object, ratio: float = 0.25) -> Settings:
    return {"Dimension": lower.count(",") + 1, "Mesh/Lower corner": lower,
            "Mesh/Upper corner": upper, "Mesh/Cells": cells, "Material/Young modulus": modulus,
            "Material/Poisson ratio": ratio}


def sides(key: str, **values: str) -> Settings:
    return {f"Boundary/{side}/{key}": value for side, value in values.items()}


def factor(name: str, *point: float) -> Reader:
    """Of the tip nearest to a point."""
    return lambda summary: min(summary["tips"], key=lambda tip: dist(tip["point"], point))[name]


def moved(axis: int) -> Reader:
    return lambda summary: summary["probes"][0]["displacement"][axis]


def opening(summary: Summary) -> float:
    above, below = (probe["displacement"][-1] for probe in summary["probes"])
    return float(above - below)


def slip(summary: Summary) -> float:
    return dist(*(probe["displacement"] for probe in summary["probes"][:2]))


def energy(summary: Summary) -> float:
    return float(summary["strain_energy"])


def stiffness(i: int, j: int) -> Reader:
    return lambda summary: summary["effective"]["stiffness"][i][j]


def against_conforming(name: str, traces: str, reference: float, modulus: str = "1e9",
                       ratio: float = 0.25) -> Problem:
    return Problem(name, "conforming mesh",
                   body("0, 0", "10, 10", "160, 160", modulus, ratio) | HELD_AND_PULLED
                   | {"Fractures/Coordinates": traces}, [Check("energy", reference, energy, 0.02)])


PULLED = sides("Traction", South="0; -1", North="0; 1")
HELD_AND_PULLED = sides("Displacement", South="0; 0") | sides("Traction", North="0; 5e5")
COLUMN = (body("0, 0", "10, 10", "20, 20", 1e9) | {"Output/Probes": "5, 10"}
          | sides("Displacement", South="free; 0", West="0; free", East="0; free"))
WIDE = body("-20, -20", "20, 20", "480, 480", 1)
SOLID = body("-4, -4, -4", "4, 4, 4", "40, 40, 40", 1) | {"Fractures/Pressure": 1}
QUARTER = (body("0, 0", "20, 20", "400, 400", 1) | {"Cavities/Circles": "0, 0, 1"}
           | sides("Displacement", West="0; free", South="free; 0"))
SLIT: Settings = {"Fractures/Coordinates": "-1, 0, 1, 0", "Fractures/Pressure": 1,
                  "Output/Probes": "0, 1e-5; 0, -1e-5"}
EPSILON = log(3 / 5.25) / (2 * pi)  # the oscillation index of moduli 10 and 1
ANGLE = radians(20)
END = (cos(ANGLE), sin(ANGLE))

# A unit compression along x, less friction, drives the crack at ANGLE with this shear stress.
DRIVE = END[0] * END[1] - tan(pi / 6) * END[1] ** 2
CLAMPED = sides("Displacement", West="0; 0", East="0; 0", South="0; 0", North="0; 0")
PRESSED = (body("-16, -16", "16, 16", "400, 400", 1) | CLAMPED
           | {"Fractures/Coordinates": f"{-END[0]}, {-END[1]}, {END[0]}, {END[1]}",
              "Fractures/Contact": "true", "Fractures/Friction coefficient": tan(pi / 6),
              "Loads/Initial stress": "-1; 0; 0", "Output/Probes": "0, 1e-5; 0, -1e-5"})
SHALE: Settings = {"Material/Plane": "stress", "Material/Young modulus across": 0.5,
                   "Material/Poisson ratio across": 0.2, "Material/Shear modulus across": 0.2}
JOINT_SETS = "; ".join(f"0, {c}, 10, {c}; {c}, 0, {c}, 10" for c in (1, 3, 5, 7, 9))

PROBLEMS = [
    Problem("Column under its weight", "closed form",
            COLUMN | {"Material/Density": 2500, "Loads/Gravity": "0; -10"},
            [Check("settlement", -2500 * 10 * 100 / 2.4e9, moved(1), 1e-6),
             Check("reaction", 2500 * 10 * 100, lambda s: s["reactions"]["south"][1], 1e-6)]),
    Problem("Column under pore pressure", "closed form",
            COLUMN | {"Material/Biot coefficient": 0.8, "Loads/Pore pressure": 3e6},
            [Check("heave", 0.8 * 3e6 * 10 / 1.2e9, moved(1), 1e-6)]),
    Problem("Column freed of its in-situ stress", "closed form",
            COLUMN | {"Loads/Initial stress": "-2e6; -6e6; 0"},
            [Check("heave", 6e6 * 10 / 1.2e9, moved(1), 1e-6)]),
    Problem("Column with a joint", "closed form",
            COLUMN | sides("Traction", North="0; 6e5")
            | {"Fractures/Coordinates": "0, 5.2, 10, 5.2", "Fractures/Normal stiffness": 1e8},
            [Check("extension", 6e5 * (10 / 1.2e9 + 1 / 1e8), moved(1), 1e-6)]),
    Problem("Plate bedded at 30°", "closed form",
            body("0, 0", "10, 10", "21, 21", 1) | SHALE | PULLED | {"Material/Bedding angle": 30},
            [Check("energy", 50 * (1 + 9 / 0.5 + 3 / 0.2 - 6 * 0.2) / 16, energy, 1e-6)]),
    Problem("Two joint sets", "Amadei and Goodman",
            body("0, 0", "10, 10", "21, 21", 25e9, 0)
            | {"Fractures/Coordinates": JOINT_SETS, "Fractures/Normal stiffness": 2e10,
               "Fractures/Shear stiffness": 1e10, "Upscaling/Sides": "traction"},
            [Check("stiffness xx", 1 / (1 / 25e9 + 1 / 4e10), stiffness(0, 0), 1e-6),
             Check("stiffness xy", 1 / (2 / 25e9 + 2 / 2e10), stiffness(2, 2), 1e-6)]),
    Problem("Pressurised crack", "Sneddon, infinite plate",
            WIDE | SLIT,
            [Check("opening", 3.75, opening, 0.01),
             Check("K_I", sqrt(pi), factor("KI", 1, 0), 0.01)]),
    Problem("The same at a Poisson ratio of 0.499", "Sneddon, infinite plate",
            body("-16, -16", "16, 16", "320, 320", 1, 0.499) | SLIT,
            [Check("opening", 4 * (1 - 0.499 ** 2), opening, 0.01)]),
    Problem("The same between moduli of 10 and 1", "Rice and Sih, infinite plate",
            body("-16, -16", "16, 16", "320, 320", "y > 0 ? 10 : 1") | SLIT,
            [Check("G", 0.9375 * 0.55 * pi * (1 + 4 * EPSILON ** 2) / cosh(pi * EPSILON) ** 2,
                   factor("G", 1, 0), 0.02),
             Check("K_II", 2 * EPSILON * sqrt(pi), factor("KII", 1, 0), 0.03)]),
    Problem("Crack at 20°", "closed form, infinite plate",
            WIDE | PULLED | {"Fractures/Coordinates": f"{-END[0]}, {-END[1]}, {END[0]}, {END[1]}"},
            [Check("K_I", sqrt(pi) * END[0] ** 2, factor("KI", *END), 0.01),
             Check("K_II", sqrt(pi) * END[0] * END[1], factor("KII", *END), 0.01)]),
    Problem("The same in rock bedded at 65°", "Sih, Paris and Irwin, infinite plate",
            body("-12, -12", "12, 12", "240, 240", 1) | SHALE | PULLED
            | {"Material/Bedding angle": 65,
               "Fractures/Coordinates": f"{-END[0]}, {-END[1]}, {END[0]}, {END[1]}"},
            [Check("K_I", sqrt(pi) * END[0] ** 2, factor("KI", *END), 0.015),
             Check("K_II", sqrt(pi) * END[0] * END[1], factor("KII", *END), 0.015)]),
    Problem("Cross, biaxial tension", "boundary elements, F = 0.8635",
            WIDE | PULLED | sides("Traction", West="-1; 0", East="1; 0")
            | {"Fractures/Coordinates": "-1, 0, 1, 0; 0, -1, 0, 1"},
            [Check("K_I", 0.8635 * sqrt(pi), factor("KI", 1, 0), 0.01)]),
    Problem("Centre crack, half of a square", "handbook, F = 1.334",
            body("0, 0", "10, 10", "160, 160", 1) | PULLED
            | {"Fractures/Coordinates": "2.5, 5, 7.5, 5"},
            [Check("K_I", 1.334 * sqrt(2.5 * pi), factor("KI", 7.5, 5), 0.007)]),
    Problem("Edge crack, 0.3 of a strip", "handbook polynomial",
            body("0, 0", "10, 60", "80, 480", 1) | PULLED
            | {"Fractures/Coordinates": "0, 30, 3, 30"},
            [Check("K_I", 5.096, factor("KI", 3, 30), 0.01)]),
    against_conforming("One fracture, varied rock", "3.1, 5.1, 6.9, 5.1", 15995,
                       "1e9 * 10^(0.5 * sin(1.3*x) * cos(0.9*y))", 0.2),
    against_conforming("On a grid line, tips on nodes", "3, 5, 7, 5", 15055),
    against_conforming("Through nodes", "3, 3, 7, 7", 15410),
    against_conforming("Hook", "2.1, 4.2, 7.2, 4.3, 7.6, 5.1, 7.1, 5.8, 4.4, 5.6, 4.3, 4.7", 20051),
    against_conforming("Two in one cell", "2.5, 5.01, 6.5, 5.01; 3.5, 5.04, 7.5, 5.04", 17483),
    against_conforming("Three branches",
                       "2.2, 5.02, 5.03, 5.02, 7.1, 7.2; 5.03, 5.02, 7.3, 3.1", 19217),
    Problem("Pressurised penny crack", "Sneddon, infinite body",
            SOLID | {"Fractures/Discs": "0, 0, 0, 0, 0, 1, 1",
                     "Output/Probes": "0, 0, 1e-5; 0, 0, -1e-5"},
            [Check("opening", 7.5 / pi, opening, 0.04),
             Check("K_I", 2 / sqrt(pi), factor("KI", 1, 0, 0), 0.04)]),
    Problem("Tunnel under in-situ stress", "Kirsch, infinite plate",
            QUARTER | sides("Traction", East="-1; 0", North="0; -2")
            | {"Loads/Initial stress": "-1; -2; 0", "Output/Probes": "0, 1; 1.275, 0.025"},
            [Check("crown", -3.125, moved(1), 0.01),
             Check("hoop stress", -3.4885, lambda s: s["probes"][1]["stress"][1], 0.01)]),
    Problem("Two cracks from a hole", "Newman, F = 1.058",
            body("0, -20", "20, 20", "240, 481", 1) | PULLED | sides("Displacement", West="0; free")
            | {"Cavities/Circles": "0, 0, 1", "Fractures/Coordinates": "1, 0, 1.5, 0"},
            [Check("K_I", 1.058 * sqrt(1.5 * pi), factor("KI", 1.5, 0), 0.02)]),
    Problem("Pressurised sphere", "Lamé, infinite body",
            body("0, 0, 0", "5, 5, 5", "30, 30, 30", 1)
            | sides("Displacement", West="0; free; free", South="free; 0; free",
                    Bottom="free; free; 0")
            | {"Cavities/Spheres": "0, 0, 0, 1", "Cavities/Pressure": 1,
               "Output/Probes": "0.6, 0, 0.8"},
            [Check("wall's displacement", 0.625,
                   lambda s: dist(s["probes"][0]["displacement"], (0, 0, 0)), 0.03)]),
    Problem("Crack at 20° with friction", "Phan et al., infinite plate", PRESSED,
            [Check("slip", 3.75 * DRIVE, slip, 0.02),
             Check("K_II", sqrt(pi) * DRIVE, factor("KII", *END), 0.03)]),
    Problem("The same with cohesion", "closed form, infinite plate",
            PRESSED | {"Fractures/Cohesion": 0.1},
            [Check("slip", 3.75 * (DRIVE - 0.1), slip, 0.02)]),
    Problem("Sheared penny crack with friction", "Segedin, infinite body",
            body("-4, -4, -4", "4, 4, 4", "40, 40, 40", 1)
            | {f"Boundary/{side}/Displacement": "0; 0; 0"
               for side in ("West", "East", "South", "North", "Bottom", "Top")}
            | {"Fractures/Discs": "0, 0, 0, 0, 0, 1, 1", "Fractures/Contact": "true",
               "Fractures/Friction coefficient": 0.5, "Loads/Initial stress": "-2; -2; -1; 0; 0; 1",
               "Output/Probes": "0, 0, 1e-5; 0, 0, -1e-5"},
            [Check("slip", 16 * (1 - 0.25 ** 2) * 0.5 / (pi * 1.75), slip, 0.04)]),
    Problem("Fault in a depleted reservoir", "Jansen and Meulenbroek, infinite body",
            {"Mesh/Cells": "360, 360", "Output/Fields": "false"},
            [Check("slip", 0.7 * 0.9 * 25e6 * 75 / 6.5e9, slip, 0.05)],
            ROOT / "prm" / "reservoir.prm"),
]
