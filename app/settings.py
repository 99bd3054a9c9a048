"""Settings, read from `PLANWELL_*` environment variables."""

import os
import re
import ssl
from pathlib import Path
from typing import Annotated, Literal

import platformdirs
from pydantic import Field, ValidationInfo, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

PREFIX = "PLANWELL_"

Names = Annotated[tuple[str, ...], NoDecode]
"""Separated by commas."""

_HOST = r"(?:[a-z0-9_.-]+|\[[0-9a-f:]+\])(?::[0-9]{1,5})?"
_OWN_PATHS = (
    *("v1", "page", "docs", "openapi.json", "static-offline-docs"),
    *("healthz", "readyz", "metrics", "favicon.ico"),
)
"""Under a root path that began with one, a request could not tell whether the proxy had stripped the prefix."""


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, allow_inf_nan=False, frozen=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("planwell"))
    """Holds the SQLite database, when no other is named."""
    database_url: str | None = None
    broker_url: str | None = None
    """Redis, for Celery workers. Absent: `serve` runs the jobs itself."""
    broker_ca_file: Path | None = None
    """The certificates (PEM) of a private authority that signed a `rediss://` broker's own."""
    broker_verify: bool = True
    """False accepts any certificate from a `rediss://` broker, and so anyone who poses as it."""
    concurrency: int = Field(default_factory=lambda: max(1, (os.cpu_count() or 1) // 2), ge=1, le=256)
    """Jobs that a worker runs at once. Each uses two cores unless its options say otherwise."""
    preload: bool = True
    """An idle worker loads the solvers of every kind. Otherwise each kind's first job waits for them in the queue."""
    memory_limit_mb: int = Field(default=8192, ge=1)
    """MiB for one job, its solvers included."""
    max_attempts: int = Field(default=3, ge=1)
    """A job fails once this many attempts have crashed or lost their worker."""
    stale_seconds: float = Field(default=15, ge=2)
    """A running job with no heartbeat for this long has lost its worker."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    log_format: Literal["json", "text"] = "json"
    root_path: str = ""
    """Such as `/planwell`, where a proxy serves the API under that path. The proxy may strip it or pass it on."""
    cors_origins: Names = ()
    """The web pages, such as `https://erp.example.com`, whose scripts may call the API."""
    webhook_hosts: Names = ()
    """The only places that webhooks go to: `HOST` for any of its ports, or `HOST:PORT`."""
    retention_days: float | None = Field(default=None, gt=0, le=36_500)
    """Ended jobs, and then plans without jobs, are deleted at this age. Absent: they are kept."""
    max_body_mb: int = Field(default=32, ge=1)
    """MiB of a request's body, as sent and once unzipped."""
    max_time_limit: float = Field(default=86_400, gt=0)
    max_threads: int = Field(default=32, ge=1)
    max_queued_jobs: int = Field(default=10_000, ge=1)
    """For each workspace."""
    request_memory_mb: int = Field(default=2048, ge=64)
    """MiB for reading, checking or reporting on the documents of one request."""
    request_seconds: float = Field(default=60, gt=0)
    """The time for that same work."""

    @field_validator("cors_origins", "webhook_hosts", mode="before")
    @classmethod
    def _split(cls, names: object) -> object:
        if not isinstance(names, str):
            return names
        return tuple(name.removesuffix("/") for name in names.lower().replace(",", " ").split())

    @field_validator("cors_origins")
    @classmethod
    def _origins(cls, origins: tuple[str, ...]) -> tuple[str, ...]:
        if not all(re.fullmatch(f"https?://{_HOST}", origin) for origin in origins):
            raise ValueError("expected origins such as https://erp.example.com, separated by commas, with no wildcard")
        return origins

    @field_validator("webhook_hosts")
    @classmethod
    def _hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        if not all(re.fullmatch(_HOST, host) for host in hosts):
            raise ValueError("expected HOST or HOST:PORT, separated by commas, with no scheme or wildcard")
        return hosts

    @field_validator("root_path")
    @classmethod
    def _root_path(cls, path: str) -> str:
        path = path.rstrip("/")
        if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*", path):
            raise ValueError("expected a path such as /planwell, of letters, digits, dots, hyphens and underscores")
        if path and (first := path.split("/")[1]) in _OWN_PATHS:
            raise ValueError(f"it cannot begin with /{first}, which is one of the service's own paths")
        return path

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().absolute()

    @field_validator("log_level", "log_format", mode="before")
    @classmethod
    def _lower_case(cls, level: str) -> str:
        return level.lower()

    @field_validator("database_url")
    @classmethod
    def _with_driver(cls, url: str | None) -> str | None:
        if url is None:
            return None
        scheme, _, rest = url.partition("://")
        if scheme in ("postgres", "postgresql", "postgresql+psycopg"):
            return f"postgresql+psycopg://{rest}"
        if scheme == "sqlite" and rest.startswith("/") and rest not in ("/", "/:memory:"):
            return url
        raise ValueError("expected postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE")

    @field_validator("broker_url")
    @classmethod
    def _redis(cls, url: str | None) -> str | None:
        if url is not None and not url.startswith(("redis://", "rediss://", "redis+socket://")):
            raise ValueError("expected redis://HOST:PORT/NUMBER")
        return url

    @field_validator("broker_ca_file")
    @classmethod
    def _certificates(cls, path: Path | None, earlier: ValidationInfo) -> Path | None:
        if path is None:
            return None
        if not (earlier.data.get("broker_url") or "rediss://").startswith("rediss://"):
            raise ValueError("the broker's URL must then begin with rediss://, or the link has no TLS at all")
        try:
            ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).load_verify_locations(path := path.expanduser().absolute())
        except OSError:
            raise ValueError("expected a readable file of certificates in PEM format") from None
        return path

    @property
    def memory_limit(self) -> int:
        return self.memory_limit_mb * 2**20

    def as_environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        return {f"{PREFIX}{name.upper()}": _as_text(value) for name, value in self}


def _as_text(value: object) -> str:
    return "" if value is None else ",".join(value) if isinstance(value, tuple) else str(value)
