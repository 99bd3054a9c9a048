"""A typed client for Planwell's HTTP API. Plans, options and results are in `planwell_client.models`."""

from planwell_client.asynchronous import AsyncClient
from planwell_client.blocking import Client
from planwell_client.errors import PlanwellError
from planwell_client.files import File
from planwell_client.tables import to_pandas
from planwell_client.webhooks import InvalidWebhook, WebhookEvent, verify_webhook

__all__ = [
    "AsyncClient",
    "Client",
    "File",
    "InvalidWebhook",
    "PlanwellError",
    "WebhookEvent",
    "to_pandas",
    "verify_webhook",
]
