from datetime import date

from htcp_engine.files.settings_file import read_settings, write_settings
from tests.makers import line, project, settings


def test_a_survey_is_typed_kept_in_a_settings_file_and_warned_of(edit, open_window, tmp_path):
    def fill_in(form):
        form.type("furnace[0].survey_date", "10/7")
        assert form.refused() == "F1, Surveyed on: it must be a date, such as 25/01/2027."
        form.type("furnace[0].survey_date", "10/7/2026")
        form.type("furnace[0].survey_valid_months", "6")

    surveyed = edit(project([line("W")], settings()), fill_in).project
    assert surveyed.settings.furnaces[0].survey_date == date(2026, 7, 10)
    write_settings(surveyed.settings, tmp_path / "shop.toml")
    assert read_settings(tmp_path / "shop.toml") == surveyed.settings
    notices = [notice.text for notice in open_window(surveyed).banner.notices]
    assert notices[0] == "The survey of F1 is valid only until 10 Jan 2027. Book the next one."
    assert len(notices) == 2  # the next step is still there
