"""Fair, repeatable fits of diode models to photovoltaic I-V curves and datasheets.

The names in ``__init__.pyi`` are the whole public API. They load on first use, which keeps
``pvbench --help`` quick.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
