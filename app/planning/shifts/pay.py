"""What one person is paid for a shift and for overtime.

Every paid minute costs the hourly cost times the factor of its premium. An unpaid break therefore saves more in a dear
hour than in a cheap one, and its time is chosen only on the day. So a shift's `wage` has its unpaid breaks where they
save most, and any other time adds a `break_extra`.
"""

import numpy as np

from app.planning.core.kind import once_per_plan
from app.planning.shifts.horizon import Horizon
from app.planning.shifts.schema import ShiftsPlan, ShiftType
from app.planning.shifts.windows import pay_factors


class Pay:
    def __init__(self, plan: ShiftsPlan) -> None:
        self.horizon = horizon = Horizon.of(plan)
        self._so_far: list[float] = []
        """With premiums: the minutes before each period, each counted by its factor."""
        if plan.premiums:
            factors = pay_factors(plan.premiums, horizon.start, horizon.period_minutes, horizon.periods)
            self._so_far = [0.0, *np.cumsum(factors * horizon.period_minutes).tolist()]
        self._savings: dict[tuple[str, int, int], float] = {}

    def wage(self, shift: ShiftType, start: int) -> float:
        unpaid = sum(self._most_saved(shift, start, n) for n, rest in enumerate(shift.breaks) if not rest.paid)
        return shift.hourly_cost * max(0.0, self._weighted(start, self.horizon.length(shift, start)) - unpaid) / 60

    def break_extra(self, shift: ShiftType, start: int, option: int, offset: int) -> float:
        if not self._so_far or (rest := shift.breaks[option]).paid:
            return 0.0
        saved = self._weighted(start + offset, rest.minutes)
        return shift.hourly_cost * (self._most_saved(shift, start, option) - saved) / 60

    def overtime(self, shift: ShiftType, start: int, option: int) -> float:
        block = shift.overtime[option]
        return block.hourly_cost * self._weighted(start + self.horizon.length(shift, start), block.minutes) / 60

    def _most_saved(self, shift: ShiftType, start: int, option: int) -> float:
        rest, key = shift.breaks[option], (shift.id, start, option)
        if not self._so_far:
            return rest.minutes
        if key not in self._savings:
            offsets = self.horizon.break_offsets(shift, start, option)
            self._savings[key] = max((self._weighted(start + offset, rest.minutes) for offset in offsets), default=0.0)
        return self._savings[key]

    def _weighted(self, start: int, minutes: int) -> float:
        """The minutes of a stretch, each counted by its factor. It may wrap round the end of the horizon."""
        if not self._so_far:
            return minutes
        grid, periods = self.horizon.period_minutes, self.horizon.periods
        first = start // grid % periods
        cycles, after = divmod(first + minutes // grid, periods)
        return round(cycles * self._so_far[-1] + self._so_far[after] - self._so_far[first], 7)


pay_of = once_per_plan(Pay)
