"""The sentence that says which data a result rests on."""

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.analysis.trial import Trial
from rapdesk.text.dials import wording_of
from rapdesk.text.labels import amount_text


def changes_text(trial: Trial) -> str:
    """As "Weight limit 150 kg (entered 191 kg), ..."."""
    changes = []
    for setting, value in trial.values.items():
        dial = Dial(setting)
        wording, entered = wording_of(trial.entered, dial), dial.value(trial.entered)
        note = f"entered {wording.text(entered)}"
        if dial.scales_many:
            note += f"; all scaled ×{amount_text(dial.size(value) / dial.size(entered), 3)}"
        changes.append(f"{wording.name} {wording.text(value)} ({note})")
    return ", ".join(changes)


def basis_text(trial: Trial) -> str:
    if trial:
        return f"Based on what-if values, not on the entered data: {changes_text(trial)}."
    return "Based on the entered data."
