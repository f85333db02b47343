"""Corporate actions as the rules word them, with fractions and loops. It shares no code with ours.

It does not settle. It is shown the books as they stand before an event, and says what the event
changes. Money is in cents, and a holding is named by participant, account and stock.
"""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, field
from fractions import Fraction
from math import floor

HOUSE, LENDING, SET_APART = "HKSCC", 19, (17, 18, 20)
OFFERS_OF_RIGHTS = ("rights", "open_offer")
DAY = dt.timedelta(days=1)
CLOSING = {"subscribe": dt.time(11), "elect": dt.time(12), "vote": dt.time(16, 15)}


class RefusedError(Exception):
    """The rules do not allow the instruction."""


@dataclass
class Books:
    """The participants' balances and holds, and the open positions and loans by their numbers."""

    balances: Counter
    holds: Counter
    positions: dict
    loans: dict

    def owned(self, stock):
        """What each account has of a stock, counting what it has lent."""
        owned = Counter({(f, a): n for (f, a, s), n in self.balances.items() if s == stock})
        for lender, lent, quantity in self.loans.values():
            if lent == stock:
                owned[lender, LENDING] += quantity
        return +owned


@dataclass
class Change:
    """What an event does. New positions are listed with their parents' numbers."""

    stock: Counter = field(default_factory=Counter)
    cents: Counter = field(default_factory=Counter)
    positions: list = field(default_factory=list)
    closed: set = field(default_factory=set)
    loans: dict = field(default_factory=dict)


@dataclass
class Action:
    terms: dict
    currency: str
    ended: bool = False
    percent: Fraction = Fraction(0)
    has_loans: bool = False
    holders: Counter = field(default_factory=Counter)
    claims: dict = field(default_factory=dict)
    elected: Counter = field(default_factory=Counter)
    taken: Counter = field(default_factory=Counter)
    excess: Counter = field(default_factory=Counter)
    votes: dict = field(default_factory=dict)

    @property
    def kind(self):
        return self.terms["kind"]

    @property
    def stock(self):
        return self.terms["stock"]

    def number(self, name):
        return Fraction(self.terms[name])

    def shares_for(self, quantity):
        return quantity * self.terms["gives"] // self.terms["per"]


def cents(amount):
    return floor(amount * 100 + Fraction(1, 2))


def credited(account):
    return 1 if account in SET_APART else account


