"""The short form of `python -m benchmarks.faults`: every kind of fault once."""

import pytest

from benchmarks.faults import run_faults


@pytest.mark.thorough
@pytest.mark.parametrize(("mode", "count"), [("embedded", 4), ("distributed", 11)])
def test_every_accepted_job_ends_with_exactly_one_result(mode, count):
    run = run_faults(mode, count, seed=1, time_limit=2, stale_seconds=2, preload=False)
    assert run.findings.broken_promises == []
    assert len(run.faults) == count
    assert run.accepted > 0
    assert run.findings.retries > 0
    assert mode == "embedded" or run.answers[503] > 0
