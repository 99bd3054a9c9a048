"""A compiled descent on one scenario's recourse, with a price on service. It maximises

    worth * service - cost of the recourse - penalty * people missing for `min_period_service_level`

A move takes `step` people off a break, an overtime block or a part-time shift, and puts them where they gain most, or
nowhere; or it adds them. Columns are those of `instance.py`. Nothing rests on it: its solutions are checked.
"""

import math
from typing import Any, NamedTuple

from app.planning.core.compiled import any_int, inlined, inner, kernel

COST, SERVICE, MISSING = range(3)
SCENARIO, STEP, LOGGED = range(3)
WORTH, PENALTY, LEAST_SERVICE = range(3)
FIRST, PERIODS, SIGN = range(3)
MOST_PASSES = 50


class Rules(NamedTuple):
    """Links are the rows that tie a shift to a break or to overtime; the columns of one link are neighbours."""

    regular: int
    reach: int  # the most periods of a shift with its overtime
    by_start: Any  # int64[shift]: the shifts, earliest first
    starts: Any  # int64[period + 1]: where those that start in each period begin in `by_start`
    stretches: Any  # int64[column, 3]
    cost: Any  # float64[column]
    owner: Any  # int64[column]: its shift
    link: Any  # int64[column]: its link, or -1 for a shift
    links: Any  # int64[shift + 1]: where the links of each shift begin
    members: Any  # int64[link + 1]: where the columns of each link begin
    is_break: Any  # bool[link]
    limit: Any  # int64[shift]: the entry of `most` that limits a part-time shift
    most: Any  # float64[limit]
    pair: Any  # int64[scenario, period], and the rest as in `Curves`
    weight: Any
    least: Any
    low: Any
    stride: Any
    table: Any
    available: Any  # float64[period]: 1 - shrinkage


class Recourses(NamedTuple):
    """With a row for each scenario."""

    taken: Any  # int32[scenario, column], regular shifts included
    at_work: Any  # int32[scenario, period]
    totals: Any  # float64[scenario, 3]


class Day(NamedTuple):
    """The scenario that is being worked on."""

    taken: Any  # int64[column]
    at_work: Any  # int64[period]
    service: Any  # float64[period]
    gain: Any  # float64[period]: of `step` more people
    gain_before: Any  # float64[period + reach + 1]: its running sum from some period, round the cycle
    called: Any  # float64[limit]
    totals: Any  # float64[3]
    counters: Any  # int64[3]
    prices: Any  # float64[3]
    log: Any  # int64[any, 2]: the changes of the current move


@inlined
def _service(r: Rules, s: int, t: int, people: int) -> float:
    pair = r.pair[s, t]
    knot = (math.floor((people + 1e-9) * r.available[t]) - r.low[pair]) / r.stride[pair]
    knot = min(max(knot, 0.0), r.table.shape[1] - 1.0)
    k = min(int(knot), r.table.shape[1] - 2)
    return float(r.weight[s, t] * (r.table[pair, k] + (knot - k) * (r.table[pair, k + 1] - r.table[pair, k])))


@inlined
def _gain(r: Rules, d: Day, t: int, change: int) -> float:
    s, people = d.counters[SCENARIO], d.at_work[t]
    missing = max(r.least[s, t] - people - change, 0.0) - max(r.least[s, t] - people, 0.0)
    return float(d.prices[WORTH] * (_service(r, s, t, people + change) - d.service[t]) - d.prices[PENALTY] * missing)


@inner
def _change(r: Rules, d: Day, j: int, people: int) -> None:
    s, t, change = d.counters[SCENARIO], r.stretches[j, FIRST], r.stretches[j, SIGN] * people
    d.taken[j] += people
    if j >= r.regular:
        d.totals[COST] += people * r.cost[j]
        if r.link[j] < 0:
            d.called[r.limit[j]] += people
    for _ in range(r.stretches[j, PERIODS]):
        d.totals[MISSING] += max(r.least[s, t] - d.at_work[t] - change, 0.0) - max(r.least[s, t] - d.at_work[t], 0.0)
        d.at_work[t] += change
        service = _service(r, s, t, d.at_work[t])
        d.totals[SERVICE] += service - d.service[t]
        d.service[t] = service
        d.gain[t] = _gain(r, d, t, d.counters[STEP])
        t = t + 1 if t + 1 < len(d.at_work) else 0


@inner
def _logged(r: Rules, d: Day, j: int, people: int) -> None:
    d.log[d.counters[LOGGED], 0], d.log[d.counters[LOGGED], 1] = j, people
    d.counters[LOGGED] += 1
    _change(r, d, j, people)


