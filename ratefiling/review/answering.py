"""Match the answers in filing.yml to the warnings, and word the rest for the terminal.

A warning's key is a stem, which says what it is about, followed by digits that are derived from the
facts. An answer quotes the whole key. When the facts change, so do the digits, and the answer
*lapses*.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from calc.audit.finding import FACT_DIGITS, MOST_OF_A_KIND, Finding
from ratefiling.read.filing import Filing
from ratefiling.read.settings.answers import SECTION, Answer
from ratefiling.read.settings.filing_yml import FILE
from ratefiling.words import counted

MOST_QUOTED = 3  # lapsed answers beside one warning


def _unused_answers(found: Sequence[Finding], answers: Sequence[Answer]) -> list[Answer]:
    keys = {each.key for each in found if each.is_warning}
    return [each for each in answers if each.key not in keys]


def _stem(answer: Answer) -> str:
    return answer.key[:-FACT_DIGITS]


def _remark(warning: Finding, unused: Sequence[Answer]) -> str:
    """Explain why an answer that was meant for this warning does not count, if there is one."""
    code, stem = warning.key_code, warning.key_stem
    lapsed = [each for each in unused if _stem(each) == stem]
    remarks = [
        f"An earlier answer has lapsed, because the facts have changed: “{each.reason}” "
        f"({each.source})."
        for each in lapsed[-MOST_QUOTED:]
    ]
    remarks += (
        f"The code alone does not answer it ({each.source}): write the full key, {warning.key}."
        for each in unused
        if each.key == code
    )
    return " ".join(remarks)


def apply(found: Sequence[Finding], answers: Sequence[Answer]) -> list[Finding]:
    """The findings, each warning with its answer or with a remark on one that does not fit."""
    reasons = {each.key: each.reason for each in answers}
    unused = _unused_answers(found, answers)

    def answered(warning: Finding) -> Finding:
        if warning.key in reasons:
            return replace(warning, answer=reasons[warning.key])
        return replace(warning, remark=_remark(warning, unused))

    return [answered(each) if each.is_warning else each for each in found]


def unmatched(found: Sequence[Finding], answers: Sequence[Answer]) -> list[str]:
    """A note on each answer that neither answers a warning nor is quoted beside one.

    `found` must hold all the filing's warnings.
    """
    unanswered = [each for each in found if each.is_unanswered]
    stems, codes = {each.key_stem for each in unanswered}, {each.key_code for each in unanswered}
    return [
        f"note: {each.source}: this answers nothing that is raised, and can be removed."
        for each in _unused_answers(found, answers)
        if _stem(each) not in stems and each.key not in codes
    ]


def how_to_answer(found: Sequence[Finding], filing: Filing) -> list[str]:
    """One message, if any warning is unanswered. Its last lines can be pasted into filing.yml."""
    first = next((each for each in found if each.is_unanswered), None)
    if first is None:
        return []
    advice = "If the inputs are right, answer each by its key, with your reason between the quotes."
    if SECTION in filing.folder.document.lines:
        return [f'{advice} Add under {SECTION} in {FILE}:\n  {first.key}: ""']
    return [f'{advice} Add to {FILE}:\n{SECTION}:\n  {first.key}: ""']


def warning_lines(found: Sequence[Finding], filing: Filing, *, complete: bool = True) -> list[str]:
    """The lines that report the unanswered warnings. A long topic is cut short in a draft.

    Pass `complete=False` if `found` holds only some of the warnings. They are then not counted, and
    no answer is reported as unused.
    """
    unanswered = [each for each in found if each.is_unanswered]
    is_final = filing.about.status == "final"
    lines = unmatched(found, filing.answers) if complete else []
    if complete and is_final and unanswered:
        lines.append(
            f"the filing is final, but has {counted(len(unanswered), 'unanswered warning')}:"
        )
    for _, group in groupby(unanswered, lambda each: each.topic):
        some = list(group)
        shown = some if is_final else some[:MOST_OF_A_KIND]
        lines += (f"warning: {each.with_key}" for each in shown)
        if more := len(some) - len(shown):
            lines.append(f"warning: And {more:,} more of this kind, which `check` lists.")
    return [*lines, *how_to_answer(unanswered, filing)]
