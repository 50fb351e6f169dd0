"""`fetch`, against repositories that the tests build."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from scripts.fetch import read_pins
from scripts.layout import BENCHMARKS

# Git may use no transport but the local one, and none of the user's settings.
ENVIRONMENT = {**os.environ, "GIT_ALLOW_PROTOCOL": "file", "GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}


class Fetch(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.home = Path(temporary.name)
        self.repository = self.home / "owner/TPDB"
        self.repository.mkdir(parents=True)
        self.git("init", "--quiet")
        self.git("config", "uploadpack.allowFilter", "true")
        self.first = self.commit({"TRS/A/#1.ari": "one\r\n", "TRS/A/other.ari": "other", "PTRS/B/p.ari": "early"})
        self.second = self.commit({"TRS/A/#1.ari": "changed", "PTRS/B/p.ari": "late"})
        self.table("tpdb-sets", "set\tcategory\tsource", f"trs\tTRS\towner/TPDB at {self.first}", "new\tPTRS\t-")
        self.table("trs-answers", "problem\tfull", "A/#1.ari\tYES")
        sources = (f"B/p.ari\towner/TPDB at {self.first}", f"B/p_REV2.ari\towner/TPDB at {self.second}")
        self.table("new-answers", "problem\tsource", *sources)
        self.pin("one\r\n")

    def git(self, *arguments, feed=""):
        command = ["git", "-C", self.repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        done = subprocess.run([*command, *arguments], input=feed.encode(), capture_output=True, env=ENVIRONMENT)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.decode().strip()

    def commit(self, files):
        for name, text in files.items():
            (self.repository / name).parent.mkdir(parents=True, exist_ok=True)
            (self.repository / name).write_bytes(text.encode())
        self.git("add", ".")
        self.git("commit", "--quiet", "--message", "Add problems")
        return self.git("rev-parse", "--short=8", "HEAD")

    def table(self, name, *lines):
        (self.home / f"{name}.tsv").write_text("\n".join(lines) + "\n")

    def pin(self, first_contents):
        files = {"trs/A/#1.ari": first_contents, "new/B/p.ari": "early", "new/B/p_REV2.ari": "late"}
        rows = (f"{name}\t{self.git('hash-object', '--stdin', feed=text)[:16]}" for name, text in files.items())
        self.table("tpdb-blobs", "file\tblob", *rows)

    def fetch(self, *sets, status=0):
        options = ["--base", self.home.as_uri(), "--tables", self.home, "--into", self.home / "tpdb"]
        done = subprocess.run([BENCHMARKS / "fetch", *options, *sets], capture_output=True, text=True, env=ENVIRONMENT)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def fetched(self):
        files = (path for path in (self.home / "tpdb").rglob("*") if path.is_file())
        return {str(path.relative_to(self.home / "tpdb")): path.read_bytes() for path in files}

    def test_each_listed_problem_comes_from_its_own_commit(self):
        self.assertNotIn("warning", self.fetch())
        expected = {"trs/A/#1.ari": b"one\r\n", "new/B/p.ari": b"early", "new/B/p_REV2.ari": b"late"}
        self.assertEqual(self.fetched(), expected)

    def test_a_server_without_filters_will_do(self):
        self.git("config", "uploadpack.allowFilter", "false")
        self.fetch("trs")
        self.assertEqual(self.fetched(), {"trs/A/#1.ari": b"one\r\n"})

    def test_a_set_that_is_there_needs_no_repository(self):
        self.fetch("trs")
        self.repository.rename(self.home / "gone")
        self.assertIn("already", self.fetch("trs"))
        self.assertIn("git failed", self.fetch("new", status=2))

    def test_a_file_is_found_by_its_contents_in_any_folder(self):
        self.table("tpdb-sets", "set\tcategory\tsource", f"trs\tElsewhere\towner/TPDB at {self.first}")
        self.fetch()
        self.assertEqual(self.fetched(), {"trs/A/#1.ari": b"one\r\n"})

    def test_other_contents_than_were_measured_get_a_warning(self):
        self.pin("measured")
        self.assertIn("TRS/A/#1.ari at", self.fetch("trs"))

    def test_a_failure_leaves_no_part_of_a_set(self):
        sources = (f"B/p.ari\towner/TPDB at {self.first}", "B/p_REV2.ari\towner/TPDB at 0123abcd")
        self.table("new-answers", "problem\tsource", *sources)
        self.assertIn("has no commit 0123abcd", self.fetch("new", status=2))
        self.assertEqual(list((self.home / "tpdb").iterdir()), [])
        self.assertIn("there is no set old", self.fetch("old", status=2))

    def test_our_tables_pin_every_problem(self):
        sizes = {name: len(pins) for name, pins in read_pins(BENCHMARKS).items()}
        self.assertEqual(sizes, {"ptrs": 138, "ptrs-2026": 62, "trs": 764, "trs-innermost": 195, "trs-runtime": 301})
