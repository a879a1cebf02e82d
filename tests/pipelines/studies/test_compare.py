import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from centrode.pipelines import DesignError, build, load
from centrode.pipelines.studies import comparing
from support.designs import SAMPLES, built, run, saved, values
from support.trials import seeds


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


LOPSIDED = {"gears.0.curve.angle": "phi + 0.2*sin(phi) + 0.08*sin(2*phi + 1)"}
SLIDE = {
    "follower": {"type": "translating", "roller_radius": 10},
    "motion": [{"move": 15, "over": 120}, {"move": -15, "over": 150}, {"over": 90}],
    "cam.conjugate": False,
    "elastic": None,
    "four_bar": None,
}


def lopsided(degrees):
    angle = np.radians(degrees)
    return -np.degrees(angle + 0.2 * np.sin(angle) + 0.08 * np.sin(2 * angle + 1))


def slide(degrees, order=0):
    """The cycloidal rise and fall in mm, or a derivative for each degree."""
    total = 0
    for start, over, move in ((0, 120, 15), (120, 150, -15)):
        share = np.clip((degrees % 360 - start) / over, 0, 1)
        turn = 2 * np.pi * share
        forms = share - np.sin(turn) / 2 / np.pi, 1 - np.cos(turn), 2 * np.pi * np.sin(turn)
        total += move * forms[order] / over**order
    return total


def logarithm(degrees):
    return -np.degrees(2.6 * np.log(1 + np.radians(degrees) / 1.5))


@pytest.fixture
def against(tmp_path, monkeypatch):
    """Compares a log with a sample or a variant of it, which is built only once."""

    def compared(sample, changes, header, *columns, part=None):
        design, key = saved(tmp_path, sample, changes), (sample, str(changes))
        if key not in BUILDS:
            BUILDS[key] = build(load(design)) if changes else built(sample)
        monkeypatch.setattr(comparing, "build", lambda _: BUILDS[key])
        rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "log.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
        return json.loads(comparing.compare(design, tmp_path / "log.csv", part).as_json())

    return compared


BUILDS = {}
RUNS = {
    "forwards": np.arange(0, 500, 1.7),
    "backwards": -np.arange(0, 500, 1.7),
    "both ways": 400 * np.sin(np.linspace(0, 3, 300)),
}


@pytest.mark.parametrize("run_", RUNS)
@pytest.mark.parametrize("input_sign", [1, -1])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("sample", ["law", "cam"])
def test_a_part_is_counted_either_way_and_run_either_way(sample, sign, input_sign, run_, against):
    turned = RUNS[run_]
    if sample == "law":
        design = (LOPSIDED, "input_deg,driven_deg")
        values = (sign * lopsided(turned + 47) + 100) % 360
    else:
        design, values = (SLIDE, "input_deg,slide [in]"), (sign * slide(turned + 47) + 3) / 25.4
    found = against(sample, *design, input_sign * turned % 360, values)
    assert found["rms_error"] < 1e-4
    assert found["phase_deg"] == pytest.approx(47, abs=0.002)
    assert (found["reversed"], found["input_reversed"]) == (sign < 0, input_sign < 0)
    assert found["run"] == run_
    assert min(other["rms_error"] for other in found["other_readings"]) > 0.1


@pytest.mark.parametrize("sign", [1, -1])
def test_a_swinging_part_counted_either_way(sign, against):
    angles = sign * generated("batten", "batten_deg", INPUTS, 47) + NOISE
    found = against("batten", None, "input_deg,batten_deg", INPUTS, angles)
    assert (found["phase_deg"], found["reversed"]) == (pytest.approx(47, abs=0.1), sign < 0)
    assert found["rms_error"] == pytest.approx(0.05, rel=0.06)


