import pytest

from tests.files.table.tables import imported, parts_of, warned


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("failure rate", "2e-6"),
        ("Failure rate (1/h)", "0.000002"),
        ("MTBF (h)", "500000"),
        ("MTTF", "5E5"),
        ("MTBF [years]", "57.0776255707763"),
        ("FIT", "2000"),
        ("Failure rate (FIT)", "2000"),
        ("Failures per million hours", "2"),
        ("failures/10^6 h", "2"),
        ("FPMH", "2"),
        ("Failure rate per year", "0.01752"),
        ("Failure rate (per 1e6 h)", "2"),
        ("MTBF hours", "500000"),
        ("failure_rate", "2e-6"),
        *(
            (header, "500000")
            for header in (
                "MTBF_hours",
                "MTTF Hr",
                "MTBF（h）",
                "mtbfHours",
                "MTBF/h",
                "MTBF, hrs",
                "Predicted MTBF @ 40°C (h)",
                "Mean Time Between Failures in hours",
                "MTBF\n[h]",
                "MTTFd [h]",
                "mean_time_to_failure_h",
                "MTBF (h)*",
                "MTBF (MIL-HDBK-217F) hrs",
                "Lifetime (hours)",
                "Hours between failures",
            )
        ),
        *(
            (header, "2")
            for header in (
                "Failure Rate (E-6/hr)",
                "λ (×10⁻⁶ h⁻¹)",
                "λp [1/10^6 h]",
                "lambda x10-6/h",
                "Failure rate (per 10⁶ FH)",
                "failure_rate_per_million_hours",
                "FailureRatePerMillionHrs",
                "Failure rate ×10^-6 (1/h)",
                "FR (FPMH)",
                "Failures / 1,000,000 h",
                "Failure rate (f/Mh)",
                "failure_rate_1e6_hours",
                "Ausfallrate [10^-6/h]",
                "Failure rate (per 10^6 cal. hrs)",
                "Λ (10−6/h)",
            )
        ),
        *(
            (header, "2000")
            for header in (
                "Base_FIT",
                "FITs",
                "λ [FIT]",
                "fit_rate",
                "FIT (per 10^9 h)",
                "FIT @ 55°C",
                "lambda_fit",
            )
        ),
        *(
            (header, "0.01752")
            for header in (
                "AvgAnnualFailureRate",
                "λ (f/yr)",
                "Failures/year",
                "Failure frequency [1/a]",
                "AFR",
                "failures_per_unit_year",
            )
        ),
        *((header, "1.752") for header in ("AFR (%)", "Annualized failure rate %", "Failure rate (%/yr)")),
        ("Failure rate (%/1000 h)", "0.2"),
        ("Failure rate (per 5 years)", "0.0876"),
        ("MTBF (khrs)", "500"),
        ("MTBF (×1000 h)", "500"),
        ("MTBF (million hours)", "0.5"),
        ("MTBF (Mh)", "0.5"),
        ("MTBF [d]", "20833.33333"),
        ("MTBF_days", "20833.33333"),
        ("MTBF", "57.0776255707763 years"),
        ("MTBF (years)", "500 000 h"),
        ("MTBF (h)", "500k"),
        ("MTBF (h)", ">500000*"),
        ("MTBF", "2000 FIT"),
        ("Failure rate (1/h)", "1/500000"),
        ("Failure rate", "2×10⁻⁶ h⁻¹"),
        ("Annualized failure rate", "1.752%"),
        ("Value", "2000 FIT"),
    ],
)
def test_rates_in_any_unit(header, value):
    result = imported(f'subsystem,component,"{header}"\nS,A,{value}')
    assert result.problem.subsystems[0].components[0].life.rate == pytest.approx(2e-6)
    assert result.needs_time


