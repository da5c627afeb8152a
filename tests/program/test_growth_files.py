"""What a run with growth writes, and how it goes on after an interruption."""

import re
import shutil
import subprocess

import numpy as np
from PIL import Image

from msxfem_tools.program import ROOT, find_program
from support import options, read_rows
from test_growth import GrowthTest, TENSION, box, column, crack, network, tips

STEPPED = (*network(), "Loads/Steps=3", "Fractures/Pressure=1.2 + 0.8 * t", "Growth/Max steps=14",
           "Fractures/Dilation angle=5")
SMALL = (*box(3, 24), crack(40), "Fractures/Contact=true", "Loads/Initial stress=-0.1; -4; 0",
         "Boundary/South/Displacement=0; 0", "Boundary/North/Displacement=0; 0",
         "Boundary/West/Traction=0.1; 0", "Boundary/East/Traction=-0.1; 0",
         "Fractures/Friction coefficient=0.3", "Growth/Toughness=0.2", "Growth/Increment=0.4")


class GrowthFiles(GrowthTest):
    def test_a_killed_run_goes_on(self):
        whole = self.grow(*STEPPED, output="whole")
        with subprocess.Popen([find_program(), "case.prm", *options(STEPPED)], cwd=self.folder,
                              stdout=subprocess.PIPE, encoding="utf-8") as run:
            next(line for line in run.stdout if "Growth step 4" in line)
            run.kill()
        self.assertFalse((self.folder / "output" / "summary.json").exists())
        log = self.program("case.prm", *options(STEPPED), ranks=2).stdout
        self.assertRegex(log, "Going on from growth step [1-9]")
        for name, keys in [("growth.csv", ("growth_step", "x2", "y2")),
                           ("steps.csv", ("step", "strain_energy", "grown_length"))]:
            found, expected = (read_rows(folder / name)
                               for folder in (self.folder / "output", whole.folder))
            for key in keys:
                np.testing.assert_allclose(column(found, key), column(expected, key), rtol=1e-4)

    def test_a_checkpoint_of_format_1_goes_on(self):
        (self.folder / "output").mkdir()
        shutil.copy(ROOT / "tests" / "released" / "growth.checkpoint", self.folder / "output")
        expected = tips(self.grow(*SMALL, "Growth/Max steps=3", output="whole"))
        log = self.program("case.prm", *options((*SMALL, "Growth/Max steps=3"))).stdout
        self.assertIn("Going on from growth step 2", log)
        np.testing.assert_allclose(tips(self.grow(*SMALL, "Growth/Max steps=3")), expected,
                                   atol=0.01)

    def test_only_the_right_checkpoint_counts(self):
        settings = (*SMALL, "Growth/Max steps=1")
        self.grow(*settings)
        other = self.program("case.prm", *options((*settings, "Growth/Toughness=0.3")))
        self.assertIn("of another case", other.stdout)
        path = self.folder / "output" / "growth.checkpoint"
        content = path.read_bytes()
        for changed, message in [(content[:-9], "damaged"), (b"", "damaged"),
                                 (content[:-1] + b"x", "damaged"),
                                 (content.replace(b"checkpoint 1", b"checkpoint 2"),
                                  "later release")]:
            path.write_bytes(changed)
            self.assertIn(message, self.program("case.prm", *options(settings), status=2).stderr)
        self.grow(*settings, "Growth/Resume=false")

    def test_the_grown_traces_are_a_map(self):
        (self.folder / "map.csv").write_text(
            'name,x1,y1,x2,y2,pressure\n"a, b",500001,6000003,500002.5,6000003.4,2\n'
            "c,500003,6000001,500004.1,6000001.6,\n")
        site = ("Mesh/Lower corner=500000, 6000000", "Mesh/Upper corner=500005, 6000005",
                "Mesh/Cells=40", *TENSION, "Fractures/Pressure=0.5")
        grown = self.grow(*site, "Fractures/File=map.csv", "Growth/Toughness=1",
                          "Growth/Max steps=3", "Output/Fields=true", "Growth/Output interval=2")
        again = self.grow(*site, "Fractures/File=output/grown_traces.csv", output="again")
        self.assertEqual(again.summary["warnings"], [])
        self.assertAlmostEqual(again.summary["strain_energy"] / grown.summary["strain_energy"], 1,
                               6)
        np.testing.assert_array_equal(tips(again), tips(grown))

        rows = read_rows(grown.folder / "steps.csv")
        self.assertAlmostEqual(float(rows[-1]["strain_energy"]) / grown.summary["strain_energy"], 1,
                               5)
        self.assertAlmostEqual(column(rows, "added_length").sum(),
                               grown.summary["growth"]["length"])
        series = (grown.folder / "fractures.pvd").read_text()
        self.assertEqual(re.findall(r"steps/fractures_(\d+)", series), ["0001", "0003", "0004"])
        self.assertEqual((grown.folder / "steps" / "tips_0004.csv").read_text(),
                         (grown.folder / "tips.csv").read_text())

        self.execute(ROOT / "scripts" / "plot", grown.folder)
        with Image.open(grown.folder / "growth.gif") as animation:
            self.assertEqual(animation.n_frames, 4)
        with Image.open(grown.folder / "growth.png") as picture:
            pixels = np.asarray(picture)[:, :int(0.75 * picture.width)]
        self.assertGreater((np.ptp(pixels, axis=2) > 40).sum(), 200)

        # A run that reads the grown traces into the same folder leaves them, and no other trace of
        # the growth.
        self.grow(*site, "Fractures/File=output/grown_traces.csv")
        self.assertEqual({path.name for path in grown.folder.glob("grow*")},
                         {"grown_traces.csv", "growth.checkpoint"})
