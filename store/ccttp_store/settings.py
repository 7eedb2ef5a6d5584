"""The service's settings, read from CCTTP_* environment variables."""

from urllib.parse import urlsplit

from pydantic import Field, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError


class Settings(BaseSettings):
    model_config = SettingsConfigDict(
        env_prefix="CCTTP_", env_ignore_empty=True, frozen=True, hide_input_in_errors=True
    )

    # The URLs may hold passwords, so neither they nor a parser's complaint about them is ever shown.
    database_url: str | None = Field(default=None, repr=False)
    broker_url: str | None = Field(default=None, repr=False)
    lease_s: float = Field(default=15, ge=2, le=3600)

    @field_validator("database_url")
    @classmethod
    def _names_postgresql(cls, url: str | None) -> str | None:
        try:
            if url is None or make_url(url).get_backend_name() in ("postgresql", "postgres"):
                return url
        except (ArgumentError, ValueError):
            pass
        raise ValueError("must look like postgresql://user:password@host:5432/database")

    @field_validator("broker_url")
    @classmethod
    def _names_redis(cls, url: str | None) -> str | None:
        try:
            if url is None:
                return url
            parts = urlsplit(url)
            if parts.scheme in ("redis", "rediss", "redis+socket") and parts.port != 0:
                return url
        except ValueError:
            pass
        raise ValueError("must look like redis://:password@host:6379/0")
