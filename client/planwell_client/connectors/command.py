"""The part of a connector's command that is the same for every ERP."""

import argparse
import importlib.util
import io
import os
import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path

import httpx

from planwell_client import Client, PlanwellError
from planwell_client.connectors.cycle import Erp, Proposal, propose
from planwell_client.connectors.plant import ConnectorError, Plant, listed
from planwell_client.connectors.report import describe, report, tally
from planwell_client.connectors.scope import Scope

DONE, FAILED, INCOMPLETE = 0, 1, 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("supplement", type=Path, help="the workbook of rates, hours and costs; it is drafted if it does not exist")
    action = parser.add_mutually_exclusive_group().add_argument
    action("--write", action="store_true", help="write the drafts; without this, nothing in the ERP changes")
    action("--add-rows", action="store_true", help="add new products and lines to the supplement, and stop")
    add("--time-limit", metavar="SECONDS", type=float, default=60.0, help="for the solve (default: 60)")
    add("--output", metavar="FILE.xlsx", type=_workbook, help="also save the whole result as a workbook")


def _workbook(name: str) -> Path:
    if not name.casefold().endswith(".xlsx"):
        raise argparse.ArgumentTypeError("the name must end in .xlsx")
    return Path(name)


def run(connect: Callable[[], AbstractContextManager[Erp]], given: argparse.Namespace) -> int:
    """Returns the exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console need not know every letter of a product's name
    try:
        if not importlib.util.find_spec("openpyxl"):
            raise ConnectorError("The supplement needs openpyxl: install it with `pip install openpyxl`.")
        if given.output and given.output.resolve() == given.supplement.resolve():
            raise ConnectorError("--output would overwrite the supplement.")
        with connect() as erp:
            return _cycle(erp, given)
    except ConnectorError as error:
        _say(str(error))
    except PlanwellError as error:
        _say(f"Planwell refused the request: {error}")
    except (httpx.TransportError, httpx.InvalidURL) as error:
        _say(f"Planwell does not answer ({error}). Start it with `planwell serve`, or set PLANWELL_URL.")
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except KeyboardInterrupt:
        _say("Stopped. Every order that was written is whole, and the next run finishes the rest.")
    return FAILED


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _cycle(erp: Erp, given: argparse.Namespace) -> int:
    from planwell_client.connectors.workbook import draft_supplement, read_supplement

    path: Path = given.supplement
    drafting = given.add_rows or not path.exists()
    supplement = None if drafting else read_supplement(path)
    plant = erp.pull()
    if drafting:
        print(f"Added {draft_supplement(path, plant):,} rows to {path}, for what {erp.name} does not hold.", flush=True)
    scope = Scope(plant, supplement or read_supplement(path))
    if missing := scope.missing():
        _say(listed(f"To be entered in {path}:", missing))
        if not drafting and any(name not in {row.item for row in scope.supplement.products} for name in scope.made):
            _say("--add-rows adds the rows of new products.")
        return INCOMPLETE
    if drafting:
        return DONE if given.add_rows else INCOMPLETE
    _say(f"Planning {len(scope.made):,} items on {len(scope.lines):,} lines, for at most {given.time_limit:g} s.")
    with Client(os.environ.get("PLANWELL_URL") or "http://127.0.0.1:8000", patience=10) as client:
        proposal = propose(scope, client, given.time_limit)
        print(report(proposal, scope), end="\n\n", flush=True)
        if given.output and proposal.job:
            client.download_result(proposal.job).save(given.output)
    if all(change.action == "keep" for change in proposal.changes):
        print(f"{erp.name} is up to date.")
    elif given.write:
        return _write(erp, plant, proposal)
    else:
        print(f"Nothing was written. With --write: {tally(proposal.changes)}.")
    return DONE


def _write(erp: Erp, plant: Plant, proposal: Proposal) -> int:
    written, refused = [], []
    try:
        for change, reason in erp.write(proposal.changes):
            if reason is None:
                written.append(change)
            else:
                refused.append(f"{' '.join(filter(None, describe(change, plant)[:4]))}: {reason}")
    finally:
        print(f"Written to {erp.name}: {tally(written)}.", flush=True)
        if refused:
            _say(listed("Not written:", refused))
    return FAILED if refused else DONE
