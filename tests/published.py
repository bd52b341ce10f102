"""The one charge that the article prints, and the sample of 150 castings that holds it."""

from msgspec.structs import replace

from htcp_engine.files.samples import sample_project
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, problem, settings

# Weight, temperature and days until due.
CASTINGS = {
    "51": (441, 1040, 9),
    "99": (608, 1000, 9),
    "96": (676, 1050, 9),
    "121": (578, 1010, 5),
    "64": (369, 990, 8),
    "143": (432, 1050, 5),
    "148": (726, 1030, 8),
    "19": (562, 1050, 8),
    "114": (450, 1020, 7),
}


def published_charge(**keys):
    lines = [line(name, kg, soak, "oil", days=days) for name, (kg, soak, days) in CASTINGS.items()]
    return problem(lines, settings(furnace(min_load_kg=4000), **keys))


def article_sample(lines=150, **iga):
    asked = state_of(sample_project("article", START)).problem
    return replace(
        asked, lines=asked.lines[:lines], settings=replace(asked.settings, iga=replace(asked.settings.iga, **iga))
    )
