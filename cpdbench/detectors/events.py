"""What a method reports. Indices are 0-based; a change point is the new regime's first index."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from cpdbench.arrays import Indices


class Event(NamedTuple):
    alarm: int
    change_point: int


@dataclass(frozen=True)
class Detection:
    """Change points, and in step with them the alarms that reported them."""

    change_points: list[int] = field(default_factory=list)
    alarms: list[int] = field(default_factory=list)
    #: Sentences on what the method assumed or could not confirm.
    notes: list[str] = field(default_factory=list, compare=False)

    @classmethod
    def of(cls, events: Iterable[tuple[int, int]], notes: Iterable[str] = ()) -> Self:
        """From (alarm, change point) pairs."""
        pairs = list(events)
        return cls([int(point) for _, point in pairs], [int(at) for at, _ in pairs], list(notes))

    def __iter__(self) -> Iterator[Event]:
        return map(Event, self.alarms, self.change_points)

    def __len__(self) -> int:
        return len(self.alarms)

    def __add__(self, later: "Detection") -> "Detection":
        points, alarms = self.change_points + later.change_points, self.alarms + later.alarms
        return Detection(points, alarms, self.notes + later.notes)


class FirstEvents(NamedTuple):
    """Each series' first event at each threshold: (thresholds, runs) arrays, NONE for no event."""

    alarms: Indices
    change_points: Indices
