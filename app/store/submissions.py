"""What callers hand to the store, already validated. These are plain values that can cross between processes."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from app.planning.core.documents import Plan
from app.planning.core.faults import Fault
from app.planning.core.options import Options


@dataclass(frozen=True)
class NewPlan:
    text: str
    """The JSON as it was posted."""
    labels: dict[str, str | None]
    """The fields that listings show and filter by."""
    warnings: list[Fault]
    source: dict[str, str | None]
    """The plan and the job that it was made from."""

    @classmethod
    def of(cls, plan: Plan, text: str, warnings: list[Fault]) -> Self:
        labels = {"kind": plan.kind, "name": plan.name, "external_id": plan.external_id}
        link = source if isinstance(source := (plan.metadata or {}).get("source"), dict) else {}
        return cls(text, labels, warnings, {f"source_{name}": _id(link.get(name)) for name in ("plan_id", "job_id")})


def _id(value: object) -> str | None:
    """Metadata is free, so it may hold anything in place of one of the store's ids."""
    return value if isinstance(value, str) and value.isidentifier() and len(value) <= 64 else None


@dataclass(frozen=True)
class NewJob:
    options: str
    """As JSON."""
    task: str
    method: str
    time_limit: float
    webhook_url: str | None
    work_limit: float | None = None

    @classmethod
    def of(cls, options: Options, webhook_url: str | None = None) -> Self:
        return cls(
            options.model_dump_json(), options.task, options.method, options.time_limit, webhook_url, options.work_limit
        )


class Once(NamedTuple):
    """An `Idempotency-Key`, and a digest of the request that it came with."""

    key: str
    fingerprint: str
