import datetime as dt

from ccass.books.market.selectors import market_parameters
from ccass.books.market.services.setting_aside import counted_or_set_aside
from ccass.core.events import Occasion
from ccass.core.language import _
from ccass.core.phrases import sentences
from ccass.core.refusals import Code, Refusal
from ccass.core.work import Work
from ccass.foundation.declarations.feature import Feature
from ccass.foundation.declarations.functions import AdminPage
from ccass.foundation.declarations.work import counted, counting, if_any
from ccass.practice.simulation import admin
from ccass.practice.simulation.counterparties import counterparties_run
from ccass.practice.simulation.services import northbound_run, trading_run


def _simulate_trading(run: Occasion) -> str:
    try:
        trades, prices = trading_run(run.at)
    except Refusal as refusal:
        if refusal.code is not Code.OUTSIDE_CALENDAR:
            raise
        return sentences(_("No trade was made."), refusal.message)
    return sentences(counted(_("Trades made"), trades), counted(_("Closing prices"), prices))


def _close_trading(run: Occasion) -> str:
    simulated = run.markets if market_parameters().simulated_northbound else ()
    made = sum(_northbound(run.at, market) for market in simulated)
    return sentences(_("Trades are taken until 16:00."), if_any(_("Trades made"), made))


def _northbound(now: dt.datetime, market: str) -> int:
    what = _("Simulated trading in {market}", market=market)
    return counted_or_set_aside(now, what, lambda: northbound_run(now, market)[0])


FEATURE = Feature(
    functions=(
        AdminPage("AD7", admin.CounterpartyAdmin),
        AdminPage("AD15", admin.SiBehaviourAdmin),
    ),
    work={
        Work.SIMULATE_ANSWERS: counting(
            _("Simulated answers"), counterparties_run, by_market=True, always=False
        ),
        Work.SIMULATE_TRADING: _simulate_trading,
        Work.CLOSE_TRADING: _close_trading,
    },
    registers=(admin.COUNTERPARTIES, admin.SI_BEHAVIOURS),
)
