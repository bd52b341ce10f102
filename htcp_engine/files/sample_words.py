"""The sample foundry in the current language. Its files are in English, and its words are stored as a user's are."""

from msgspec.structs import replace

from htcp_engine.model.settings import Settings
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import trc_noop

_WORDS = {
    trc_noop("made-up sample", "Sample foundry (made up)"),
    trc_noop("made-up sample", "Car bottom"),
    trc_noop("made-up sample", "Quench furnace"),
    trc_noop("made-up sample", "Tempering oven"),
    trc_noop("made-up sample", "Water tank"),
    trc_noop("made-up sample", "Crane"),
    trc_noop("made-up sample", "Sample Hydro"),
    trc_noop("made-up sample", "Sample Mining"),
    trc_noop("made-up sample", "Sample Pumps"),
    trc_noop("made-up sample", "Sample Rail"),
    trc_noop("made-up sample", "Sample Valves"),
    trc_noop("made-up sample", "Ball valve body"),
    trc_noop("made-up sample", "Bearing housing"),
    trc_noop("made-up sample", "Bogie bolster"),
    trc_noop("made-up sample", "Bonnet"),
    trc_noop("made-up sample", "Bridge node"),
    trc_noop("made-up sample", "Check valve body"),
    trc_noop("made-up sample", "Coupling hub"),
    trc_noop("made-up sample", "Crane wheel"),
    trc_noop("made-up sample", "Diffuser"),
    trc_noop("made-up sample", "Flange yoke"),
    trc_noop("made-up sample", "Gate valve body"),
    trc_noop("made-up sample", "Gear blank"),
    trc_noop("made-up sample", "Guide vane"),
    trc_noop("made-up sample", "Impeller"),
    trc_noop("made-up sample", "Lifting lug"),
    trc_noop("made-up sample", "Pump casing"),
    trc_noop("made-up sample", "Runner crown"),
    trc_noop("made-up sample", "Sheave"),
    trc_noop("made-up sample", "Steam valve body"),
    trc_noop("made-up sample", "Strainer body"),
    trc_noop("made-up sample", "Turbine nozzle box"),
    trc_noop("made-up sample", "Volute"),
    trc_noop("made-up sample", "Wedge"),
    trc_noop("made-up sample", "Customer witnesses hardness test"),
    trc_noop("made-up sample", "Support the flanges"),
    trc_noop("made-up sample", "Test bars go with it"),
    trc_noop("made-up sample", "Waiting for weld repair"),
}


def sample_word(english: str) -> str:
    return pgettext("made-up sample", english) if english in _WORDS else english


def with_sample_names(settings: Settings) -> Settings:
    return replace(
        settings,
        shop=replace(settings.shop, name=sample_word(settings.shop.name)),
        furnaces=tuple(replace(one, name=sample_word(one.name)) for one in settings.furnaces),
        equipment=tuple(
            replace(one, name=sample_word(one.name), furnaces=tuple(map(sample_word, one.furnaces)))
            for one in settings.equipment
        ),
    )