@pytest.mark.parametrize(
    ("heading", "order", "scale"),
    [
        ("slide_position", 0, 1),
        ("lift", 0, 1),
        ("Linear Displacement1 (mm)", 0, 1),
        ("Follower (cm)", 0, 0.1),
        ("roller_mm", 0, 1),
        ("slide_speed", 1, 1),
        ("Velocity1 (m/s)", 1, 1e-3),
        ("slide acceleration [m/s²]", 2, 1e-3),
    ],
)
@pytest.mark.parametrize("way", [1, -1])
def test_a_slide_against_time(heading, order, scale, way, against):
    values = scale * (way * 360) ** order * slide(200 + way * INPUTS, order)
    found = against("cam", SLIDE, f"t,{heading}", INPUTS / 360, values)
    assert found["rms_error"] < 1e-3 * np.ptp(values)
    assert found["phase_deg"] == pytest.approx(200, abs=0.01)
    assert found["reading"] == ("as written" if way > 0 else "run backwards")


def test_a_speed_takes_its_sign_from_the_run(against):
    turned = np.append(np.arange(0, 300, 1.0), np.arange(299.5, 0, -1))
    speed = 360 * slide(turned + 10, 1) * np.where(np.arange(len(turned)) < 300, 1, -1)
    found = against("cam", SLIDE, "cam_deg,slide [mm/s]", turned, speed)
    assert (found["rms_error"] < 0.01, found["run"]) == (True, "both ways")


@pytest.mark.parametrize(
    "turned",
    [
        np.r_[np.arange(5, 235, 0.5), np.arange(235, 2, -0.5)],
        np.arange(230, 20, -1.5),
        np.tile(np.arange(5, 235, 2.0), 2),
    ],
    ids=["out and back", "back", "twice"],
)
def test_a_sector_is_run_any_way(turned, against):
    found = against("sector", None, "input_deg,logarithm_deg", turned - 30, logarithm(turned))
    assert found["rms_error"] < 1e-4
    assert (found["phase_deg"], found["reading"]) == (pytest.approx(30, abs=0.002), "as written")


def test_a_sector_runs_to_and_fro_against_time(against):
    turned = 240 - np.abs((INPUTS + 30) % 480 - 240)
    found = against("sector", None, "time [ms],logarithm_deg", INPUTS / 0.36, logarithm(turned))
    assert (found["rms_error"] < 1e-4, found["run"]) == (True, "both ways")
    assert found["phase_deg"] == pytest.approx(30, abs=0.002)


def test_a_log_cannot_go_further_than_a_sector(against):
    turned = np.arange(0, 240, 3)
    with pytest.raises(DesignError, match="spans 474° of input, but the design travels only 240°"):
        against("sector", None, "input_deg,logarithm_deg", 2 * turned, logarithm(turned))


@pytest.mark.parametrize("seed", seeds(6))
def test_noise_does_not_turn_a_symmetric_motion_round(seed, against):
    angles = generated("law", "driven_deg", INPUTS[::9], 100)
    noisy = angles + np.random.default_rng(seed).normal(0, 0.3, len(angles))
    found = against("law", None, "input_deg,driven_deg", INPUTS[::9], noisy)
    assert (found["reading"], found["phase_deg"]) == ("as written", pytest.approx(100, abs=0.5))
    assert [other["as_good"] for other in found["other_readings"]] == [False, False, True]


def test_a_lobed_gear_gives_the_phase_within_its_first_lobe(against):
    changes = {"gears.0.curve.angle": "phi + 0.05*sin(3*phi)"}
    turned = np.radians(INPUTS + 290)
    angles = -np.degrees(turned + 0.05 * np.sin(3 * turned))
    found = against("law", changes, "input_deg,driven_deg", INPUTS, angles)
    assert found["phase_deg"] == pytest.approx(50, abs=0.002)


def test_the_drivers_own_angle_serves_where_the_time_does_not(against):
    turned = RUNS["both ways"]
    log = np.linspace(0, 5, len(turned)), turned, lopsided(turned + 47)
    found = against("law", LOPSIDED, "time,driver_deg,driven_deg", *log)
    assert (found["rms_error"] < 1e-4, found["input_column"]) == (True, "driver_deg")


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%S.%fZ", "%H:%M:%S.%f", None])
def test_times_by_a_clock_count_from_the_first_row(form, against):
    start = datetime(2026, 5, 1, 23, 59, 59, tzinfo=UTC)
    moments = [start + timedelta(seconds=angle / 360) for angle in INPUTS]
    times = [moment.strftime(form) if form else moment.timestamp() for moment in moments]
    found = against("law", LOPSIDED, "timestamp,driven_deg", times, lopsided(INPUTS + 47))
    assert (found["rms_error"] < 1e-3, found["phase_deg"]) == (True, pytest.approx(47, abs=0.01))


