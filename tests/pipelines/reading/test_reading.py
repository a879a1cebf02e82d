"""Files as people really save them."""

import io

import numpy as np
import openpyxl
import pytest

from centrode.pipelines import DesignError, build, load
from centrode.pipelines.curves.sources import shapes_of
from centrode.pipelines.reading.formula import evaluate, parse_formula
from support.designs import SAMPLES, check, pair

DEGREES = np.arange(0, 360, 5.0)
ANGLES = np.radians(DEGREES)
PROBES = np.linspace(0, 2 * np.pi, 500)


def exact(angle):
    return 72 + 5 * np.cos(angle) + 2 * np.sin(2 * angle)


def rows(*columns, header="angle_deg,radius"):
    return (
        "\n".join(
            [header, *(",".join(f"{v:.10g}" for v in row) for row in zip(*columns, strict=True))]
        ).strip()
        + "\n"
    )


CLEAN = rows(DEGREES, exact(ANGLES).round(2))


def table_design(folder, data, **keys):
    (folder / "data").write_bytes(data if isinstance(data, bytes) else data.encode())
    return pair({"type": "table", "file": str(folder / "data"), **keys})


def radius(folder, data, **keys):
    design = table_design(folder, data, **keys)
    return next(shapes_of(design, design.gears[0].curve, "curve", tooth_size=float)).radius(PROBES)


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (
        ["Measured radii"],
        [],
        [None, "Angle (°)", "R [mm]"],
        *([None, a, r] for a, r in zip(DEGREES, exact(ANGLES).round(2), strict=True)),
    ):
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def headed(header):
    return CLEAN.replace("angle_deg,radius", header)


SAME_TABLE = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "legacy code page": headed("Angle [°],Radius (mm)").encode("cp1252"),
    "crlf and blank rows": CLEAN.replace("\n", "\r\n,\r\n\r\n"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas and spaces": CLEAN.replace(",", " ").replace(".", ","),
    "title": "Cam no. 7, measured 2026\n\n" + CLEAN,
    "spaces and case": headed("THETA (deg),R").replace(",", " ,  "),
    "aligned text": headed("phi (deg),r (mm)").replace(",", "     "),
    "commented header": "# made by a script\n# " + CLEAN.replace(",", " "),
    "units row": headed("θ,radius\ndeg,mm"),
    "units row with a dash": headed("angle_deg,radius\n-,mm"),
    "no unit": headed("angle,radius"),
    "backwards": rows(DEGREES[::-1], exact(ANGLES).round(2)[::-1]),
    "first point repeated": CLEAN + "360,77\n",
    "columns swapped": rows(exact(ANGLES).round(2), DEGREES, header="r,angle_deg"),
    "radians and centimetres": rows(
        ANGLES, exact(ANGLES).round(2) / 10, header="angle [rad],radius [cm]"
    ),
    "workbook": workbook(),
}


@pytest.mark.parametrize("form", SAME_TABLE)
def test_a_table_gives_the_same_curve_however_it_is_saved(form, tmp_path):
    assert radius(tmp_path, SAME_TABLE[form]) == pytest.approx(radius(tmp_path, CLEAN), abs=1e-6)


@pytest.mark.parametrize("row", [1, 9])
@pytest.mark.parametrize("damaged", ["#DIV/0!,70", "#N/A,70", "7,", ",70"])
def test_a_lost_value_is_never_passed_over(damaged, row, tmp_path):
    lines = CLEAN.split("\n")
    lines[row] = damaged
    with pytest.raises(DesignError, match=f"line {row + 1}, column"):
        radius(tmp_path, "\n".join(lines))


def test_other_columns_and_uneven_steps(tmp_path):
    uneven = np.sort(np.random.default_rng(0).uniform(0, 2 * np.pi, 90))
    points = exact(uneven) * np.exp(1j * uneven) / 25.4
    assert radius(
        tmp_path, rows(points.real, points.imag, header="X (in),Y (in)")
    ) == pytest.approx(exact(PROBES), abs=2e-3)
    assert radius(tmp_path, headed(""), columns=["angle_deg", "radius"]) == pytest.approx(
        exact(PROBES), abs=0.01
    )


@pytest.mark.parametrize("count", [72, 3600])
def test_a_rounded_limacon_gives_the_combs_gears(count, tmp_path):
    angles = np.arange(count) * 360 / count
    result = build(
        table_design(tmp_path, rows(angles, (72 + 5 * np.cos(np.radians(angles))).round(2)))
    )
    pitch = result.parts[0].pitch_curve
    assert abs(pitch) == pytest.approx(72 + 5 * np.cos(np.angle(pitch)), abs=0.005)
    assert (result.parts[0].teeth, {c.status for c in result.checks}) == (48, {"pass"})
    assert 0.003 < check(result, "fit").value < 0.01


