import contextlib

import pytest

from benchmarks.tryton_plant import USER, Books, enter_dairy, found_company
from benchmarks.tryton_server import Trytond, copy_database
from planwell_client.connectors.tryton import Tryton
from planwell_client.connectors.tryton.__main__ import main
from planwell_client.connectors.workbook import draft_supplement
from tests.connectors.supplements import fill_dairy


@pytest.fixture(scope="session")
def trytond():
    """It gives out at most 30 records at a time, so every table of any length comes in pages."""
    with contextlib.closing(Trytond(records_limit=30)) as server:
        with server.session() as session:
            found_company(books := Books(session))
            enter_dairy(books)
        copy_database(server.file, server.file.with_suffix(".entered"))
        yield server


@pytest.fixture
def books(trytond):
    """The administrator's view of the dairy, as it was first entered."""
    copy_database(trytond.file.with_suffix(".entered"), trytond.file)
    with trytond.session() as session:
        yield Books(session)


@pytest.fixture
def session(trytond, books):
    with trytond.session(USER) as session:
        yield session


@pytest.fixture
def environment(trytond, embedded, books, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in (trytond.variables(USER) | {"PLANWELL_URL": embedded.url}).items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def supplement(session, tmp_path):
    draft_supplement(path := tmp_path / "supplement.xlsx", Tryton(session).pull())
    fill_dairy(path)
    return path


@pytest.fixture
def command(environment, supplement, capsys):
    def run(*arguments, code=0):
        capsys.readouterr()
        ended = main([str(supplement), "--time-limit", "5", *arguments])
        text = "".join(capsys.readouterr())
        assert ended == code, text
        return text

    return run
