"""Random days of corporate actions, on which the product must agree with a naive model of them."""

import datetime as dt
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction
from random import Random

import pytest
from django.db.models import Max

from ccass.books.accounts.models import Balance, Hold
from ccass.books.market.models import Alert
from ccass.books.money.models import Posting
from ccass.books.settlement.models import Loan, Position
from ccass.core.refusals import Refusal
from ccass.features.nominee.models import Announcement
from ccass.features.nominee.oversight import instructed_totals
from ccass.operating.audit.checks import audit
from ccass.operating.operations import registers
from ccass.practice.scenarios.steps import STEPS
from tests.naive_nominee import (
    HOUSE,
    OFFERS_OF_RIGHTS,
    Action,
    Books,
    Change,
    Nominee,
    RefusedError,
)
from tests.seeds import seeded
from tests.support.helpers import BROKER, CUSTODIAN, THIRD, save

VOTES = ("votes_for", "votes_against", "abstentions")
SHORT, LENDER = "B00003", "L00001"
HOLDERS = [(BROKER, 1), (BROKER, 3), (CUSTODIAN, 1), (THIRD, 1), (LENDER, 19)]
DAYS = [day for n in range(21) if (day := dt.date(2026, 3, 2) + dt.timedelta(n)).weekday() < 5]
#: Each of these is announced on a stock of its own. A code of None is chosen with the stock.
PLANS = [
    {"kind": "dividend", "scrip_price": "9.713", "other_currencies": {"USD": "0.04317"}},
    {"kind": "bonus"},
    {"kind": "bonus", "new_stock": None},
    {"kind": "split", "gives": 5, "per": 2},
    {"kind": "split", "gives": 4, "per": 1, "new_stock": None},
    {"kind": "split", "gives": 1, "per": 10},
    {"kind": "split", "gives": 2, "per": 7, "new_stock": None},
    {"kind": "rights", "price": "7.35", "rights_stock": None},
    {"kind": "open_offer", "price": "8.01", "rights_stock": None},
    {"kind": "takeover", "price": "12.47"},
    {"kind": "takeover", "price": "11.03", "conditional": True},
    {"kind": "meeting", "resolutions": 2},
]
MUST_OCCUR = {
    *("scrip", "another currency", "bonus", "in specie", "vote"),
    *("split", "split with a temporary code"),
    *("consolidation", "consolidation with a temporary code"),
    *("rights subscribed", "open_offer subscribed", "excess allotted in part"),
    *("takeover paid", "takeover lapsed", "a date moved by severe weather"),
    *("closed", "more than is held", "more than is free", "set apart", "not entitled"),
    *(
        f"{what} on {case}"
        for what in ("cash", "shares", "split")
        for case in ("a failed cns", "a failed si", "a loan", "earmarked stock")
    ),
}


def step(name, **fields):
    def text(value):
        if isinstance(value, dict):
            return "; ".join(f"{key} {each}" for key, each in value.items())
        return str(value)

    STEPS[name]({key.rstrip("_"): text(value) for key, value in fields.items()})


def quantities(model):
    found = Counter()
    rows = model.objects.exclude(participant=HOUSE)
    for *holding, quantity in rows.values_list("participant", "account", "stock", "quantity"):
        found[tuple(holding)] += quantity
    return found


def positions(part="", **filters):
    """Each position's parent and terms, by its key. `part` is "open_" for what is still open."""
    sides = ("deliverer", "deliverer_account", "receiver", "receiver_account")
    return {
        each.pk: (
            each.parent_id,
            {name: getattr(each, name) for name in (*sides, "kind", "due")}
            | {"stock": each.stock_id, "quantity": getattr(each, f"{part}quantity")}
            | {"cents": int(getattr(each, f"{part}amount") * 100)},
        )
        for each in Position.objects.filter(**filters)
    }


def loans():
    rows = Loan.objects.filter(outstanding__gt=0).values_list(
        "pk", "lender", "stock", "outstanding"
    )
    return {key: tuple(rest) for key, *rest in rows}


