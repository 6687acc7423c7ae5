"""A study's report: its content, described once, as a page, a PDF and figures; and a workbook."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cosim.study.results import Results

PDF, WORKBOOK = "report.pdf", "results.xlsx"


def write_report(
    results: "Results | str | Path",
    save_figures: bool = False,
    pdf: bool = False,
    xlsx: bool = False,
) -> list[Path]:
    """Write `report.html` into a results folder. Returns the files that were written.

    The flags add `figures/`, `report.pdf` and `results.xlsx`. Each of the last two is also
    written if the folder's is of another study, so that it can't be handed over by mistake.
    """
    from cosim.report.advice import Story  # `cosim iv` draws too, and needs none of this
    from cosim.report.page import describe, to_html
    from cosim.study.folder import REPORT, Folder
    from cosim.study.results import open_results

    if isinstance(results, str | Path):
        results = open_results(results)
    story = Story(results)
    report = describe(story)
    files = {REPORT: to_html(report)}
    if pdf or _is_outdated(results, PDF):
        from cosim.report.typeset import to_pdf

        files[PDF] = to_pdf(report)
    if xlsx or _is_outdated(results, WORKBOOK):
        from cosim.report.workbook import to_xlsx

        files[WORKBOOK] = to_xlsx(story, report)
    if save_figures and story.all:
        from cosim.report.sections.courses import power
        from cosim.report.typeset import to_pngs

        blocks = [*report.opening, *(b for s in report.sections for b in s.blocks), *power(story)]
        files |= {f"figures/{name}.png": png for name, png in to_pngs(blocks).items()}
    for name, content in files.items():
        Folder(results.folder).publish(results.id, name, content)
    return [results.folder / name for name in files]


def _is_outdated(results: "Results", name: str) -> bool:
    """Whether the file at the top is one that we wrote for another study."""
    from cosim.io.atomic import holds

    if not (top := results.folder / name).is_file():
        return False
    copies, present = (results.folder / "studies").glob(f"*/{name}"), top.read_bytes()
    studies = {copy.parent.name for copy in copies if holds(copy, present)}
    return bool(studies) and results.id not in studies