@inlined
def _in_link(r: Rules, d: Day, link: int) -> int:
    people = 0
    for j in range(r.members[link], r.members[link + 1]):
        people += d.taken[j]
    return people


@inner
def _place(r: Rules, d: Day, link: int, people: int) -> None:
    """Give people the best time for a break, or the best overtime if any pays."""
    best, most = -1, -math.inf if r.is_break[link] else 0.0
    for j in range(r.members[link], r.members[link + 1]):
        gain, t = -people * r.cost[j], r.stretches[j, FIRST]
        for _ in range(r.stretches[j, PERIODS]):
            gain += _gain(r, d, t, r.stretches[j, SIGN] * people)
            t = t + 1 if t + 1 < len(d.at_work) else 0
        if gain > most:
            best, most = j, gain
    if best >= 0:
        _logged(r, d, best, people)


@inner
def _add(r: Rules, d: Day, j: int, people: int) -> None:
    _logged(r, d, j, people)
    if r.link[j] < 0:
        for link in range(r.links[j], r.links[j + 1]):
            _place(r, d, link, people)


@inner
def _remove(r: Rules, d: Day, j: int, people: int) -> None:
    _logged(r, d, j, -people)
    if r.link[j] < 0:
        for link in range(r.links[j], r.links[j + 1]):
            excess = _in_link(r, d, link) - d.taken[j]
            for member in range(r.members[link], r.members[link + 1]):
                if excess > 0 and d.taken[member] > 0:
                    leaving = min(excess, d.taken[member])
                    _logged(r, d, member, -leaving)
                    excess -= leaving


@inlined
def _net_gain(r: Rules, d: Day, j: int, origin: int) -> float:
    first = r.stretches[j, FIRST] - origin
    first += len(d.gain) if first < 0 else 0
    gain = d.gain_before[first + r.stretches[j, PERIODS]] - d.gain_before[first]
    return float(r.stretches[j, SIGN] * gain - d.counters[STEP] * r.cost[j])


@inner
def _add_best(r: Rules, d: Day, first: int, periods: int) -> None:
    """Add `step` people to the part-time shift or the overtime that gains most within reach of these periods."""
    best, most, step, horizon = -1, 0.0, d.counters[STEP], len(d.gain)
    origin, width = (first - r.reach) % horizon, min(periods + r.reach, horizon)
    t, end = origin, origin + width
    for n in range(width + r.reach):
        d.gain_before[n + 1] = d.gain_before[n] + d.gain[t]
        t = t + 1 if t + 1 < horizon else 0
    shifts = len(r.by_start)
    for n in range(r.starts[origin], r.starts[end] if end <= horizon else shifts + r.starts[end - horizon]):
        j = r.by_start[n if n < shifts else n - shifts]
        callable_in = j >= r.regular and d.called[r.limit[j]] + step <= r.most[r.limit[j]]
        if not callable_in and d.taken[j] < step:
            continue
        own = _net_gain(r, d, j, origin)
        for link in range(r.links[j], r.links[j + 1]):
            if r.is_break[link] and not callable_in:
                continue
            choice, gain = -1, -math.inf if r.is_break[link] else 0.0
            for member in range(r.members[link], r.members[link + 1]):
                found = _net_gain(r, d, member, origin)
                if found > gain:
                    choice, gain = member, found
            own += gain
            if not r.is_break[link] and gain > most and _in_link(r, d, link) + step <= d.taken[j]:
                best, most = choice, gain
        if callable_in and own > most:
            best, most = j, own
    if best >= 0:
        _add(r, d, best, step)


@inner
def _move(r: Rules, d: Day, j: int, first: int, periods: int) -> bool:
    """Move people off column j, or with -1 add some, near these periods. It is undone unless it gains."""
    cost, service, missing, step = d.totals[COST], d.totals[SERVICE], d.totals[MISSING], d.counters[STEP]
    d.counters[LOGGED] = 0
    if j >= 0:
        _remove(r, d, j, step)
    if j >= 0 and r.link[j] >= 0 and r.is_break[r.link[j]]:
        _place(r, d, r.link[j], step)
    else:
        _add_best(r, d, first, periods)
    if d.counters[LOGGED] == 2 and d.log[0, 0] == d.log[1, 0]:
        return False
    gain = d.prices[WORTH] * (d.totals[SERVICE] - service) - (d.totals[COST] - cost)
    gain -= d.prices[PENALTY] * (d.totals[MISSING] - missing)
    if gain > 1e-9 + 1e-12 * d.prices[WORTH] and d.totals[SERVICE] >= d.prices[LEAST_SERVICE]:
        return True
    for n in range(d.counters[LOGGED] - 1, -1, -1):
        _change(r, d, d.log[n, 0], -d.log[n, 1])
    return False


