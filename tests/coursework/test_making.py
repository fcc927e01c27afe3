import json
import shutil

import pytest

from lmtools.coursework import topics
from lmtools.coursework.course import Course
from lmtools.coursework.making import make
from lmtools.coursework.roster import Student

ANA = Student("007", "Ana Sá")


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_late_student_changes_nothing_for_the_others(room):
    room.handout("007").write_text("edited")
    before = files(room.course.root)
    new = make(room.course, "breaks", [Student("late"), ANA], [])
    after = files(room.course.root)
    assert [entry.id for entry in new] == ["late"]
    assert [path.name for path in before if before[path] != after[path]] == ["key.json"]
    assert room.course.keys()[0].students == [*room.entries.values(), *new]


def test_data_depend_on_the_secret_and_the_id_alone(room, new_course, tmp_path):
    same_secret = make(new_course(tmp_path / "same"), "breaks", [Student("x"), Student("012")], [])
    assert same_secret[1].data_sha256 == room.entries["012"].data_sha256
    first, second = (make(Course(tmp_path / n), "breaks", [ANA], [])[0] for n in ("one", "two"))
    assert first.data_sha256 != second.data_sha256
    assert first.truth != second.truth


def test_the_secret_is_in_one_private_file(tmp_path):
    course = Course(tmp_path)
    make(course, "breaks", [ANA], [])
    secret = course.secret_file.read_bytes().strip()
    assert [path for path, text in files(tmp_path).items() if secret in text] == [
        course.secret_file
    ]
    assert course.secret_file.stat().st_mode & 0o077 == 0


def test_an_id_that_lost_its_zeros_is_the_same_student_only_under_the_same_name(room):
    notes = []
    assert make(room.course, "breaks", [Student("12", "bruno lima")], notes) == []
    assert notes == ["'12' is taken to be '012', as before."]
    assert len(make(room.course, "breaks", [Student("12", "Dora")], [])) == 1


def test_deleted_files_come_back_the_same(room):
    before = files(room.course.root)
    shutil.rmtree(room.course.students)
    shutil.rmtree(room.course.solutions("breaks"))
    make(room.course, "breaks", [Student(e.id, e.name) for e in room.entries.values()], [])
    assert files(room.course.root) == before


def test_a_release_that_draws_other_data_cannot_change_a_series(room, monkeypatch):
    draw = topics.draw_mystery
    monkeypatch.setattr(topics, "draw_mystery", lambda name, rng: draw(name, rng.spawn(1)[0]))
    series = room.handout("007").with_suffix(".csv")
    original = series.read_bytes()
    series.unlink()
    make(room.course, "breaks", [ANA], [])
    assert series.read_bytes() == original
    series.unlink()
    (room.course.solutions("breaks") / series.name).unlink()
    make(room.course, "breaks", [ANA], notes := [])
    assert not series.exists()
    assert "cannot be drawn again" in notes[0]


def test_a_lost_key_is_made_again_from_the_secret(room):
    room.handout("007").write_text(room.solved("007"))
    room.course.key_file("breaks").unlink()
    assert make(room.course, "breaks", [ANA], []) == [room.entries["007"]]
    assert room.handout("007").read_text() == room.solved("007")


def _edit_key(course, edit):
    key = json.loads(course.key_file("breaks").read_bytes())
    edit(key)
    course.key_file("breaks").write_text(json.dumps(key))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda course: shutil.rmtree(course.lecturer), "in the way"),
        (lambda course: course.secret_file.unlink(), "secret.txt is missing"),
        (lambda course: course.secret_file.write_text(""), "secret.txt is damaged"),
        (lambda course: course.secret_file.write_text("1" * 64), "not the secret"),
        (lambda course: course.key_file("breaks").write_text("{"), "key.* is damaged"),
        (lambda course: _edit_key(course, lambda key: key.update(format=2)), "newer format"),
        (lambda course: _edit_key(course, lambda key: key["questions"].pop()), "have changed"),
    ],
)
def test_a_damaged_course_is_refused_and_left_alone(room, damage, cause):
    damage(room.course)
    before = files(room.course.root)
    with pytest.raises(ValueError, match=cause):
        make(room.course, "breaks", [Student("late"), ANA], [])
    assert {p: t for p, t in files(room.course.root).items() if t or p in before} == before