def last(model):
    return model.objects.aggregate(last=Max("pk"))["last"] or 0


def differences(found, expected):
    """Where the two differ for a participant, what was found and what was expected."""
    keys = [key for key in sorted({*found, *expected}) if key[0] != HOUSE]
    return [(key, found[key], expected[key]) for key in keys if found[key] != expected[key]]


def in_order(opened):
    """A claim is compared by its terms, whatever kind of position it is filed under."""
    return sorted((parent, sorted((terms | {"kind": ""}).items())) for parent, terms in opened)


class Days:
    """Does the same things to the product and to the model, and compares them after each."""

    def __init__(self, seed):
        self.random, self.model, self.now, self.stocks = Random(seed), Nominee(), None, []

    def advance(self, day, time):
        self.now = dt.datetime.combine(day, dt.time.fromisoformat(time))
        STEPS["advance"](f"{day} {time}")

    @contextmanager
    def compared(self, predict, *, with_positions=False):
        """What is done inside must change the books as the model says, or be refused by both."""
        still_open = positions("open_", closed_at=None) if with_positions else {}
        terms = {key: each for key, (_, each) in still_open.items()}
        books = Books(quantities(Balance), quantities(Hold), terms, loans())
        posting, position = last(Posting), last(Position)
        try:
            expected, reason = predict(books), None
        except RefusedError as refusal:
            expected, reason = Change(), str(refusal)
        if reason:
            self.model.seen.add(reason)
            with pytest.raises(Refusal) as caught:
                yield
            assert (caught.value.code == "closed") == (reason == "closed"), (reason, caught.value)
        else:
            yield

        moved, money = quantities(Balance), Counter()
        moved.subtract(books.balances)
        assert not (wrong := differences(moved, expected.stock)), f"{self.now}: {wrong}"
        for each in Posting.objects.filter(pk__gt=posting, cause__in=("dividend", "corporate")):
            for firm, account, sign in (
                (each.payer, each.payer_account, -1),
                (each.payee, each.payee_account, 1),
            ):
                assert firm == HOUSE or account == "entitlements"
                money[firm, each.currency] += sign * int(each.amount * 100)
        assert not (wrong := differences(money, expected.cents)), f"{self.now}: {wrong}"
        opened = positions(pk__gt=position).values()
        assert in_order(opened) == in_order(expected.positions), self.now
        assert not Position.objects.filter(pk__in=expected.closed, closed_at=None), self.now
        lent = [each for each in (books.loans | expected.loans).values() if each[2]]
        assert sorted(loans().values()) == sorted(lent), self.now

    def list_stocks(self):
        save(
            registers.PARTICIPANTS,
            {"id": BROKER, "name": BROKER, "tsf": True},
            *({"id": each, "name": each} for each in (SHORT, LENDER)),
        )
        securities, holdings = [], []
        for n, plan in enumerate(PLANS):
            is_tsf = plan["kind"] == "dividend" or self.random.random() < 0.6
            stock, other = (f"{(87000 if is_tsf else 1000) + n + more:05}" for more in (0, 100))
            currency = "CNY" if is_tsf else "HKD"
            securities += [
                {"code": code, "name": code, "currency": currency, "tsf": is_tsf}
                for code in (stock, other)
            ]
            # Except in a split, a lender has so little that one loan takes it all. The product
            # rounds each loan apart from the rest of the account, and the model does not.
            for firm, account in HOLDERS + [(BROKER, 17), (BROKER, 18)] * is_tsf:
                quantity = self.random.randint(50, 900 if firm == LENDER else 3000)
                holdings.append(
                    {"participant": firm, "account": account, "stock": stock, "quantity": quantity}
                )
            terms = {name: other if value is None else value for name, value in plan.items()}
            self.stocks.append((terms | {"stock": stock}, currency))
        save(registers.SECURITIES, *securities)
        prices = ({"stock": s["code"], "date": "2026-02-27", "price": 10} for s in securities)
        save(registers.PRICES, *prices)
        save(registers.HOLDINGS, *holdings)

    def announce(self, terms, currency):
        pick, kind = self.random.randint, terms["kind"]
        terms, at = dict(terms), pick(2, 4)
        terms["record_date"] = DAYS[at]
        if kind not in {"split", "takeover"} and pick(0, 1):
            terms["book_close"] = terms["record_date"] = DAYS[at + 1]
            at += 1
        if kind == "dividend":
            part_of_a_cent = f"{pick(0, 9)}5" if "scrip_price" in terms else ""
            terms |= {"rate": f"0.{pick(10, 99)}{part_of_a_cent}", "currency": currency}
        if kind in {"bonus", *OFFERS_OF_RIGHTS}:
            terms |= {"gives": pick(1, 3), "per": pick(4, 13)}
        if kind in OFFERS_OF_RIGHTS:
            terms["rights_date"] = DAYS[at := at + 1]
        if kind == "takeover":
            terms["deadline"] = terms["record_date"]
        elif kind in {"meeting", *OFFERS_OF_RIGHTS} or "scrip_price" in terms:
            terms["deadline"] = DAYS[at := at + pick(1, 2)]
        terms["payment_date"] = DAYS[at + pick(1, 2)]
        key = ("kind", "stock", "record_date")
        if any(all(a.terms[k] == terms[k] for k in key) for a in self.model.actions.values()):
            return  # A stock has only one announcement of a kind for a record date.
        ref = f"A{len(self.model.actions)}"
        step("announce", ref=ref, **terms)
        self.model.actions[ref] = Action(terms, currency)

    def deal(self, day):
        """The short seller has no stock, so its sales and its SIs fail."""
        for terms, _ in self.stocks:
            stock, pick = terms["stock"], self.random.choice
            if day == DAYS[0] or self.random.random() < 0.3:
                seller = SHORT if day == DAYS[0] else pick([SHORT, BROKER])
                size = self.random.randint(100, 900)
                step("trade", seller=seller, buyer=THIRD, stock=stock, quantity=size, price="10.01")
            if self.random.random() < (0.7 if day == DAYS[0] else 0.1):
                sides = {"from_": pick([SHORT, SHORT, BROKER]), "to": CUSTODIAN}
                money = pick([{"payment": "FOP"}, {"payment": "DVP", "amount": "1234.56"}])
                size = self.random.randint(100, 900)
                step("si_pair", date=day, stock=stock, quantity=size, **sides, **money)

    def instruct(self, ref, action):
        model, now, pick = self.model, self.now, self.random.randint
        holder = self.random.choice([*HOLDERS, (BROKER, 18)])
        size = pick(1, 1500 if action.kind in {"dividend", "meeting"} else 300)
        given = {"as_": holder[0], "account": holder[1], "ref": ref}
        if action.kind == "dividend":
            option = self.random.choice(["scrip", "USD"])
            with self.compared(lambda _: model.elect(action, holder, option, size, now)):
                step("elect", option=option, quantity=size, **given)
        elif action.kind == "meeting":
            number, votes = pick(1, 2), (size, pick(0, 300), pick(0, 300))
            cast = dict(zip(VOTES, votes, strict=True))
            with self.compared(lambda _: model.vote(action, holder, number, votes, now)):
                step("vote", resolution=number, **cast, **given)
        elif action.kind in OFFERS_OF_RIGHTS and not pick(0, 2):
            firm = self.random.choice([BROKER, CUSTODIAN, SHORT])
            if action.excess[firm, 1]:
                return  # The rules do not say whether two applications are rounded together.
            with self.compared(lambda _: model.apply_for_excess(action, (firm, 1), size, now)):
                step("subscribe", as_=firm, ref=ref, quantity=size, excess=True)
        else:
            with self.compared(lambda books: model.subscribe(action, holder, size, now, books)):
                step("subscribe", quantity=size, **given)

    def give_instructions(self, day):
        """They come from when holders know what they have, until the day after the deadline."""
        for ref, action in self.model.actions.items():
            dates = self.model.dates(action)
            first = dates.get("rights_date", dates["shareholding"] + dt.timedelta(1))
            first = DAYS[1] if action.kind == "takeover" else first
            if "deadline" in dates and first <= day <= dates["deadline"] + dt.timedelta(1):
                for _ in range(3 if day <= dates["deadline"] and not action.ended else 1):
                    self.instruct(ref, action)

    def operate(self, day):
        for ref, action in self.model.actions.items():
            dates = self.model.dates(action)
            if action.kind in OFFERS_OF_RIGHTS and day == dates["deadline"]:
                percent = f"{self.random.randint(5, 95)}.15"
                if action.kind == "rights" or self.random.random() < 0.5:
                    step("allot_excess", ref=ref, percent=percent)
                    action.percent = Fraction(percent)
            lapses = action.terms.get("conditional") and day == dates["deadline"]
            is_plain = action.kind == "dividend" and "deadline" not in dates
            may_cancel = is_plain and not action.ended and day < dates["payment_date"]
            if lapses or (may_cancel and self.random.random() < 0.05):
                with self.compared(lambda _, action=action: self.model.end(action)):
                    step("lapse_offer" if lapses else "cancel_announcement", ref=ref)

    def event(self, day, before, time, predict):
        self.advance(day, before)
        with self.compared(predict, with_positions=True):
            self.advance(day, time)

    def play(self, day, closures):
        model = self.model
        if day != DAYS[0]:
            self.event(day, "06:59", "07:00", lambda books: model.start_day(day, books))
        self.event(day, "08:59", "09:00", lambda _: model.credit(day))
        if model.is_open(day):
            self.advance(day, "10:00")
            if day in DAYS[:3]:
                self.deal(day)
            self.give_instructions(day)
            self.advance(day, self.random.choice(["10:59", "11:00", "11:59", "12:00", "16:15"]))
            self.give_instructions(day)
            self.advance(day, "17:00")
            self.operate(day)
        for closed in closures:
            if DAYS[DAYS.index(closed) - 1] == day:
                step("close_day", date=closed)
                model.closed_days.add(closed)
        self.event(day, "21:29", "21:30", lambda books: model.end_day(day, books))
        assert [str(each.text) for each in Alert.objects.all()] == [], day


