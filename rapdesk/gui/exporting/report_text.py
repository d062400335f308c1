"""The words and tables of the PDF report, as HTML in which users' text is escaped."""

import html
from collections.abc import Iterable, Sequence
from datetime import date

import numpy as np

from rapdesk.core.analysis.importance import importance
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.tables import assumption_rows, material_header, material_lines
from rapdesk.gui.widgets.theme import LIGHT
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    choice_text,
    exact_text,
    measure_label,
    measure_name,
    measure_text,
    odds_text,
    reliability_text,
    shown_measures,
)
from rapdesk.text.verdicts import provenance, standing_text, verdict

STYLE = f"""
body {{ color: {LIGHT.text}; }}
h1 {{ margin-bottom: 0; }}
h2 {{ color: {LIGHT.accent}; margin-top: 20px; margin-bottom: 6px; }}
table {{ border-collapse: collapse; }}
th {{ background: {LIGHT.window}; font-weight: 600; padding: 4px 5px; }}
td {{ border-bottom: 1px solid {LIGHT.line}; padding: 3px 5px; }}
.muted {{ color: {LIGHT.muted}; }}
"""
_SIDE_BY_SIDE, _MOST_COMPARED, _RESOURCES_A_TABLE = 4, 12, 4


def _text(value: object) -> str:
    return html.escape(amount_text(value) if isinstance(value, float) else str(value))


def _table(
    header: Sequence[str], rows: Iterable[Sequence[object]], marked: Iterable[tuple[int, int]] = ()
) -> str:
    lines, shaded = list(rows), set(marked)
    sides = ["right" if isinstance(value, int | float) else "left" for value in lines[0]]
    head = "".join(
        f'<th align="{side}">{_text(title)}</th>' for title, side in zip(header, sides, strict=False)
    )
    body = "".join(
        "<tr>"
        + "".join(
            f'<td align="{side}"{f" bgcolor={LIGHT.standby_wash}" * ((line, place) in shaded)}>{_text(value)}</td>'
            for place, (value, side) in enumerate(zip(cells, sides, strict=True))
        )
        + "</tr>"
        for line, cells in enumerate(lines)
    )
    return f'<table width="100%" cellspacing="0">{f"<thead><tr>{head}</tr></thead>" * bool(header)}{body}</table>'


def report_html(chosen: Chosen, caption: str) -> str:
    """The pictures are the images named "schematic" and "tradeoffs"."""
    lead, problem, run = chosen.designs.evaluation(chosen.lead), chosen.problem, chosen.run
    solved = (
        "The design was evaluated, but the problem as it stands was not solved. A better design may exist."
    )
    if run is not None:
        solved = f"{verdict(run)}. {provenance(run)}"
        solved += f" Locked before solving: {', '.join(run.locks)}." * bool(run.locks)
    return "".join(
        [
            f"<body><h1>{_text(problem.name or 'Redundancy allocation')}</h1>",
            f'<p class="muted">Redundancy allocation, {date.today():%d %B %Y}. {_text(problem.notes)}</p>',
            _decision(chosen, lead),
            '<h2>Schematic</h2><p align="center"><img src="schematic"></p>',
            f"<h2>Bill of materials</h2>{_materials(lead)}",
            f'<h2>Trade-offs</h2><p align="center"><img src="tradeoffs"></p><p class="muted">{_text(caption)}</p>',
            _comparison(chosen),
            f"<h2>Assumptions</h2>{_table([], assumption_rows(problem))}",
            f"<h2>How it was solved</h2><p>{_text(solved)}</p></body>",
        ]
    )


