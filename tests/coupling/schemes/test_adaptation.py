import pandas as pd

from remind_dieter.coupling.schemes.adaptation import Move, adapted_weights

ONES = pd.DataFrame([[1.0] * 4])
TURNOVER = pd.Series([1.0])


def move(rents, targets):
    return Move(pd.DataFrame([rents]), pd.DataFrame([targets]))


# A creeping rent, a creeping quantity, a rent that swings, and a move of both.
BEFORE = move([0.1, 0.0, -0.1, 0.1], [0.0, 0.1, 0.0, 0.1])
NOW = move([0.1, 0.0, 0.1, 0.1], [0.0, 0.1, 0.0, 0.1])


def adapted(now=NOW, weight=ONES, first=ONES, number=5):
    return adapted_weights(weight, first, TURNOVER, now, BEFORE, number).iloc[0].tolist()


def test_only_a_plateau_changes_a_weight():
    assert adapted() == [4.0, 0.5, 1.0, 1.0]
    assert adapted(move([0.1, 0.0, 0.1, 0.1], [0.02, 0.1, 0.0, 0.1]))[0] == 2.0


def test_a_weak_pull_does_not_hide_a_creeping_quantity():
    creeping = move([0.0], [1e-3])
    weight, first = pd.DataFrame([[0.01]]), pd.DataFrame([[1.0]])
    assert adapted_weights(weight, first, TURNOVER, creeping, creeping, 5).iloc[0, 0] == 0.005


def test_a_growing_residual_gives_a_plain_step():
    assert adapted(Move(NOW.rent * 2, NOW.target * 2)) == [1.0] * 4


def test_weights_stay_in_their_range_and_freeze_in_the_end():
    assert adapted(first=pd.DataFrame([[1 / 300, 1000.0, 1.0, 1.0]])) == [1.0] * 4
    assert adapted(number=51) == [1.0] * 4


def test_a_strong_pull_does_not_make_a_tiny_gap_in_quantities_a_plateau():
    """A rent moves by the weight times that gap, which is 0.05 % and then 0.5 % of demand."""
    weight, first = pd.DataFrame([[16.0]]), pd.DataFrame([[1.0]])
    for gap, expected in ((5e-4, 16.0), (5e-3, 64.0)):
        creeping = move([16 * gap], [0.0])
        assert (
            adapted_weights(weight, first, TURNOVER, creeping, creeping, 5).iloc[0, 0] == expected
        )
