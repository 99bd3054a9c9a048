"""Wakes Celery workers. A message says only that a job waits: the database decides which one runs next.

So a repeated message is harmless, and a lost one delays a job until a free worker next looks at the table.
"""

import logging
from typing import Any
from urllib.parse import parse_qsl, urlencode

from app.settings import Settings

TASK = "planwell.run_next_job"
QUEUE = "planwell"

_CERTIFICATE_ADVICE = (
    "The broker's certificate is not trusted, or is for another host. Name its authority in PLANWELL_BROKER_CA_FILE,"
    " or ask for an unverified link with PLANWELL_BROKER_VERIFY=false."
)

logger = logging.getLogger(__name__)


def _verified_url(settings: Settings) -> str:
    """Kombu checks no certificate unless it is told to, and takes the options in a URL instead of any others.

    So ours go into the URL, where those that the operator wrote there stay as they are.
    """
    url = settings.broker_url or ""
    if not url.startswith("rediss://"):
        return url
    address, _, query = url.partition("?")
    options = dict(parse_qsl(query))
    asked = options.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
    verifies = settings.broker_verify and asked != "none"  # Kombu would also take a misspelt value for "none"
    options["ssl_cert_reqs"] = "required" if verifies else "none"
    options["ssl_check_hostname"] = options.get("ssl_check_hostname", "true") if verifies else "false"
    if settings.broker_ca_file is not None:
        options["ssl_ca_certs"] = str(settings.broker_ca_file)
    return f"{address}?{urlencode(options)}"


def _explained(error: object) -> str:
    """The Redis client passes on only the text of a failed handshake."""
    return f"{error} {_CERTIFICATE_ADVICE}" if "CERTIFICATE_VERIFY_FAILED" in str(error) else str(error)


def celery_app(settings: Settings) -> Any:
    from celery import Celery  # here, so that a service without a broker need not load it

    celery = Celery("planwell", broker=_verified_url(settings), set_as_current=False)
    celery.conf.update(
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_acks_late=True,  # with a prefetch of 1, a busy worker then holds no job that an idle one could run
        worker_prefetch_multiplier=1,
        worker_cancel_long_running_tasks_on_connection_loss=False,  # a running job needs no broker
        worker_enable_remote_control=False,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 10},
    )
    return celery


class Broker:
    """Every call gives up at once when the broker is down, and none raises."""

    def __init__(self, settings: Settings) -> None:
        self._celery = celery_app(settings)
        self._celery.conf.broker_transport_options["max_retries"] = 0

    def wake_worker(self) -> bool:
        try:
            self._celery.send_task(TASK, retry=False)
        except Exception as error:  # Kombu lets the Redis client's own exceptions through
            logger.warning("No worker could be woken: %s", _explained(error))
            return False
        return True

    def backlog(self) -> int | None:
        """How many messages wait for a worker; None when the broker is down."""
        from kombu.exceptions import ChannelError

        try:
            with self._celery.connection_for_write() as connection:
                return int(connection.default_channel.queue_declare(QUEUE, passive=True).message_count)
        except ChannelError:  # Redis has no empty lists
            return 0
        except Exception as error:
            logger.warning("The broker does not answer: %s", _explained(error))
            return None

    def check_tls(self) -> None:
        """At start-up, so that the log says at once what is wrong with a certificate, or that none is checked."""
        if (url := self._celery.conf.broker_url).startswith("rediss://"):
            if "ssl_cert_reqs=none" in url:
                logger.warning("The broker's certificate is not verified, as the settings ask.")
            self.backlog()

    def close(self) -> None:
        self._celery.close()
