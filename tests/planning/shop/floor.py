"""Tiny plans with the rules of a shop floor, and enumerations of them hour by hour that share no code with Planwell."""

import itertools
import math
import random

from tests.planning.shop.plans import shop, step

HOURS = 36
"""Within which the enumeration looks."""


def floor_plan(seed, variant):
    """Features: after, min_wait, max_wait, crews, calendars, now, setups, fixed, zeros, overdue, freed,
    budget, machine_budgets, preemptive, permutation, max_tardiness, weighted_tardiness."""
    draw, has = random.Random(f"{variant} {seed}"), variant.split().__contains__
    risky = has("budget") or has("machine_budgets")

    def operation(k):
        machines = [k + 1] if has("permutation") else draw.sample([1, 2, 3], draw.choice([1, 1, 2]))
        times = [0, 0, 1, 2] if has("zeros") else [1, 2, 3]
        fields = {"min_wait": draw.choice([0, 1, 2])} if k and has("min_wait") else {}
        if k and has("max_wait") and draw.random() < 0.8:
            fields["max_wait"] = fields.get("min_wait", 0) + draw.choice([0, 0, 1])
        if has("crews"):
            fields["uses"] = {"crew": draw.choice([0, 1, 1.5, 2]), "jig": draw.choice([0, 0, 1])}
        return step(*((m, draw.choice(times), draw.randint(0, 3) * risky) for m in machines), **fields)

    sizes = [2, 2, 2] if has("permutation") else draw.choice([[2, 2, 1], [3, 1, 1], [1, 2, 2], [3, 2]])
    jobs = [
        (
            [operation(k) for k in range(size)],
            {"family": draw.choice("ab"), "due": draw.randint(2, 7), "weight": draw.choice([1, 3])},
        )
        for size in sizes
    ]
    if has("after"):
        part, whole, *others = draw.sample(range(len(jobs)), len(jobs))
        jobs[whole][1]["after"] = [f"J{j + 1}" for j in [part, *others[: draw.randint(0, 1)]]]
    if has("fixed"):
        each = draw.choice(draw.choice(jobs)[0])
        each["fixed"] = {"machine": each["options"][0]["machine"], "start": draw.choice([6, 7])}
    fields = {name: True for name in ("permutation", "preemptive") if has(name)}
    fields["minimize"] = next((name for name in variant.split() if name.endswith("tardiness")), "makespan")
    machines = {m: {} for m in (1, 2, 3)}
    if has("now"):
        first = next(steps[0] for steps, more in jobs if "after" not in more)
        fields["now"], first["fixed"] = 2, {"machine": first["options"][0]["machine"], "start": 0}
        first["fixed"] |= draw.choice([{}, {"remaining": 1}])
    for own in machines.values():
        if has("setups"):
            own["setups"] = {a: {b: draw.choice([0, 1, 4 * (a != b)]) for b in "ab"} for a in "abc"}
            own |= draw.choice([{}, {"last_family": "c"}, {"last_family": "a"}])
        if has("calendars"):
            own |= draw.choice([{}, {"calendar": "machines"}])
        if has("machine_budgets"):
            own["budget"] = 1
    if has("crews"):
        fields["resources"] = [{"id": "crew", "count": 2.5} | ({"calendar": "people"} if has("calendars") else {})]
        fields["resources"][0] |= {"held_in_pauses": False, "calendar": None} if has("freed") else {}
        fields["resources"].append({"id": "jig"})
    if has("calendars") or has("overdue"):
        windows = {
            "machines": [["00:00", "03:00"], ["05:00", "23:00"]],
            "people": [["00:00", "04:00"], ["06:00", "09:00"], ["10:00", "24:00"]],
        }
        days = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
        calendars = [{"id": name, "week": dict.fromkeys(days, own)} for name, own in windows.items()]
        fields |= {"start": "2027-03-01", "time_unit": "hour", "calendars": calendars}
    if has("overdue"):
        jobs[0][1]["due"] = "2027-02-27"
    return shop(*jobs, machines=machines, budget=2 * has("budget"), **fields)


