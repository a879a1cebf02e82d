import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from centrode.geometry.sinker.blade import lower_edge_trace, throat_trace, tip_trace
from centrode.geometry.sinker.setting import Setting

SAMPLE = Setting(60, 1.361, 0.45, 0.18, np.radians(3.5), np.radians(45))
wheels = st.builds(
    Setting,
    st.integers(30, 120),
    st.floats(0.8, 3),
    st.just(0.3),
    st.floats(0.05, 0.3),
    st.floats(0, 0.14),
    st.floats(0.6, 0.96),
)


def test_the_setting_of_the_sample():
    angles = [SAMPLE.mounting_angle, SAMPLE.first_station, SAMPLE.chord_skew, SAMPLE.chord_slope]
    assert np.degrees(angles) == pytest.approx([45.2490, -13.9224, 2.4871, 45.3025], abs=1e-4)
    assert np.degrees(np.arccos(SAMPLE.wheel_matrix()[0, 2])) == pytest.approx(87.5367, abs=1e-4)
    lengths = [
        SAMPLE.throat_radius,
        SAMPLE.tangent_radius,
        SAMPLE.entry_offset,
        SAMPLE.sinking_depth,
        SAMPLE.yarn_lift,
        SAMPLE.first_line,
    ]
    assert lengths == pytest.approx([19.1296, 5.1330, 5.7483, 0.8768, 7.5890, -6.8769], abs=1e-4)


def test_the_points_of_the_trace_and_of_the_flat_blade():
    trace = np.r_[
        throat_trace(SAMPLE, np.array([3.0, 8])),
        tip_trace(SAMPLE, 0.1),
        lower_edge_trace(SAMPLE, np.array([6.5, 7, 8, 8.5])),
    ]
    flat = SAMPLE.to_flat(SAMPLE.from_trace(trace))
    expected = [
        [-4.0469, 0, 18.4281, 0],
        [2.9179, 7.0388, 18.4281, 0],
        [-5.1493, -19.0494, 19.4508, -17.8239],
        [-0.0719, -15.0763, 11.9165, -18.9749],
        [0.6086, -10.2934, 12.6542, -14.9052],
        [1.9696, -4.8692, 13.4995, -10.8816],
        [2.6501, -3.2592, 13.7303, -9.9650],
    ]
    assert np.c_[trace.real, trace.imag, flat.real, flat.imag] == pytest.approx(
        np.array(expected), abs=1.5e-4
    )


@given(wheels, st.floats(0.3, 1.5), st.floats(-1, 0.2), st.booleans())
def test_flat_blade_to_wheel_to_trace_and_back(setting, out, up, leaving):
    flat = np.array([complex(out, up)]) * setting.throat_radius
    contour = setting.to_wheel(flat)
    assert setting.to_flat(contour) == pytest.approx(flat, abs=1e-9)
    x, y, z, _ = setting.blade_matrix(2.3) @ [flat[0].real, flat[0].imag, 0, 1]
    assert contour[0] == pytest.approx(np.hypot(x, y) + 1j * z)
    trace = setting.to_trace(contour, leaving=leaving)
    if np.isfinite(trace[0]):
        assert setting.from_trace(trace) == pytest.approx(contour, abs=1e-8)


@given(wheels, st.floats(1, 8.5), st.booleans())
def test_face_lines_are_where_the_planes_meet(setting, station, right):
    frame = setting.wheel_matrix() @ setting.blade_matrix(station)
    normal = frame[:3, 2]
    level = normal @ frame[:3, 3] + right * setting.blade_thickness
    start, lean = setting.face_line(np.array(station), right=right)
    assert [start, lean] == pytest.approx([level / normal[1], -normal[2] / normal[1]], abs=1e-8)


@given(wheels)
def test_blades_1_and_4_stand_upright(setting):
    assert setting.face_line(np.array([1.0, 4]))[1] == pytest.approx([0, 0], abs=1e-9)
