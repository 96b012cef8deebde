"""A source's stated problem and its variants, solved once for all the cavities on its grid."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..._base.errors import Note
from ..._base.progress import Report, reporting
from ..._losses.people import Person
from ..allowances import Allowance
from ..balance.averages import Averages
from ..effort import Effort
from .antennas import BuriedError
from .mapping import check_apart
from .plan import Plan
from .runs import share_of
from .solution import Solution, is_kept, solve
from .undamped import without_assumed_loss
from .variants import Ends, Unknown, ends_of_tolerances, unknowns_of, with_people

# No drawing puts a resonance in quite the right place, so the worst frequency within this share counts.
NEARBY = 0.05


class Solved(NamedTuple):
    """A `plan` with its `solution`."""

    plan: Plan
    solution: Solution


class Family:
    """The solutions for a `plan` of the empty vehicle, and for the source of `averages`.

    Attributes
    ----------
    stated : Solved
    variants : list
        For each unknown, its line of the budget and what was solved for it.
    ends : list of Ends
    occupied : Solved, or None if no person has a position
    of_people : list
        For each tolerance of a person, the occupied vehicle at its two ends.
    notes : list of Note
    """

    def __init__(self, plan: Plan, averages: Averages, effort: Effort) -> None:
        check_apart(plan.drawing.cavities)
        self.ends = ends_of_tolerances(plan)
        unknowns = list(unknowns_of(plan, averages, self.ends, is_whip=plan.source.external))
        occupied = with_people(plan, averages.balance)
        has_people = any(
            isinstance(body, Person) for makeup in occupied.drawing.makeups for body in makeup.bodies.values()
        )
        of_people = [ends for ends in self.ends if has_people and _is_of_a_person(ends, plan, occupied)]
        wanted = [plan, *[occupied] * has_people, *(end for ends in of_people for end in ends.occupied)]
        wanted += [
            other for unknown in unknowns for other in unknown.plans[: 1 if unknown.needs_one else None]
        ]
        self._done, self._count = 0, sum(not is_kept(other, NEARBY) for other in wanted)
        self.notes: list[Note] = []
        with reporting(effort.progress if self._count else False, "solving the wave") as self._report:
            self.stated = self._solve(plan)
            if not self.is_whip:
                unknowns = [unknown for unknown in unknowns if unknown.line != Allowance.WHIP_LENGTH]
            self.variants = [(unknown.line, list(self._try(unknown))) for unknown in unknowns]
            self.occupied = self._solve(occupied) if has_people else None
            self.of_people = [[self._solve(end) for end in ends.occupied] for ends in of_people]
            if self._report and self._done < self._count:
                self._report(1.0)
        for solved in filter(None, [self.stated, self.occupied]):
            self.notes += solved.solution.notes
        others = [solved for _, group in self.variants for solved in group]
        unsettled = [
            note for solved in others for note in solved.solution.notes if note.code == "wave-unsettled"
        ]
        if not any(note.code == "wave-unsettled" for note in self.notes):
            self.notes += unsettled[:1]

    @property
    def is_whip(self) -> bool:
        """Whether the antenna stands on the metal."""
        return any(wire.is_whip for wire in self.stated.solution.wires)

    def _solve(self, plan: Plan) -> Solved:
        report: Report | None = None
        if not is_kept(plan, NEARBY) and self._done < self._count:
            report, self._done = share_of(self._report, self._done, self._count), self._done + 1
        return Solved(plan, solve(plan, NEARBY, report))

    def _try(self, unknown: Unknown) -> Iterator[Solved]:
        """The variants of one unknown. An antenna that would run into metal is not the one that is there."""
        for plan in unknown.plans:
            if reason := plan.why_too_large():
                text = f"a variant of source {plan.source.name!r} was not solved, since {reason}"
                self.notes.append(Note("wave-cells-coarse", text, plan.source.name))
                return
            with suppress(BuriedError):
                solution = self._solve(plan).solution
                yield Solved(plan, without_assumed_loss(plan, solution, unknown.assumed))
                if unknown.needs_one:
                    return
        if unknown.needs_one:
            name = unknown.plans[0].source.name
            text = f"source {name!r} has no room once the grid is moved; give a smaller cell (--cell)"
            self.notes.append(Note("wave-cells-coarse", text, name))


def _is_of_a_person(ends: Ends, empty: Plan, occupied: Plan) -> bool:
    def differs(plans: Sequence[Plan], stated: Plan) -> bool:
        return any(plan.key != stated.key for plan in plans)

    return differs(ends.occupied, occupied) and not differs(ends.empty, empty)