class Floor:
    def __init__(self, plan):
        self.plan, self.now = plan, plan.get("now", 0)
        self.machines = {each["id"]: each for each in plan["machines"]}
        self.resources = {each["id"]: each for each in plan.get("resources", [])}
        self.jobs = {job["id"]: job for job in sorted(plan["jobs"], key=lambda job: "after" in job)}
        self.steps = {(j, k): each for j, job in self.jobs.items() for k, each in enumerate(job["operations"])}
        self.hours = {
            each["id"]: {hour for a, b in each["week"]["mon"] for hour in range(int(a[:2]), int(b[:2]))}
            for each in plan.get("calendars", [])
        }

    def needs(self, key):
        j, k = key
        return [(j, k - 1)] if k else [(p, len(self.jobs[p]["operations"]) - 1) for p in self.jobs[j].get("after", [])]

    def is_open(self, hour, machine, uses):
        owners = [self.machines[machine], *(self.resources[name] for name, count in uses.items() if count)]
        return all(hour % 24 in self.hours[each["calendar"]] for each in owners if each.get("calendar"))

    def worked(self, start, work, machine, uses):
        """The start and the end."""
        while not self.is_open(start, machine, uses):
            start += 1
        end = start
        while work:
            work, end = work - self.is_open(end, machine, uses), end + 1
        return start, end

    def fixed(self, key):
        return self.steps[key].get("fixed", {})

    def options(self, key):
        return [o for o in self.steps[key]["options"] if o["machine"] == self.fixed(key).get("machine", o["machine"])]

    def duration(self, key, option):
        return self.now + self.fixed(key)["remaining"] if "remaining" in self.fixed(key) else option["duration"]

    def set_up(self, machine, before, free, key):
        if self.fixed(key).get("start", self.now) < self.now:
            return free
        own = self.machines[machine]
        family = own.get("last_family") if before is None else self.jobs[before[0]]["family"]
        time = own.get("setups", {}).get(family, {}).get(self.jobs[key[0]]["family"], 0)
        return self.worked(free if self.fixed(key) else max(free, self.now), time, machine, {})[1] if time else free

    def ready(self, key, ends):
        waits = [ends[needed] + self.steps[key].get("min_wait", 0) for needed in self.needs(key)]
        return max([self.fixed(key).get("start", self.now), *waits])

    def value(self, ends):
        late = []
        for j, job in self.jobs.items():
            end, due = ends.get((j, len(job["operations"]) - 1), -99), -48 if job["due"] == "2027-02-27" else job["due"]
            late.append((end, max(0, end - due), job["weight"]))
        return {
            "makespan": max(end for end, _, _ in late),
            "max_tardiness": max(time for _, time, _ in late),
            "weighted_tardiness": sum(time * weight for _, time, weight in late),
        }[self.plan["minimize"]]

    def orders(self):
        for order in itertools.permutations(self.steps):
            if all(order.index(needed) < n for n, key in enumerate(order) for needed in self.needs(key)):
                yield order

    def keeps_machines(self, placed, order):
        """`placed` gives each operation its machine, start and end. `order` decides ties."""
        queues = []
        for machine in self.machines:
            queue = sorted((key for key in order if placed[key][0] == machine), key=lambda key: placed[key][1:])
            for before, key in itertools.pairwise([None, *queue]):
                if placed[key][1] < self.set_up(machine, before, placed[before][2] if before else 0, key):
                    return False
            queues.append([j for j, _ in queue])
        return not self.plan.get("permutation") or queues[0] == queues[1]

    def best_start_times(self, below):
        """The least value under `below` of any machines and start times."""
        keys, orders, best = list(self.steps), list(self.orders()), [below]

        def extend(placed):
            ends = {key: end for key, (_, _, end) in placed.items()}
            if len(placed) == len(keys):
                has_ties = any(start == end for _, start, end in placed.values())
                if any(self.keeps_machines(placed, order) for order in (orders if has_ties else orders[:1])):
                    best[0] = self.value(ends)
                return
            key = keys[len(placed)]
            each, last = self.steps[key], self.fixed(key).get("start", HOURS)
            last = min(last, ends[key[0], key[1] - 1] + each["max_wait"]) if "max_wait" in each else last
            for option in self.options(key):
                for start in range(self.ready(key, ends), last + 1):
                    begins, end = self.worked(
                        start, self.duration(key, option), option["machine"], each.get("uses", {})
                    )
                    if self.value(ends | {(key[0], len(self.jobs[key[0]]["operations"]) - 1): end}) >= best[0]:
                        break
                    trial = placed | {key: (option["machine"], start, end)}
                    if begins == start and self.has_room(trial, key):
                        extend(trial)

        extend({})
        return best[0]

    def held(self, placed, name, hour):
        in_pauses = self.resources[name].get("held_in_pauses", True)
        running = ((self.steps[key]["uses"], machine) for key, (machine, a, b) in placed.items() if a <= hour < b)
        return sum(uses[name] for uses, machine in running if in_pauses or self.is_open(hour, machine, uses))

    def has_room(self, placed, key):
        machine, start, end = placed[key]
        if any(other != key and m == machine and a < end and start < b for other, (m, a, b) in placed.items()):
            return False
        return all(
            self.held(placed, name, hour) <= own.get("count", 1)
            for name, own in self.resources.items()
            for hour in range(start, end)
        )

    def best_orders(self):
        """The least worst value of any machines and orders, where everything starts as soon as it can."""
        best = math.inf
        for choice, order in itertools.product(itertools.product(*map(self.options, self.steps)), self.orders()):
            chosen = dict(zip(self.steps, choice, strict=True))
            on_time = self.run(chosen, order, ())
            if all(on_time[key][1] == self.fixed(key)["start"] for key in order if self.fixed(key)) and (
                self.plan.get("preemptive") or self.keeps_machines(on_time, order)
            ):
                runs = (self.run(chosen, order, late) for late in self.scenarios(chosen, on_time))
                best = min(best, max(self.value({key: end for key, (_, _, end) in run.items()}) for run in runs))
        return best

    def scenarios(self, chosen, on_time):
        unfinished = [key for key, (_, start, end) in on_time.items() if end > self.now or start >= self.now]
        own = any("budget" in each for each in self.machines.values())
        for count in range((self.plan["budget"] or 3 * own) + 1):
            for late in itertools.combinations(unfinished, count):
                if not own or len({chosen[key]["machine"] for key in late}) == count:
                    yield late

    def run(self, chosen, order, late):
        placed, ends, last, taken = {}, {}, {}, set()
        for key in order:
            machine, ready = chosen[key]["machine"], self.ready(key, ends)
            work = self.duration(key, chosen[key]) + chosen[key]["deviation"] * (key in late)
            if self.plan.get("preemptive"):
                free = (h for h in itertools.count(ready) if self.is_open(h, machine, {}) and (machine, h) not in taken)
                hours = list(itertools.islice(free, work))
                taken |= {(machine, hour) for hour in hours}
                start, end = hours[0], hours[-1] + 1
            else:
                ready = max(ready, self.set_up(machine, last.get(machine), ends.get(last.get(machine), 0), key))
                start, end = self.worked(ready, work, machine, {})
            placed[key], ends[key], last[machine] = (machine, start, end), end, key
        return placed
