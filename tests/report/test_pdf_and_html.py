"""The PDF and the page say the same, and neither cuts anything off."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace

import pypdfium2
import pytest

from cosim.report.content import as_data
from cosim.report.context import ReportContext
from cosim.report.document import build_report, to_html
from cosim.report.pdf import to_pdf

BROWSER = next(filter(None, map(shutil.which, ("chromium", "google-chrome", "chrome"))), None)
A4_PT, MARGIN_PT = (595, 842), 40
NOT_SHOWN = ("kind", "style", "holds", "name", "svg", "spans")
# A headless window is never as narrow as a phone, but a frame can be.
PHONE = """<iframe src="report.html" style="width:360px;border:0" onload="
const page = this.contentDocument, width = page.documentElement.clientWidth;
const cut = [...page.querySelectorAll('body :not(svg *, .track, .track *, .bar)')].filter(
  e => e.getBoundingClientRect().right > width ||
  e.scrollWidth > e.clientWidth + 1 && e.clientWidth);
document.body.textContent = JSON.stringify(
  {page: page.documentElement.scrollWidth - width, cells: page.querySelectorAll('td').length,
   cut: cut.map(e => e.tagName + ' ' + e.textContent.slice(0, 40))})"></iframe>"""


@pytest.fixture(scope="module")
def report(four):
    return build_report(ReportContext(four))


def texts(data):
    """All that a report's description says."""
    if isinstance(data, dict):
        data = [value for name, value in data.items() if name not in NOT_SHOWN]
    if isinstance(data, list):
        return [text for item in data for text in texts(item)]
    return [data] if isinstance(data, str) and not re.fullmatch(r"#\w{6}", data) else []


def squeezed(text):
    return re.sub(r"[\s\u200b\ufffe\x02−-]", "", text).casefold()


def check_pages(pdf, report):
    pages = pypdfium2.PdfDocument(pdf)
    assert {tuple(map(round, page.get_size())) for page in pages} == {A4_PT}
    layers = [page.get_textpage() for page in pages]
    for layer in layers:
        boxes = [layer.get_rect(at) for at in range(layer.count_rects())]
        assert max(box[2] for box in boxes) < A4_PT[0] - MARGIN_PT
    first, *others = (squeezed(layer.get_text_range()) for layer in layers)
    opening = texts([as_data(report)[part] for part in ("title", "byline", "opening")])
    assert [text for text in opening if squeezed(text) not in first] == []
    rest, report_texts = (
        "".join(others),
        texts(list(map(as_data, [*report.sections, *report.appendix]))),
    )
    assert len(report_texts) > 400
    # A paragraph may be parted by the foot of a page, so its ends must do.
    ends = [end for text in map(squeezed, report_texts) for end in (text[:25], text[-25:])]
    assert [end for end in ends if end not in rest] == []


def test_the_pdf_has_all_the_text_as_it_was_typed_and_page_one_is_one_page(report, hostile, greek):
    assert {hostile, greek} <= set(texts(as_data(report)))
    check_pages(to_pdf(report), report)


def test_the_roof_figure_shrinks_to_fit_a_dozen_warnings(report):
    *others, warnings = report.opening
    more = [
        f"Warning {at} is long enough to fill most of a line of the page, too." for at in range(9)
    ]
    crowded = replace(
        report, opening=[*others, replace(warnings, entries=[*warnings.entries, *more])]
    )
    check_pages(to_pdf(crowded), crowded)


@pytest.mark.skipif(not BROWSER, reason="needs Chromium or Chrome")
def test_a_browser_cuts_nothing_off_on_a_phone_or_on_a4(report, tmp_path):
    (tmp_path / "report.html").write_bytes(to_html(report))
    (tmp_path / "phone.html").write_text(PHONE, encoding="utf-8")

    def browse(page, *flags):
        quiet = "gpu", "quic", "background-networking", "component-update", "sync"
        flags += "--headless", "--no-first-run", f"--user-data-dir={tmp_path / 'profile'}"
        flags += tuple(f"--disable-{feature}" for feature in quiet)
        flags += ("--no-sandbox",) * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = [BROWSER, *flags, (tmp_path / page).as_uri()]
        return subprocess.run(command, capture_output=True, check=True, timeout=120).stdout.decode()

    dom = browse("phone.html", "--allow-file-access-from-files", "--dump-dom")
    found = json.loads(re.search(r"<body>(.*)</body>", dom, re.DOTALL)[1])
    assert found["cells"] > 300 and (found["page"], found["cut"]) == (0, [])
    browse("report.html", "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'a4.pdf'}")
    check_pages(tmp_path / "a4.pdf", report)
