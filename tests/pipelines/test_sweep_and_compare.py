import csv
import json

import numpy as np
import pytest

from support.designs import SAMPLES, built, run


def sweep(folder, sample, *settings):
    done = run(
        "sweep", SAMPLES / f"{sample}.toml", "--out", folder, *(f"--set={s}" for s in settings)
    )
    assert done.exit_code == 0, done.output
    with (folder / "sweep.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_combs_sweep_gives_the_reference_values(tmp_path):
    rows = sweep(tmp_path, "comb", "gears.0.curve.b=5:25:5")
    assert [row["gears.0.curve.b"] for row in rows] == ["5", "10", "15", "20", "25"]
    distances = [float(row["centre_distance"]) / float(row["scale"]) for row in rows]
    assert distances == pytest.approx(
        [144.345975, 145.369356, 147.029403, 149.266625, 152.011903], abs=1e-6
    )
    speeds = [float(row["tip_speed_max"]) for row in rows]
    assert speeds == pytest.approx([1.155518, 1.523296, 2.004009, 2.630762, 3.448980], abs=1e-6)
    # At b = 25 the curve slopes by asin(25/72), which is more than the pressure angle.
    assert [row["ok"] for row in rows] == ["true"] * 4 + ["false"]
    assert "slopes 20.3°" in rows[-1]["reason"]


def test_a_design_that_fails_is_a_row(tmp_path):
    rows = sweep(
        tmp_path,
        "law",
        "teeth.module=2,-1",
        'name=<script>x</script>,"=1+1"',
        "gears.0.curve.angle=phi + max(0, 0)",
    )
    assert [(row["teeth.module"], row["ok"]) for row in rows] == [("2", "true")] * 2 + [
        ("-1", "false")
    ] * 2
    assert "teeth.module" in rows[-1]["reason"]
    assert rows[1]["name"] == "'=1+1"
    assert "<script>x" not in (tmp_path / "sweep.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "setting",
    [
        "teeth.modul=1,2",
        "gears.7.bore=1",
        "teeth.module",
        "teeth.module=1:9:0",
        "teeth.module=1:2:1e-9",
    ],
)
def test_a_bad_setting_stops_the_sweep_at_once(setting, tmp_path):
    assert (
        run("sweep", SAMPLES / "law.toml", "--out", tmp_path / "out", "--set", setting).exit_code
        == 2
    )
    assert not (tmp_path / "out").exists()


def generated(sample, column, inputs, phase):
    motion = built(sample).motion
    turns, within = np.divmod(inputs + phase, 360)
    return np.interp(within, motion["input_deg"], motion[column]) + turns * motion[column][-1]


def compare(folder, sample, header, *columns):
    np.savetxt(folder / "log.csv", np.transpose(columns), delimiter=",", header=header, comments="")
    done = run("compare", SAMPLES / f"{sample}.toml", folder / "log.csv", "--json", "--out", folder)
    return json.loads(done.stdout) if done.exit_code == 0 else done


INPUTS = np.arange(0, 1100, 0.7)
NOISE = np.random.default_rng(5).normal(0, 0.05, len(INPUTS))


@pytest.mark.parametrize(
    ("sample", "column"),
    [("comb", "comb_deg"), ("comb", "idler_deg"), ("belt", "driven_deg"), ("cam", "lever_deg")],
)
def test_a_wrapped_noisy_log_gives_back_its_phase_and_noise(sample, column, tmp_path):
    angles = (generated(sample, column, INPUTS, 137.3) + 20 + NOISE) % 360
    found = compare(tmp_path, sample, f"input_deg,{column}", INPUTS % 360, angles)
    assert found["phase_deg"] == pytest.approx(137.3, abs=0.05)
    assert found["rms_error"] == pytest.approx(0.05, rel=0.06)
    assert 0.1 < found["max_error"] < 0.25
    assert (tmp_path / "compare.html").exists()


def test_a_motion_study_of_speed_against_time(tmp_path):
    seconds = INPUTS / 660
    speed = np.gradient(generated("comb", "comb_deg", INPUTS, 40), seconds)
    found = compare(
        tmp_path,
        "comb",
        "Plot1\nFrame,Time (sec),Angular Velocity1 (deg/sec)",
        np.arange(len(seconds)),
        seconds,
        speed,
    )
    assert (found["part"], found["phase_deg"]) == ("comb", pytest.approx(40, abs=0.02))
    assert found["rms_error"] < 0.2


def test_the_wrong_design_shows_a_large_error(tmp_path):
    log = -generated("law", "driven_deg", INPUTS, 10) + NOISE
    right, wrong = (
        compare(tmp_path, s, "input_deg,driven_deg", INPUTS, log) for s in ("law", "elliptic")
    )
    assert right["reversed"]
    assert right["rms_error"] < 0.06 < 5 < wrong["rms_error"]


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("input_deg,comb", "degrees or radians"),
        ("input_deg,fan_deg", "The parts are limacon"),
        ("a,comb_deg", "time"),
    ],
)
def test_a_log_that_is_unclear(header, words, tmp_path):
    done = compare(tmp_path, "comb", header, INPUTS, INPUTS)
    assert (done.exit_code, words in done.stderr) == (2, True)
