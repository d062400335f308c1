"""Certificates' rates, upkeep and uncertain data."""

import math

import pytest
from scipy import stats

import rapdesk
from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.files.export.formats import export_components
from rapdesk.files.project import load_project
from rapdesk.files.table import roles
from rapdesk.files.table.questions import Unanswered
from tests.cases import answers
from tests.files.table.tables import asked, imported, parts_of, warned


def in_fit(part):
    return tuple(round(1e9 * rate, 6) for rate in (part.life.rate, part.undetected_rate, part.trip_rate))


@pytest.mark.parametrize(
    ("header", "cells", "rates"),
    [
        ("λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT),SFF,PFD avg,MTBF (years)",
         "50,80,250,40,0.9,2e-4,270", (250, 40, 130)),
        ("λ_SD,λ_SU,λ_DD,λ_DU", "5,8,250,4", (250, 4, 13)),
        ("SD (FIT),SU (FIT),DD (FIT),DU (FIT),PFH", "50,80,250,40,4e-8", (250, 40, 130)),
        ("lambda_s [1/h],lambda_dd [1/h],lambda_du [1/h]", "1.3e-7,2.5e-7,4e-8", (250, 40, 130)),
        ("λS (FIT),λSD (FIT),λSU (FIT),λD (FIT),λDD (FIT),λDU (FIT)", "130,50,80,290,250,40", (250, 40, 130)),
        ("Fail safe undetected (FIT),Fail dangerous detected (FIT),Fail dangerous undetected (FIT),No effect (FIT)",
         "130,250,40,99", (250, 40, 130)),
        ("Safe detected FIT,Safe undetected FIT,Dangerous detected FIT,Dangerous undetected FIT",
         "50,80,250,40", (250, 40, 130)),
        ("λD (FIT),λDU (FIT)", "290,40", (250, 40, 0)),
        ("λD (FIT),DC", "400,90%", (360, 40, 0)),
        ("Failure rate (FIT),Diagnostic coverage (%)", "400,90", (360, 40, 0)),
        ("λD (FIT)", "40", (0, 40, 0)),
        ("Total failure rate (FIT),λDU (FIT),λS (FIT)", "420,40,130", (250, 40, 130)),
        ("MTBF (h),Undetected failure rate (per 10^6 h),Spurious trip rate (FIT)", "4e6,0.04,130", (250, 40, 130)),
        ("λDD (FIT),λDU (FIT),Application factor", "125,20,2", (250, 40, 0)),
    ],
)  # fmt: skip
def test_with_repair_an_undetected_rate_is_never_added_to_the_life(header, cells, rates):
    result = imported(f"Tag,{header},MTTR (h),T1 (months)\nPT-1,{cells},8,12")
    assert in_fit(parts_of(result)[0]) == rates
    assert (result.problem.subsystems[0].test_intervals, result.problem.safety_function) == ((8760,), True)


def test_a_tested_valve_is_down_for_half_its_interval_for_each_hidden_failure():
    problem = imported("Tag,λDU (FIT),MTTR (h),Proof test interval (years)\nPSV,500,8,1").problem
    choice = {"name": "PSV", "strategy": "none", "units": {"PSV": 1}, "test_interval": 8760}
    down = rapdesk.evaluate(problem, {"subsystems": [choice]})["unavailability"]
    assert down == pytest.approx(500e-9 * (8760 / 2 + 8), rel=0.005)


def test_without_repair_a_certificates_rates_add_up_as_any_failure_ends_the_life():
    header, cells = "Tag,λS (FIT),λDD (FIT),λDU (FIT),TI (h)", "PT,130,250,40,8760"
    for result in (imported(f"{header}\n{cells}"), imported(f"{header},MTTR (h)\n{cells},8", repair=False)):
        assert (in_fit(parts_of(result)[0]), result.problem.repairable) == ((420, 0, 0), False)


def test_a_missing_test_interval_is_asked_for():
    table = "Tag,λDU (FIT),MTTR (h)\nPSV,500,8"
    with pytest.raises(Unanswered, match='--test-interval "1 year"'):
        imported(table)
    assert imported(table, test_interval="6 months").problem.subsystems[0].test_intervals == (4380,)


def test_a_plain_rate_beside_a_test_interval_may_be_undetected():
    table = "Tag,Failure rate (FIT),MTTR (h),Test interval (h)\nPSV,500,8,8760"
    assert asked(imported(table)) == ['What does column B "Failure rate (FIT)" hold?']
    assert in_fit(parts_of(imported(table, "B=undetected rate"))[0]) == (0, 500, 0)


def test_the_hidden_rates_of_failure_modes_add_up():
    table = "Tag,Failure mode,λDD (FIT),λDU (FIT),MTTR (h),TI (h)\nXV,Stuck,0,30,8,8760\nXV,Leak,250,10,,"
    assert [in_fit(part) for part in parts_of(imported(table))] == [(250, 40, 0)]


