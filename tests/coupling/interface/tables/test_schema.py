from pathlib import Path

from remind_dieter.coupling.interface.tables.schema import OPTIONAL, REQUIRED

MANUAL = Path(__file__).parents[4] / "docs" / "exchange.md"


def test_the_manual_lists_every_symbol_as_it_is_declared():
    manual = MANUAL.read_text(encoding="utf-8")
    for name, spec in REQUIRED.items():
        domain = f"({','.join(spec.domain)})" if spec.domain else ""
        assert f"| `{name}{domain}` | {spec.description} |" in manual
    for name, spec in OPTIONAL.items():
        domain = f"({','.join(spec.domain)})" if spec.domain else ""
        assert f"| `{name}{domain}` | {spec.default:g} " in manual