@pytest.mark.parametrize(
    "content",
    [
        "Part,Failure rate,Unit\nA,2000,FIT\nB,2,per million hours\nC,500000,h",
        "Part,Unit,MTBF,Cost,Currency\nA,hours,500000,1,EUR\nB,years,57.07762557,2,€",
        "Part,Value,UoM\nA,2000,FIT",
        "Part,MTBF,MTBF unit,MTTR,MTTR unit\nA,57.07762557,years,2,days",
        "Part,Failure rate,Cost\n,1/10^6 h,€\nA,2,5\nB,2,6",
        "Part,Failure rate,Cost\n[-],[FIT],[€]\nA,2000,5\nB,2000,6",
        "All failure rates in FIT\nPart,Failure rate\nA,2000",
        "Part,Failure rate\nA,2\nB,2\nNote: rates are per million hours",
        "Part,Failure rate\nA,2000 FIT\nB,2000",
        "Part,Failure rate,MTBF\nA,2000,500000",
        "Part,Failure rate,MTBF (h)\nA,2,500000",
        ",Failure rate (FIT),,\nPart,Lower,Mean,Upper\nA,100,2000,9000",
        "Part,Failure rate (FIT),,,Cost\n,Low,Mean,High,\nA,100,2000,9000,1\nB,100,2000,9000,1",
        "Tag,λSD (FIT),λSU (FIT),λDD (FIT),λDU (FIT),SFF\nPT-1,100,400,1200,300,0.85",
        "Part,λb (FIT),πE,πQ\nA,250,4,2",
        "Part,λb (FIT),πE,λp (FIT)\nA,500,4,2000",
        "Part,FIT,Duty cycle\nA,4000,50%",
        "Line,Failure rate (f/km/yr),Length (km)\nL1,0.001752,10",
        "Part,Failures,Operating hours\nA,4,2000000",
        "Model,Drive count,Drive days,Failures\nA,300,62500,3",
        "Unit,FOR,MTTR (h)\nA,1.99996e-5,10",
        "Part,Failures,Population,Observation period (h)\nA,4,100,20000",
        "Model,annualized_failure_rate\nA,1.752",
        "Part,FIT,Environment factor\nA,500,4",
        "Part,One-year reliability\nA,0.982632583",
        "Tag,λS (FIT),λD (FIT),λDD (FIT),λDU (FIT)\nPT-1,500,1500,1200,300",
        "Part,Failure mode,FIT\nValve,Leak,500\n,Stuck,1500\nValve,Leak,2000",
        "Part,Failure mode,FIT\nValve,Leak,500\nValve,All modes,2000",
        "Part,FIT,Failure mode,Mode distribution\nR1,2000,Open,60%\nR1,2000,Short,40%",
        "Part,Qty,Total FIT\nA,4,8000",
        "Part,Qty,Total FIT,FIT\nA,4,8000,2000",
        "Part,Reliability (1 year)\nA,0.982632583",
        "Part,R(1000 h) [%]\nA,99.8001999",
        "Part,Reliability,Hours\nA,0.998001999,1000",
        "Part,Annual failure probability\nA,0.017367417",
        "Part,B10 (h)\nA,52680.2578",
        "Part,A,B\nMTBF (h),500000,500000\nCost,3,4",
    ],
)
def test_a_rate_however_the_table_gives_it(content):
    result = imported(content, mission="1000")
    assert {round(part.life.rate * 1e6, 4) for part in parts_of(result)} == {2}
    assert result.problem.time_unit == "h"


@pytest.mark.parametrize(
    ("content", "mission", "time", "unit"),
    [
        ("Part,FIT\nA,5", "5 years", 43800, "h"),
        ("Part,MTBF\nA,90000", "5 years", 43800, "h"),
        ("Part,MTBF (years),Mission time\nA,20,5", "", 43800, "h"),
        ("Part,MTBF (years),Mission time\nA,20,8760", "", 8760, "h"),
        ("Part,MTBF (h),Mission time (days)\nA,9000,2", "", 48, "h"),
        ("Part,MTBF,Mission time (years)\nA,20,5", "", 5, "years"),
        ("Mission time:,3,years\n\nPart,MTBF (h),Cost\nA,90000,1", "", 26280, "h"),
        ("Part,MTBF (cycles)\nA,90000", "2k cycles", 2000, "cycles"),
        ("Part,Failures per million cycles\nA,9", "2000", 2000, "cycles"),
        ("Part,Failure rate\nA,0.005", "100", 100, ""),
        ("Part,Reliability (1 year)\nA,0.9", "", 8760, "h"),
    ],
)
def test_the_mission_time_and_its_unit(content, mission, time, unit):
    result = imported(content, mission=mission)
    assert (result.problem.mission_time, result.problem.time_unit, result.needs_time) == (time, unit, False)


def test_a_reliability_for_the_tables_mission_is_carried_to_another():
    content = "Subsystem,Component,Reliability,Mission time (h)\nS,A,0.9,100"
    assert parts_of(imported(content))[0].life.reliability == 0.9
    assert parts_of(imported(content, mission="200"))[0].life.cumulative_hazard_at(200) == pytest.approx(
        0.210721031
    )


@pytest.mark.parametrize(
    ("content", "rate", "words"),
    [
        ("Part,Failure rate\nA,2e-6", 2e-6, "per unit of the mission time"),
        ("Part,Failure rate\nA,100", 1e-7, "almost sure to fail, so the likely unit was taken: FIT"),
        ("Part,Failure rate\nA,5", 5e-6, "taken: per million hours"),
        ("Part,Failure rate\nA,0.0876", 1e-5, "taken: per year"),
        ("Part,MTBF\nA,10", 1 / 87600, "taken: years"),
        ("Part,MTBF,Mission time (years)\nA,50000,5", 1 / 50000, "hours were taken"),
    ],
)
def test_a_life_with_no_unit_is_announced(content, rate, words):
    result = imported(content, mission="" if "Mission" in content else "8760")
    assert parts_of(result)[0].life.rate == pytest.approx(rate)
    assert "No unit is stated" in warned(result)
    assert words in warned(result)


def test_a_stated_unit_stands_but_certain_failure_is_announced():
    result = imported("Part,Failure rate (1/h)\nA,100", mission="8760")
    assert parts_of(result)[0].life.rate == 100
    assert "almost sure to fail" in warned(result)
    assert "FIT" in warned(result)


def test_a_short_bare_mission_beside_lives_in_years_is_queried():
    assert "If it is 5 years" in warned(imported("Part,MTBF (years)\nA,20", mission="5"))


def test_amounts_are_converted_to_their_columns_unit():
    result = imported("Part,FIT,Weight (kg),Cost (k€)\nA,5,500 g,€2500\nB,5,2,3")
    assert [part.uses for part in parts_of(result)] == [
        {"weight": 0.5, "cost": 2.5},
        {"weight": 2, "cost": 3},
    ]