def _decision(chosen: Chosen, lead: Evaluation) -> str:
    problem, shares = lead.problem, importance(lead).criticality
    limits = {
        each.name: f" of {amount_text(each.limit)} allowed"
        for each in problem.resources
        if each.limit is not None
    }
    mission = f" over {exact_text(problem.mission_time)} {problem.time_unit}" if problem.time_unit else ""
    rows = [["Unreliability", f"{chance_text(lead.unreliability)}: {odds_text(lead.unreliability)}"]]
    rows += [
        [measure_label(problem, name), amount_text(lead.value(name)) + limits.get(name, "")]
        for name in shown_measures(problem)[1:]
    ]
    if shares.max() > 0:
        rows.append(
            [
                "Weakest link",
                f"{problem.subsystem_names[shares.argmax()]}, decisive in {shares.max():.0%} of failures",
            ]
        )
    rows.append(["Standing", standing_text(lead, chosen.run)])
    headline = f"Reliability {reliability_text(lead.unreliability, 4, lead.reliability)}{mission}"
    notes = f"<p>{_text(chosen.notes[chosen.lead])}</p>" * bool(chosen.notes[chosen.lead])
    title = f"<h2>Decision: {_text(chosen.names[chosen.lead])}</h2>"
    return (
        f'{title}<p style="font-size: 20px; font-weight: 600">{_text(headline)}</p>{notes}{_table([], rows)}'
    )


def _materials(lead: Evaluation) -> str:
    header, tables = material_header(lead.problem), []
    lines = [line for option in lead.single.picks[0] for line in material_lines(lead.single, option)]
    lines.append(["Total", "", sum(line[2] for line in lines), "", "", *lead.resources.values(), ""])
    for line in lines:
        line[1] += f" ({line[-1][:120]})" * bool(line[-1])
    resources = range(5, len(header) - 1)
    for start in range(0, max(len(resources), 1), _RESOURCES_A_TABLE):
        places = [0, 1, 2, *([] if start else [3]), *resources[start : start + _RESOURCES_A_TABLE]]
        tables.append(_table([header[at] for at in places], ([line[at] for at in places] for line in lines)))
    return "<p></p>".join(tables)


def _compared(chosen: Chosen) -> list[tuple[str, Evaluation]]:
    """The other chosen designs if they are few; otherwise the best in each goal."""
    designs, lead = chosen.designs, chosen.lead
    if 1 < len(designs) <= _MOST_COMPARED:
        return [(chosen.names[row], designs.evaluation(row)) for row in range(len(designs)) if row != lead]
    pool: DesignSet = (
        designs if len(designs) > 1 or chosen.run is None or chosen.run.found is None else chosen.run.found
    )
    bests = {int(np.argmin(pool.figures.loss(name))): name for name in reversed(chosen.problem.objectives)}
    rivals = [
        (f"Best in {measure_name(name).lower()}", pool.evaluation(row))
        for row, name in reversed(bests.items())
    ]
    return [(name, design) for name, design in rivals if design.design != designs.design(lead)]


def _comparison(chosen: Chosen) -> str:
    problem, others, tables = chosen.problem, _compared(chosen), []
    for start in range(0, len(others), _SIDE_BY_SIDE - 1):
        shown = [
            (chosen.names[chosen.lead], chosen.designs.evaluation(chosen.lead)),
            *others[start : start + _SIDE_BY_SIDE - 1],
        ]
        designs = [design for _, design in shown]
        rows = [
            [
                measure_label(problem, name),
                *(measure_text(name, each.value(name), each.unreliability) for each in designs),
            ]
            for name in shown_measures(problem)
        ]
        rows.append(["Within limits", *("yes" if each.feasible else "no" for each in designs)])
        figures = len(rows)
        choices = [
            [name, *(choice_text(each.design.subsystems[place]) for each in designs)]
            for place, name in enumerate(problem.subsystem_names)
        ]
        rows += [cells for cells in choices if len(set(cells[1:])) > 1]
        marked = [
            (line, place)
            for line, cells in enumerate(rows)
            for place in range(2, len(cells))
            if line >= figures and cells[place] != cells[1]
        ]
        tables.append(_table(["", *(name for name, _ in shown)], rows, marked))
    key = '<p class="muted">Shaded: built differently from the first column. Subsystems alike in all are left out.</p>'
    return f"<h2>Comparison</h2>{'<p></p>'.join(tables)}{key}" if tables else ""
