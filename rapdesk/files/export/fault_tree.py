"""A design as a fault tree in the Open-PSA Model Exchange Format, which SCRAM and other PSA tools read."""

import itertools
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from rapdesk.core.analysis.unit_events import UnitEvents, unit_events
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.bdd import FAILS, WORKS
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.network_bdd import network_function
from rapdesk.core.evaluation.scenarios import scenario_weights
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import BRIDGE_PATHS, NETWORK, Group, Node
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.xml_text import fit_for_xml
from rapdesk.text.labels import choice_text, node_text
from rapdesk.text.measures import words_of
from rapdesk.text.quantities import figure_text
from rapdesk.text.repair import mission_text

_CORNERS = ("lowered by the fuzzy spread", "as given", "raised by the fuzzy spread")
_LONGEST_NAME = 40


class _Event(NamedTuple):
    """How a gate refers to one of its arguments."""

    tag: str
    name: str


def fault_tree_bytes(chosen: Chosen) -> Steps[bytes]:
    """Of the leading design: one tree for each scenario. Most problems have only one."""
    design, problem, words = chosen.design, chosen.problem, words_of(chosen.problem)
    model, taken = Element("opsa-mef"), set[str]()
    about = [
        f"{problem.name or 'Untitled system'}: {chosen.names[chosen.lead]}.",
        chosen.basis,
        f"{words.premise}, and the {words.period} is {mission_text(problem)}.",
        f"Each probability is that event's {words.failure}, and the tree holds no frequencies.",
        fault_tree_caveat(problem),
    ]
    _label(model, " ".join(about))
    for scenario in range(len(scenario_weights(problem))):
        model.append(_Tree(design, scenario, taken).element)
        yield None
    indent(model)
    return tostring(model, encoding="utf-8", xml_declaration=True) + b"\n"


def fault_tree_caveat(problem: Problem) -> str:
    """Empty if one tree holds the problem."""
    causes = []
    if len(problem.loads) > 1:
        causes.append("a load profile")
    if problem.fuzzy_spread:
        causes.append("a fuzzy spread")
    if not causes:
        return ""
    return (
        f"One fault tree cannot hold {' or '.join(causes)}, so the file has {len(scenario_weights(problem))} trees. "
        "The system's figure is the sum of each top event's probability times the weight in its tree's label."
    )