@inlined
def _touches(r: Rules, j: int, first: int, periods: int) -> bool:
    horizon, ahead = len(r.available), r.stretches[j, FIRST] - first
    ahead += horizon if ahead < 0 else 0
    return bool(ahead < periods or ahead + r.stretches[j, PERIODS] > horizon)


@inner
def _set_step(r: Rules, d: Day, step: int) -> None:
    d.counters[STEP] = step
    for t in range(len(d.gain)):
        d.gain[t] = _gain(r, d, t, step)


@inner
def _load(r: Rules, d: Day, source: Recourses, s: int) -> None:
    d.counters[SCENARIO] = s
    for n in range(3):
        d.totals[n] = 0.0
    for n in range(len(d.called)):
        d.called[n] = 0.0
    for j in range(len(d.taken)):
        d.taken[j] = source.taken[s, j]
        if j >= r.regular and d.taken[j] > 0:
            d.totals[COST] += d.taken[j] * r.cost[j]
            if r.link[j] < 0:
                d.called[r.limit[j]] += d.taken[j]
    for t in range(len(d.at_work)):
        d.at_work[t] = source.at_work[s, t]
        d.service[t] = _service(r, s, t, d.at_work[t])
        d.totals[SERVICE] += d.service[t]
        d.totals[MISSING] += max(r.least[s, t] - d.at_work[t], 0.0)


@inner
def _descend(r: Rules, d: Day, first: int, periods: int) -> None:
    for _ in range(MOST_PASSES):
        moves = 0
        for j in range(r.regular, len(d.taken)):
            while d.taken[j] >= d.counters[STEP] and _touches(r, j, first, periods):
                # Under a limit, a person may be worth more anywhere else. Otherwise that is for an addition to find.
                limited = r.link[j] < 0 and d.called[r.limit[j]] + d.counters[STEP] > r.most[r.limit[j]]
                if not _move(r, d, j, r.stretches[j, FIRST], len(d.gain) if limited else r.stretches[j, PERIODS]):
                    break
                moves += 1
        for offset in range(0, periods, 3 * r.reach):
            while _move(r, d, any_int(-1), first + offset, min(3 * r.reach, periods - offset)):
                moves += 1
        if moves == 0:
            return


@kernel
def descend(
    r: Rules,
    d: Day,
    source: Recourses,
    target: Recourses,
    scenarios: Any,
    prices: Any,
    edits: Any,
    steps: Any,
    window: Any,
) -> None:
    """For each scenario: make the `edits`, descend with each of the `steps`, and write the recourse to `target`.

    `prices` has a row for each scenario, like `Day.prices`. An edit is a column and the people to add to it, or if
    negative to take off it as far as it has any. Only columns that touch `window`, a first period and a number of
    periods, lose people in the descent; with no periods there is no descent.
    """
    for s in scenarios:
        for n in range(3):
            d.prices[n] = prices[s, n]
        _load(r, d, source, s)
        for n in range(len(edits)):
            j, people = edits[n, 0], edits[n, 1]
            d.counters[LOGGED] = 0
            if people > 0:
                _add(r, d, j, people)
            elif d.taken[j] > 0:
                _remove(r, d, j, min(-people, d.taken[j]))
        for n in range(len(steps) if window[1] > 0 else 0):
            _set_step(r, d, steps[n])
            _descend(r, d, window[0], window[1])
        for j in range(len(d.taken)):
            target.taken[s, j] = d.taken[j]
        for t in range(len(d.at_work)):
            target.at_work[s, t] = d.at_work[t]
        for n in range(3):
            target.totals[s, n] = d.totals[n]


@kernel
def marginal_gains(r: Rules, d: Day, source: Recourses, scenarios: Any, prices: Any, change: int, gains: Any) -> None:
    """Write what `change` more people would gain in each period, with a row for each of the scenarios."""
    for row in range(len(scenarios)):
        for n in range(3):
            d.prices[n] = prices[scenarios[row], n]
        _load(r, d, source, scenarios[row])
        for t in range(len(d.at_work)):
            gains[row, t] = _gain(r, d, t, change)
