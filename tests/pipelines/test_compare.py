import json

import numpy as np
import pytest

from support.designs import SAMPLES, built, run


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
