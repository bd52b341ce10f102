import pytest

from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.model.settings import Planning
from htcp_gui.settings import keys
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.fields import DraftTable, field
from tests.makers import settings


def typed(qtbot, text):
    draft = SettingsDraft(settings(time_zone="Europe/London"))
    key = next(key for key in keys.PLANNING if key.name == "time_zone")
    entry = field(DraftTable(draft.table["planning"], "planning", Planning, draft.notation), key)
    qtbot.addWidget(entry)
    entry.setText(text)
    return draft.finish()[0].planning.time_zone


@pytest.mark.parametrize(
    ("text", "zone"), [("berlin", "Europe/Berlin"), ("New York", "America/New_York"), ("utc", "UTC"), ("", None)]
)
def test_a_city_is_enough(qtbot, text, zone):
    assert typed(qtbot, text) == zone


def test_an_unknown_zone_is_refused_by_name(qtbot):
    with pytest.raises(SettingsError, match=r'no time zone called "Chicgo"\. Did you mean America/Chicago'):
        typed(qtbot, "Chicgo")
