"""The fault of benchmarks/fault, whose cut cells have slivers."""

import runpy

from msxfem_tools.program import ROOT
from support import ProgramTest


class CurvedFault(ProgramTest):
    def test_pressure_opens_all_of_it(self):
        benchmarks = ROOT / "benchmarks"
        runpy.run_path(str(benchmarks / "fault"))["write_fault"](self.folder / "fault.obj", 16)
        results = self.solve(benchmarks / "cases" / "fault.prm",
                             f"Fractures/File={self.folder / 'fault.obj'}", ranks=2)
        self.assertEqual(results.summary["fractures"]["overlap_fraction"], 0)
        self.assertEqual(results.summary["warnings"], [])