@pytest.mark.rules("2026")
@seeded(12)
def test_corporate_actions_agree_with_the_naive_model(market, seed):
    seen = play_days(seed)
    if seed == 0:
        assert MUST_OCCUR - seen == set()


@pytest.mark.slow
@pytest.mark.parametrize("seed", [20, 21])
def test_they_agree_under_the_original_rule_book_too(market, seed):
    assert "takeover paid" in play_days(seed)


def play_days(seed):
    """Play until all is paid, check the books, and return the cases that the model met."""
    days = Days(seed)
    model = days.model
    days.list_stocks()
    for terms, currency in days.stocks:
        days.announce(terms, currency)
    for terms, _ in days.random.sample(days.stocks, 4):
        days.announce({"kind": "dividend", "stock": terms["stock"]}, "HKD")
    closures = days.random.sample(DAYS[3:8], days.random.randint(1, 2))

    for day in DAYS:
        days.play(day, closures)
        if all(model.dates(each)["payment_date"] <= day for each in model.actions.values()):
            break
    else:
        pytest.fail("The days ended before every announcement was paid.")

    for each, action in zip(
        Announcement.objects.order_by("pk"), model.actions.values(), strict=True
    ):
        if action.kind == "meeting":
            rows = instructed_totals([each.pk])
            added = {row["resolution"]: tuple(row[name] for name in VOTES) for row in rows}
            assert added == model.vote_totals(action)
        elif action.kind == "split":
            assert each.ex_date is None
        elif action.kind != "takeover" and not action.ended:
            assert each.ex_date == model.ex_date(action)
    assert [each for each in audit() if each.faults] == []
    return model.seen
