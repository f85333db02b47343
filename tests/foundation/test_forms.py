from ccass.core import parse
from ccass.core.records import Field, Layout
from ccass.foundation.terminal.forms import LayoutForm


def test_a_flag_is_laid_out_as_a_checkbox():
    form = LayoutForm(Layout(Field("hold", "Hold", parse.flag)), None)
    assert form["hold"].widget_type == "checkbox"
