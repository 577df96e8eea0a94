"""The bundled optimisers. Each is a frozen dataclass of settings, such as ``DE(population=100)``."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
