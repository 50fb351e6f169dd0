"""Gets the sets of the Termination Problem Data Base (TPDB) at their pinned commits."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from .layout import BENCHMARKS, FETCHED, Failure, read_table

#: Marks the later of two revisions that a set has of one file. It is no part of the name in the TPDB.
REVISION_MARK = re.compile(r"_REV\d+(?=\.ari$)")


@dataclass(frozen=True)
class Pin:
    """One problem: its name in the set, and where it comes from."""

    problem: str
    category: str
    repository: str
    commit: str
    #: The start of Git's hash of the contents on which the published figures were measured.
    blob: str


def read_pins(tables: Path) -> dict[str, list[Pin]]:
    """The problems of each set. An answer table names them, and may give each a source of its own."""
    blobs = {row["file"]: row["blob"] for row in read_table(tables / "tpdb-blobs.tsv")}
    pins: dict[str, list[Pin]] = {}
    for entry in read_table(tables / "tpdb-sets.tsv"):
        name = entry["set"]
        for row in read_table(tables / f"{name}-answers.tsv"):
            file = f"{name}/{row['problem']}"
            repository, _, commit = row.get("source", entry["source"]).partition(" at ")
            if file not in blobs or not commit:
                raise Failure(f"{file} lacks a source, or a row in tpdb-blobs.tsv")
            pins.setdefault(name, []).append(Pin(row["problem"], entry["category"], repository, commit, blobs[file]))
    return pins


def git(*arguments: str, feed: Iterable[str] = ()) -> bytes:
    """Runs Git, with the lines of `feed` as its input. It never asks for a password."""
    lines = "".join(f"{line}\n" for line in feed).encode()
    environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0"}
    try:
        done = subprocess.run(["git", *arguments], input=lines, capture_output=True, env=environment, check=False)
    except OSError as error:
        raise Failure(f"cannot run git: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"git failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


class Clone:
    """A repository's history without its files, which are fetched when they are wanted."""

    def __init__(self, url: str, directory: Path) -> None:
        print(f"cloning {url}", file=sys.stderr)
        git("clone", "--quiet", "--mirror", "--filter=blob:none", "--", url, str(directory))
        self.url = url
        self.place = f"--git-dir={directory}"
        self.trees: dict[str, dict[str, str]] = {}

    def tree(self, commit: str) -> dict[str, str]:
        """The hash of each file of a commit, by its path."""
        if commit not in self.trees:
            try:
                listing = git(self.place, "ls-tree", "-r", "-z", f"{commit}^{{commit}}")
            except Failure as error:
                raise Failure(f"{self.url} has no commit {commit}") from error
            entries = (os.fsdecode(entry).split("\t", 1) for entry in listing.split(b"\0") if entry)
            self.trees[commit] = {path: facts.split()[2] for facts, path in entries}
        return self.trees[commit]

    def locate(self, pin: Pin) -> str:
        """The hash of a problem's file: that with the pinned contents, or else that with its name."""
        tree = self.tree(pin.commit)
        path = f"{pin.category}/{REVISION_MARK.sub('', pin.problem)}"
        named = tree.get(path)
        if named and named.startswith(pin.blob):
            return named
        if moved := next((blob for blob in tree.values() if blob.startswith(pin.blob)), None):
            return moved
        if not named:
            raise Failure(f"{self.url} at {pin.commit} has neither {path} nor a file with its contents")
        print(f"warning: {path} at {pin.commit} differs from the file that was measured", file=sys.stderr)
        return named

    def contents(self, blobs: set[str]) -> dict[str, bytes]:
        """The files with these hashes, in one request."""
        options = ("--quiet", "--no-tags", "--no-write-fetch-head", "--filter=blob:none", "--stdin")
        git(self.place, "-c", "fetch.negotiationAlgorithm=noop", "fetch", *options, "origin", feed=blobs)
        return {blob: git(self.place, "cat-file", "blob", blob) for blob in blobs}


def write_set(pins: list[Pin], clones: dict[str, Clone], folder: Path) -> None:
    for repository in {pin.repository for pin in pins}:
        clone = clones[repository]
        blobs = {pin.problem: clone.locate(pin) for pin in pins if pin.repository == repository}
        contents = clone.contents(set(blobs.values()))
        for problem, blob in blobs.items():
            (folder / problem).parent.mkdir(parents=True, exist_ok=True)
            (folder / problem).write_bytes(contents[blob])


def fetch(names: list[str], tables: Path, base: str, into: Path) -> None:
    pins = read_pins(tables)
    if unknown := [name for name in names if name not in pins]:
        raise Failure(f"there is no set {unknown[0]}; the sets are {', '.join(pins)}")
    into.mkdir(parents=True, exist_ok=True)
    # A set gets its name only when it is complete, so a folder with that name is whole.
    with tempfile.TemporaryDirectory(prefix=".fetch-", dir=into) as temporary:
        scratch = Path(temporary)
        clones: dict[str, Clone] = {}
        for name in names or pins:
            if (into / name).exists():
                print(f"{name}: already in {into}")
                continue
            for repository in sorted({pin.repository for pin in pins[name]} - clones.keys()):
                clones[repository] = Clone(f"{base.rstrip('/')}/{repository}", scratch / f"{len(clones)}.git")
            write_set(pins[name], clones, scratch / name)
            (scratch / name).rename(into / name)
            print(f"{name}: {len(pins[name])} problems")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help="a set of tpdb-sets.tsv (default: all)")
    parser.add_argument("--into", type=Path, default=FETCHED, metavar="DIR", help="default: benchmarks/tpdb")
    parser.add_argument(
        "--base",
        default="https://github.com",
        metavar="URL",
        help="the repositories are URL/OWNER/NAME; give a mirror's here (default: %(default)s)",
    )
    parser.add_argument("--tables", type=Path, default=BENCHMARKS, metavar="DIR", help="the folder with the pins")
    arguments = parser.parse_args()
    try:
        fetch(arguments.sets, arguments.tables, arguments.base, arguments.into)
    except (Failure, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0
