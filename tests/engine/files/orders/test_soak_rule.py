import pytest

from htcp_engine.files.orders.soak_rule import SoakRule, read_soak_rule

RULES = {
    SoakRule(1, 3): (
        *("1h/25mm min 3h", "1 h per inch, 3 h minimum", "1 hr/in (3 hrs min.)", "min 3h, 1h/25mm", "1h/25mm, min 3"),
        *('1 hr/1" min. 3 hr', "One hour per inch [25 mm] of thickness, but not less than 3 hours"),
        *("3 h or 1 h/25 mm, whichever is greater", "60 min/25 mm, min 180 min", "1h/25mm 3h min"),
        *("1 Std. je 25 mm Wanddicke, mind. 3 Std.", "1 h pro 25 mm, jedoch mindestens 3 Stunden"),
        *("每25mm保温1小时，最少3小时", "1h/25mm，不少于3h", "1小时/25毫米（≥3小时）"),
    ),
    SoakRule(least=3): ("min. 3 h", "3 h min", "≥3h", "at least 180 minutes", "mind. 3 Std", "3小时以上"),
    SoakRule(0.5): ("1/2 h per inch", "½ hr/in minimum", "30 min/25mm", "1h/50mm", "0,5 h/25 mm", "1.2 min/mm"),
    SoakRule(1.5, 2, 8): ("1½ h/25mm min 2h max 8h", "1,5h/25mm, 2 h min 8 h max"),
    SoakRule(most=6): ("max 6 h",),
}


@pytest.mark.parametrize(("text", "rule"), [(text, rule) for rule, texts in RULES.items() for text in texts])
def test_a_rule_is_read_however_it_is_worded(text, rule):
    assert read_soak_rule(text) == rule


@pytest.mark.parametrize(
    "text",
    ["3", "3 h", "30 min", "2-4 h", "1h 30min", "2h + 1h/25mm", "1h/25mm 3h", "1h/0mm", "1h/25mm over 50 mm", "min"],
)
def test_a_plain_time_is_no_rule_and_nor_is_what_is_only_half_understood(text):
    assert read_soak_rule(text) is None
