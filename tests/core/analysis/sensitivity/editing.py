"""Multiplying a figure in a problem's plain data, as a user would, apart from the product's own scaling."""

import copy
import json

from rapdesk.core.model.problem import Problem
from tests.cases import CASES

_DEFAULTS = {"mission_time": 1, "spare_share": 1}
_CHANCES = ("common_cause", "start_failure", "spare_share")


def maintenance_case(name):
    return Problem.from_data(json.loads((CASES / "maintenance" / f"{name}.json").read_bytes()))


def scale_life(life, factor):
    field = next(name for name in ("rate", "scale", "median", "reliability") if name in life)
    changes = {"rate": life[field] * factor, "reliability": min(life[field], 1) ** factor}
    life[field] = changes.get(field, life[field] / factor)


def edited(data, figure, factor):
    owner = data = copy.deepcopy(data)
    for key, name in (("subsystems", figure.subsystem), ("components", figure.component)):
        if name is not None:
            owner = next(each for each in owner[key] if each["name"] == name)
    field = figure.figure
    if figure.is_use:
        owner["uses"][field] *= factor
    elif field == "life":
        scale_life(owner["life"], factor)
    else:
        if field.startswith("switch."):
            owner, field = owner["switch"], field.removeprefix("switch.")
        value = owner.get(field, _DEFAULTS.get(field))
        if field in ("reliability", "test_coverage"):
            owner[field] = max(0, 1 - (1 - value) * factor)
        else:
            owner[field] = min(1, value * factor) if field in _CHANCES else value * factor
    return data
