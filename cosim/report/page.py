"""Put a study's report together, and render it as one offline page."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date

from cosim.io.templating import render
from cosim.report.advice import Story
from cosim.report.content import Block, Notes, Report, Section, Verdict, as_data
from cosim.report.phrases import MONTHS
from cosim.report.sections import appendix, courses, effects, options
from cosim.report.sections.caveats import caveats
from cosim.report.sections.inputs import inputs
from cosim.report.sections.losses import losses
from cosim.report.sections.merits import NO_ADVICE
from cosim.report.sections.modelled import modelled
from cosim.report.sections.portrait import portrait
from cosim.report.sections.recommendation import recommendation
from cosim.report.sections.response import response
from cosim.report.sections.risks import risks
from cosim.report.sections.search import search

Writer = Callable[[Story], Iterable[Block]]
# A section that has nothing to say is left out.
_BODY: dict[str, Writer] = {
    "The search": search,
    "The options side by side": options.side_by_side,
    "Cash flow": options.cash_flow,
    "How sure is this?": risks,
    "Across the range": response,
    "Energy": lambda story: [*effects.energy(story), *effects.split(story)],
    "From sunlight to the meter": losses,
    "Month by month": courses.months,
    "Typical days": courses.days,
    "Melting and refreezing": courses.melting,
    "Comfort": effects.comfort,
    "Carbon": effects.carbon,
}
_APPENDIX: dict[str, Writer] = {
    "What failed": appendix.failures,
    "Inputs and their sources": inputs,
    "More figures": appendix.more_figures,
    "Notes from the run": appendix.notes,
    "Method and validation": appendix.method,
    "Versions": appendix.versions,
}


def describe(story: Story) -> Report:
    names, today = story.first.report, date.today()
    byline = {
        "Project": names.project,
        "Client": names.client,
        "Prepared by": names.author,
        "Date": f"{today.day} {MONTHS[today.month - 1]} {today.year}",
    }
    head = (
        story.first.title.strip() or "What to do with the roof",
        names.author,
        [(label, text) for label, text in byline.items() if text.strip()],
    )
    if not story.all:
        verdict = Verdict(
            NO_ADVICE, "Every simulation failed.", "So there is nothing to recommend."
        )
        return Report(*head, [verdict, *appendix.failures(story)], [], [])
    opening: list[Block | None] = [
        recommendation(story),
        portrait(story, story.subject),
        modelled(story),
    ]
    if found := caveats(story):
        opening.append(Notes("What could change the answer", found, caution=True))
    body = _BODY
    if story.advice.ground == "comfort":
        body = {"Comfort": effects.comfort} | body
    return Report(
        *head, list(filter(None, opening)), _sections(story, body), _sections(story, _APPENDIX)
    )


def to_html(report: Report) -> bytes:
    return render("report.html.j2", **as_data(report)).encode("utf-8")


def _sections(story: Story, writers: Mapping[str, Writer]) -> list[Section]:
    sections = (Section(title, list(write(story))) for title, write in writers.items())
    return [section for section in sections if section.blocks]
