"""Clerks who work a made-up desk from its orders, through the API alone."""

import datetime as dt

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.helpers import advance, client_of, send

#: A clerk looks at the desk at these times. Each is just after a matching run, or before the first.
ROUNDS = ("08:30", "10:05", "11:35", "13:35", "14:35", "15:20", "17:05", "18:05")
TERMS = ("type", "counterparty", "settlement_date", "stock", "quantity", "payment", "amount")
FIELDS = (*TERMS, "currency", "account", "reference")
BOOKS = ("positions", "cash", "deliveries")


class Desk:
    """This clerk does nothing but read."""

    def __init__(self, firm):
        self.client = client_of(firm)

    def work(self, day):
        advance(f"{day} 22:00")

    def rows(self, route, **query):
        page = self.client.get(f"/api/v1/{route}", query | {"limit": 1000}).json()
        assert not page["next"]
        return page["results"]

    def get(self, route, **query):
        response = self.client.get(f"/api/v1/{route}", query)
        assert response.status_code == 200, response.content
        return response.json()

    def post(self, route, body):
        return send(self.client, "post", route, body)

    def act(self, route, number, **options):
        (result,) = self.post(route, {"numbers": [number], **options}).json()["results"]
        assert result["done"], result

    def reconcile(self):
        """Reconcile each of the firm's made-up books, and return the open breaks."""
        for kind in BOOKS:
            books = self.client.get(f"/api/v1/firm-books/{kind}/").content
            sent = {"kind": kind, "file": SimpleUploadedFile("books.csv", books)}
            response = self.client.post("/api/v1/reconciliations/", sent)
            assert response.status_code == 201, response.content
        return self.rows("breaks/", status="open")


class PerfectClerk(Desk):
    def __init__(self, firm):
        super().__init__(firm)
        self.queried, self.chased = set(), set()

    def work(self, day):
        self.today = day
        for time in ROUNDS:
            advance(f"{day} {time}")
            self.round()
        super().work(day)

    def round(self):
        orders = self.rows("client-orders/")
        firsts = {}
        for order in orders:
            if order["kind"] in {"deliver", "receive"}:
                is_repeat = firsts.setdefault(order["reference"], order) is not order
                if is_repeat:
                    self.query(order)
                    continue
            if order["status"] == "to_do":
                self.carry_out(order)
        self.chase({order["reference"]: order for order in orders})

    def carry_out(self, order):
        given = {name: order[name] for name in ("stock", "quantity", "reference")}
        if order["kind"] == "move":
            if order["settlement_date"] <= str(self.today):
                accounts = {"from_account": order["account"], "to_account": order["to_account"]}
                self.input("transfers/ati/", given | accounts)
        elif order["kind"] == "elect":
            names = ("announcement", "account", "option", "quantity", "reference")
            self.input("corporate-instructions/election/", {name: order[name] for name in names})
        elif order["kind"] != "cancel" and self.is_faulty(order):
            self.query(order)
        else:
            if number := order["instruction"]:
                is_matched = self.get(f"instructions/{number}/")["position"]
                self.act(f"instructions/{'revoke' if is_matched else 'delete'}/", number)
            if order["kind"] != "cancel":
                self.input("instructions/", {name: order[name] for name in FIELDS})

    def input(self, route, fields):
        response = self.post(route, fields)
        assert response.status_code == 201, (fields, response.content)

    def is_faulty(self, order):
        needed = (*TERMS[:-1], *(["amount"] if order["payment"] == "DVP" else []))
        if not all(order[name] for name in needed):
            return True
        day = dt.date.fromisoformat(order["settlement_date"])
        return day.weekday() >= 5 or order["at"][:16] >= f"{day}T15:45"

    def query(self, order):
        if order["number"] not in self.queried:
            self.queried.add(order["number"])
            self.act("client-orders/query/", order["number"], note="Please check")

    def chase(self, orders):
        unmatched = {si["number"]: si for si in self.rows("instructions/", status="unmatched")}
        stuck = [number for number, si in unmatched.items() if si["reason"] == "fields_differ"]
        failed = [each["number"] for each in self.get("fails/") if each["whose"] == "counterparty"]
        for number in {*stuck, *failed} - self.chased:
            self.chased.add(number)
            self.post("chases/", {"subject": number})
        for chase in self.rows("chases/", status="yours_wrong"):
            if (si := unmatched.get(chase["subject"])) and si["reference"] in orders:
                self.query(orders[si["reference"]])


class CarelessClerk(PerfectClerk):
    """It types every receipt into account 5, and a digit too many in deliveries' money."""

    def input(self, route, fields):
        if fields.get("type") == "R":
            fields["account"] = 5
        elif fields.get("amount"):
            fields["amount"] = f"1{fields['amount']}"
        self.post(route, fields)

    def chase(self, orders):
        pass
