"""What a rule for limits is."""

from pvbench.data.dataset import Dataset
from pvbench.problems.box import Box
from pvbench.problems.models.base import Model


class LimitRule:
    """An option of the group ``bounds``. A rule with settings is a dataclass of them."""

    name: str
    needs_own_limits = False

    def box(self, dataset: Dataset, model: Model) -> Box:
        """Limits for the parameters that the rule knows, whether the model has them or not."""
        raise NotImplementedError

    def choose(self, dataset: Dataset, model: Model) -> tuple[str, "LimitRule"]:
        """The label for tables, and the rule that gives the box. Some rules only choose among others."""
        return self.name, self
