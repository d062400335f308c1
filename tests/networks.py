"""Drawn structures for tests, and their truth tables worked out from the file's own words."""

import itertools
import math
import random

import numpy as np

from tests.builders import exponential, part, plant, subsystem


def grid(rows, columns, two_way=True):
    """Fed along the left edge and drained along the right. A ladder is a grid of two rows."""
    name = "R{}C{}".format
    links = [[name(r, c), name(r, c + 1)] for r in range(rows) for c in range(columns - 1)]
    rungs = [[name(r, c), name(r + 1, c)] for r in range(rows - 1) for c in range(columns)]
    links += rungs + [link[::-1] for link in (links + rungs if two_way else rungs)]
    ends = {"in": [name(r, 0) for r in range(rows)], "out": [name(r, columns - 1) for r in range(rows)]}
    return {"network": {**ends, "links": links}}


def random_network(draw, names, nested=True):
    """With cycles, and now and then a mirror, a group as a block or a block on no route."""
    blocks = {name: name for name in names}
    for extra in range(draw.choice([0, 0, 1, 2]) if nested else 0):
        some = draw.sample(names, min(3, len(names)))
        group = draw.choice(
            [{"k_of_n": {"k": 2, "of": some}}, {"series": some}, random_network(draw, some, False)]
        )
        blocks[f"X{extra}"] = draw.choice([some[0], some[0], group])
    labels = draw.sample(list(blocks), len(blocks))
    links = [[draw.choice(labels[max(0, at - 3) : at]), labels[at]] for at in range(1, len(labels))]
    links += [draw.sample(labels, 2) for _ in range(draw.randint(0, len(labels)))]
    links += [link[::-1] for link in links if draw.random() < 0.2]
    ends = {"in": labels[: draw.randint(1, 2)], "out": labels[-draw.randint(1, 2) :]}
    return {"network": {**ends, "links": links, "blocks": blocks}}


def with_junctions(draw, structure):
    """The network with junctions on some of its links, tied to each other or to blocks."""
    network = structure["network"]
    links, junctions = list(network["links"]), [f"J{number}" for number in range(draw.randint(1, 3))]
    for junction in junctions:
        start, end = links.pop(draw.randrange(len(links)))
        links += [[start, junction], [junction, end]]
    for junction in junctions:
        other = draw.choice([*junctions, *junctions, *network["blocks"]])
        links += [[junction, other], [other, junction]][: draw.randint(1, 2)]
    end = draw.choice(["in", "out"])
    ends = {end: network[end] + junctions[: draw.randint(0, 1)]}
    return {"network": network | ends | {"links": links, "junctions": junctions}}


def random_mirrored(draw, names):
    """Ordinary groups that share subsystems."""
    trains = [draw.sample(names, draw.randint(1, 3)) for _ in range(draw.randint(2, 4))]
    trains += [[name] for name in names if not any(name in train for train in trains)]
    inner, outer = draw.sample(["series", "parallel"], 2)
    members = [{inner: train} for train in trains]
    return draw.choice([{outer: members}, {"k_of_n": {"k": 2, "of": members}}])


def names_of(structure):
    network = structure["network"]
    return sorted(
        {*network["in"], *network["out"], *itertools.chain(*network["links"])}
        - {*network.get("junctions", ())}
    )


def carries(structure, working):
    if isinstance(structure, str):
        return structure in working
    ((kind, body),) = structure.items()
    if kind != "network":
        members = body["of"] if kind == "k_of_n" else body
        needed = body["k"] if kind == "k_of_n" else {"series": len(members), "parallel": 1}[kind]
        return sum(carries(member, working) for member in members) >= needed
    reached, pending = set(), list(body["in"])
    while pending:
        label = pending.pop()
        works = label in body.get("junctions", ()) or carries(
            body.get("blocks", {}).get(label, label), working
        )
        if works and label not in reached:
            reached.add(label)
            pending += [end for start, end in body["links"] if start == label]
    return bool(reached & set(body["out"]))


def failing_sets(structure, names):
    """Every set of failed subsystems that stops the system."""
    subsets = (itertools.combinations(names, size) for size in range(len(names) + 1))
    return [set(down) for down in itertools.chain(*subsets) if not carries(structure, set(names) - set(down))]


def unreliability(structure, names, fails):
    """Summed over the truth table, with one row of `fails` a subsystem."""
    return sum(
        np.prod([q if name in down else 1 - q for name, q in zip(names, fails, strict=True)], axis=0)
        for down in failing_sets(structure, names)
    )


def random_mesh(draw, blocks):
    """Every block on a route, with links up to five places ahead or back."""
    names = [f"S{number}" for number in range(blocks)]
    links = [[draw.choice(names[max(0, at - 4) : at]), names[at]] for at in range(2, blocks)]
    links += [[names[at], draw.choice(names[at + 1 : at + 5])] for at in range(blocks - 2)]
    links += [
        draw.sample(names[max(0, at - 3) : at + 3], 2)
        for at in draw.choices(range(blocks), k=blocks * 4 // 5)
    ]
    return {"network": {"in": names[:2], "out": names[-2:], "links": links}}


STYLES = ("one limit", "two limits", "standby", "mixing", "least cost", "availability", "life-cycle cost")


def network_problem(structure, style, seed):
    """Three types a block, the more reliable the dearer, and limits that allow nearly two units each."""
    draw, repairable = random.Random(seed), style in ("availability", "life-cycle cost")

    def component(name):
        fails = 10 ** draw.uniform(-3, -1.3) if style == "standby" else draw.uniform(0.05, 0.3)
        cost = round(draw.uniform(50, 150) * (-math.log(fails)) ** 0.7, 2)
        life = exponential(-math.log1p(-fails) / (100 if repairable else 1000))
        repair = {"repair_time": draw.choice([8, 24, 72]), "repair_cost": draw.randint(5, 40)}
        return part(name, life, cost=cost, weight=round(draw.uniform(2, 9), 1)) | (
            repair if repairable else {}
        )

    rules = {
        "standby": {"strategies": ["active", "cold"], "switch": {"reliability": 0.99}},
        "mixing": {"max": 4, "mixing": True},
    }.get(style, {})
    blocks = [subsystem(name, *map(component, "ABC"), **{"max": 3} | rules) for name in names_of(structure)]
    limited = {"one limit": ["cost"], "least cost": ["weight"], "life-cycle cost": ["weight"]}.get(
        style, ["cost", "weight"]
    )
    resources = [
        {
            "name": name,
            "limit": round(0.6 * sum(c["uses"][name] for s in blocks for c in s["components"]), 1)
            if name in limited
            else None,
        }
        for name in ("cost", "weight")
    ]
    goal = {
        "least cost": {"objectives": ["cost"], "min_reliability": 0.99},
        "life-cycle cost": {"objectives": ["life_cycle_cost"], "downtime_cost": 2000},
    }.get(style, {})
    return plant(
        *blocks, structure=structure, mission_time=1000, repairable=repairable, resources=resources, **goal
    )
