"""What the sheet of one crack holds: of its K, its verdict, its critical size or its life."""

import math

from matplotlib.figure import Figure

from weightfn.cracks import Crack, family_of

from .life_margins import opening_of, spread_rows
from .life_plots import at_the_peak, figure_of, k_figure
from .lives import LifeRecord
from .notices import Notice
from .records import Files, Record, cells_of, dimensions_of
from .results import Results
from .sheets import OF_A_VERDICT, OF_GROWTH, OF_K, Sheet
from .verdicts import AssessmentRecord, CriticalRecord
from .wording import assumptions_of, axes_text, crack_in_words, heading, in_symbols

_TO_SCALE = "The crack to scale, the stress on it, and its K."


def k_sheet(results: Results, files: Files, figure: Figure) -> Sheet:
    names = [*results.keys, "K", *results.shares, *results.factors]
    loads = [(f"stress {n}" if results.shares else "stress", term) for n, term in enumerate(results.terms, 1)]
    fixed = {name: size for name, size in results.blocks[0][0].items() if name not in results.varying}
    crack = crack_in_words(results.family, fixed, results.units["length"])
    return Sheet(
        "Stress intensity factor",
        f"largest {in_symbols(results.headline)}",
        results.all_notices(),
        [
            ("crack", crack),
            ("axes", axes_text(results.family)),
            *loads,
            ("method", f"the weight function “{results.method}”"),
        ],
        [(figure, _TO_SCALE)],
        (
            [heading(results.label(name)) for name in names],
            ([row[name] for name in names] for row in results.rows()),
        ),
        files,
        results.datasets,
        results.topics,
        OF_K + assumptions_of(results.family),
    )


def _described(crack: Crack, record: Record) -> str:
    return crack_in_words(family_of(crack).name, dimensions_of(crack), record.units["length"])


def _sheet(record: Record, crack: Crack, figures: list[tuple[Figure, str]]) -> Sheet:
    facts = [
        ("crack", _described(crack, record)),
        ("axes", axes_text(family_of(crack).name)),
        *(("stress", load) for load in record.loads),
        *((name, text) for name, text in record.facts.items() if name not in ("crack", "last")),
    ]
    return Sheet(
        record.title,
        in_symbols(record.headline),
        [*record.notices, *map(Notice, record.notes)],
        facts,
        figures,
        (list(map(heading, record.header)), record.cells),
        record.files,
        record.datasets,
        record.topics,
        OF_K + family_of(crack).assumptions + OF_A_VERDICT,
        list(map(in_symbols, record.events)),
        record.unchecked,
    )


def _life_sheet(record: LifeRecord) -> Sheet:
    life, (picture, peak) = record.life, at_the_peak(record)
    figures = [
        (figure_of(record, False), "The growth of the crack."),
        (picture, "The first crack at the peak of the load, with any steady stress."),
    ]
    sheet, opening = _sheet(record, life.cracks[0], figures), opening_of(life)
    sheet.headline, sheet.margin = opening.verdict, opening.margin
    sheet.notices = [
        *(notice._replace(text=notice.text.replace("delta_K_used", "“ΔK used”")) for notice in sheet.notices),
        *(Notice(f"for the margin, {text}", True) for text in opening.warnings),
    ]
    sheet.events = [*sheet.events, *record.outcomes]
    sheet.facts += [("at the peak", in_symbols(peak)), ("last crack", _described(life.crack, record))]
    sheet.table = sheet.table[0], cells_of(spread_rows(life, record.rows))
    sheet.assumptions = [*sheet.assumptions, *OF_GROWTH]
    return sheet


def _verdict_sheet(record: AssessmentRecord) -> Sheet:
    figures = [
        (figure_of(record, False), "The flaw on the failure assessment diagram."),
        (k_figure(record, False), _TO_SCALE),
    ]
    sheet, reserve = _sheet(record, record.crack, figures), record.point.reserve
    if not math.isnan(record.point.Kr):
        sheet.facts += [("working", record.working)]
    if reserve > 0:
        sheet.margin = f"The flaw reaches its limit at {reserve:.4g} times the primary stress."
    else:
        sheet.margin = "None: the flaw is not acceptable even with no primary stress."
    sheet.margin += " Its growth is not assessed here, so there is no margin in cycles or years."
    return sheet


def record_sheet(record: Record) -> Sheet:
    if isinstance(record, LifeRecord):
        return _life_sheet(record)
    if isinstance(record, AssessmentRecord):
        return _verdict_sheet(record)
    assert isinstance(record, CriticalRecord)
    caption = "The critical crack to scale, the stress on it, and its K."
    sheet = _sheet(record, record.crack, [(figure_of(record, False), caption)])
    sheet.margin = record.margin
    return sheet
