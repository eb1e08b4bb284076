"""Voltammetry, impedance and records."""

import pickle

import numpy as np
import pandas as pd
import pytest
from cvsim.mechanisms import E_q

import poreflux
from poreflux import Electrodes, InputError, InputWarning, Pores

DISC = Pores.plane([[0, 0]], radius="5um", scale="1um")
SCAN = {"potentials": "0.2V,-0.2V,0.2V", "scan_rate": "1V/s", "oxidized": "1mM"}
FARADAY = 96485.33212


def test_a_large_electrode_agrees_with_cvsim():
    """Its semi-integration is of first order in the step, so two steps are extrapolated."""
    runs = [
        E_q(0.3, -0.5, 0.0, 0.1, 1.0, 7e-6, 1.4e-5, 0.4, 2e-3, step, 1000.0, 298.0).simulate()
        for step in (2.0, 1.0)
    ]
    theirs = 2 * runs[1][1][1::2] - runs[0][1]
    ours = poreflux.voltammetry(
        Pores.plane([[0, 0]], radius="1m", scale="1m"),
        potentials="0.3V,-0.5V,0.3V",
        scan_rate="0.1V/s",
        step="2mV",
        oxidized="1mM",
        diffusivity="7e-6cm2/s",
        reduced_diffusivity="1.4e-5cm2/s",
        standard_rate="2e-3cm/s",
        transfer_coefficient=0.4,
        temperature="298K",
        time_tol=1e-4,
    )
    assert ours.potential == pytest.approx(runs[0][0], abs=1e-9)
    assert np.abs(ours.current - theirs).max() < 1e-3 * np.abs(theirs).max()


def test_a_model_is_reused_and_extended():
    phases = []
    array = Electrodes(DISC, diffusivity="7e-6cm2/s", times="0.1ms..10s")
    first = array.voltammetry(**SCAN, progress=lambda phase, _: phases.append(phase))
    assert not phases
    slow = array.voltammetry(**SCAN | {"scan_rate": "1e-9V/s"}, diffusivity=(1e-9, "m2/s"))
    assert slow.current.min() == pytest.approx(-4 * FARADAY * 1e-9 * 5e-6, rel=2e-3)
    again = pickle.loads(pickle.dumps(array)).voltammetry(**SCAN)
    assert again.current == pytest.approx(first.current, abs=1e-3 * np.abs(first.current).max())
    assert "<svg" in pickle.loads(pickle.dumps(first)).plot().svg()
    assert list(pd.DataFrame(first.curves())) == ["time", "potential", "current"]


def test_a_waveform_may_be_arrays_a_frame_or_a_file(tmp_path):
    array = Electrodes(DISC, depth="50um", diffusivity="7e-6cm2/s")
    frame = pd.DataFrame({"t [ms]": [0, 1, 4], "E [V]": [-0.4] * 3})
    frame.to_csv(tmp_path / "step.csv", index=False)
    cottrell = -FARADAY * 25e-12 * np.sqrt(np.pi * 7e-10 / np.array([1e-3, 4e-3]))
    for waveform in (frame, tmp_path / "step.csv", (([0, 1, 4], "ms"), ([-400] * 3, "mV"))):
        step = array.voltammetry(waveform=waveform, oxidized="1mM")
        assert step.current == pytest.approx(cottrell, rel=2e-3)
    with pytest.raises(InputError, match="no unit"):
        array.voltammetry(waveform=(([0, 1], "s"), [0, 0.1]), oxidized="1mM")


def test_a_spectrum_is_complex_and_says_when_it_was_sorted():
    couple = {"diffusivity": "7e-6cm2/s", "oxidized": "1mM", "reduced": "1mM"}
    with pytest.warns(InputWarning, match="put in order"):
        spectrum = poreflux.impedance(DISC, frequencies=(np.array([1e-7, 1e-8]), "Hz"), **couple)
    steady = 2 * 0.025692579 / (FARADAY * 4 * 7e-10 * 5e-6)
    assert spectrum.impedance == pytest.approx([steady] * 2, rel=1e-3)


def test_samples_start_at_zero_and_data_have_residuals(tmp_path):
    times = np.linspace(0, 0.1, 20001)
    cottrell = FARADAY * 25e-12 * np.sqrt(np.pi * 7e-10 / times[1:])
    step = {"depth": "100um", "diffusivity": "7e-6cm2/s", "concentration": "1mM", "electrons": 1}
    data = {"t [s]": times[1:], "I [A]": 1.1 * cottrell}
    curves = poreflux.solve(DISC, times=(times, "s"), data=data, **step).transient
    assert curves.current[0] == np.inf and curves.current[1:] == pytest.approx(cottrell, rel=1e-4)
    assert curves.data["residual"] == pytest.approx(0.1 * cottrell, rel=2e-3)
    (tmp_path / "step.csv").write_text("a,b\n0,0\n1,5\n")
    named = poreflux.solve(DISC, times=f"{tmp_path}/step.csv:b [ms]", **step)
    assert named.transient.times.tolist() == [0, 0.005]