class Nominee:
    def __init__(self):
        self.actions, self.closed_days, self.seen = {}, set(), set()

    def is_open(self, day):
        return day.weekday() < 5 and day not in self.closed_days

    def dates(self, action):
        """The dates that now apply. A day of severe weather is still a business day.

        Each follows the one before, but an offer may close on the day of the date before it.
        """
        day = action.terms["record_date"]
        if "book_close" in action.terms:
            day = action.terms["book_close"] - DAY
            while day.weekday() > 4:
                day -= DAY
        dates = {"shareholding": day}
        for name in ("rights_date", "deadline", "payment_date"):
            if name in action.terms:
                may_share = name == "deadline" and action.kind in {"takeover", *OFFERS_OF_RIGHTS}
                day = max(action.terms[name], day if may_share else day + DAY)
                while not self.is_open(day):
                    day += DAY
                dates[name] = day
        return dates

    def ex_date(self, action):
        """The first day whose trades settle, two open days later, after the shareholding date."""
        shareholding = self.dates(action)["shareholding"]
        days = [day for n in range(-14, 14) if self.is_open(day := shareholding + n * DAY)]
        return next(day for day, due in zip(days, days[2:], strict=False) if due > shareholding)

    def falling_on(self, name, today):
        found = [a for a in self.actions.values() if self.dates(a).get(name) == today]
        found = [each for each in found if not each.ended]
        if any(each.terms.get(name, today) != today for each in found):
            self.seen.add("a date moved by severe weather")
        return found

    def end_day(self, today, books):
        for action in self.falling_on("shareholding", today):
            action.holders = books.owned(action.stock)
            action.has_loans = any(stock == action.stock for _, stock, _ in books.loans.values())
            action.claims = {
                number: each
                for number, each in books.positions.items()
                if each["stock"] == action.stock and each["due"] <= today
            }
        return Change()

    def start_day(self, today, books):
        change = Change()
        for action in self.falling_on("payment_date", today):
            if action.kind == "split":
                self.split(action, books, change)
            elif action.kind == "dividend":
                self.pay_dividend(action, change)
            elif action.kind == "takeover":
                for (firm, _), quantity in action.taken.items():
                    change.cents[firm, action.currency] += cents(quantity * action.number("price"))
                    self.seen.add("takeover paid")
            elif action.kind in OFFERS_OF_RIGHTS:
                self.end_rights(action, books, change)
        return change

    def credit(self, today):
        change = Change()
        for action in self.falling_on("rights_date", today):
            self.distribute(action, action.terms["rights_stock"], today, change)
        for action in self.falling_on("payment_date", today):
            if action.kind == "bonus":
                self.distribute(action, action.terms.get("new_stock", action.stock), today, change)
                self.seen.add("in specie" if "new_stock" in action.terms else "bonus")
            for firm, account in action.holders:
                if scrip := self.scrip(action, firm, account):
                    change.stock[firm, credited(account), action.stock] += scrip
                    self.seen.add("scrip")
            if action.kind in OFFERS_OF_RIGHTS:
                for (firm, account), quantity in action.taken.items():
                    change.stock[firm, account, action.stock] += quantity
                    self.seen.add(f"{action.kind} subscribed")
                for (firm, account), quantity in action.excess.items():
                    allotted = floor(quantity * action.percent / 100)
                    change.stock[firm, credited(account), action.stock] += allotted
                    if 0 < allotted < quantity:
                        self.seen.add("excess allotted in part")
        return change

    def note(self, what, holders, positions):
        self.seen |= {f"{what} on a failed {each['kind']}" for each in positions}
        if any(account in {17, 18} for _, account in holders):
            self.seen.add(f"{what} on earmarked stock")

    def scrip(self, action, firm, account):
        elected = action.elected[firm, account, "scrip"]
        return elected and floor(elected * action.number("rate") / action.number("scrip_price"))

    def pay_dividend(self, action, change):
        """Each option of an account is rounded by itself, and so is what it leaves in cash."""
        rate = action.number("rate")
        for (firm, account), held in action.holders.items():
            cash = held * rate
            for currency, other in action.terms.get("other_currencies", {}).items():
                if elected := action.elected[firm, account, currency]:
                    change.cents[firm, currency] += cents(elected * Fraction(other))
                    cash -= elected * rate
                    self.seen.add("another currency")
            if elected := action.elected[firm, account, "scrip"]:
                spent = self.scrip(action, firm, account) * action.number("scrip_price")
                change.cents[firm, action.currency] += cents(elected * rate - spent)
                cash -= elected * rate
            change.cents[firm, action.currency] += cents(cash)
        for each in action.claims.values():
            change.cents[each["deliverer"], action.currency] -= cents(each["quantity"] * rate)
            change.cents[each["receiver"], action.currency] += cents(each["quantity"] * rate)
        if action.has_loans:
            self.seen.add("cash on a loan")
        self.note("cash", action.holders, action.claims.values())

    def distribute(self, action, stock, today, change):
        for (firm, account), held in action.holders.items():
            change.stock[firm, credited(account), stock] += action.shares_for(held)
        for number, each in action.claims.items():
            if quantity := action.shares_for(each["quantity"]):
                free = {"stock": stock, "quantity": quantity, "cents": 0, "due": today}
                change.positions.append((number, each | free))
        if action.has_loans:
            self.seen.add("shares on a loan")
        self.note("shares", action.holders, action.claims.values())

    def split(self, action, books, change):
        old, new = action.stock, action.terms.get("new_stock", action.stock)
        owned = books.owned(old)
        for (firm, account), quantity in owned.items():
            change.stock[firm, account, old] -= books.balances[firm, account, old]
            change.stock[firm, account, new] += action.shares_for(quantity)
        for number, (lender, stock, quantity) in books.loans.items():
            if stock == old:
                change.loans[number] = (lender, new, action.shares_for(quantity))
                change.stock[lender, LENDING, new] -= action.shares_for(quantity)
                self.seen.add("split on a loan")
        converted = {n: each for n, each in books.positions.items() if each["stock"] == old}
        for number, each in converted.items():
            change.closed.add(number)
            quantity = action.shares_for(each["quantity"])
            change.positions.append((number, each | {"stock": new, "quantity": quantity}))
        today = self.dates(action)["payment_date"]
        self.note("split", owned, [each for each in converted.values() if each["due"] < today])
        name = "split" if action.terms["gives"] > action.terms["per"] else "consolidation"
        self.seen.add(name if new == old else f"{name} with a temporary code")

    def end_rights(self, action, books, change):
        rights = action.terms["rights_stock"]
        for (firm, account, stock), quantity in books.balances.items():
            if stock == rights:
                change.stock[firm, account, stock] -= quantity
        change.closed |= {n for n, each in books.positions.items() if each["stock"] == rights}
        for (firm, _), quantity in action.excess.items():
            unmet = quantity - floor(quantity * action.percent / 100)
            change.cents[firm, action.currency] += cents(unmet * action.number("price"))

    def require_open(self, action, step, now):
        deadline = dt.datetime.combine(self.dates(action)["deadline"], CLOSING[step])
        if action.ended:
            raise RefusedError("ended")
        if now >= deadline:
            raise RefusedError("closed")

    def elect(self, action, holder, option, quantity, now):
        self.require_open(action, "elect", now)
        already = sum(n for key, n in action.elected.items() if key[:2] == holder)
        if already + quantity > action.holders[holder]:
            raise RefusedError("more than is held")
        action.elected[*holder, option] += quantity
        return Change()

    def vote(self, action, holder, resolution, votes, now):
        self.require_open(action, "vote", now)
        cast = action.votes.get((holder, resolution), (0, 0, 0))
        if sum(cast) + sum(votes) > action.holders[holder]:
            raise RefusedError("more than is held")
        action.votes[holder, resolution] = tuple(map(sum, zip(cast, votes, strict=True)))
        self.seen.add("vote")
        return Change()

    def vote_totals(self, action):
        totals = {}
        for (_, resolution), votes in action.votes.items():
            so_far = totals.get(resolution, (0, 0, 0))
            totals[resolution] = tuple(map(sum, zip(so_far, votes, strict=True)))
        return totals

    def subscribe(self, action, holder, quantity, now, books):
        self.require_open(action, "subscribe", now)
        holding = (*holder, action.terms.get("rights_stock", action.stock))
        if holder[1] in SET_APART:
            raise RefusedError("set apart")
        if quantity > books.balances[holding] - books.holds[holding]:
            raise RefusedError("more than is free")
        action.taken[holder] += quantity
        change = Change(stock=Counter({holding: -quantity}))
        if action.kind != "takeover":
            change.cents[holder[0], action.currency] -= cents(quantity * action.number("price"))
        return change

    def apply_for_excess(self, action, holder, quantity, now):
        self.require_open(action, "subscribe", now)
        if not any(f == holder[0] and action.shares_for(n) for (f, _), n in action.holders.items()):
            raise RefusedError("not entitled")
        action.excess[holder] += quantity
        cost = cents(quantity * action.number("price"))
        return Change(cents=Counter({(holder[0], action.currency): -cost}))

    def end(self, action):
        """An announcement is cancelled, or an offer lapses. Accepted shares come back."""
        action.ended = True
        if action.taken:
            self.seen.add("takeover lapsed")
        return Change(stock=Counter({(*h, action.stock): n for h, n in action.taken.items()}))
