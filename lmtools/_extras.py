"""Optional dependencies, and the command that installs them."""

import importlib.metadata
import importlib.util
import json
import shlex
import sys

from lmtools.exceptions import UsageError

_MODULES = {
    "book": (
        "papermill",
        "jupytext",
        "ipykernel",
        "jupyter_book",
        "myst_nb",
        "sphinx_exercise",
        "sphinx_proof",
    ),
    "cluster": ("dask", "distributed"),
}


def require_extra(extra: str) -> None:
    missing = [name for name in _MODULES[extra] if importlib.util.find_spec(name) is None]
    if missing:
        raise UsageError(
            f"this needs the {extra!r} extra ({missing[0]} is missing); install it with: "
            + shlex.join([sys.executable, "-m", "pip", "install", *_requirement(extra)])
        )


def _requirement(extra: str) -> list[str]:
    """pip's arguments for the place that lmtools came from; the bare name is on no index."""
    try:
        recorded = importlib.metadata.distribution("lmtools").read_text("direct_url.json")
    except importlib.metadata.PackageNotFoundError:
        return [f".[{extra}]"]
    if recorded is None:
        return [f"lmtools[{extra}]"]
    origin = json.loads(recorded)
    url = origin["url"]
    if vcs := origin.get("vcs_info"):
        url = f"{vcs['vcs']}+{url}@{vcs['commit_id']}"
    editable = ["-e"] if origin.get("dir_info", {}).get("editable") else []
    return [*editable, f"{url}[{extra}]"] if editable else [f"lmtools[{extra}] @ {url}"]
