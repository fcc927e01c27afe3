import contextlib
import csv
import io
import json
import shutil
from pathlib import Path

import pytest

from lmtools.cli import main
from lmtools.coursework.course import Course
from lmtools.coursework.making import make
from lmtools.coursework.roster import Student

CLASS = [
    Student("007", "Ana Sá"),
    Student("012", "Bruno Lima"),
    Student("7", "Caio Reis"),
    Student("=1+1/../É", "=HYPERLINK(\"x\");=2 <script>'''\\"),
]


def _run_in_process(path, edit=lambda source: source):
    """The notebook as Jupyter would save it after Run All, without the cost of a kernel."""
    import matplotlib.pyplot as plt

    notebook, namespace = json.loads(path.read_bytes()), {}
    with contextlib.chdir(path.parent):
        for cell in notebook["cells"]:
            if cell["cell_type"] == "code":
                cell["source"] = edit("".join(cell["source"]))
                with contextlib.redirect_stdout(io.StringIO()) as printed:
                    exec(cell["source"], namespace)
                text = printed.getvalue()
                cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": text}]
    plt.close("all")
    return notebook


def _new_course(folder):
    """A course with a fixed secret, so that every run of the tests sees the same data."""
    course = Course(folder)
    course.lecturer.mkdir(parents=True)
    course.secret_file.write_text("0" * 64)
    return course


class Classroom:
    """The assignment on breaks, made for CLASS, and a folder to hand in to."""

    def __init__(self, folder: Path, solved):
        self.course, self.inbox, self._solved = Course(folder / "course"), folder / "inbox", solved
        self.results = self.course.lecturer / "breaks"
        self.gradebook = self.results / "gradebook.csv"
        self.entries = {entry.id: entry for entry in self.course.keys()[0].students}
        self.inbox.mkdir()

    def solved(self, student):
        return json.dumps(self._solved[student], indent=1)

    def handout(self, student):
        return self.course.handout("breaks", self.entries[student])

    def hand_in(self, name, content):
        (self.inbox / name).parent.mkdir(parents=True, exist_ok=True)
        (self.inbox / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def rows(self):
        with self.gradebook.open(encoding="utf-8-sig", newline="") as stream:
            return list(csv.DictReader(stream))

    def grade(self, *places):
        arguments = map(str, [self.course.root, *(places or [self.inbox])])
        assert main(["assignment", "grade", *arguments]) == 0
        return {row["id"]: row for row in self.rows()}


@pytest.fixture(scope="session")
def run_notebook():
    return _run_in_process


@pytest.fixture(scope="session")
def new_course():
    return _new_course


@pytest.fixture(scope="session")
def _made_and_solved(tmp_path_factory):
    course = _new_course(tmp_path_factory.mktemp("course"))
    entries = make(course, "breaks", CLASS, [])
    return course, {e.id: _run_in_process(course.solution("breaks", e)) for e in entries}


@pytest.fixture
def room(tmp_path, _made_and_solved):
    course, solved = _made_and_solved
    shutil.copytree(course.root, tmp_path / "course")
    return Classroom(tmp_path, solved)
