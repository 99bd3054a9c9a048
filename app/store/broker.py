"""Wakes Celery workers. A message says only that a job waits: the database decides which one runs next.

So a repeated message is harmless, and a lost one delays a job until a free worker next looks at the table.
"""

import logging
from typing import Any

from celery import Celery
from kombu.exceptions import ChannelError

TASK = "planwell.run_next_job"
QUEUE = "planwell"

logger = logging.getLogger(__name__)


def celery_app(url: str) -> Any:
    celery = Celery("planwell", broker=url, set_as_current=False)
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

    def __init__(self, url: str) -> None:
        self._celery = celery_app(url)
        self._celery.conf.broker_transport_options["max_retries"] = 0

    def wake_worker(self) -> bool:
        try:
            self._celery.send_task(TASK, retry=False)
        except Exception as error:  # Kombu lets the Redis client's own exceptions through
            logger.warning("No worker could be woken: %s", error)
            return False
        return True

    def backlog(self) -> int | None:
        """How many messages wait for a worker; None when the broker is down."""
        try:
            with self._celery.connection_for_write() as connection:
                return int(connection.default_channel.queue_declare(QUEUE, passive=True).message_count)
        except ChannelError:  # Redis has no empty lists
            return 0
        except Exception as error:
            logger.warning("The broker does not answer: %s", error)
            return None

    def close(self) -> None:
        self._celery.close()
