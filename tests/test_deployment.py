"""The Compose stack, the image and the docs agree with the code. The `distributed` fixture runs the same commands."""

import json
import re
from pathlib import Path

import pytest
import typer.main
import yaml

from app.cli import cli
from app.settings import PREFIX, Settings
from tests.samples import BEST_COST

ROOT = Path(__file__).parent.parent
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
SERVICES = COMPOSE["services"]
COMMANDS = typer.main.get_command(cli).commands


@pytest.mark.parametrize(("service", "command"), [("migrate", "migrate"), ("api", "serve"), ("worker", "worker")])
def test_each_container_runs_a_real_command_with_valid_settings(service, command):
    program, name, *arguments = SERVICES[service]["command"]
    assert (program, name) == ("planwell", command)
    COMMANDS[name].make_context(name, arguments)
    variables = SERVICES[service]["environment"].items()
    settings = Settings(
        **{key.removeprefix(PREFIX).lower(): value for key, value in variables if key.startswith(PREFIX)}
    )
    assert "@postgres/" in settings.database_url
    assert "//redis:" in settings.broker_url


def test_containers_wait_for_what_they_need():
    assert SERVICES["migrate"]["depends_on"] == {"postgres": {"condition": "service_healthy"}}
    for name in ("api", "worker"):
        assert SERVICES[name]["depends_on"]["migrate"] == {"condition": "service_completed_successfully"}
    for name in ("postgres", "redis"):
        assert SERVICES[name]["healthcheck"]["test"]
        assert SERVICES[name]["volumes"][0].split(":")[0] in COMPOSE["volumes"]


def test_only_the_api_is_published_on_loopback_with_no_default_secret_and_no_root():
    assert [port for service in SERVICES.values() for port in service.get("ports", [])] == ["127.0.0.1:8000:8000"]
    assert SERVICES["postgres"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["planwell"]


def test_the_example_in_the_readme_gives_the_answer_that_it_promises(embedded):
    readme = (ROOT / "README.md").read_text()
    route, body = re.search(r"curl -s 'http://127.0.0.1:8000(\S+)' -d '([^']+)'", readme).groups()
    job = embedded.http.post(route, json=json.loads(body)).json()
    assert (job["status"], job["objective"]) == ("optimal", pytest.approx(BEST_COST))
    assert f'"objective": {BEST_COST}' in readme


def test_the_docs_name_every_setting_command_and_route(embedded):
    page = (ROOT / "docs" / "reference" / "command-line.md").read_text()
    names = [*(f"{PREFIX}{name.upper()}" for name in Settings.model_fields), *(f"planwell {name}" for name in COMMANDS)]
    assert [name for name in names if name not in page] == []
    page = re.sub(r"\{\w+\}", "{}", (ROOT / "docs" / "reference" / "http-api.md").read_text())
    paths = embedded.http.get("/openapi.json").json()["paths"]
    routes = [re.sub(r"\{\w+\}", "{}", f"`{method.upper()} {path}`") for path in paths for method in paths[path]]
    assert [route for route in routes if route not in page] == []
