"""`measure`, on a small stand-in for `ptrs`. `SURELY` names the program; the default is that of `cargo build`."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from scripts import ablations, answers, fuzzing, headline, mutants, runtime, sizes, start_up, starts, verified
from scripts.layout import BENCHMARKS, ROOT, Failure
from scripts.pages import Table, with_rows

PROGRAM = Path(os.environ.get("SURELY", ROOT / "target/debug/surely")).resolve()
STOPS = "(format PTRS) (fun a 0) (fun b 0) (prule a ((a) (b)))"
LOOPS = "(format TRS) (fun a 0) (rule a a)"
PAGE = "docs/reference/benchmarks.md"


class Pages(unittest.TestCase):
    table = Table("t", 1, ("Name", "Count"))
    page = "before\n<!-- measured: t -->\n\n| Name | Count |\n|---|---|\n| a | 1 |\n| b | 2 |\n\n<!-- end -->\nafter\n"

    def test_only_the_measured_rows_change(self):
        expected = self.page.replace("| a | 1 |", "| a | 5 |").replace("| b | 2 |\n", "| b | 2 |\n| c | 3 |\n")
        self.assertEqual(with_rows(self.page, self.table, [("c", "3"), ("a", "5")]), expected)

    def test_rows_under_other_headings_go(self):
        self.assertNotIn("| b |", with_rows(self.page.replace("Count", "Time"), self.table, [("a", "5")]))

    def test_a_missing_marker_is_an_error(self):
        self.assertRaises(Failure, with_rows, "no table", self.table, [])

    def test_every_table_has_its_place(self):
        modules = (ablations, answers, fuzzing, headline, mutants, runtime, sizes, start_up, starts, verified)
        values = (value for module in modules for value in vars(module).values())
        for table in (value for value in values if isinstance(value, Table) and value != answers.BASELINE):
            self.assertIn(f"<!-- measured: {table.name} -->\n\n{table.text([])}", (ROOT / table.page).read_text())


class Bounds(unittest.TestCase):
    def test_bounds_meet_only_in_one_class(self):
        for line, have_met in [
            ("WORST_CASE(?,O(1))", True),
            ("WORST_CASE(Omega(n^2),O(n^2))", True),
            ("WORST_CASE(NON_POLY,EXP)", True),
            ("WORST_CASE(INF,?)", True),
            ("WORST_CASE(Omega(n^1),O(n^2))", False),
            ("WORST_CASE(Omega(n^3),EXP)", False),
            ("WORST_CASE(?,EXP)", False),
            (None, False),
        ]:
            self.assertEqual(runtime.have_met(*runtime.sides(line)), have_met, line)

    def test_a_maybe_has_the_whole_width(self):
        self.assertEqual([starts.width(line) for line in ("[1/4, 3/4]", "[1, 1]", None)], [0.5, 0, 1])


class Points(unittest.TestCase):
    def test_ast_alone_gets_one_point_and_any_answer_about_the_mean_more(self):
        answers = [
            ("YES", "MAYBE"),
            ("YES", "NO"),
            ("MAYBE", "NO"),
            ("NO", "MAYBE"),
            ("YES", "YES"),
            ("MAYBE", "MAYBE"),
        ]
        self.assertEqual([headline.points(*own) for own in answers], [1, 1.5, 1.5, 1.5, 1.5, 0])


class Measure(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.home = Path(temporary.name)
        # A copy of the scripts looks for the sets, the tables and the pages beside itself.
        shutil.copytree(BENCHMARKS / "scripts", self.home / "benchmarks/scripts")
        shutil.copy(BENCHMARKS / "measure", self.home / "benchmarks")
        for page in (PAGE, "README.md"):
            self.write(page, (ROOT / page).read_text())
        self.write("benchmarks/tpdb/ptrs/A/stops.ari", STOPS)
        self.write("benchmarks/tpdb/ptrs/A/loops.ari", LOOPS)
        self.answers("NO")

    def write(self, name, text):
        (self.home / name).parent.mkdir(parents=True, exist_ok=True)
        (self.home / name).write_text(text)

    def read(self, name):
        return (self.home / name).read_text()

    def answers(self, for_the_loop):
        rows = f"A/stops.ari\tYES\tYES\tSAST\nA/loops.ari\t{for_the_loop}\t?\tAST\n"
        self.write("benchmarks/ptrs-answers.tsv", f"problem\tinnermost\tfull\taprove_innermost\n{rows}")

    def measure(self, *arguments, status=0):
        command = [self.home / "benchmarks/measure", "--program", PROGRAM, *arguments]
        environment = {**os.environ, "SURELY_SHARED": str(self.home / "absent")}
        done = subprocess.run(command, capture_output=True, text=True, env=environment)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def test_a_part_rewrites_its_rows_and_a_second_run_measures_nothing(self):
        output = self.measure("ptrs", "--jobs=2", "--baseline", PROGRAM, "--baseline-name=itself")
        page = self.read(PAGE)
        self.assertIn("| `ptrs` | innermost | 1 | 1 | 0 | 0 |", page)
        self.assertIn("| `ptrs` | innermost | 1 and 1 | 1 and 0 |", page)
        self.assertRegex(output, r"\| `ptrs` \| full \| itself \|.*\| 0 \| 0 \|\n")
        results = {path: path.read_bytes() for path in self.home.glob("benchmarks/results/*/*")}
        self.measure("ptrs")
        self.assertEqual((self.read(PAGE), len(results)), (page, 4))
        self.assertEqual({path: path.read_bytes() for path in self.home.glob("benchmarks/results/*/*")}, results)

    def test_the_runtime_has_a_table_of_its_own(self):
        rows = "A/stops.ari\tfinite\tO(1)\nA/loops.ari\tinfinite\t?\n"
        self.write("benchmarks/ptrs-runtime.tsv", f"problem\tinnermost_all\tinnermost_bound\n{rows}")
        self.measure("sast-ptrs", "growth-ptrs")
        self.assertRegex(self.read(PAGE), r"(?s)measured: finite.*?\| `ptrs` \| innermost \| 1 \| 1 \| 0 \| 0 \|")
        self.assertIn("| `ptrs` | 1 | 1 | 1 | 2 | 1 |", self.read(PAGE))

    def test_the_headline_adds_up_both_sets_and_leaves_out_a_wrong_answer_of_the_other_prover(self):
        self.write("benchmarks/ptrs-runtime.tsv", "problem\tinnermost_all\nA/stops.ari\tfinite\nA/loops.ari\t?\n")
        self.write("benchmarks/tpdb/ptrs-2026/stops.ari", STOPS)
        self.measure("headline", "start-up")
        self.assertIn("| All 3 | full | 2 | 1 | 2 | 1 | **4.5** of 4.5 |  |", self.read("README.md"))
        self.assertIn(
            "| The 2 of the competition 2025 | innermost | 1 | 1 | 1 | 1 | **3** of 3 | 1.5 |", self.read("README.md")
        )
        self.assertRegex(self.read(PAGE), r"\| `true` \| [0-9.]+ ms \| 1.0 \|")

    def test_a_wrong_answer_publishes_nothing(self):
        self.answers("YES")
        self.assertIn("A/loops.ari: NO, but YES is known", self.measure("ptrs", status=1))
        self.assertEqual(self.read(PAGE), (ROOT / PAGE).read_text())

    def test_a_part_without_its_set_is_named_and_the_others_run(self):
        output = self.measure("trs", "ptrs", "--trial=5", status=2)
        self.assertIn("skipped trs: the set trs is not there", output)
        self.assertIn("| `ptrs` | full | 1 | 1 |", output)
        self.assertEqual(self.read(PAGE), (ROOT / PAGE).read_text())
