import pytest

from rapdesk.core.errors import RapDeskError
from tests.files.table.tables import imported, names_of, parts_of, told, warned


def one(header, cells, *assignments, **choices):
    return imported(f"Subsystem,Component,{header}\nS,A,{cells}", *assignments, **choices)


@pytest.mark.parametrize(
    ("header", "cells", "life"),
    [
        ("MTBF (h),Beta", "20000,2", {"model": "weibull", "scale": 22567.583, "shape": 2}),
        ("MTBF (h),shape", "20000,2", {"model": "weibull", "scale": 22567.583, "shape": 2}),
        ("MTBF (h),shape,distribution", "20000,2,Erlang", {"model": "erlang", "rate": 1e-4, "shape": 2}),
        ("MTBF (h),shape", "20000,1", {"model": "exponential", "rate": 5e-5}),
        ("failure rate,shape", "0.001,2", {"model": "erlang", "rate": 1e-3, "shape": 2}),
        ("failure rate,shape", "0.001,1.5", {"model": "weibull", "scale": 1000, "shape": 1.5}),
        ("failure rate,Weibull shape", "0.001,2", {"model": "weibull", "scale": 1000, "shape": 2}),
        ("η (years),β", "2,1.5", {"model": "weibull", "scale": 17520, "shape": 1.5}),
        ("Weibull_alpha_h,Weibull_beta", "900,1.5", {"model": "weibull", "scale": 900, "shape": 1.5}),
        ("alpha,beta", "900,1.5", {"model": "weibull", "scale": 900, "shape": 1.5}),
        ("Characteristic life,k,MTTF", "900,2,798", {"model": "weibull", "scale": 900, "shape": 2}),
        ("L10 life (h),Weibull slope", "1000,2", {"model": "weibull", "scale": 3080.783, "shape": 2}),
        ("Reliability at 1000 h,shape", "0.9,2", {"model": "weibull", "scale": 3080.783, "shape": 2}),
        (
            "Distribution,Scale (h),Shape",
            "Log-normal,5000,0.8",
            {"model": "lognormal", "median": 5000, "sigma": 0.8},
        ),
        ("Median life (h),σ", "5000,0.8", {"model": "lognormal", "median": 5000, "sigma": 0.8}),
        ("μ,σ", "8.517193,0.8", {"model": "lognormal", "median": 5000, "sigma": 0.8}),
        ("life,MTTF,sigma", "lognormal,6885.639,0.8", {"model": "lognormal", "median": 5000, "sigma": 0.8}),
        (
            "min reliability,max reliability,α,β",
            "0.5,0.9,1,0.2",
            {"model": "tunable", "min": 0.5, "max": 0.9, "alpha": 1, "beta": 0.2},
        ),
        ("Reliability", "95", {"model": "fixed", "reliability": 0.95}),
        ("Failure probability (%)", "0.5", {"model": "fixed", "reliability": 0.995}),
        ("R,FIT", "4700,5", {"model": "exponential", "rate": 5e-9}),
        ("R,X,Outage rate (1/yr)", "0.9,0.1,0.876", {"model": "exponential", "rate": 1e-4}),
    ],
)
def test_the_life_that_a_rows_figures_give(header, cells, life):
    assert parts_of(one(f"{header},cost", f"{cells},1"))[0].life.to_data() == {
        key: value if key == "model" else pytest.approx(value, rel=1e-6) for key, value in life.items()
    }


@pytest.mark.parametrize(
    "header",
    [
        "Location",
        "SIL",
        "SIL rating",
        "Year",
        "Year installed",
        "Voltage (V)",
        "IP rating",
        "Criticality",
        "Rack",
        "Part no",
        "Max temperature (°C)",
        "Zone",
        "Qty in stock",
        "Availability",
        "Life limit (h)",
        "Diagnostic coverage",
    ],
)
def test_labels_ratings_and_what_bears_on_a_life_are_no_resources(header):
    result = one(f"MTBF (h),cost,{header}", "9000,5,1")
    assert result.problem.resource_names == ["cost"]
    assert parts_of(result)[0].notes == f"{header}: 1"


def test_beside_subsystem_and_component_any_other_number_is_a_resource():
    result = one(
        "reliability,Price,Rack units,Area (m2),Crew,Capacity,Repair cost,Lead time", "0.9,1,2,3,4,5,6,7"
    )
    assert result.problem.resource_names == [
        "price",
        "rack units",
        "area",
        "crew",
        "capacity",
        "repair cost",
        "lead time",
    ]


def test_a_column_that_the_model_has_no_place_for_is_announced():
    assert '"Life limit (h)" may bear on the lives' in warned(one("MTBF (h),Life limit (h)", "9000,800"))


@pytest.mark.parametrize(
    ("header", "cell"), [("k", "2"), ("Units required", "2"), ("Voting", "2oo3"), ("k-out-of-n", "2 of 4")]
)
def test_k_is_the_number_required(header, cell):
    assert one(f"reliability,{header}", f"0.9,{cell}").problem.subsystems[0].required == 2


def test_a_k_that_differs_among_choices_is_a_shape():
    assert [part.life.shape for part in parts_of(one("λ,k", "0.005,2\nS,B,0.007,3"))] == [2, 3]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Failure rate (FIT),Dormant failure rate", "1000,200"),
        ("MTBF (h),Standby MTBF (h)", "1000,5000"),
        ("λ (1/h),λ standby (FIT)", "1e-6,200"),
        ("FIT,Dormancy factor,Redundancy", "5,20%,hot or warm standby"),
    ],
)
def test_a_dormant_rate_gives_warm_standby(header, cells):
    (only,) = one(header, cells).problem.subsystems
    assert (only.dormancy, only.strategies) == (0.2, ("active", "warm"))


def test_the_user_can_give_any_column_a_role_and_a_unit():
    result = imported("Was,Dauer,Geld,Ort\nFan,2,30,7", "Dauer=MTBF:years", "C=cost:€", "ort=resource")
    assert (parts_of(result)[0].life.rate, parts_of(result)[0].uses) == (1 / 17520, {"cost": 30, "ort": 7})
    assert '"Dauer" as MTBF in years; "Geld" as the resource cost in €' in told(result)
    assert one("Reliability (%)", "0.9", "reliability=reliability:fraction").problem.subsystems
    assert names_of(imported("Part,Tag,FIT\nFan,F1,5", "Tag=component")) == {"F1": ["F1"]}


@pytest.mark.parametrize(
    ("assignment", "words"),
    [
        ("cots=notes", 'Did you mean "cost"'),
        ("cost=failur rate", 'Did you mean "failure rate"'),
        ("cost", "HEADER=ROLE"),
        ("MTBF=MTBF:furlongs", 'unit "furlongs"'),
    ],
)
def test_a_mistaken_assignment_is_refused(assignment, words):
    with pytest.raises(RapDeskError, match=words):
        one("MTBF,cost", "9000,5", assignment)


def test_the_last_capital_of_a_header_in_capitals_is_not_a_unit():
    problem = imported("ITEM,MTBF (H),UNIT COST,WEIGHT\nPump,20000,5000,3").problem
    assert [(each.name, each.unit) for each in problem.resources] == [("cost", ""), ("weight", "")]
