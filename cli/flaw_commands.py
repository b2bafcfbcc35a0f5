"""`sif`, `assess`, `critical` and `grow` with --flaws: from a list to an answer for every row."""

import argparse
import sys

import numpy as np

from weightfn.assessment.flaw_lists import Combined, Gap, Sizes, answered, combined
from weightfn.cracks import FAMILIES
from weightfn.errors import InputError, each_warning_once
from weightfn.extras import require
from weightfn.reading.flaws import FlawList, read_flaws
from weightfn.reading.flaws.names import POSITION
from weightfn.reporting import flaw_files
from weightfn.reporting.flaw_lists import ListRecord
from weightfn.reporting.notices import Notice

from .feedback import notices, tell
from .flaw_answers import ListAnswers, ListCriticalSizes, ListK, ListVerdicts
from .flaw_lives import ListLives
from .flaw_options import given_sizes
from .options import UNITS, flag, require_no_input, require_writable, save_plot
from .site_options import fill_sizes
from .stress_options import stress_terms

ANSWERS: dict[str, type[ListAnswers]] = {
    "sif": ListK,
    "assess": ListVerdicts,
    "critical": ListCriticalSizes,
    "grow": ListLives,
}


def _require_an_output(options: argparse.Namespace) -> None:
    require_writable(options)
    if not options.out:
        return
    if not (style := flaw_files.STYLES.get(options.out.suffix.lower())):
        raise InputError(f"--out {options.out.name} must end in {', '.join(flaw_files.STYLES)}")
    if options.format not in ("table", style):
        raise InputError(f"--out {options.out.name} does not fit --format {options.format}; leave that out")
    if style == "xlsx":
        require("openpyxl", "excel")


def _doubt_positions(flaws: FlawList, found: Combined, is_flaw: np.ndarray) -> None:
    (column,) = (column for column in flaws.columns if column.meaning.option == POSITION)
    if (unplaced := is_flaw & ~np.isfinite(flaws.values[POSITION])).any():
        flaws.warn(f"{column} gives no position in {flaws.counted(unplaced)}, so interaction is unchecked")
    if found.is_beside_another.any():
        flaws.warn(
            f"flaws of different surfaces or directions are near each other in "
            f"{flaws.counted(found.is_beside_another)}; they are not judged together, so look at them"
        )
    if found.has_arcs:
        flaws.warn(
            f"for circumferential flaws, {column} is taken as arc length around the pipe. If it runs along "
            "the pipe, their interaction is not rightly checked"
        )
    if column.meaning.unit or column.place in flaws.with_own_units or column.is_told or not found.members:
        return
    # Metres that are taken for millimetres lay flaws over each other, and their combined flaw is too short.
    half = flaws.family.measures["length"][0]
    end_to_end = np.array([flaws.values[half][rows].sum() for rows in found.members])
    if (found.values[half] < end_to_end * (1 - 1e-9)).any():
        flaws.warn(
            f"{column} states no unit, and in {flaws.unit} some flaws lie over each other; if it is in "
            "another, their combined flaws are too short, so say "
            + column.remedy(
                *(
                    f"{column.meaning.word.replace('start', 'start position')} ({unit})"
                    for unit in ("m", "ft")
                )
            )
        )


def _with_combined(options: argparse.Namespace, flaws: FlawList) -> tuple[Sizes, Combined | None, str]:
    """With the rule that was applied, or with why none was."""
    sizes, gap = Sizes(flaws.family, flaws.values, flaws.faults.copy(), flaws.unit), Gap(*options.gap or ())
    if gap.of == "none":
        return sizes, None, "--gap is none"
    if POSITION not in flaws.values:
        can_combine = flaws.family.measures.get("length", ("", 1))[1] == 0.5
        why = "no column gives their position" if can_combine else "those of this kind are not combined"
        if options.gap:
            raise InputError(f"--gap has no use in {flaws.file}, as {why}")
        return sizes, None, why
    found = combined(sizes, flaws.values[POSITION], gap)
    _doubt_positions(flaws, found, sizes.faults == "")
    if found.members:
        values = {name: np.concatenate([flaws.values[name], own]) for name, own in found.values.items()}
        faults = np.append(flaws.faults, np.full(len(found.members), "", object))
        sizes = Sizes(flaws.family, values, faults, flaws.unit)
    rule = f"flaws whose gap is under {gap.told(flaws.unit)} are also judged as the one that holds them"
    return (
        sizes,
        found,
        f"{rule}; that makes {len(found.members):,} combined flaw(s), after the list's own rows",
    )


