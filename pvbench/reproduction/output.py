"""The folder that holds the papers' reports: its index page, and full reports that a quick one would replace."""

import logging
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from urllib.parse import quote

import pandas as pd

from pvbench.analysis.rendering.folders import FileRecord, read_own_page
from pvbench.analysis.rendering.page import Page
from pvbench.analysis.rendering.tables import Table
from pvbench.reproduction.claims import CLAIM_RULE, CLAIM_VERDICTS, CLAIMS, for_reading
from pvbench.reproduction.folder import bundled_paper_folders
from pvbench.reproduction.paper import QUICK_WARNING, VERDICTS
from pvbench.reproduction.verdicts import MEANINGS

_INDEX, _REPORT, _KEPT = "index.html", "report.html", "full"
_log = logging.getLogger("pvbench")


def keep_full_report(folder: Path) -> None:
    """If the report in this folder is a paper's full one, move it to the subfolder ``full``."""
    page, kept = read_own_page(folder / _REPORT), folder / _KEPT
    if not page or QUICK_WARNING in page or not (folder / VERDICTS).is_file():
        return
    if read_own_page(kept / _REPORT):
        FileRecord(kept / _REPORT).remove_stale()
    shutil.copytree(folder, kept, ignore=shutil.ignore_patterns(_KEPT), dirs_exist_ok=True)
    # The next report clears up the other files. If it fails half way, what is left must not pass for a full report.
    (folder / _REPORT).unlink()
    _log.warning("A quick report takes the place of the full one, which is now at %s.", kept / _REPORT)


def count_verdicts(verdicts: Mapping[str, pd.DataFrame], names: Iterable[str] = tuple(MEANINGS)) -> pd.DataFrame:
    return pd.DataFrame(
        {"paper": paper} | {name: int((table["verdict"] == name).sum()) for name in names}
        for paper, table in verdicts.items()
    )


def write_index(out: Path) -> Path:
    """An index of the reports that are in this folder: those of the bundled papers, and then the user's."""
    names = [paper.name for paper in bundled_paper_folders()] + sorted(folder.name for folder in out.iterdir())
    pages = {name: read_own_page(out / name / _REPORT) for name in names if (out / name / VERDICTS).is_file()}
    verdicts = {name: pd.read_csv(out / name / VERDICTS) for name, html in pages.items() if html}
    page = Page(out, "Papers, reproduced", name=_INDEX)
    if any(QUICK_WARNING in html for html in pages.values()):
        page.warning("These include reduced runs (--quick). Do not cite their verdicts.")
    reports = {name: f"{quote(name)}/{_REPORT}" for name in verdicts}
    if claims := {name: read_claims(out / name) for name in verdicts if (out / name / CLAIMS).is_file()}:
        _add_claims(page, claims, reports)
    table = Table("verdict-counts", "Verdicts on each paper's printed values.", count_verdicts(verdicts))
    page.table(table, links={"paper": list(reports.values())})
    page.bullets([f"{name}: {meaning}." for name, meaning in MEANINGS.items()])
    return page.save()


def _add_claims(page: Page, claims: Mapping[str, pd.DataFrame], reports: Mapping[str, str]) -> None:
    counts = count_verdicts(claims, CLAIM_VERDICTS)
    links = {"paper": [reports[name] for name in claims]}
    page.table(Table("claim-counts", f"The papers' headline claims. {CLAIM_RULE}", counts), links=links)
    every = pd.concat([own.assign(paper=name) for name, own in claims.items()], ignore_index=True)
    shown = pd.concat([every["paper"].rename("Paper"), for_reading(every).drop(columns="Test")], axis="columns")
    links = {"Table": [f"{reports[row.paper]}#{row.anchor}" for row in every.itertuples()]}
    page.table(Table("claims", "Every claim. Each paper's report states the tests.", shown), links=links)


def read_claims(folder: Path) -> pd.DataFrame:
    return pd.read_csv(folder / CLAIMS, keep_default_na=False, dtype={"table": str})


def refresh_index(out: Path) -> None:
    """If an index was written here before, make it agree with the reports that are here now."""
    if read_own_page(out / _INDEX):
        write_index(out)
