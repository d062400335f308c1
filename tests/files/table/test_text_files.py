import pytest

from tests.files.table.tables import CLEAN, EXPECTED, imported, rows_of, told


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Parts, rev. 2\n\n SUBSYSTEM ; Component;Reliability (%);Cost (€)\n"
        "Kühler;A;95;1.200,50 €\n;B;92,5;2.100\n;;;\nValve;C;99;3\nTotal;;;3.303,50",
        'Sub-system,Part,Part no,Reliability,Cost\nKühler,A,1001,95%,"$1,200.50"\n'
        'Kühler,B,1002,92.5%,"$2,100"\nValve,C,7,99%,$3',
        "subsystem;component;reliability;cost\n;;-;[EUR]\nKühler\n;A;0,95;1 200,5\n;B;0,925;2\xa0100\nValve\n;C;0,99;3",
    ],
)
def test_tables_as_people_save_them(content):
    assert rows_of(content) == EXPECTED


def test_a_cyrillic_code_page_is_recognised_and_announced():
    result = imported(
        CLEAN.replace("Kühler", "Насосная станция").replace("Valve", "Клапан обратный").encode("cp1251")
    )
    assert result.problem.subsystem_names == ["Насосная станция", "Клапан обратный"]
    assert "cp1251" in told(result)


def test_text_columns_are_kept_and_omissions_announced():
    result = imported(
        "Title\nsubsystem,component,reliability,cost,Supplier\nS,A,0.9,,Acme\nS,B,0.8,1,\nSource: catalogue"
    )
    assert result.problem.subsystems[0].components[0].notes == "Supplier: Acme"
    assert all(words in told(result) for words in ("Title", "counts as 0 (row 3)", "Source: catalogue"))


def test_a_markdown_table_is_read():
    assert rows_of("| Part | Reliability |\n|---|--:|\n| Fan | 0.9 |\n") == [("Fan", "Fan", 0.9)]


@pytest.mark.parametrize("encoding", ["gbk", "cp932", "cp949", "cp950"])
def test_a_lambda_tells_an_east_asian_code_page(encoding):
    result = imported("Tag,λDU (FIT),MTTR (h),TI (h)\nXV,40,8,8760\n".encode(encoding))
    assert result.problem.subsystems[0].components[0].undetected_rate == pytest.approx(4e-8)
