"""The tests compare the package with the `popscope` command, which must be on the PATH."""

import csv
import json
import subprocess

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("POPSCOPE_SITE", raising=False)


@pytest.fixture
def command():
    """Runs the command with words that have no spaces, and gives what it prints, parsed if that is JSON."""

    def run(line):
        done = subprocess.run(["popscope", *line.split()], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) if "--json" in line else done.stdout

    return run


@pytest.fixture
def assert_like_csv():
    """Checks that each column of a table has exactly the cells of that column in a CSV file."""

    def check(table, path):
        with open(path, newline="", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        assert list(table) == [name for name in rows[0] if name != "sweep"]
        for name, column in table.items():
            cells = [row[name] for row in rows]
            if column.dtype.kind in "fi":
                np.testing.assert_array_equal(column, [float(cell or "nan") for cell in cells], err_msg=name)
            else:
                assert list(column) == cells

    return check
