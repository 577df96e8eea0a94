from .de import DE as DE
