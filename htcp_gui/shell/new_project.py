"""What a new project takes from this PC: its time zone, and the window's language for the sheets."""

from datetime import datetime

from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.project import Project
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.planning.request import new_project
from htcp_gui.core.sheet_language import window_locale
from htcp_gui.shell.time_zone import in_pc_zone


def project_on_this_pc(now: datetime) -> Project:
    return for_this_pc(new_project(shop_template(), now))


def for_this_pc(project: Project) -> Project:
    shop = replace(project.settings.shop, language=window_locale())
    return in_pc_zone(with_settings(project, replace(project.settings, shop=shop)))
