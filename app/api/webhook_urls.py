"""Where webhooks may go. The API asks when it accepts a job, and the sender asks again before each attempt."""

from collections.abc import Collection

import httpx

from app.planning.core.faults import quoted

LONGEST_URL = 2000


def webhook_refusal(url: str, hosts: Collection[str]) -> str | None:
    """Why nothing may be sent there, or None. It is read by the parser that will send it, so the two cannot differ."""
    try:
        parsed = httpx.URL(url)
        host = parsed.raw_host.decode("ascii").lower()
    except (httpx.InvalidURL, UnicodeError):
        return "This is not a valid URL."
    port = {"http": 80, "https": 443}.get(parsed.scheme)
    if port is None or not host or len(url) > LONGEST_URL or not 0 < (parsed.port or port) < 2**16:
        return f"Give an http or https URL of at most {LONGEST_URL} characters."
    if parsed.userinfo:
        return "A webhook's URL cannot hold a user name or password. Verify its signature instead."
    host = f"[{host}]" if ":" in host else host
    place = f"{host}:{parsed.port or port}"
    if host not in hosts and place not in hosts:
        return f"Webhooks cannot go to {quoted(place)}: the operator has not listed it in PLANWELL_WEBHOOK_HOSTS."
    return None
