"""Outages, proxies and broken streams, played by a mock of the network."""

import json
import pickle

import httpx
import pytest

from planwell_client import PlanwellError
from planwell_client.transport import asynchronous, blocking, protocol

HEALTHY = httpx.Response(200, json={"status": "ok"})
DOWN = httpx.ConnectError("Refused.")


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds slept. The clock moves by these alone."""
    slept = []

    async def sleep(seconds):
        slept.append(seconds)

    monkeypatch.setattr(blocking, "sleep", slept.append)
    monkeypatch.setattr(asynchronous, "sleep", sleep)
    monkeypatch.setattr(protocol, "monotonic", lambda: sum(slept))
    return slept


@pytest.fixture
def answering(connect):
    """A client that gets these answers in turn, and the last one from then on; and the requests that it sent."""

    def make(*answers, **keywords):
        requests = []

        def answer(request):
            given = answers[min(len(requests), len(answers) - 1)]
            requests.append(request)
            if isinstance(given, Exception):
                raise given
            return httpx.Response(given.status_code, headers=given.headers, stream=given.stream)

        return connect("http://127.0.0.1/planwell", transport=httpx.MockTransport(answer), **keywords), requests

    return make


class Stream(httpx.SyncByteStream, httpx.AsyncByteStream):
    """Arrives byte by byte, and then breaks."""

    def __init__(self, text):
        self._data = text.encode()

    def __iter__(self):
        yield from (bytes([byte]) for byte in self._data)
        raise httpx.ReadError("The connection broke.")

    async def __aiter__(self):
        for chunk in self:
            yield chunk


def stream(text):
    return httpx.Response(200, headers={"content-type": "text/event-stream"}, stream=Stream(text))


def event(name, **job):
    return f"event: {name}\r\ndata: {json.dumps(job, ensure_ascii=False)}\r\n\r\n"


def test_a_busy_service_is_given_the_pause_that_it_asks_for(answering, pauses):
    client, _ = answering(DOWN, httpx.Response(502), httpx.Response(429, headers={"Retry-After": "10"}), HEALTHY)
    assert client.health().status == "ok"
    assert pauses == pytest.approx([0.1, 0.15, 10])


def test_patience_runs_out(answering, pauses):
    with pytest.raises(httpx.ConnectError):
        answering(DOWN, patience=20)[0].health()
    assert 15 <= sum(pauses) <= 20


@pytest.mark.parametrize("answer", [httpx.Response(500), httpx.Response(404), httpx.UnsupportedProtocol("No scheme.")])
def test_what_a_repeat_cannot_mend_is_raised_at_once(answering, answer):
    client, requests = answering(answer, HEALTHY)
    with pytest.raises((PlanwellError, httpx.UnsupportedProtocol)):
        client.health()
    assert len(requests) == 1


def test_a_revision_is_repeated_only_while_it_cannot_have_arrived(answering):
    client, requests = answering(DOWN, httpx.Response(503), httpx.Response(504), HEALTHY)
    with pytest.raises(PlanwellError, match="answered 504"):
        client.revise_plan("plan_1", {})
    assert len(requests) == 3


def test_a_login_page_is_not_taken_for_an_answer(answering):
    client, _ = answering(httpx.Response(200, html="<p>Sign in</p>"))
    for call in (client.health, lambda: list(client.events("job_1")), lambda: client.download_result("job_1")):
        with pytest.raises(PlanwellError, match="text/html") as refusal:
            call()
    assert str(pickle.loads(pickle.dumps(refusal.value))) == str(refusal.value)


def test_the_key_goes_with_the_callers_own_headers_under_the_services_path(answering, monkeypatch):
    monkeypatch.setenv("PLANWELL_API_KEY", "pw_1\n")
    client, requests = answering(httpx.Response(204), headers={"X-Request-Id": "7"})
    client.delete_job("a/b?c")
    assert requests[0].url.raw_path == b"/planwell/v1/jobs/a%2Fb%3Fc"
    assert (requests[0].headers["authorization"], requests[0].headers["x-request-id"]) == ("Bearer pw_1", "7")


def test_a_broken_stream_is_opened_again_and_repeats_no_event(answering):
    running = event("progress", state="running", external_id="crème")
    first = stream(": ping\n\n" + event("later_feature", x=1) + running + "event: progress\ndata: {")
    client, _ = answering(first, DOWN, stream(running + event("end", state="succeeded")))
    assert [job.to_dict() for job in client.events("job_1")] == [
        {"state": "running", "external_id": "crème"},
        {"state": "succeeded"},
    ]


def test_streams_that_never_carry_an_event_exhaust_the_patience(answering):
    with pytest.raises(httpx.ReadError, match="sent no event"):
        list(answering(stream(""), patience=1)[0].events("job_1"))


def test_a_failed_job_is_raised_with_its_cause_after_its_progress(answering):
    failed = {"id": "job_1", "state": "failed", "error": {"code": "out_of_memory", "message": "It ran out."}}
    running = httpx.Response(200, json={"id": "job_1", "state": "running"})
    client, seen = answering(running, running, httpx.Response(200, json=failed))[0], []
    with pytest.raises(PlanwellError, match="It ran out") as failure:
        client.solve("plan_1", on_progress=seen.append)
    assert (failure.value.status, failure.value.errors[0].code) == (None, "out_of_memory")
    assert [job.state for job in seen] == ["running"]


def test_a_view_that_is_cut_short_does_not_pass_for_the_whole(answering):
    cut = {"code": "view_shortened", "message": "Only the first 5 rows are shown."}
    with pytest.warns(UserWarning, match="first 5 rows"):
        answering(httpx.Response(200, json={"warnings": [cut]}))[0].view("job_1")
