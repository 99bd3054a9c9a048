"""A `rediss://` link is verified unless the operator asks otherwise. The server is a real Redis on loopback."""

from contextlib import closing
from urllib.parse import quote

import pytest
from kombu import pools
from pydantic import ValidationError

from app.settings import Settings
from app.store.broker import Broker
from benchmarks.servers import Redis


@pytest.fixture(scope="module")
def urls(authority):
    with closing(Redis(authority.issue())) as right, closing(Redis(authority.issue("DNS:other.example"))) as wrong:
        yield {"itself": right.url, "another": wrong.url}


@pytest.mark.parametrize(
    ("issued_to", "query", "trusted", "verify", "connects"),
    [
        ("itself", "", False, True, False),
        ("itself", "", True, True, True),
        ("another", "", True, True, False),
        ("another", "", False, False, True),
        ("another", "?ssl_cert_reqs=CERT_NONE", False, True, True),
        ("another", "?ssl_check_hostname=false", True, True, True),
        ("another", "?ssl_check_hostname=false", False, True, False),
        ("itself", "?ssl_cert_reqs=requierd", False, True, False),
        ("itself", "?ssl_ca_certs={authority}", False, True, True),
    ],
)
def test_a_certificate_must_be_trusted_and_name_the_host(
    urls, authority, caplog, issued_to, query, trusted, verify, connects
):
    pools.reset()  # Kombu keeps one pool for an address, whatever its TLS options
    url = urls[issued_to] + query.format(authority=quote(str(authority.file)))
    settings = Settings(broker_url=url, broker_ca_file=authority.file if trusted else None, broker_verify=verify)
    with closing(Broker(settings)) as broker:
        broker.check_tls()
        at_start = caplog.text
        assert (broker.wake_worker(), broker.backlog() is not None) == (connects, connects)
    assert ("PLANWELL_BROKER_CA_FILE" in at_start and "PLANWELL_BROKER_VERIFY=false" in at_start) != connects
    assert ("is not verified" in at_start) == (not verify or "NONE" in query)


def test_an_authority_is_refused_if_it_is_no_certificate_or_the_link_has_no_tls(urls, authority):
    url = urls["itself"]
    for file in (authority.file.with_name("absent.pem"), authority.file.with_name("ca.key")):
        with pytest.raises(ValidationError, match="PEM format"):
            Settings(broker_url=url, broker_ca_file=file)
    with pytest.raises(ValidationError, match="must then begin with rediss://"):
        Settings(broker_url=url.replace("rediss", "redis"), broker_ca_file=authority.file)
