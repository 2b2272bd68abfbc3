"""Making random sequences that are likely to reach a panel's corners."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time, timedelta
from random import Random

from ledchain.core.panel_spec import PanelSpec
from ledchain.core.variables.scope import Values
from ledchain.core.variables.spec import Value
from ledchain.runtime.scripts.exploring import times
from ledchain.runtime.scripts.exploring.reach import Reach
from ledchain.runtime.scripts.exploring.sequence import Move, MoveSequence
from ledchain.runtime.scripts.exploring.values import Given

_MOVES = 24
_SHORT_WAITS = (0, 10, 50, 100, 100, 200, 300, 500, 1000)  # milliseconds
_LONG_WAIT = 10.0  # seconds
_DAY = 86_400


class Generator:
    """The source of one panel's sequences.

    Each sequence moves only some of the variables, since a fault that needs a few of them in one
    order is lost among many. The variables that the conditions name are nearly always among them.
    """

    def __init__(
        self,
        spec: PanelSpec,
        reach: Reach,
        givens: Sequence[Given],
        favourites: frozenset[str],
        unix_start: float,
    ) -> None:
        self._spec = spec
        self._givens = givens
        self._favourites = favourites
        self._waits = times.waits_of(spec, reach)
        self._boundaries = times.boundaries_of(reach) if times.reads_the_clock(reach) else []
        self._midnight = datetime.combine(datetime.fromtimestamp(unix_start), time())
        self._losses = [
            dict.fromkeys(each.sources)
            for each in spec.inputs
            if not reach.names.isdisjoint(each.sources)
        ]
        self._random = Random()
        self._present: dict[str, Value | None] = {}

    def sequence(self, seed: str, settings: Values, is_long: bool) -> MoveSequence:
        """Only a sequence that `is_long` has waits of more than a few seconds."""
        self._random = random = Random(seed)
        self._present = {name: each.default for name, each in self._spec.variables.items()}
        self._present |= settings
        moving = self._choose_moving()
        waits = [each for each in self._waits if is_long or each <= _LONG_WAIT]
        moves = [self._move(0, {**settings, **self._starting_values(settings, moving)})]
        while moving and len(moves) < _MOVES:
            moves += self._next_moves(moving, waits)
        moves += [Move(self._wait(waits), {}), Move(_after(random.choice(waits or [1])), {})]
        if not moving and waits:
            moves.append(Move(_after(waits[-1]), {}))
        return MoveSequence(moves, self._start_time())

    def _choose_moving(self) -> list[Given]:
        random = self._random
        givens = [each for each in self._givens if not each.only_at_start]
        favourites = [each for each in givens if each.name in self._favourites]
        moving = [each for each in favourites if random.random() < 0.8]
        if len(moving) > 4:
            moving = random.sample(moving, random.randint(2, len(moving)))
        others = [each for each in givens if each not in favourites]
        count = random.choice([1, 2, 2, 3, 3, 4, 6, len(others)])
        return [*moving, *random.sample(others, min(count, len(others)))] or givens

    def _starting_values(self, settings: Values, moving: Sequence[Given]) -> Values:
        """A variable that stays unknown mostly keeps a panel quiet, so most get a value."""
        random = self._random
        share = random.choice([0, 0.2, 0.5])
        knows_all = random.random() < 0.8
        values = {}
        for given in self._givens:
            needs_one = knows_all and self._present[given.name] is None
            if given.name in settings or not (needs_one or random.random() < share):
                continue
            is_quiet = needs_one and given not in moving and random.random() >= share
            values[given.name] = given.likely[0] if is_quiet else given.pick(random, None)
        return values

    def _next_moves(self, moving: Sequence[Given], waits: Sequence[float]) -> Iterator[Move]:
        random = self._random
        wait = self._wait(waits)
        kind = random.random()
        if kind < 0.05 and self._losses:
            yield self._move(wait, random.choice(self._losses))
            return
        chosen = random.sample(moving, min(2 if kind < 0.25 else 1, len(moving)))
        before = {each.name: self._present[each.name] for each in chosen}
        values = {each.name: each.pick(random, before[each.name]) for each in chosen}
        if None in values.values():  # unknown and known values never share a line
            yield self._move(wait, {name: None for name in values if values[name] is None})
            return
        yield self._move(wait, values)
        can_go_back = all(before[each.name] in each.likely for each in chosen)
        if can_go_back and random.random() < 0.3:  # as a button is pressed and let go
            yield self._move(self._wait(waits), before)

    def _move(self, wait: int, values: Values) -> Move:
        self._present |= values
        return Move(wait, values)

    def _wait(self, waits: Sequence[float]) -> int:
        random = self._random
        if not waits or random.random() < 0.55:
            return random.choice(_SHORT_WAITS)
        seconds = random.choice(waits)
        if random.random() < 0.7:
            return _after(seconds)
        return max(round(seconds * 1000) - random.choice([0, 10, 100]), 0)

    def _start_time(self) -> float | None:
        """Often just before a `between()` turns, so that the turn comes within the sequence."""
        random = self._random
        if not self._boundaries or random.random() < 0.2:
            return None
        if random.random() < 0.6:
            second = random.choice(self._boundaries) - random.choice([0, 1, 2, 5, 10])
        else:
            second = random.randrange(0, _DAY, 60)
        return (self._midnight + timedelta(seconds=second % _DAY)).timestamp()


def _after(seconds: float) -> int:
    """A wait in milliseconds that goes a little past this one."""
    return round(seconds * 1000) + 100