@pytest.mark.parametrize(
    ("sample", "parts"),
    [
        ("comb", "limacon idler comb"),
        ("ring", "pinion ring"),
        ("sector", "number logarithm"),
        ("belt", "driver driven tensioner"),
        ("cam", "cam counter-cam-hub lever"),
        ("batten", "driver crank-gear crank coupler rocker link batten"),
        ("sinker", "blade hub throat_x throat_y throat_z"),
    ],
)
def test_every_part_agrees_with_its_own_motion_table(sample, parts, against):
    motion = built(sample).motion
    log = ",".join(motion), *(column[::7] for column in motion.values())
    for part in [*parts.split(), None]:
        found = against(sample, None, *log, part=part)
        assert found["part"] == (part or parts.split()[-1])
        assert (found["reading"], found["rms_error"] < 1e-5) == ("as written", True)
        assert abs((found["phase_deg"] + 90) % 180 - 90) < 1e-3


def test_needles_advance_a_pitch_for_each_blade(against):
    sinker = values("sinker")
    travel = INPUTS / 360 * sinker["wheel"]["blades"] * sinker["needles"]["pitch"]
    found = against("sinker", None, "input_deg,position [mm]", INPUTS, travel)
    assert (found["part"], found["rms_error"] < 1e-6) == ("needle", True)


def test_a_part_is_named_for_a_column_that_names_none(against):
    log = "input_deg,Angle1 (deg)", INPUTS, generated("comb", "idler_deg", INPUTS, 20)
    assert against("comb", None, *log, part="idler")["rms_error"] < 0.001
    assert against("comb", None, *log)["rms_error"] > 1
    with pytest.raises(DesignError, match="can be compared are limacon, idler, comb"):
        against("comb", None, *log, part="fan")


def test_a_slide_has_no_angle(against):
    with pytest.raises(DesignError, match="'deg' of 'slide_deg' is not one of length"):
        against("cam", SLIDE, "input_deg,slide_deg", INPUTS, slide(INPUTS))


def test_the_reading_is_told_and_no_file_is_lost(tmp_path):
    design, page = saved(tmp_path, "law", LOPSIDED), tmp_path / "compare.html"
    rows = (f"{a},{-lopsided(a)}" for a in range(360, 0, -5))
    log = "\n".join(["input_deg,driven_deg", *rows])
    (tmp_path / "log.csv").write_text(log)
    page.write_text(log)
    command = "compare", design, tmp_path / "log.csv", "--out", tmp_path
    for refused in (run(*command), run("compare", design, page, "--out", tmp_path, "--force")):
        assert (refused.exit_code, page.read_text()) == (1, log)
    forced = run(*command, "--force", "--part", "driven")
    for told in (" ".join(forced.stdout.split()), page.read_text(encoding="utf-8")):
        assert "run backwards" in told
        assert "part counted the other way" in told
    assert run(*command).exit_code == 0


def test_a_batten_on_round_gears_repeats_with_its_crank(tmp_path):
    gears = [{"curve": {"type": "circle", "radius": 67}, "teeth": 67}, {"teeth": 61}]
    design = saved(tmp_path, "batten", {"gears": gears})
    motion, inputs = build(load(design)).motion, np.arange(0, 3000, 2.5)
    batten = np.interp(inputs % (360 * 61 / 67), motion["input_deg"], motion["batten_deg"])
    log = tmp_path / "log.csv"
    np.savetxt(
        log, np.c_[inputs, batten], delimiter=",", header="input_deg,batten_deg", comments=""
    )
    assert comparing.compare(design, log).errors["max_error"] < 0.01
