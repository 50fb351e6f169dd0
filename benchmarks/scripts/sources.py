"""Folders for results that depend on some of the sources, and not on the whole program."""

import subprocess
from pathlib import Path

from .lab import Setup, digest
from .layout import ROOT


def folder_for(setup: Setup, label: str, paths: list[str]) -> Path:
    """A folder that stays the same for as long as the files do that Git has under these paths."""
    listed = subprocess.run(["git", "ls-files", "--", *paths], cwd=ROOT, capture_output=True, text=True, check=True)
    contents = b"".join((ROOT / name).read_bytes() for name in listed.stdout.splitlines())
    folder = setup.lab.folder.parent / f"{label}-{digest(contents)}"
    folder.mkdir(exist_ok=True)
    return folder
