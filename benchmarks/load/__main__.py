import argparse
import signal
import sys

from benchmarks.load import crowd, growth, large_plan, largest_plan, polling, throughput
from benchmarks.service_tables import publish

MEASUREMENTS = {
    "polling": polling.measure,
    "throughput": throughput.measure,
    "growth": growth.measure,
    "large_plan": large_plan.measure,
    "waiting": crowd.measure_waiting,
    "abandoned": crowd.measure_abandoned,
    "largest_plan": largest_plan.measure,
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Measures the service under load.")
    parser.add_argument("--only", nargs="+", choices=MEASUREMENTS, default=list(MEASUREMENTS))
    parser.add_argument("--scale", type=float, default=1, help="below 1, a shorter trial that leaves the docs alone")
    arguments = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # or the servers would outlive this process
    passed = True
    for name in arguments.only:
        table, target, met = MEASUREMENTS[name](arguments.scale)
        publish(name, f"{table}\n\nTarget: {target}. {'Met' if met else '**Missed**'}.", in_full=arguments.scale == 1)
        passed &= met
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
