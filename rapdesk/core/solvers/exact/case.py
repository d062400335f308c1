"""What a plan is given."""

from dataclasses import dataclass

from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.criteria import Criteria
from rapdesk.core.solvers.exact.merge import Tree
from rapdesk.core.solvers.exact.modules import Module
from rapdesk.core.solvers.interface import Progress


@dataclass(frozen=True)
class Case:
    """A table's structure with its small groups merged, the archive to fill, and the bytes that may be used."""

    criteria: Criteria
    leaves: list[Module]  # one for each subsystem
    tree: Tree
    archive: Archive
    progress: Progress
    memory: int
    designs: int  # in the largest group, before merging

    @property
    def is_series(self) -> bool:
        """Whether the modules are all in series, so that their log losses add up."""
        return self.tree.gate.kind == "series" and self.tree.is_flat
