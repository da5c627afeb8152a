"""Other programs can open what a run writes."""

import os

import meshio

from support import ONE_FRACTURE, ProgramTest, read_rows

SMALL = ["Mesh/Cells=12", "Solver/Coarsening ratio=2"]


def n_cells(folder, name):
    return [sum(len(block) for block in meshio.read(path).cells)
            for path in sorted(folder.glob(f"{name}*.vtu"))]


class OtherReaders(ProgramTest):
    def test_meshio_opens_the_fractures_of_intact_rock(self):
        for ranks in [1, 2]:
            results = self.solve(ONE_FRACTURE, *SMALL, "Fractures/Coordinates=", ranks=ranks)
            self.assertEqual(n_cells(results.folder, "fractures"), [0])
            self.assertEqual(sum(n_cells(results.folder, "solution")), 144)
            self.assertEqual(len(results.grid("fractures").types), 0)

    def test_a_rank_without_cells_writes_no_piece(self):
        results = self.solve(ONE_FRACTURE, *SMALL, "Fractures/Coordinates=0, 0.4, 1.5, 0.4",
                             "Output/Basis functions=0, 0", ranks=2)
        self.assertEqual(n_cells(results.folder, "fractures"), [2])
        self.assertEqual(len(n_cells(results.folder, "basis_1_x")), 1)
        self.assertEqual(len(results.grid("fractures").types), 2)

    def test_a_latin_1_file_name_leaves_the_results_in_utf_8(self):
        name = os.fsdecode(b"St\xf6rung \xe6\x96\xad.csv")
        (self.folder / name).write_bytes(b"name,x1,y1,x2,y2\nK\xf6ln,3,5.1,7,5.1\n")
        results = self.solve(ONE_FRACTURE, *SMALL, "Fractures/Coordinates=",
                             f"Fractures/File={name}", errors="replace")
        self.assertIn("Störung 断.csv", results.summary["warnings"][0])
        for table in ["tips.csv", "openings.csv"]:
            self.assertEqual(read_rows(results.folder / table)[0]["name"], "Köln")
        plain = (self.folder / name).rename(self.folder / os.fsdecode(b"St\xf6rung.csv"))
        results = self.solve(ONE_FRACTURE, *SMALL, "Fractures/Coordinates=",
                             f"Fractures/File={plain.name}", errors="replace")
        again = self.solve(results.folder / "resolved.prm", output="again", errors="replace")
        self.assertEqual(again.summary["strain_energy"], results.summary["strain_energy"])