def test_upkeep_is_read_in_its_units():
    result = imported(
        "Subsystem,Component,MTBF (h),MTTR (h),Price (k€),Lead time (weeks),Spare part cost (€),Holding cost (€/yr),"
        "Annual running cost (k€),Max spares,Fail to start (%),Standby failure rate (FIT),Test interval,"
        "Cost per test (€),Manual changeover (min),Redundancy\n"
        'Gen,Diesel,4000,8,90,8,2000,876,8.76,2,1.5,300,"1, 3 or 6 months",500,30,cold standby'
    )
    (only,), (part,) = result.problem.subsystems, parts_of(result)
    assert (only.max_stock, only.test_intervals, only.switch.manual_time) == (2, (730, 2190, 4380), 0.5)
    assert (part.lead_time, part.spare_cost, part.holding_cost, part.running_cost) == pytest.approx(
        (1344, 2, 1e-4, 1e-3)
    )
    assert (part.start_failure, part.standby_rate, part.test_cost) == pytest.approx((0.015, 3e-7, 0.5))


@pytest.mark.parametrize(("header", "cell", "hours"), [("Lead time", 8, 1344), ("Lead time", 60, 1440)])
def test_a_lead_time_with_no_unit_is_asked_about(header, cell, hours):
    result = imported(f"Part,MTBF (h),MTTR (h),{header}\nGear,4e4,16,{cell}")
    assert (parts_of(result)[0].lead_time, asked(result)) == (
        hours,
        ['Which unit is column D "Lead time" in?'],
    )


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("FIT,Error factor", "2000,3"),
        ("FIT,EF", "2000,3"),
        ("Lower FIT,Mean FIT,Upper FIT", "500,2000,4500"),
        ("Failure rate (FIT),Lower bound,Upper bound", "2000,500,4500"),
        ("λ 5% (1/h),λ (1/h),λ 95% (1/h)", "5e-7,2e-6,4.5e-6"),
        ("Rate (FPMH),P05,P95", "2,0.5,4.5"),
        ("Failure rate (FPMH),Min,Max", "2,0.5,4.5"),
        ("MTBF worst case (h),MTBF (h),MTBF best case (h)", "1e5,5e5,9e5"),
        ("FIT,Lower FIT,Upper FIT", "2000,0,6000"),
    ],
)
def test_an_error_factor_or_bounds(header, cells):
    result = imported(f"Part,{header}\nA,{cells}", mission="1000")
    assert (parts_of(result)[0].life.rate, parts_of(result)[0].error_factor) == pytest.approx((2e-6, 3))
    assert warned(result) == ""


def test_bounds_alone_are_the_percentiles_of_the_rate_that_is_drawn():
    (part,) = parts_of(imported("Part,FIT 95% CI lower,FIT 95% CI upper\nA,500,4500"))
    sigma = math.log(part.error_factor) / stats.norm.ppf(0.95)
    drawn = stats.lognorm(sigma, scale=1e9 * part.life.rate * math.exp(-(sigma**2) / 2))
    assert drawn.interval(0.95) == pytest.approx((500, 4500))


def test_few_failures_are_thin_evidence():
    parts = parts_of(imported("Part,Failures,Operating hours\nA,0,288\nB,6,3e6\nC,400,2e8"))
    # Ratios of the 95% and 50% points of chi-square with 1, 13 and 801 degrees of freedom.
    assert [part.error_factor for part in parts] == pytest.approx(
        [3.841 / 0.4549, 22.36 / 12.34, 1.0845], rel=1e-3
    )


def test_an_error_factor_below_one_is_refused_at_its_row():
    with pytest.raises(RapDeskError, match=r"row 2.*error_factor"):
        imported("Part,FIT,EF\nA,5,0.5")


def test_every_figure_of_the_model_reads_back(tmp_path):
    seen = set()
    for count, case in enumerate(answers("standby", "stock", "optional", "safety", folder="maintenance")):
        # Workbooks are slow to write.
        path = tmp_path / ("parts.csv" if count % 5 else "parts.xlsx")
        original = load_project(case).problem
        first = original.subsystems[0]
        marked = [part.changed(error_factor=1.234, life_unit="FIT") for part in first.components]
        original = original.changed(subsystems=[first.changed(components=marked), *original.subsystems[1:]])
        complete(export_components(original, path))
        again = imported(path.read_bytes()).problem
        assert (again.subsystems, again.repairable) == (original.subsystems, original.repairable)
        assert again.import_warnings == ()
        owners = [owner for each in again.subsystems for owner in (each, *each.components)]
        seen |= {
            role
            for role, figure in roles.FIGURES.items()
            if any(isinstance(owner, figure.owner) and figure.is_used(owner) for owner in owners)
        }
    # The other tests of reading back have these.
    assert set(roles.FIGURES) - seen <= {"load dependence", "type min", "type max", "min", "required"}


def test_a_missing_rate_of_a_certificate_is_never_0_in_silence():
    table = "Part,λDD (FIT),λDU (FIT),MTTR (h),Test interval (h)\nA,250,40,8,8760\nB,300,{},8,8760"
    assert '"λDU (FIT)" gives no figure it counts as 0' in warned(imported(table.format("n/a")))
    assert "no figure" not in warned(imported(table.format("0")))
    with pytest.raises(RapDeskError, match="C3 holds the error #REF!"):
        imported(table.format("#REF!"))
