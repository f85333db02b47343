"""`ccass classroom` is killed while its trainees work, and while it prepares an exam."""

import csv
import io
import random
import re
import time
from concurrent.futures import ThreadPoolExecutor

import requests

from tests.process.product import PASSWORD, Product
from tests.process.test_classroom import classroom
from tests.servers import wait_until

KILLS, TRAINEES = 4, 4
SI = {"type": "D", "counterparty": "C09001", "stock": "101", "settlement_date": "2026-03-02"}


class Browser(requests.Session):
    def __init__(self, address):
        super().__init__()
        self.address, self.trust_env = address, False
        self.open("/join/")

    def open(self, path, **fields):
        token = next((each.value for each in self.cookies if each.name.endswith("csrf")), "")
        method, headers = "POST" if fields else "GET", {"X-CSRFToken": token}
        response = self.request(method, self.address + path, data=fields, headers=headers)
        assert response.status_code == 200, path
        self.path = response.url.removeprefix(self.address)
        return response.text


def start(trainee, place):
    url = re.findall(r'action="(/exercises/[^"]+)"', trainee.open("/"))[place]
    wait_until(lambda: "is being prepared" not in trainee.open(url, start="yes"))
    return trainee.path.removesuffix("exercise/")


def work(trainee, at, acknowledged):
    """Input, and every third time advance, until the server dies."""
    try:
        while True:
            reference = f"R{time.monotonic_ns() % 10**12}"
            terms = SI | {"settlement_date": "2026-03-06", "quantity": 1, "payment": "FOP"}
            if "was input" in trainee.open(
                f"{at}si/input/", **terms, reference=reference, step="confirm"
            ):
                acknowledged.append(reference)
            if len(acknowledged) % 3 == 0:
                trainee.open(f"{at}clock/advance/", to="")
    except requests.RequestException:
        return


def test_no_kill_loses_an_acknowledged_input_or_a_mark(tmp_path):
    product, chance = Product(tmp_path), random.Random(23)
    with classroom(product) as (address, printed):
        trainer = Browser(address)
        trainer.open("/trainer/login/", password=re.search(r"password is (\S+)", printed)[1])
        trainer.open("/trainer/password/", new=PASSWORD, again=PASSWORD)
        trainer.open("/trainer/", name="Drill")
        assign = trainer.path
        code = re.search(r'id="code">([\w-]+)', trainer.open(assign, exercise="first-si"))[1]
        trainees = {}
        for number in range(TRAINEES):
            (trainee := Browser(address)).open("/join/", code=code, name=f"Desk {number}")
            trainees[trainee] = at, _ = start(trainee, 0), []
            right = SI | {"quantity": 4000, "payment": "DVP", "amount": 273600}
            trainee.open(f"{at}si/input/", **right, step="confirm")
        trainer.open(assign, exercise="desk-day", minutes=30)

    port = address.rpartition(":")[2]
    for _kill in range(KILLS):
        with ThreadPoolExecutor(TRAINEES) as pool:
            with classroom(product, port):
                jobs = [pool.submit(work, each, *own) for each, own in trainees.items()]
                time.sleep(3 + 2 * chance.random())
            for job in jobs:
                job.result()

    with classroom(product, port):
        text = trainer.open(assign.replace("assign/", "marks.csv"))
        marks = [
            row["met"] for row in csv.DictReader(io.StringIO(text)) if row["kind"] == "practice"
        ]
        for (trainee, (at, acknowledged)), met in zip(trainees.items(), marks, strict=True):
            listed = re.findall(r"\bR\d+\b", trainee.open(f"{at}si/?format=csv"))
            assert len(acknowledged) > KILLS
            assert set(acknowledged) <= set(listed)
            assert len(listed) == len(set(listed)) <= len(acknowledged) + KILLS
            assert f"Goals met: {met} of 3." in trainee.open(f"{at}exercise/")
            assert met != "0"
            assert "A day at the desk" in trainee.open(start(trainee, 1))
