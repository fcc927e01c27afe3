import io
import shutil

import pytest

from lmtools.cli import main


def run(*arguments):
    return main(["assignment", *map(str, arguments)])


def test_practice_from_handout_to_marks_through_a_real_kernel(
    tmp_path, monkeypatch, capsys, new_course
):
    monkeypatch.chdir(tmp_path)
    course = new_course(tmp_path / "practice")
    assert run("practice", "nonstationary") == run("grade", "practice") == 0
    assert "Automatic marks: 0 of 70" in capsys.readouterr().out
    assert run("solve", "practice") == 0
    entry = course.keys()[0].students[0]
    shutil.copy(course.solution("nonstationary", entry), course.handout("nonstationary", entry))
    assert run("grade", "practice") == 0
    assert "Automatic marks: 70 of 70" in capsys.readouterr().out


def test_make_and_grade(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class.csv").write_text("Nome;Matrícula\nAna;007\nBo;008\n", encoding="utf-8")
    assert run("make", "breaks", "--roster", "class.csv", "--out", "course") == 0
    assert "2 students, 2 of them new" in capsys.readouterr().out
    handed_out = sorted(path.name for path in tmp_path.glob("course/students/breaks/007/*"))
    assert handed_out == ["breaks-007.csv", "breaks-007.ipynb"]
    assert run("grade", "course", "--assignment", "breaks", "course/students/breaks/007") == 0
    assert "1 unexecuted, 1 missing" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grade inbox course", "holds no key"),
        ("grade course nowhere", "no file or folder nowhere"),
        ("grade course", "name the SUBMISSIONS"),
        ("grade course inbox --assignment sarfima", "it has breaks"),
        ("solve course --student 99", "no student has the id '99'"),
        ("make breaks --roster nowhere --out new", "No such file"),
    ],
)
def test_a_mistake_gets_one_line(room, tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    assert run(*arguments.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
    assert not room.gradebook.exists()
    assert not (tmp_path / "new").exists()


def test_a_terminal_without_accents_still_gets_the_notes(tmp_path, monkeypatch):
    (tmp_path / "class.csv").write_text("Matrícula\n007\n", encoding="utf-8")
    terminal = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr("sys.stdout", terminal)
    assert run("make", "breaks", "--roster", tmp_path / "class.csv", "--out", tmp_path / "c") == 0
    assert rb"Matr\xedcula" in terminal.buffer.getvalue()
