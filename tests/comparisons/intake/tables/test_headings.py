"""Every part of a heading is understood, or asked about."""

import pytest

from comparisons.intake import convert, read_results
from tests.comparisons.intake.samples import answered, first, notes, read, refusal


@pytest.mark.parametrize(
    ("value", "uncertainty", "u"),
    [
        *(
            ("Value (mg/kg)", heading, 3)
            for heading in (
                "u (% rel.)", "u (rel. %)", "u_r / %", "%u", "u%", "u (percent)", "u (% of value)",
                "u_c,rel / %", "Rel. std. unc. (%)", "相对标准不确定度（％）", "u (% отн.)",
            )
        ),
        *(
            ("Value", heading, 0.75)
            for heading in (
                "SE (2σ)", "u (2 sigma)", "2u", "±2σ", "U (k 2)", "Total uncertainty (k=2)",
                "Incertitude élargie (k=2)", "erweiterte Messunsicherheit (k=2)",
                "Incertidumbre expandida (k=2)", "扩展不确定度（k＝2）", "拡張不確かさ (k=2)",
            )
        ),
        *(
            ("Value (mg/kg)", heading, 1.5)
            for heading in (
                "u (1σ)", "u (68 %)", "u (dry mass)", "u(Pb)", "u¹", "u*", "sei", "Std. error",
                "u (ppm)", "$u(x_i)$ (mg/kg)", "<i>u_c</i>", "Incertitude-type composée",
                "Incerteza padrão combinada", "Стандартная неопределённость, мг/кг", "표준불확도",
            )
        ),
        ("Value (mH)", "u (µH)", 1.5e-3),
        ("Value (°C)", "u (mK)", 1.5e-3),
        ("Value (keV)", "u(eV)", 1.5e-3),
        ("Value (mSv)", "u in uSv", 1.5e-3),
        ("Value (Ohm)", "u [mΩ]", 1.5e-3),
        ("Value (V)", "u (µV/V)", 3e-4),
        ("Value (V)", "u (ppm)", 3e-4),
        ("Value (µV/V)", "u (µV/V)", 1.5),
        ("Value (wt%)", "u (abs. %)", 1.5),
        ("Mass fraction（mg/kg）", "u /10⁻³ mg/kg", 1.5e-3),
        ("Value", "Variance", 1.22474487),
    ],
)  # fmt: skip
def test_what_is_understood(value, uncertainty, u):
    assert read(f"Lab;{value};{uncertainty}\nA;200;1.5") == {"A": (200, u)}


@pytest.mark.parametrize(
    ("value", "uncertainty", "key", "answer", "u"),
    [
        ("Value", "u (half-width)", "heading-C", "U (k=2)", 0.75),
        ("Value", "u (CI)", "heading-C", "u", 1.5),
        ("Value", "u × 10³", "heading-C", "u / 10^-3", 1.5e-3),
        ("Value", "u (x1000)", "heading-C", "u / 10^-3", 1.5e-3),
        ("Value (kg)", "u (gr)", "heading-C", "u (g)", 1.5e-3),
        ("Value (kg)", "u(g)", "heading-C", "u (g)", 1.5e-3),
        ("Value (ton)", "u (kg)", "heading-B", "Value /t", 1.5e-3),
        ("Value", "u (x10-6)", "power", "times", 1.5e-6),
        ("Value (V)", "u / 10⁻⁶", "power", "relative", 3e-4),
        ("Value (wt%)", "u (%)", "percent", "absolute", 1.5),
        ("Value (g/100 g)", "u (%)", "percent", "relative", 3),
        ("Value (%)", "u (ppm)", "parts", "absolute", 1.5e-4),
        ("Value (mg/kg)", "u (ppt)", "unit-ppt", "10^-12", 1.5e-6),
        ("Value", "u (95 %)", "k", "2", 0.75),
        ("Value", "u (Type B)", "components", "components", 1.5),
        ("Value", "2 SD", "uncertainty-column", "C", 0.75),
    ],
)
def test_what_is_asked(value, uncertainty, key, answer, u):
    assert answered(f"Lab;{value};{uncertainty}\nA;200;1.5", key, answer) == {"A": (200, u)}


def test_any_heading_will_do_as_an_answer():
    table = "Lab;Value (g);u (see below)\nA;200;1.5"
    assert read(table, answers={"heading-C": "U (mg), k=3"}) == {"A": (200, 5e-4)}


@pytest.mark.parametrize("aside", ["Pt", "corrected", "n = 6", "at 25 °C", "ICP-MS", "dry"])
def test_what_cannot_change_a_value_is_only_noted(aside):
    table = f"Lab;Value ({aside});u\nA;200;1.5"
    assert read(table, unit="mg/kg") == {"A": (200, 1.5)}
    assert "not taken as a unit" in notes(table)


def test_near_one_a_power_of_ten_has_one_reading():
    assert read("Lab,Value,u (x10-6)\nA,1.000012,1.5") == {"A": (1.000012, 1.5e-6)}


