import subprocess
import sys

import lmtools
from lmtools.montecarlo.sources import PACKAGE, imports_in

LAYERS = [
    {"__main__", "cli", "commands"},
    {"book", "coursework"},
    {"studies", "analysis", "replication"},
    {"plots", "tables", "io"},
    {"models", "volatility", "breaks"},
    {"estimators", "diagnostics"},
    {"processes"},
    {"spectral", "fractional"},
    {"montecarlo"},
    {"_validation", "_extras", "exceptions", "__init__", "__version__"},
]


def depth(name):
    # Any other private module at the top is a shared helper.
    return next((k for k, layer in enumerate(LAYERS) if name in layer), len(LAYERS) - 1)


def test_imports_point_down():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        assert parts[1].startswith("_") or any(parts[1] in layer for layer in LAYERS), path
        for module, name in imports_in(path.read_text(encoding="utf-8"), ".".join(parts[:-1])):
            target = [*module.split("."), name or "__init__"]
            if target[0] == "lmtools" and depth(target[1]) < depth(parts[1]):
                upward.append(f"{'.'.join(parts)} imports {module}")
    assert upward == []


def test_importing_loads_no_plotting_book_or_cluster_package():
    script = (
        "import sys, lmtools as lm\n"
        "lm.gph, lm.ARFIMAProcess, lm.ARFIMA, lm.read_series, lm.find_breaks, lm.montecarlo\n"
        "print(*{name.partition('.')[0] for name in sys.modules})"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert not loaded & {"matplotlib", "papermill", "sphinx", "IPython", "dask", "distributed"}


def test_every_public_name_loads():
    for name in lmtools.__all__:
        found = getattr(lmtools, name)
        for member in getattr(found, "__all__", ()):
            assert getattr(found, member) is not None, f"{name}.{member}"
