"""Growth, against closed forms and its invariants."""

import math

import numpy as np

from support import ProgramTest, options, read_rows

SIDES = ("West", "East", "South", "North")
HELD = tuple(f"Boundary/{side}/Displacement=0; 0" for side in SIDES)
TENSION = ("Boundary/South/Traction=0; -1", "Boundary/North/Traction=0; 1")
ROCK = """
subsection Material
  set Young modulus = 1000
  set Poisson ratio = 0.25
end
subsection Output
  set Fields = false
end
"""


def box(half, cells):
    return (f"Mesh/Lower corner={-half}, {-half}", f"Mesh/Upper corner={half}, {half}",
            f"Mesh/Cells={cells}")


def crack(degrees):
    x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return f"Fractures/Coordinates={-x}, {-y}, {x}, {y}"


def tips(results):
    return np.array(sorted(tip["point"] for tip in results.summary["tips"]))


def is_unsettled(results):
    return any("may not have settled" in warning for warning in results.summary["warnings"])


def column(rows, name):
    return np.array([float(row[name]) for row in rows])


class GrowthTest(ProgramTest):
    def grow(self, *settings, **keywords):
        (self.folder / "case.prm").write_text(ROCK)
        return self.solve("case.prm", *settings, **keywords)


class Paths(GrowthTest):
    def test_kink_angles(self):
        for degrees in (15, 30, 45, 60, 75):
            with self.subTest(degrees):
                results = self.grow(*box(8, 161), crack(degrees), *TENSION, "Growth/Toughness=0.1",
                                    "Growth/Increment=0.2", "Growth/Max steps=1")
                ratio = math.tan(math.radians(degrees))
                exact = 2 * math.atan((1 - math.sqrt(1 + 8 * ratio**2)) / (4 * ratio))
                for row in read_rows(results.folder / "growth.csv"):
                    x1, y1, x2, y2 = (float(row[key]) for key in ("x1", "y1", "x2", "y2"))
                    turn = np.angle(complex(x2 - x1, y2 - y1) / complex(x1, y1))
                    self.assertAlmostEqual(math.degrees(turn), math.degrees(exact), delta=1)
                self.assertEqual(results.summary["growth"]["stopped"], "limit")

    def test_paths_converge(self):
        heights = []
        for level in (1, 2, 4):
            results = self.grow(*box(5, 40 * level + 1), crack(45), *TENSION,
                                "Growth/Toughness=0.1", f"Growth/Increment={0.6 / level}",
                                f"Growth/Max steps={3 * level}")
            trace = read_rows(results.folder / "grown_traces.csv")
            heights.append(np.interp(np.linspace(0.8, 2.3, 16), column(trace, "x (m)"),
                                     column(trace, "y (m)")))
            np.testing.assert_allclose(tips(results)[0], -tips(results)[1], atol=1e-3)
        first, second = (np.abs(heights[i + 1] - heights[i]).max() for i in (0, 1))
        self.assertLess(second, 0.7 * first)
        self.assertLess(second, 0.02)

    def test_wings_stop_at_long_increments(self):
        # They stand along the compression, and the slip on the flaw wedges them open.
        ends = []
        for increment in (0.25, 0.5):
            results = self.grow(*box(6, 96), crack(45), *HELD, "Fractures/Contact=true",
                                "Fractures/Friction coefficient=0.3",
                                "Loads/Initial stress=-0.1; -4; 0", "Growth/Toughness=0.4",
                                f"Growth/Increment={increment}")
            self.assertEqual(results.summary["growth"]["stopped"], "arrested")
            rows = [row for row in read_rows(results.folder / "growth.csv") if float(row["y1"]) > 0]
            slants = np.arctan2(column(rows, "x1") - column(rows, "x2"),
                                column(rows, "y2") - column(rows, "y1"))
            self.assertLess(np.abs(slants[2:]).max(), 0.3)
            ends.append(tips(results)[-1])
        np.testing.assert_allclose(*ends, atol=0.3)

    def test_arrest_within_a_cell(self):
        # Pressure on the middle of a crack under compression: K = 2 p sqrt(a / pi) asin(1 / a) less
        # the compression's share.
        for length, increment in [(1.15, 0.5), (1.6, 0.5), (1.15, 3), (1.6, 3)]:
            with self.subTest(length=length, increment=increment):
                toughness = (6 * math.sqrt(length / math.pi) * math.asin(1 / length)
                             - math.sqrt(math.pi * length))
                results = self.grow(*box(10, 201), crack(0), *HELD,
                                    "Loads/Initial stress=-1; -1; 0",
                                    "Fractures/Pressure=if(abs(x) < 1, 3, 0)",
                                    f"Growth/Toughness={toughness}",
                                    f"Growth/Increment={increment}")
                self.assertAlmostEqual(tips(results)[1][0], length, delta=0.1)
                self.assertEqual(is_unsettled(results), length < 1.2)

    def test_wings_that_barely_start(self):
        # By boundary elements, each stops after 0.03, which is a third of a cell.
        for increment in (0.1, 0.3, 2):
            with self.subTest(increment):
                results = self.grow(*box(5, 100), crack(45), *HELD, "Fractures/Contact=true",
                                    "Fractures/Friction coefficient=0.6", "Growth/Toughness=2.5",
                                    "Loads/Initial stress=-1; -12; 0",
                                    f"Growth/Increment={increment}")
                self.assertEqual(results.summary["growth"]["stopped"], "arrested")
                self.assertAlmostEqual(results.summary["growth"]["length"] / 2, 0.03, delta=0.05)
                self.assertTrue(is_unsettled(results))

    def test_a_long_step_does_not_leap_a_stressed_bed(self):
        # Under a pressure of one, beds from 1.5 to 2.3 press by four. K falls to the toughness
        # just inside them, and is above it again from 5 on.
        length = 1.6
        toughness = math.sqrt(math.pi * length) * (1 - 8 / math.pi * math.acos(1.5 / length))
        results = self.grow(*box(12, 161), crack(0), *HELD, "Fractures/Pressure=1",
                            "Loads/Initial stress=0; if(abs(abs(x) - 1.9) < 0.4, -4, 0); 0",
                            f"Growth/Toughness={toughness}", "Growth/Increment=9")
        np.testing.assert_allclose(tips(results)[:, 0], [-length, length], atol=0.15)

    def test_a_fading_tip_does_not_leap_to_the_next_trace(self):
        # The crack that stops at 1.15 in test_arrest_within_a_cell, with a dry trace at 1.5.
        results = self.grow(*box(5, 101), *HELD, "Loads/Initial stress=-1; -1; 0",
                            "Fractures/Coordinates=-1, 0, 1, 0; 1.5, -0.2, 1.5, 0.2",
                            "Fractures/Contact=true", "Fractures/Friction coefficient=5",
                            "Fractures/Pressure=if(abs(x) < 1, 3, 0)", "Growth/Toughness=1.93",
                            "Growth/Increment=0.8")
        self.assertEqual(len(tips(results)), 4)
        self.assertAlmostEqual(results.summary["growth"]["length"] / 2, 0.15, delta=0.1)

    def test_a_tough_layer_holds_a_tip(self):
        results = self.grow(*box(5, 51), crack(0), *TENSION,
                            "Growth/Toughness=if(abs(x) > 1.77 && abs(x) < 1.9, 100, 1)")
        np.testing.assert_allclose(tips(results)[:, 0], [-1.77, 1.77], atol=0.01)

    def test_a_tip_on_the_edge_of_a_layer_feels_the_rock_ahead(self):
        for sign in ("<", "<="):
            with self.subTest(sign):
                results = self.grow(*box(4, 40), crack(0), *TENSION, "Growth/Max steps=1",
                                    f"Growth/Toughness=if(x {sign} 1, 100, 1)",
                                    "Growth/Increment=0.5")
                np.testing.assert_allclose(tips(results)[:, 0], [-1, 1.5], atol=1e-3)

    def test_subcritical_crack(self):
        # da/dt = (a / 4)^(n / 2), where the toughness is that of a crack with a = 4.
        for index, length in [(4, 1.6), (16, 1.2)]:
            with self.subTest(index):
                power = 1 - index / 2
                duration = 4**(index / 2) * (length**power - 1) / power
                results = self.grow(*box(16, 257), crack(0), *TENSION,
                                    f"Growth/Toughness={math.sqrt(4 * math.pi)}",
                                    f"Growth/Subcritical index={index}", "Growth/Increment=0.125",
                                    "Growth/Subcritical velocity=1", f"Growth/Duration={duration}")
                self.assertAlmostEqual(results.summary["growth"]["time"] / duration, 1)
                self.assertAlmostEqual(tips(results)[1][0], length, delta=0.03)

    def test_work_is_stored_or_spent(self):
        # A press squeezes a flaw, which slides and grows wings.
        n_steps, toughness, push = 12, 1.5, 0.034
        results = self.grow(*box(3, 61), crack(45), "Fractures/Contact=true", "Output/Fields=true",
                            "Fractures/Friction coefficient=0.3", f"Loads/Steps={n_steps}",
                            "Boundary/South/Displacement=free; 0",
                            f"Boundary/North/Displacement=free; {-push} * t",
                            f"Growth/Toughness={toughness}", "Growth/Increment=0.2")
        rows = read_rows(results.folder / "steps.csv")
        frames = sorted({row["step"]: i for i, row in enumerate(rows)}.values())
        forces = np.append(0, -column(rows, "reaction_north_y")[frames])
        work = (forces[1:] + forces[:-1]).sum() / 2 * push / n_steps

        along = np.linspace(-0.995, 0.995, 200)
        friction, slip, shear = 0, 0, 0
        for frame in frames:
            faces = [face for face
                     in read_rows(results.folder / "steps" / f"openings_{frame + 1:04}.csv")
                     if abs(float(face["x"]) - float(face["y"])) < 1e-9]
            now = [np.interp(along, math.sqrt(2) * column(faces, "x"), column(faces, name))
                   for name in ("slip", "shear_traction")]
            friction += ((now[0] - slip) * (now[1] + shear)).mean()
            slip, shear = now
        length = results.summary["growth"]["length"]
        fracture = toughness**2 * (1 - 0.25**2) / 1000 * length
        self.assertGreater(length, 1)
        spent = work - results.summary["strain_energy"]
        self.assertAlmostEqual(spent / (friction + fracture), 1, delta=0.1)
        self.assertGreater(min(friction, fracture), 0.2 * spent)


