"""The optimum of a tiny raw plan by trying everything, one tick of the clock at a time. It shares no product code."""

import functools
import itertools
import math
from collections import Counter


class Tiny:
    def __init__(self, plan, unit=1):
        self.plan, self.unit = plan, unit
        self.machines = {machine["id"]: machine for machine in plan["machines"]}
        self.operations = {(j, k): o for j, job in enumerate(plan["jobs"]) for k, o in enumerate(job["operations"])}
        self.down = {
            name: {t for a, b in machine.get("unavailable", ()) for t in range(self.ticks(a), self.ticks(b))}
            for name, machine in self.machines.items()
        }

    def ticks(self, time):
        return round(time / self.unit)

    def fixed_start(self, key):
        start = self.operations[key].get("fixed", {}).get("start")
        return None if start is None else self.ticks(start)

    def earliest(self, key):
        return max(self.ticks(self.plan["jobs"][key[0]].get("release", 0)), self.fixed_start(key) or 0)

    def work(self, machine, time, amount):
        while time in self.down[machine]:
            time += 1
        start = time
        while amount:
            amount -= time not in self.down[machine]
            time += 1
        return start, time

    def run(self, chosen, order, late=()):
        """Each operation's start and end. `order` lists the operations so that each follows its job's earlier ones."""
        times, last, jobs = {}, {}, self.plan["jobs"]
        for j, k in order:
            option = chosen[j, k]
            ready, machine = max(self.earliest((j, k)), times[j, k - 1][1] if k else 0), option["machine"]
            if before := last.get(machine):
                row = self.machines[machine].get("setups", {}).get(jobs[before[0]].get("family"), {})
                ready = max(
                    ready, self.work(machine, times[before][1], self.ticks(row.get(jobs[j].get("family"), 0)))[1]
                )
            amount = option["duration"] + (option.get("deviation", 0) if (j, k) in late else 0)
            times[j, k], last[machine] = self.work(machine, ready, self.ticks(amount)), (j, k)
        return times

    def cost(self, j, end):
        job = self.plan["jobs"][j]
        if self.plan.get("minimize", "makespan") == "makespan":
            return end * self.unit
        late = max(0, end * self.unit - job.get("due", math.inf))
        return late * job.get("weight", 1) if self.plan["minimize"] == "weighted_tardiness" else late

    def combine(self, costs):
        return sum(costs) if self.plan.get("minimize") == "weighted_tardiness" else max(costs)

    def value(self, times):
        jobs = self.plan["jobs"]
        return self.combine([self.cost(j, times[j, len(job["operations"]) - 1][1]) for j, job in enumerate(jobs)])

    def allows(self, machines):
        """Whether operations on these machines may all be late."""
        total = self.plan.get("budget", 0)
        own = all(count <= self.machines[name].get("budget", total) for name, count in Counter(machines).items())
        return own and (not total or len(machines) <= total)

    def scenarios(self, chosen):
        risky = [key for key, option in chosen.items() if option.get("deviation")]
        subsets = (set(each) for size in range(len(risky) + 1) for each in itertools.combinations(risky, size))
        allowed = [late for late in subsets if self.allows([chosen[key]["machine"] for key in late])]
        return [late for late in allowed if not any(late < other for other in allowed)]

    def assignments(self):
        eligible = [
            [each for each in o["options"] if each["machine"] == o.get("fixed", each)["machine"]]
            for o in self.operations.values()
        ]
        return (dict(zip(self.operations, options, strict=True)) for options in itertools.product(*eligible))

    def orders(self, chosen):
        """One list for each way to order the machines' operations."""
        sizes = [len(job["operations"]) for job in self.plan["jobs"]]
        if self.plan.get("permutation"):
            return [
                [(j, k) for j in jobs for k in range(sizes[j])] for jobs in itertools.permutations(range(len(sizes)))
            ]
        orders = {(): []}
        for _ in self.operations:
            longer = (
                [*order, (j, k)]
                for order in orders.values()
                for j, size in enumerate(sizes)
                if (k := sum(key[0] == j for key in order)) < size
            )
            orders = {tuple(sorted(order, key=lambda key: chosen[key]["machine"])): order for order in longer}
        return list(orders.values())

    def optimum(self):
        """Infinite if no schedule keeps the fixed starts."""
        best = math.inf
        for chosen in self.assignments():
            if self.plan.get("preemptive"):
                best = min(best, self.preemptive_optimum(chosen))
                continue
            scenarios = self.scenarios(chosen)
            for order in self.orders(chosen):
                times = self.run(chosen, order)
                if self.value(times) < best and all(self.fixed_start(key) in (None, times[key][0]) for key in times):
                    best = min(best, max(self.value(self.run(chosen, order, late)) for late in scenarios))
        return best

    def preemptive_optimum(self, chosen):
        """At every tick, each machine works on any one of the operations that wait for it."""
        sizes = [len(job["operations"]) for job in self.plan["jobs"]]

        @functools.cache
        def best_from(time, state):
            waiting, forced = {}, {}
            for j, (k, done) in enumerate(state):
                if any((self.fixed_start((j, later)) or math.inf) < time for later in range(k + bool(done), sizes[j])):
                    return math.inf
                if k == sizes[j] or time < self.earliest((j, k)) or time in self.down[chosen[j, k]["machine"]]:
                    continue
                if not chosen[j, k]["duration"]:
                    rest = best_from(time, (*state[:j], (k + 1, 0), *state[j + 1 :]))
                    return self.combine([rest, self.cost(j, time) if k + 1 == sizes[j] else 0])
                (waiting if self.fixed_start((j, k)) is None else forced).setdefault(
                    chosen[j, k]["machine"], []
                ).append(j)
            if all(k == size for (k, _), size in zip(state, sizes, strict=True)):
                return 0
            values = []
            for working in itertools.product(*(waiting | forced).values()):
                after, costs = list(state), []
                for j in working:
                    k, done = state[j]
                    after[j] = (k + 1, 0) if done + 1 == self.ticks(chosen[j, k]["duration"]) else (k, done + 1)
                    costs += [self.cost(j, time + 1)] if after[j][0] == sizes[j] else []
                values.append(self.combine([*costs, best_from(time + 1, tuple(after))]))
            return min(values)

        return best_from(0, ((0, 0),) * len(sizes))
