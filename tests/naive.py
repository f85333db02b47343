"""The rules as the manual words them, written for plainness and sharing no code with the product.

An SI is a dict. Comparing every one with every other is slow, and easy to check by eye.
"""

from collections import Counter
from decimal import Decimal

RATES = {"HKD": 1, "CNY": Decimal("1.07"), "USD": Decimal("7.76")}


def differing(ours, theirs):
    fields = ["type"] if ours["type"] == theirs["type"] else []
    names = ["settlement_date", "stock", "quantity", "payment"]
    if "FOP" not in (ours["payment"], theirs["payment"]):
        names += ["currency", "amount"]
    fields += [name for name in names if ours[name] != theirs[name]]
    purposes = ours["purpose"], theirs["purpose"]
    both_gave = ours["client_account"] and theirs["client_account"]
    counts = "M" in purposes or ("C" in purposes and both_gave)
    if counts and ours["client_account"] != theirs["client_account"]:
        fields.append("client_account")
    return fields


def facing(ours, theirs):
    return (ours["participant"], ours["counterparty"]) == (
        theirs["counterparty"],
        theirs["participant"],
    )


def match(sis, tolerant, tolerance=20):
    """Pairs in the delivering SIs' order, from SIs in their order of input."""
    free, pairs = list(sis), []
    for exact in (True, False):
        for ours in [si for si in free if si["type"] == "D"]:
            fitting = []
            for theirs in (si for si in free if facing(ours, si)):
                fields = differing(ours, theirs)
                if exact and not fields:
                    fitting.append((0, theirs["number"], theirs))
                both = ours["participant"] in tolerant and theirs["participant"] in tolerant
                if not exact and both and fields == ["amount"]:
                    gap = abs(ours["amount"] - theirs["amount"])
                    fitting += [(gap, theirs["number"], theirs)] if gap <= tolerance else []
            if fitting:
                theirs = min(fitting)[-1]
                free = [si for si in free if si is not ours and si is not theirs]
                pairs.append((ours, theirs))
    return sorted(pairs, key=lambda pair: pair[0]["number"])


def nearest_differences(ours, unmatched):
    options = [differing(ours, theirs) for theirs in unmatched if facing(ours, theirs)]
    return min(options, key=len, default=[])


class Market:
    def __init__(self, stock, tolerant):
        self.stock, self.money = Counter(stock), Counter()
        self.tolerant = tolerant
        self.unmatched, self.open, self.status = [], [], {}

    def input(self, si):
        self.unmatched.append(si)
        self.status[si["number"]] = "unmatched"

    def matching_run(self):
        for pair in match(self.unmatched, self.tolerant):
            self.open.append(pair)
            for si in pair:
                self.unmatched.remove(si)
                held = pair[0]["hold"] or pair[1]["hold"]
                self.status[si["number"]] = "on_hold" if held else "matched"

    def batch_run(self, today):
        def rank(pair):
            si = pair[0]
            free = si["payment"] == "FOP"
            size = si["quantity"] if free else si["amount"] * RATES[si["currency"]]
            return si["settlement_date"] == today, free, -(min(size, 10**9) // 1000)

        while True:
            received = Counter()
            for pair in sorted(self.open, key=rank):
                self._try(pair, today, received)
            if not received:
                return
            self.stock.update(received)

    def _try(self, pair, today, received):
        ours, theirs = pair
        source = ours["participant"], ours["account"], ours["stock"]
        barred = ours["hold"] or theirs["hold"] or ours["di_required"]
        if barred or ours["settlement_date"] > today or self.stock[source] < ours["quantity"]:
            return
        self.stock[source] -= ours["quantity"]
        received[theirs["participant"], theirs["account"], ours["stock"]] += ours["quantity"]
        if ours["payment"] == "DVP":
            self.money[ours["participant"], ours["currency"]] += ours["amount"]
            self.money[theirs["participant"], ours["currency"]] -= ours["amount"]
        self.open.remove(pair)
        self.status[ours["number"]] = self.status[theirs["number"]] = "settled"
