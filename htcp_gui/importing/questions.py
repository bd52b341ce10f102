"""What an order file leaves open about ids, the shop and its recipes."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from htcp_engine.files.orders.answers import with_id_part
from htcp_engine.files.orders.assignment import ORDER_NEEDS, RECIPE_NEEDS, lacking
from htcp_engine.files.orders.cautions import ImportCaution
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.fields import IMPERIAL_UNITS
from htcp_engine.model.choices import UNUSED
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import Wanted
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.orders.other_names import grades_within, with_other_name
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_engine.text.units import some_of
from htcp_gui.importing.reading import OrderReading
from htcp_gui.importing.session import OrderSession
from htcp_gui.preview.questions import MOST_NAMED, Notice, Questions
from htcp_gui.settings import ask_recipes, edit_settings


class OrderQuestions(Questions[OrderReading]):
    _session: OrderSession
    _which_sheet = tr_noop("Several sheets have the columns of an order list. Which one do you want?")

    def _notices(self, reading: OrderReading) -> Iterator[Notice]:
        if (path := _procedure_sheet(reading)) is not None:
            text = tr("This looks like a procedure sheet, not a list of orders.")
            yield Notice(text, [(tr("Import it as recipes"), partial(self._import_recipes, path))], kind="advice")
        yield from self._about_the_file(reading)
        if reading.sheet_open or path:
            return
        yield from self._about_ids(reading)
        yield from self._about_the_shop(reading)
        yield from self._about_words(reading)
        yield from map(self._caution, sorted(reading.cautions, key=lambda caution: caution.settled))

    def _caution(self, caution: ImportCaution) -> Notice:
        offers = [(text, partial(self._session.choose, choices)) for text, choices in caution.offers]
        return Notice(caution.text, offers, kind="settled" if caution.settled else "advice")

    def _about_ids(self, reading: OrderReading) -> Iterator[Notice]:
        table, session = reading.table, self._session
        offered = [choices for caution in reading.cautions for _, choices in caution.offers]
        if (partner := reading.id_partner) is not None and with_id_part(table, partner) not in offered:
            name = column_name(partner, table.head.widened(partner + 1).headings[partner])
            text = tr("Some order numbers are used twice. Column {name} tells their rows apart.", name=name)
            add = partial(session.choose, with_id_part(table, partner))
            yield Notice(text, [(tr("Add it to the order number"), add)], kind="advice")

    def _about_the_shop(self, reading: OrderReading) -> Iterator[Notice]:
        project, table = reading.project, reading.table
        imperial = any(column.style.unit in IMPERIAL_UNITS for column in table.columns if "weight" in column.field.name)
        if imperial and project.settings.shop.units == "metric" and not project.rows:
            text = tr("This file weighs in pounds, and the project shows kg and °C.")
            yield Notice(text, [(tr("Show lb and °F everywhere"), self._go_imperial)], kind="advice")
        if overruled := reading.checked.overruled:
            unused = dict.fromkeys((column for column, name in enumerate(table.fields) if name == "cooling"), UNUSED)
            choices = table.choices.but(columns=table.choices.columns | unused)
            yield Notice(
                overruled, [(tr("Ignore the file's cooling"), partial(self._session.choose, choices))], kind="advice"
            )

    def _about_words(self, reading: OrderReading) -> Iterator[Notice]:
        later = reading.wishes.recipes_follow
        if later and (reading.checked.wanted or reading.checked.examples):
            yield Notice(
                tr("Temperatures come from each grade's recipe. You settle those in step 3."), (), kind="settled"
            )
        if not later and (grades := reading.checked.wanted):
            names = some_of([str(grade)[:40] for grade in grades], MOST_NAMED)
            text = trn(
                "{count:,} grade without a temperature or a recipe: {names}.",
                "{count:,} grades without a temperature or a recipe: {names}.",
                len(grades),
                names=names,
            )
            yield Notice(text, [(tr("Add recipes…"), partial(self._add_recipes, grades))], kind="advice")
        if not later:
            yield from self._about_other_names(reading)
        if short := reading.checked.short_holds:
            yield Notice(short, (), kind="advice")
        known = reading.project.settings.coolings
        yield from self._about_coolings(reading.table, reading.checked.unknown_coolings, known, self._add_medium)
        if not later and (caution := reading.checked.caution):
            yield Notice(caution, [(tr("Check recipes…"), partial(self._add_recipes, ()))], kind="advice")

    def _about_other_names(self, reading: OrderReading) -> Iterator[Notice]:
        for grade in reading.checked.unknown_grades[:MOST_NAMED]:
            names = grades_within(grade, reading.project.settings)
            if offers := [(tr("It is {name}", name=name[:40]), partial(self._add_name, name, grade)) for name in names]:
                yield Notice(
                    tr('"{grade}" may be another name for a grade that has a recipe.', grade=grade[:80]),
                    offers,
                    kind="advice",
                )

    def _add_name(self, name: str, other: str) -> None:
        self._session.document.edit(tr("Change recipes"), lambda project: with_other_name(project, name, other))
        self._session.wish()

    def _add_recipes(self, grades: Sequence[Wanted]) -> None:
        """They go into the project at once, so that they are not lost if the import is cancelled."""
        document = self._session.document
        if settings := ask_recipes(document.project.settings, self.window(), grades):
            document.edit(tr("Change recipes"), lambda project: with_settings(project, settings))
            self._session.wish()

    def _import_recipes(self, path: Path) -> None:
        from htcp_gui.procedures import import_recipes  # slow to import

        document = self._session.document
        if (recipes := import_recipes(self.window(), document.project.settings, path)) is not None:
            settings = replace(document.project.settings, recipes=recipes)
            if document.edit(tr("Change recipes"), lambda project: with_settings(project, settings)):
                document.notice.emit(tr("Imported the recipes of {name}.", name=path.name))
            self.window().close()

    def _go_imperial(self) -> None:
        def change(project: Project) -> Project:
            shop = replace(project.settings.shop, units="imperial")
            return with_settings(project, replace(project.settings, shop=shop))

        self._session.document.edit(tr("Change units"), change)
        self._session.wish()

    def _add_medium(self, word: str) -> None:
        if edit_settings(self._session.document, self.window(), medium=word):
            self._session.wish()


def _procedure_sheet(reading: OrderReading) -> Path | None:
    """The file, if it has grades with their temperatures, but neither order numbers nor weights."""
    source, fields = reading.wishes.source, reading.table.fields
    no_orders = {"id", "weight_kg"} <= set(lacking(fields, ORDER_NEEDS))
    return source if isinstance(source, Path) and no_orders and not lacking(fields, RECIPE_NEEDS) else None
