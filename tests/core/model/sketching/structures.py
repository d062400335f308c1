"""Random structures, and their truth tables worked out from the file format alone."""

from itertools import product

from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import names_in, parse_structure, structure_data

NAMES = "ABCDEF"


def works(data, up):
    if isinstance(data, str):
        return data in up
    ((kind, body),) = data.items()
    if kind == "network":
        sound = {
            label
            for label in {*body["in"], *(end for link in body["links"] for end in link)}
            if label in body.get("junctions", ()) or works(body.get("blocks", {}).get(label, label), up)
        }
        fed = sound.intersection(body["in"])
        for _ in sound:
            fed |= {end for start, end in body["links"] if start in fed and end in sound}
        return not fed.isdisjoint(body["out"])
    if kind == "paths":
        return any(up.issuperset(path) for path in body)
    if kind == "k_of_n":
        return sum(works(member, up) for member in body["of"]) >= body["k"]
    states = [works(member, up) for member in body]
    if kind == "bridge":
        a, b, c, d, e = states
        return (a and b) or (c and d) or (e and (a or c) and (b or d))
    return all(states) if kind == "series" else any(states)


def states(names=NAMES):
    return [
        {name for name, on in zip(names, bits, strict=True) if on}
        for bits in product((0, 1), repeat=len(names))
    ]


def truth_table(node, names=NAMES):
    data = structure_data(node)
    return [works(data, up) for up in states(names)]


def random_structure(rng, kinds=("series", "parallel", "k_of_n", "bridge", "paths", "network"), depth=2):
    return parse_structure(_random_data(rng, kinds, depth))


def problem_of(structure):
    part = {"name": "Part", "life": {"model": "fixed", "reliability": 0.9}}
    subsystems = [
        {"name": name, "max": 3, "components": [part]} for name in dict.fromkeys(names_in(structure))
    ]
    header = {"format": "rapdesk", "version": 2, "resources": []}
    return Problem.from_data(header | {"structure": structure, "subsystems": subsystems})


def random_network(rng, labels):
    pairs = [rng.sample(labels, 2) for _ in range(rng.randint(len(labels) - 1, 2 * len(labels)))]
    links = pairs + [pair[::-1] for pair in pairs if rng.random() < 0.25]
    return {"in": rng.sample(labels, 2), "out": rng.sample(labels, 2), "links": links}


def _random_data(rng, kinds, depth):
    kind = rng.choice(kinds)
    if kind == "paths":
        return {kind: [rng.sample(NAMES, rng.randint(1, 4)) for _ in range(rng.randint(1, 5))]}
    members = [
        _random_data(rng, kinds, depth - 1) if depth > 1 and rng.random() < 0.35 else rng.choice(NAMES)
        for _ in range(5 if kind == "bridge" else rng.randint(2, 4))
    ]
    if kind == "network":
        blocks = {f"block {place}": member for place, member in enumerate(members)}
        return {kind: random_network(rng, list(blocks)) | {"blocks": blocks}}
    return {kind: {"k": rng.randint(1, len(members)), "of": members} if kind == "k_of_n" else members}