NETWORK = [[1.1, 2.3, 3.2, 3.1], [4.3, 1.2, 5.1, 3.9], [6.2, 6.1, 8.3, 5.4], [2.2, 6.6, 4.9, 7.3],
           [5.7, 4.6, 7.9, 3.3], [3.1, 4.4, 3.9, 5.8]]


def network(traces=NETWORK, length=1, stress=1, origin=0):
    points = "; ".join(", ".join(str(origin + length * x) for x in trace) for trace in traces)
    return (f"Mesh/Lower corner={origin}, {origin}", "Mesh/Cells=48", *HELD,
            f"Mesh/Upper corner={origin + 10 * length}, {origin + 10 * length}",
            f"Fractures/Coordinates={points}", f"Material/Young modulus={1000 * stress}",
            f"Loads/Initial stress={-2 * stress}; {-stress}; 0", "Fractures/Contact=true",
            f"Fractures/Pressure={2 * stress}", "Growth/Max steps=5",
            f"Growth/Toughness={0.6 * stress * math.sqrt(length)}")


class Invariants(GrowthTest):
    def test_order_units_and_ranks_change_nothing(self):
        expected = tips(self.grow(*network()))
        self.assertGreater(len(read_rows(self.folder / "output" / "growth.csv")), 15)
        turned = [trace[2:] + trace[:2] for trace in reversed(NETWORK)]
        for name, found in [
                ("order", tips(self.grow(*network(turned), output="order"))),
                ("ranks", tips(self.grow(*network(), output="ranks", ranks=2))),
                ("method", tips(self.grow(*network(), "Solver/Method=direct", output="method"))),
                ("units", (tips(self.grow(*network(NETWORK, 100, 1e7, 5e6), output="units"))
                           - 5e6) / 100)]:
            with self.subTest(name):
                np.testing.assert_allclose(found, expected, atol=1e-4)

    def test_mirror_images_stay_so(self):
        results = self.grow(*box(5, 60), *TENSION, "Growth/Toughness=1", "Growth/Max steps=8",
                            "Fractures/Coordinates=0.9, 0.4, 2, 1.1; -0.9, 0.4, -2, 1.1")
        rows = read_rows(results.folder / "growth.csv")
        self.assertEqual(sum(abs(float(row["x2"])) < 1e-3 for row in rows), 2)
        left, right = ([row for row in rows if row["fracture"] == f] for f in "12")
        np.testing.assert_allclose(np.sort(column(left, "x2")), np.sort(-column(right, "x2")),
                                   atol=1e-3)
        np.testing.assert_allclose(np.sort(column(left, "y2")), np.sort(column(right, "y2")),
                                   atol=1e-3)

    def test_breaking_is_a_result(self):
        for contact in ("false", "true"):
            with self.subTest(contact=contact):
                results = self.grow(*box(2, 21), "Fractures/Coordinates=-2, 0, 0, 0", *TENSION,
                                    "Growth/Toughness=1", f"Fractures/Contact={contact}")
                self.assertEqual(results.summary["growth"]["stopped"], "broken")
                self.assertAlmostEqual(results.summary["growth"]["length"], 2, 3)
                self.assertEqual(len(results.summary["tips"]), 1)
                self.assertTrue(results.summary["solver"]["converged"])

    def test_a_load_step_breaks_a_body_with_contact(self):
        # The second load does not balance, which shows before Newton's method starts.
        results = self.grow(*box(2, 21), crack(0), "Fractures/Contact=true", "Loads/Steps=2",
                            TENSION[0], "Boundary/North/Traction=0; 2 * t",
                            "Growth/Toughness=if(abs(x) < 1.3, 1, 100)")
        self.assertEqual(results.summary["growth"]["stopped"], "broken")
        self.assert_shows_the_last_row(results)

    def assert_shows_the_last_row(self, results):
        row = read_rows(results.folder / "steps.csv")[-1]
        self.assertAlmostEqual(results.summary["strain_energy"], float(row["strain_energy"]),
                               delta=1e-9 * float(row["strain_energy"]))
        self.assertAlmostEqual(results.summary["tips"][0]["point"][0] ** 2,
                               (1 + float(row["grown_length"]) / 2) ** 2, 3)

    def test_a_failed_load_step_leaves_the_one_before(self):
        # Only the first step, which has no load, can be solved in one iteration.
        for contact in ("false", "true"):
            with self.subTest(contact=contact):
                results = self.grow(*box(2, 41), crack(0), *HELD, "Loads/Steps=2",
                                    "Fractures/Pressure=if(t < 0.75, 0, 1)", "Growth/Toughness=1",
                                    "Solver/Max iterations=1", f"Fractures/Contact={contact}",
                                    status=3)
                self.assertEqual(results.summary["growth"]["stopped"], "failed")
                self.assertFalse(results.summary["solver"]["converged"])
                self.assertEqual(results.summary["strain_energy"], 0)

    def test_a_failed_step_of_growth_leaves_the_one_before(self):
        # The limit lets the first solve pass, but not one for a longer crack.
        settings = (*box(4, 48), crack(0), *HELD, "Growth/Toughness=0.1", "Growth/Max steps=4",
                    "Fractures/Pressure=1", "Growth/Resume=false")
        needed = column(read_rows(self.grow(*settings).folder / "steps.csv"), "iterations")
        self.assertGreater(needed.max(), needed[0])
        for ranks in (1, 2):
            with self.subTest(ranks=ranks):
                results = self.grow(*settings, f"Solver/Max iterations={needed.max() - 1:.0f}",
                                    status=3, ranks=ranks)
                self.assertEqual(results.summary["growth"]["stopped"], "failed")
                self.assert_shows_the_last_row(results)

    def test_refusals(self):
        usual = (*box(2, 9), crack(0), *TENSION, "Growth/Toughness=1")
        self.grow(*usual)
        for settings, message in [
                (("Dimension=3", "Mesh/Lower corner=0, 0, 0", "Mesh/Upper corner=1, 1, 1",
                  "Mesh/Cells=4", "Growth/Toughness=1"), "Toughness.*2D only"),
                ((*usual, "Growth/Toughness=x"), "Toughness.*above 0"),
                ((*usual, "Growth/Increment=1e-3"), "Increment.*tenth of a cell"),
                ((*usual, "Growth/Subcritical index=9", "Growth/Duration=1"), "needs a velocity"),
                ((*usual, "Output/Export system=true"), "Export system.*Toughness"),
                ((*usual, "Boundary/South/Traction=0; 0"), "do not balance")]:
            with self.subTest(message):
                self.assertRegex(self.program("case.prm", *options(settings), status=2).stderr,
                                 message)