@pytest.mark.parametrize(
    "header",
    [
        ";g;mg\nLab;Value;u",
        "Lab;Value;u\nUnit;g;mg",
        "Lab;Value;u\n[-];[g];[mg]",
        "Lab;Value;u\n;x_i;u(x_i)\n;g;mg",
        "Lab;Mass;Standard\n;fraction;uncertainty\n;g;mg",
        "NMI;Mass fraction (g);\n;Value;u (mg)",
        ";Reported results;\nLab;Value (g);u (mg)",
        "Report;2023;final\nLab;Value (g);u (mg)",
    ],
)
def test_a_header_of_several_rows(header):
    assert read(f"{header}\nA;50.0011;0.3") == {"A": (50.0011, 3e-4)}


@pytest.mark.parametrize("header", [";;k=2\nLab;Value;u", "Lab;Value;u\n;;2σ"])
def test_a_qualifier_above_or_below(header):
    assert read(f"{header}\nA;200;1") == {"A": (200, 0.5)}


@pytest.mark.parametrize(
    ("remark", "answer", "u"),
    [
        ("Values in g, uncertainties in mg", "u (mg)", 1e-3),
        ("u is given in %", "u (rel. %)", 2),
        ("All uncertainties are relative", "u (rel. %)", 2),
    ],
)
def test_a_title_or_note_that_speaks_of_the_figures(remark, answer, u):
    table, in_g = "Lab;Value;u\nA;200;1", {"heading-B": "Value (g)"}
    for text in (f"{remark}\n{table}", f"{table}\n\n{remark}"):
        assert answered(text, "heading-C", answer, remark[:20], answers=in_g) == {"A": (200, u)}


def test_a_titles_unit_matters_only_if_another_is_wanted():
    table = "Results in µg/kg, with standard uncertainties\nLab;Value;u\nA;200;1"
    assert read(table) == {"A": (200, 1)}
    assert answered(table, "heading-B", "Value (µg/kg)", unit="mg/kg") == {"A": (0.2, 0.001)}


@pytest.mark.parametrize(
    ("header", "no", "encoding"),
    [
        ("Laboratoire;Valeur mesurée;Incertitude élargie;"
         "Facteur d’élargissement;Retenu", "non", "cp1252"),
        ("Labor;Messergebnis;Erweiterte Unsicherheit;"
         "Erweiterungsfaktor;Verwendet", "nein", "cp1252"),
        ("Laboratorio;Resultado;Incertidumbre expandida;"
         "Factor de cobertura;Incluido", "no", "cp1252"),
        ("Laboratório;Valor medido;Incerteza expandida;"
         "Fator de abrangência;Incluído", "não", "cp1252"),
        ("Лаборатория;Результат;Расширенная неопределенность;"
         "Коэффициент охвата;Включено", "нет", "cp1251"),
        ("实验室；测量值；扩展不确定度；包含因子；采用", "否", "cp936"),
        ("機関名;報告値;拡張不確かさ;包含係数;採用", "いいえ", "cp932"),
        ("기관명;측정 결과;확장 불확도;포함인자;사용", "아니오", "cp949"),
    ],
)  # fmt: skip
def test_other_languages(header, no, encoding):
    separator = "；" if "；" in header else ";"
    text = header + f"\nA;1,5;0,2;2;{no}".replace(";", separator)
    assert read(text) == read(text.encode(encoding)) == {"-A": (1.5, 0.1)}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("中国计量科学研究院", "cp936"), ("北京", "cp936"), ("한국표준과학연구원", "cp949")],
)
def test_chinese_is_not_taken_for_korean(name, encoding):
    assert list(read(f"Lab,Value,u\n{name},1.5,0.1\n".encode(encoding))) == [name]


def test_a_unit_with_several_meanings_is_not_converted():
    table = "Lab,Value,u,Unit\nA,10.1,0.2,mg/kg\nB,10.2,0.3,ug/gr"
    assert answered(table, "unit-ug/gr", "ug/g", "gr")["B"] == (10.2, 0.3)
    assert "another kind" in str(refusal(convert, "1", "mGy", "mSv"))
    assert convert("29764.6", "mK", "°C") == "-243.3854"


def test_the_variance_of_a_meta_analysis_is_no_degrees_of_freedom():
    assert first("study,yi,sei,vi\nA,10.1,2,4").dof == ""
    assert first("study,yi,sei,vi\nA,10.1,2,9").dof == "9"
    assert answered("study,yi,vi\nA,10.1,4", "column-C", "variance") == {"A": (10.1, 2)}


def test_a_range_of_dates_gives_the_first_and_last_day():
    table = "Institute\tMeasurement date\tValue\tu\nA\tDec 27 – 29, 2023\t3.397167\t0.000147"
    result = read_results(table, whole_comparison=True).rows[0].result
    assert (result.measured_from, result.measured_to) == ("2023-12-27", "2023-12-29")
