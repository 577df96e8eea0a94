from .function import Function as Function
from .matlab import Matlab as Matlab
from .mealpy import Mealpy as Mealpy
from .nevergrad import Nevergrad as Nevergrad
from .pymoo import Pymoo as Pymoo
from .scipy import SciPy as SciPy
