"""A design with backup, sizes, common cause and a large standby group."""

from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem


def _part(name, **fields):
    return {"name": name, "life": {"model": "exponential", "rate": 1e-4}, "repair_time": 10, **fields}


def plant_design():
    pumps = {"demand": 100, "common_cause": 0.05, "components": [_part("Pump", capacity=50)]}
    fans = [_part("Large", capacity=60), _part("Small", capacity=30)]
    subsystems = [
        {"name": "Power", "max": 3, "strategies": ["backup"], "components": [_part("Grid"), _part("Diesel")]},
        {"name": "Pumps", "max": 3, "strategies": ["cold"], **pumps},
        {"name": "Fans", "max": 3, "demand": 90, "mixing": True, "components": fans},
        {"name": "Cells", "max": 20, "required": 14, "strategies": ["cold"], "components": [_part("Cell")]},
    ]
    loads = [{"load": 1, "share": 1}, {"load": 0.5, "share": 1}]
    header = {"format": "rapdesk", "version": 2, "repairable": True, "resources": []}
    problem = Problem.from_data(header | {"load_profile": loads, "subsystems": subsystems})
    choices = [
        {"name": "Power", "strategy": "backup", "units": {"Grid": 1, "Diesel": 2}},
        {"name": "Pumps", "strategy": "cold", "units": {"Pump": 3}},
        {"name": "Fans", "strategy": "active", "units": {"Large": 1, "Small": 2}},
        {"name": "Cells", "strategy": "cold", "units": {"Cell": 20}},
    ]
    return evaluate(problem, Design.from_data({"subsystems": choices}))
