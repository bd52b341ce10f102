from htcp_engine.model.settings import Recipe
from htcp_engine.project.orders.recipe_replacing import WHOLE, new_book, replacements

NORMALISE = {"treatment": "Normalise", "temperature_c": 930}
HARDEN = {"treatment": "harden", "temperature_c": 900}
TEMPER = {"treatment": "temper", "temperature_c": 620}
RELIEF = {"treatment": "stress relief", "temperature_c": 600}
CARBON = {"family": "carbon"}
OLD = Recipe("LCC", (HARDEN | CARBON, TEMPER | CARBON | {"gap_max_h": 24}), other_names=("1.6220",))
NEW = Recipe("lcc", (NORMALISE, HARDEN, TEMPER))


def imported(book, recipes, declined=()):
    return new_book(book, replacements(book, recipes), declined)


def test_the_family_goes_to_every_step_and_a_gap_to_the_same_treatment():
    (kept,) = imported([OLD], [NEW])
    assert kept.steps == (NORMALISE | CARBON, HARDEN | CARBON, TEMPER | CARBON | {"gap_max_h": 24})
    assert kept.other_names == ("1.6220",)


def test_each_loss_can_be_declined_and_so_can_the_recipe():
    assert imported([OLD], [NEW], {(0, "family"), (0, "gap_max_h"), (0, "other_names")}) == (NEW,)
    assert imported([OLD], [NEW], {(0, WHOLE)}) == (OLD,)


def test_what_would_contradict_the_file_is_a_change_and_is_not_kept():
    old = Recipe("LCC", (HARDEN | {"hold_h": 2, "temperature_max_c": 910}, TEMPER))
    new = Recipe("LCC", (HARDEN | {"temperature_c": 920, "min_hold_h": 3},))
    (found,) = replacements([old], [new])
    assert not found.losses
    assert [change[1:] for change in found.changes()] == [
        *(("temperature_c", 900, 920), ("hold_h", 2, None), ("temperature_max_c", 910, None))
    ]
    assert found.dropped_steps == [TEMPER]


def test_only_the_recipe_of_the_same_treatment_is_replaced():
    book = Recipe("WCB", (NORMALISE,), treatment_code="N"), Recipe("WCB", (RELIEF,), treatment_code="SR")
    hotter, quenched = RELIEF | {"temperature_c": 610}, Recipe("WCB", (HARDEN, TEMPER), treatment_code="Q+T")
    after = imported(book, [Recipe("WCB", (hotter,)), quenched])
    assert after == (book[0], Recipe("WCB", (hotter,), treatment_code="SR"), quenched)


def test_an_example_gives_way_to_the_shops_own_recipe_of_any_code():
    own = Recipe("LCC", NEW.steps, treatment_code="N+Q+T")
    assert imported([Recipe("LCC", (HARDEN, TEMPER), example=True)], [own]) == (own,)


def test_an_example_gives_way_to_a_recipe_that_has_its_grade_as_another_name():
    book = [Recipe(name, (NORMALISE,), example=name != "WCA") for name in ("WCA", "WCB", "WCC")]
    own = Recipe("WCB", (NORMALISE,), other_names=("WCA", "WCC"))
    assert imported(book, [own]) == (book[0], own)
    assert replacements(book, [own])[0].rivals == (book[0], book[2])
