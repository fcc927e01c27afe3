"""Running the chapters with papermill, and rendering them with Jupyter Book."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
