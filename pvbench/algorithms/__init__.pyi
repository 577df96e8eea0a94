from .de import DE as DE
from .lshade import LSHADE as LSHADE
from .pso import PSO as PSO
from .random_search import RandomSearch as RandomSearch
