import pandas as pd

from remind_dieter.coupling.schemes.anchor import Anchor, held_mix


def anchor(solar):
    """Two periods with a demand of 2."""
    target = pd.DataFrame(
        {("spv", "energy"): solar, ("ngcc", "energy"): 1.0, ("ngcc", "capacity"): 3.0}
    )
    return Anchor(0 * target, target, pd.Series([2.0, 2.0]))


def test_a_period_keeps_its_mix_until_that_has_moved_by_a_whole_step():
    first = held_mix(anchor([0.52, 0.52]), None)
    assert first.to_dict("list") == {"spv": [0.26, 0.26]}
    # 0.26 and 0.265 round to different steps, between which a run would swing.
    assert held_mix(anchor([0.53, 0.6]), first).to_dict("list") == {"spv": [0.26, 0.3]}
