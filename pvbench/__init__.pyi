from .data.curve import Curve as Curve
from .data.datasheet import Datasheet as Datasheet
from .data.datasheet import Noct as Noct
from .errors import InputError as InputError
from .physics.circuit import Circuit as Circuit
from .physics.circuit import KeyPoints as KeyPoints
