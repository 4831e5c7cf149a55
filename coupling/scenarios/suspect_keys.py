"""Finds scenario keys whose values are allowed, but look as if they were in another unit."""

from collections.abc import Iterator

from remind_dieter.coupling.scenarios.scenario import Scenario

Suspects = Iterator[tuple[str, float, str]]  # a dotted key, its value, and what it looks like

_MOST_FACTOR = 10.0
_MOST_PERCENT = 300.0
_LEAST_RATE = 0.001  # the Stern Review's time preference
_USUAL_CO2_PRICE = (2.0, 2000.0)  # USD/t
_USUAL_MT = {"budget_mt": (100.0, 1e6), "target_mt": (1.0, 1e4)}  # without their sign
_USUAL_RAMPING_COST = (0.2, 2000.0)  # USD/MW
_TIGHTEST_LIMIT = 1 / 40  # of its default
_MINUTES = (15, 30, 60, 120, 180, 240, 360)


def suspect_keys(scenario: Scenario) -> list[str]:
    rules = (_cost_factors, _rates, _co2_prices, _targets, _limits, _dieter)
    return [f"{key} = {value:g} {text}" for rule in rules for key, value, text in rule(scenario)]


def _cost_factors(scenario: Scenario) -> Suspects:
    for te, factor in scenario.remind.cost_factor.items():
        key, meaning = f"remind.cost_factor.{te}", f"multiplies the cost by {factor:g}"
        if factor > _MOST_PERCENT:
            remedy = "if it is a cost in USD/kW, put it into the table technologies"
            yield key, factor, f"{meaning}; {remedy}, and if it is in percent, divide it by 100"
        elif factor >= _MOST_FACTOR:
            yield (
                key,
                factor,
                f"{meaning}; if it is in percent ({factor:g} %), write {factor / 100:g}",
            )


def _rates(scenario: Scenario) -> Suspects:
    for key in ("time_preference", "discount_rate"):
        if (rate := getattr(scenario.remind, key)) < _LEAST_RATE:
            yield f"remind.{key}", rate, f"is {100 * rate:g} % a year; 3 percent is written 0.03"


def _co2_prices(scenario: Scenario) -> Suspects:
    least, most = _USUAL_CO2_PRICE
    for year, price in scenario.policy.co2_price.items():
        key, meaning = f"policy.co2_price.{year}", "is read as USD per tonne of CO2"
        if 0 < price < least:
            yield key, price, (
                f"{meaning}; if it is in USD/kg, write {1000 * price:g}. "
                "REMIND's own unit, trillion USD/GtC, is per kg of carbon"
            )  # fmt: skip
        elif price > most:
            yield key, price, f"{meaning}; is it in cents, or per tonne of carbon?"


def _targets(scenario: Scenario) -> Suspects:
    for key, (least, most) in _USUAL_MT.items():
        mt, meaning = getattr(scenario.policy, key) or 0.0, "is read as Mt CO2"
        if 0 < abs(mt) < least:
            yield f"policy.{key}", mt, f"{meaning}; if it is in Gt, write {1000 * mt:g}"
        elif abs(mt) > most:
            remedy = f"if it is in kt, write {mt / 1e3:g}, and if in tonnes, {mt / 1e6:g}"
            yield f"policy.{key}", mt, f"{meaning}; {remedy}"


def _limits(scenario: Scenario) -> Suspects:
    for name in ("paper", "anchored"):
        section = getattr(scenario, name)
        for key, field in type(section).model_fields.items():
            unit = {"pp": "percentage points", "percent": "percent"}.get(key.rpartition("_")[2])
            if unit and (limit := getattr(section, key)) < _TIGHTEST_LIMIT * field.default:
                remedy = f"if it is a share, write {100 * limit:g}"
                yield f"{name}.{key}", limit, f"is read as {unit}, and may never be met; {remedy}"


def _dieter(scenario: Scenario) -> Suspects:
    if (step := scenario.dieter.step) in _MINUTES:
        yield "dieter.step", step, "is read as hours, not minutes; 1 gives every hour of the year"
    least, most = _USUAL_RAMPING_COST
    for name, cost in scenario.dieter.ramping_cost.items():
        if cost and not least <= cost <= most:
            unit, meant = ("kW", cost * 1000) if cost < least else ("GW", cost / 1000)
            remedy = f"if it is in USD/{unit}, write {meant:g}"
            yield f"dieter.ramping_cost.{name}", cost, f"is read as USD/MW; {remedy}"