class _Tree:
    """The structure's own groups become gates. A subsystem in several places is one event, referred to again."""

    def __init__(self, design: Evaluation, scenario: int, taken: set[str]) -> None:
        problem, weights = design.problem, scenario_weights(design.problem)
        self._design = design
        self._taken = taken
        self._fails = unreliability_of(design.options.log_loss[:, scenario]).tolist()
        self._numbers = {name: number for number, name in enumerate(problem.subsystem_names)}
        self._made: dict[str, _Event] = {}
        self._is_only = len(weights) == 1
        self._suffix = "" if self._is_only else f"-case{scenario + 1}"
        self.element = Element("define-fault-tree", name=self._name("System"))
        _label(self.element, "The whole system" if self._is_only else _scenario_text(problem, scenario))
        _attribute(self.element, "weight", repr(float(weights[scenario])))
        top = self._define("gate", "Top", "The system is down")
        self._formula(top, [self._failure(problem.layout)], 1)

    def _failure(self, node: Node) -> _Event:
        if isinstance(node, str):
            if node not in self._made:
                self._made[node] = self._subsystem(self._numbers[node])
            return self._made[node]
        if node.kind == NETWORK:
            return self._network(node)
        members, title = [self._failure(member) for member in node.members], node_text(node)
        if node.kind in ("bridge", "paths"):
            paths = BRIDGE_PATHS if node.kind == "bridge" else node.paths
            cut = [self._any("Path", "A path is cut", [members[place] for place in path]) for path in paths]
            return self._all(title, f"{title}: every path is cut", cut)
        if node.kind == "series":
            return self._any(title, f"{title}: some member is down", members)
        if node.kind == "parallel":
            return self._all(title, f"{title}: every member is down", members)
        return self._gate("Vote", f"{title}: too few members work", members, len(members) - node.k + 1)

    def _network(self, group: Group) -> _Event:
        """From its binary decision diagram, which is far smaller than a list of its paths or cut sets.

        What fails with a block working also fails without it. So a node needs no negation: it fails if its block
        is down and the branch for that fails, or if the other branch fails.
        """
        builder, root, order = network_function(group.wiring, len(group.members))
        if root == FAILS:
            return self._certain("Network", "No route leads through the network")
        blocks: dict[int, _Event] = {}
        fails: dict[int, _Event] = {}
        for node in builder.below(root):
            variable, up, down = builder.parts(node)
            if variable not in blocks:
                blocks[variable] = self._failure(group.members[order[variable]])
            block, title = blocks[variable], node_text(group.members[order[variable]])
            if down != FAILS:
                block = self._all("Cut", f"{title} is down, and so is every way round", [block, fails[down]])
            others = [] if up == WORKS else [fails[up]]
            label = "No route works" if node == root else f"The network is cut at {title} or after it"
            fails[node] = self._any("Network", label, [block, *others])
        return fails[root]

    def _subsystem(self, number: int) -> _Event:
        choice = self._design.design.subsystems[number]
        label = f"{choice.name} is down ({choice_text(choice, self._design.problem.time_unit)})"
        if choice.is_left_out:
            return self._certain(choice.name, f"{choice.name} is left out")
        units = unit_events(self._design, number) if self._is_only else None
        if units is None:
            return self._basic(choice.name, label, self._fails[number], choice.name)
        return self._units(choice.name, label, units)

    def _units(self, name: str, label: str, units: UnitEvents) -> _Event:
        events = [
            self._basic(f"{name} unit{place}", f"{name}: unit {place} ({part}) is down", chance, name)
            for place, (part, chance) in enumerate(units.chances, start=1)
        ]
        if not units.shock:
            return self._gate(name, label, events, units.fatal)
        alone = self._gate(f"{name} units", f"{name}: too many units fail separately", events, units.fatal)
        shock = self._basic(f"{name} CCF", f"{name}: a common cause fails every unit", units.shock, name)
        return self._any(name, label, [alone, shock])

    def _any(self, stem: str, label: str, events: Sequence[_Event]) -> _Event:
        return self._gate(stem, label, list(dict.fromkeys(events)), 1)

    def _all(self, stem: str, label: str, events: Sequence[_Event]) -> _Event:
        distinct = list(dict.fromkeys(events))
        return self._gate(stem, label, distinct, len(distinct))

    def _gate(self, stem: str, label: str, events: Sequence[_Event], fewest: int) -> _Event:
        """The event that at least `fewest` of the events occur."""
        if len(events) == 1:
            return events[0]
        gate, arguments = self._define("gate", stem, label), []
        for event in events:
            if event in arguments:
                # A mirror may vote twice, but a gate may not list an argument twice.
                again = self._define("gate", f"{event.name} again", "The same hardware in another place")
                self._formula(again, [event], 1)
                event = _Event("gate", again.attrib["name"])
            arguments.append(event)
        self._formula(gate, arguments, fewest)
        return _Event("gate", gate.attrib["name"])

    @staticmethod
    def _formula(gate: Element, events: Sequence[_Event], fewest: int) -> None:
        if len(events) == 1:
            parent = gate
        elif fewest in (1, len(events)):
            parent = SubElement(gate, "or" if fewest == 1 else "and")
        else:
            parent = SubElement(gate, "atleast", min=str(fewest))
        for event in events:
            SubElement(parent, event.tag, name=event.name)

    def _basic(self, stem: str, label: str, chance: float, subsystem: str) -> _Event:
        event = self._define("basic-event", stem, label)
        _attribute(event, "subsystem", subsystem)
        SubElement(event, "float", value=repr(chance))
        return _Event("basic-event", event.attrib["name"])

    def _certain(self, stem: str, label: str) -> _Event:
        event = self._define("house-event", stem, label)
        SubElement(event, "constant", value="true")
        return _Event("house-event", event.attrib["name"])

    def _define(self, tag: str, stem: str, label: str) -> Element:
        element = SubElement(self.element, f"define-{tag}", name=self._name(stem))
        _label(element, label)
        return element

    def _name(self, text: str) -> str:
        """ASCII words joined by hyphens, and distinct even to a tool that ignores case. Labels keep the real name."""
        plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        stem = "-".join(re.findall(r"\w+", plain))[:_LONGEST_NAME].rstrip("-")
        if not stem[:1].isalpha():
            stem = f"Event-{stem}".rstrip("-")
        name = stem + self._suffix
        if name.lower() in self._taken:
            numbered = (f"{name}-{number}" for number in itertools.count(len(self._taken)))
            name = next(each for each in numbered if each.lower() not in self._taken)
        self._taken.add(name.lower())
        return name


def _scenario_text(problem: Problem, scenario: int) -> str:
    corner, place = divmod(scenario, len(problem.loads))
    text = f"Weight {figure_text(scenario_weights(problem)[scenario])}"
    if len(problem.loads) > 1:
        text += f"; at {figure_text(100 * list(problem.loads)[place])}% of the demand"
    if problem.fuzzy_spread:
        text += f"; reliabilities {_CORNERS[corner]}"
    return text


def _line(text: str) -> str:
    """The format allows neither a line break nor an empty text."""
    return " ".join(fit_for_xml(text).split()) or "?"


def _label(element: Element, text: str) -> None:
    SubElement(element, "label").text = _line(text)


def _attribute(element: Element, name: str, value: str) -> None:
    SubElement(SubElement(element, "attributes"), "attribute", name=name, value=_line(value))
