"""Settings, read from `PLANWELL_*` environment variables."""

import os
from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

PREFIX = "PLANWELL_"
LOG_FORMAT = "%(asctime)s %(levelname)s %(message)s"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, allow_inf_nan=False, frozen=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("planwell"))
    """Holds the SQLite database, when no other is named."""
    database_url: str | None = None
    broker_url: str | None = None
    """Redis, for Celery workers. Absent: `serve` runs the jobs itself."""
    concurrency: int = Field(default_factory=lambda: max(1, (os.cpu_count() or 1) // 2), ge=1, le=256)
    """Jobs that a worker runs at once. Each uses two cores unless its options say otherwise."""
    memory_limit_mb: int = Field(default=8192, ge=1)
    """MiB for one job, its solvers included."""
    max_attempts: int = Field(default=3, ge=1)
    """A job fails once this many attempts have crashed or lost their worker."""
    stale_seconds: float = Field(default=15, ge=2)
    """A running job with no heartbeat for this long has lost its worker."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().absolute()

    @field_validator("log_level", mode="before")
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

    @property
    def memory_limit(self) -> int:
        return self.memory_limit_mb * 2**20

    def as_environment(self) -> dict[str, str]:
        """The variables that give another process these settings."""
        return {f"{PREFIX}{name.upper()}": "" if value is None else str(value) for name, value in self}
