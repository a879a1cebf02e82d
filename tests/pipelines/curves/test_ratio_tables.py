"""Tables of the speed ratio."""

import numpy as np
import pytest

from centrode.pipelines import DesignError, build
from support.designs import check, pair, troubles

INPUTS = np.arange(0, 360, 5)
RATIOS = 1 + 0.25 * np.cos(np.radians(INPUTS))


def table(folder, ratios, heading="input_deg,ratio", distance=100):
    rows = "".join(f"{a},{r:.4f}\n" for a, r in zip(INPUTS, ratios, strict=False))
    (folder / "ratios.csv").write_text(f"{heading}\n{rows}", encoding="utf-8")
    return {"type": "table", "file": str(folder / "ratios.csv"), "centre_distance": distance}


@pytest.mark.parametrize(("sign", "heading"), [(1, "input_deg,ratio"), (-1, "Angle,Speed ratio")])
def test_the_output_is_the_integral(tmp_path, sign, heading):
    result = build(pair(table(tmp_path, sign * RATIOS, heading)))
    angles = np.radians(result.motion["input_deg"])
    assert not result.warnings
    turned = -np.radians(result.motion["gear2_deg"])
    assert turned == pytest.approx(angles + 0.25 * np.sin(angles), abs=1e-4)


def test_a_sector_need_not_close_and_a_rack_has_a_unit(tmp_path):
    sector = build(pair(table(tmp_path, RATIOS[:20]), drive={"travel": 90}))
    assert -sector.motion["gear2_deg"][-1] == pytest.approx(90 + np.degrees(0.25), abs=0.01)
    curve = table(tmp_path, 200 * RATIOS, "input_deg,ratio [mm/rev]", None)
    rack = build(pair(curve, None, {"rack": True}))
    assert rack.figures["rack_travel"] == pytest.approx(200, abs=0.01)


def test_a_turn_that_nearly_closes_is_scaled_and_told(tmp_path):
    result = build(pair(table(tmp_path, 1.005 * RATIOS)))
    assert troubles(result, "warn") == {"closure"}
    assert check(result, "closure").value == pytest.approx(0.5, abs=0.01)


def test_a_mistyped_row_warns(tmp_path):
    result = build(pair(table(tmp_path, RATIOS + 0.03 * (INPUTS == 100))))
    assert "near 100°" in check(result, "fit").message


@pytest.mark.parametrize(
    ("ratios", "heading", "told"),
    [
        (1.1 * RATIOS, "input_deg,ratio", "mean ratio is 1.1, not 1"),
        (1 / RATIOS, "input_deg,ratio", "look inverted"),
        (RATIOS - 0.8, "input_deg,ratio", "always run forward"),
        (100 * RATIOS, "input_deg,ratio [%]", "a bare number"),
    ],
)
def test_what_is_refused(tmp_path, ratios, heading, told):
    with pytest.raises(DesignError, match=told):
        build(pair(table(tmp_path, ratios, heading)))


def test_a_few_round_rows_are_held_speeds(tmp_path):
    rows = "0,1.2 50,1.2 100,1.2 180,0.8 230,0.8 280,0.8 360,1.2".replace(" ", "\n")
    (tmp_path / "few.csv").write_text(f"input_deg,ratio\n{rows}\n")
    curve = {"type": "table", "file": str(tmp_path / "few.csv"), "centre_distance": 100}
    assert build(pair(curve, module=2)).motion["ratio_1"][:200] == pytest.approx(1.2, abs=1e-6)
