"""The report of a study: an HTML page, a PDF, PNG figures and an Excel workbook."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cosim.study.results import Results

PDF_FILE, WORKBOOK_FILE = "report.pdf", "results.xlsx"


def write_report(
    results: "Results | str | Path",
    save_figures: bool = False,
    pdf: bool = False,
    xlsx: bool = False,
) -> list[Path]:
    """Write `report.html` into a results folder, and return the paths of the files written.

    `results` is a `Results` or the path of its folder. `save_figures` adds `figures/`, `pdf` adds
    `report.pdf`, and `xlsx` adds `results.xlsx`. A PDF or workbook left there by another study is
    replaced even without its flag, so that it can't be handed to a client by mistake.
    """
    # Imported here, because `cosim iv` uses this package's figures and needs none of these.
    from cosim.report.context import ReportContext
    from cosim.report.document import build_report, to_html
    from cosim.study.results import open_results
    from cosim.study.results_folder import REPORT_FILE, ResultsFolder

    if isinstance(results, str | Path):
        results = open_results(results)
    context = ReportContext(results.unedited())
    report = build_report(context)
    files = {REPORT_FILE: to_html(report)}
    if pdf or _is_outdated(results, PDF_FILE):
        from cosim.report.pdf import to_pdf

        files[PDF_FILE] = to_pdf(report)
    if xlsx or _is_outdated(results, WORKBOOK_FILE):
        from cosim.report.workbook import to_xlsx

        files[WORKBOOK_FILE] = to_xlsx(context, report)
    if save_figures and context.by_id:
        from cosim.report.pdf import to_pngs
        from cosim.report.sections.time_plots import power_scatter

        blocks = [*report.opening, *power_scatter(context)]
        blocks += [block for section in report.sections for block in section.blocks]
        files |= {f"figures/{name}.png": png for name, png in to_pngs(blocks).items()}
    for name, content in files.items():
        ResultsFolder(results.folder).publish(results.id, name, content)
    return [results.folder / name for name in files]


def _is_outdated(results: "Results", name: str) -> bool:
    """Return whether the folder's top-level file `name` was written by us for another study."""
    from cosim.io.atomic import has_content

    path = results.folder / name
    if not path.is_file():
        return False
    copies, content = (results.folder / "studies").glob(f"*/{name}"), path.read_bytes()
    studies = {copy.parent.name for copy in copies if has_content(copy, content)}
    return bool(studies) and results.id not in studies
