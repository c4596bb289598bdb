"""Quantities as people type them."""

import numpy as np
import pytest

from nearfield.files.quantities import quantity


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("25e9", "Hz", 25e9),
        ("25 GHz", "Hz", 25e9),
        (" 25GHz ", "Hz", 25e9),
        ("10 mW", "W", 0.01),
        ("10 dBm", "W", 0.01),
        ("−30\xa0dBm", "W", 1e-6),
        ("0.6 mm", "m", 0.6e-3),
        ("4 µm", "m", 4e-6),
        ("4 μm", None, 4e-6),
        ("1 kΩ", "ohm", 1e3),
        ("5 dB", "dB", 5),
        ("20 %", "", 0.2),
        (np.float32(2), "m", 2),
    ],
)
def test_reading(text, unit, value):
    assert quantity(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("1,500", "W", "'1,500' is ambiguous"),
        ("0,6 mm", "m", "ambiguous"),
        ("25 mm", "Hz", "'25 mm' has the wrong dimension"),
        ("25 rad/s", "Hz", "wrong dimension"),
        ("20 dB", "", "must be linear"),
        ("25 ghz", "Hz", "unknown unit 'ghz'"),
        ("9**9**9", "", "unknown unit"),
        ("__import__('os')", "W", "not a number"),
        ("9000 dBm", "W", "not finite"),
        (float("nan"), "W", "not finite"),
        (True, "", "not a number"),
    ],
)
def test_refusal(text, unit, cause):
    with pytest.raises(ValueError, match=f"^setting: .*{cause}"):
        quantity(text, unit, "setting")
