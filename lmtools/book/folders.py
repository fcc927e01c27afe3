"""Replaces output folders at the end of a build, without touching files that others made."""

import contextlib
import json
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from filelock import FileLock, Timeout

from lmtools.exceptions import UsageError

MANIFEST = ".lmtools-files"
_WORK = ".lmtools-work"


def require_own(folder: Path) -> None:
    """Refuse a folder with content that no build made."""
    if folder.is_symlink() or (folder.exists() and not folder.is_dir()):
        raise UsageError(f"{folder} is in the way; move it, or choose another --out")
    if folder.is_dir() and any(folder.iterdir()) and not (folder / MANIFEST).is_file():
        raise UsageError(f"{folder} holds files that lmtools did not make; choose another --out")


@contextlib.contextmanager
def workspace(out: Path) -> Iterator[Path]:
    """A private folder on the same disk as ``out``. Those of killed builds are cleared."""
    parent = out / _WORK
    parent.mkdir(parents=True, exist_ok=True)
    with _output_lock(out):
        for old in parent.glob("build-*"):
            with contextlib.suppress(Timeout), FileLock(old / "alive", timeout=0):
                shutil.rmtree(old, ignore_errors=True)
        work = Path(tempfile.mkdtemp(prefix="build-", dir=parent))
        alive = FileLock(work / "alive")
        alive.acquire()
    try:
        yield work
    finally:
        with _output_lock(out):
            alive.release()
            shutil.rmtree(work, ignore_errors=True)


def publish(work: Path, target: Path, names: Sequence[str], out: Path) -> None:
    """Swap ``work/NAME`` in for ``target/NAME``, keeping any file that a user added there."""
    with _output_lock(out):
        for name in names:
            require_own(target / name)
            made = _files(work / name)
            (work / name / MANIFEST).write_text(json.dumps(sorted(made)), encoding="utf-8")
            for added in _added_by_user(target / name):
                if added in made:
                    raise UsageError(f"lmtools did not make {target / name / added}; move it away")
                (work / name / added).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(target / name / added, work / name / added, follow_symlinks=False)
        target.mkdir(parents=True, exist_ok=True)
        for name in names:
            if (target / name).exists():
                (target / name).rename(work / f"old-{name}")
            (work / name).rename(target / name)


def _output_lock(out: Path) -> FileLock:
    return FileLock(out / _WORK / "lock")


def _files(folder: Path) -> set[str]:
    paths = (path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir())
    return {path.relative_to(folder).as_posix() for path in paths} - {MANIFEST}


def _added_by_user(folder: Path) -> set[str]:
    if not (folder / MANIFEST).is_file():
        return set()
    return _files(folder) - set(json.loads((folder / MANIFEST).read_bytes()))