def test_a_law_from_a_table(tmp_path):
    outputs = np.degrees(ANGLES + 0.3 * np.sin(ANGLES)).round(3)
    result = build(
        table_design(
            tmp_path, rows(DEGREES, outputs, header="input_deg,output_deg"), centre_distance=90
        )
    )
    assert -result.motion["gear2_deg"][:-1:10] == pytest.approx(outputs, abs=0.002)
    with pytest.raises(DesignError, match="does not close"):
        build(
            table_design(
                tmp_path,
                rows(DEGREES, 1.1 * outputs, header="input_deg,output_deg"),
                centre_distance=90,
            )
        )


def test_a_sector_from_a_table(tmp_path):
    outputs = np.degrees(2.6 * np.log(1 + ANGLES[:49] / 1.5)).round(3)
    curve = (
        table_design(
            tmp_path,
            rows(DEGREES[:49], outputs, header="input_deg,output_deg"),
            centre_distance=100,
        )
        .gears[0]
        .curve
    )
    result = build(pair(curve, drive={"travel": 240}))
    assert -result.motion["gear2_deg"][::10] == pytest.approx(outputs, abs=0.005)
    assert result.ok


def test_measured_lobes_are_averaged_for_a_ratio(tmp_path):
    noisy = 60 + 5 * np.cos(2 * ANGLES) + np.random.default_rng(1).normal(0, 0.005, 72)
    curve = table_design(tmp_path, rows(DEGREES, noisy.round(2))).gears[0].curve
    assert build(pair(curve, None, {"ratio": 2})).ok


def test_a_mistyped_value_is_a_warning(tmp_path):
    slipped = exact(ANGLES).round(2) + (DEGREES == 100)
    assert check(build(table_design(tmp_path, rows(DEGREES, slipped))), "fit").status == "warn"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (rows(ANGLES, exact(ANGLES), header="angle,radius"), "degrees or radians"),
        (rows(ANGLES, exact(ANGLES)), "Are the angles radians"),
        (headed("angle_rad,radius"), "Are they degrees"),
        (headed(""), "no header"),
        (headed("a,b"), "needs angle and radius"),
        (headed("angle_deg,radius [furlong]"), "furlong"),
        (
            CLEAN.replace("\n90,72\n", "\n90,nan\n"),
            "line 20, column 2: 'nan' is not a finite number",
        ),
        (CLEAN.replace("\n0,77\n", "\n0,inf\n"), "line 2"),
        (CLEAN.replace("\n90,72\n", "\n90,\n"), "line 20.*missing"),
        (CLEAN.replace(".", ","), "more values than the header"),
        (rows(DEGREES[:40], exact(ANGLES[:40])), "no rows from 195° to 360°"),
        (b"", "no row"),
        (b"PK\x03\x04 broken", "not a workbook"),
        ("1,2\n" * 300_000, "more than 200000 rows"),
    ],
    ids=range(14),
)
def test_what_is_ambiguous_or_broken_is_named(data, words, tmp_path):
    with pytest.raises(DesignError, match=words):
        radius(tmp_path, data)


def test_a_huge_table_is_refused_unread(tmp_path):
    design = table_design(tmp_path, b"")
    with (tmp_path / "data").open("wb") as file:
        file.truncate(10**9)
    with pytest.raises(DesignError, match="limit is 20 MB"):
        build(design)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: f"# Maße in °\n{text}".encode("cp1252"),
        lambda text: (
            text.replace('kind = "gear-train"', 'Kind = "Gear-Train"')
            .replace("[teeth]", "[TEETH]")
            .encode()
        ),
    ],
)
def test_a_design_file_is_the_same_however_it_is_saved(save, tmp_path):
    (tmp_path / "saved.toml").write_bytes(save((SAMPLES / "comb.toml").read_text()))
    assert load(tmp_path / "saved.toml") == load(SAMPLES / "comb.toml")


@pytest.mark.parametrize(
    "text",
    ["2*π − 3*cos(φ)^2", "2*PI - 3*COS(Theta)**2", "2·pi - 3×cos(θ)²", " tau +\n-3*cos(ϕ)^2"],
)
def test_formulas_as_people_type_them(text):
    assert evaluate(text, PROBES, "key") == pytest.approx(2 * np.pi - 3 * np.cos(PROBES) ** 2)


@pytest.mark.parametrize(
    "text",
    [
        "phi.real",
        "open('x')",
        "[phi]",
        "lambda: 1",
        "'1'",
        "nan",
        "inf",
        "1e999",
        "1j",
        "True",
        "sin",
        "sin(1, 2)",
        "2phi",
        "1,5",
        "1 # 2",
        "-" * 500 + "1",
        "(" * 900 + "1" + ")" * 900,
        "1+" * 2000 + "1",
    ],
    ids=lambda text: text[:12],
)
def test_anything_but_mathematics_is_refused(text):
    with pytest.raises(ValueError, match=r"formula|argument"):
        parse_formula(text)