def _list_facts(options: argparse.Namespace, flaws: FlawList) -> list[tuple[str, str]]:
    given, used = given_sizes(options, flaws.family), {column.meaning.option for column in flaws.columns}
    told = {name: f"{value:g}" if isinstance(value, float) else value for name, value in given.items()}
    shared = [f"{name} = {value}" for name, value in told.items() if name not in used]
    overridden = [f"{flag(name)} {value}" for name, value in told.items() if name in used]
    body = ", ".join([flaws.family.name, *shared]) + f"; lengths are in {flaws.unit}"
    notes = flaws.notes + [f"the columns override {', '.join(overridden)}"] * bool(overridden)
    return [("flaws", f"{flaws.file}, {len(flaws):,} rows; {body}"), *(("column", note) for note in notes)]


def _tell_of_the_rest(record: ListRecord) -> None:
    """An unjudged flaw may be the worst of all, so the headline counts them too."""
    count, is_left = len(record.flaws), ~record.answers.is_judged
    if is_left.any():
        first, own, more = int(is_left.argmax()), is_left[:count].sum(), is_left[count:].sum()
        parts = [f"{own:,} of the {count:,} rows"] * bool(own) + [f"{more:,} combined flaw(s)"] * bool(more)
        record.headline += f"; {' and '.join(parts)} could not be judged"
        text = f"{' and '.join(parts)} could not be judged; for {record.place_of(first)}, "
        record.notices.insert(0, Notice(text + record.answers.reason[first], True))


def _record(options: argparse.Namespace) -> ListRecord:
    family, unit = FAMILIES[options.kind], UNITS[options.units].length
    fill_sizes(options, are_needed=False)
    given, terms = given_sizes(options, family), stress_terms(options)
    answer = ANSWERS[options.list_command](options, family, terms)
    require_no_input(options, [path for path, _ in answer.files])
    flaws = read_flaws(
        options.flaws, family, given, unit, meanings=options.flaws_as or (), **options.flaws_reading
    )
    sizes, found, rule = _with_combined(options, flaws)
    flaw_files.require_room(options.out, len(sizes.faults))
    answer.count = int(np.count_nonzero(sizes.faults == ""))
    answers = answered(sizes, answer, answer.sharing, answer.most, answer.doing)
    results = answer.results(answers.columns)
    record = ListRecord(
        answer.title, flaws, found, sizes, answers, results, answer.ranked_by, answer.worst_is_least
    )
    record.facts = _list_facts(options, flaws) + [("combining", rule)] * bool(found)
    record.facts += [
        ("stress", f"{'steady: ' * term.is_steady}{term.description}{' (secondary)' * term.is_secondary}")
        for term in terms
    ]
    record.unchecked = list(dict.fromkeys(answer.unchecked))
    record.notes, record.headline = list(answer.notes), "no row was judged"
    if answers.is_judged.any():
        answer.finish(record)
    record.unchecked += [f"the interaction of flaws, as {rule}"] * (not found and len(flaws) > 1)
    record.files, record.datasets = (*flaws.files, *answer.files), answer.datasets
    return record


def run_list(options: argparse.Namespace) -> int:
    _require_an_output(options)
    with notices() as told, each_warning_once():
        record = _record(options)
    record.notices, record.notes = told, [n for n in record.notes if Notice(n, True) not in told]
    is_any_judged = record.answers.is_judged.any()
    if is_any_judged:
        _tell_of_the_rest(record)
    if options.out:
        flaw_files.write_file(record, options.out)
        sys.stdout.writelines(flaw_files.without_rows(record) if options.format == "table" else ())
    else:
        flaw_files.write_text(record, options.format, sys.stdout)
    is_table = options.format == "table"
    tell([*([] if is_table else flaw_files.summary(record)), *told], sys.stdout if is_table else None)
    if not is_any_judged:
        raise InputError(
            f"{record.flaws.file}: none of its {len(record.flaws):,} row(s) could be judged; for "
            f"{record.place_of(0)}, {record.answers.reason[0]}"
        )
    with notices():  # the same were told for the numbers
        if options.plot:
            save_plot(options, require("weightfn.reporting.flaw_plots", "plot").list_figure(record))
        if options.report:
            sheet = require("weightfn.reporting.flaw_plots", "plot").list_sheet(record)
            sheet.write(options.report, options.command, options.title)
    return 0
