"""
Random actions, messages and changes of the register, through two real states and a stand-in.

The test keeps its own account of what the register holds and of what each clerk was shown, and
holds every withdrawal against that. VRX_SEEDS="1 2 3" and VRX_STEPS=5000 make a longer run.
"""

import collections
import dataclasses
import os
import random
import uuid

import pytest
from support import until
from support.standin import elements, notice_body, paper_part

SEEDS = [int(seed) for seed in os.environ.get("VRX_SEEDS", "1 2").split()]
STEPS = int(os.environ.get("VRX_STEPS", "600"))
SIGNALS = ["stolen", "scrapped", "suspended", "certificate-stolen"]


@dataclasses.dataclass
class Car:
    """A certificate and its vehicle. Its twin has the same VIN, and another plate and number."""

    vin: str
    part2_issued: bool = True
    ever_without_part2: bool = False
    signals: dict = dataclasses.field(default_factory=dict)  # by the register's id
    withdrawals: list = dataclasses.field(default_factory=list)

    def fields(self, twin=False):
        suffix = self.vin[-4:] + ("T" if twin else "")
        return {"E": self.vin, "A": f"P-{suffix}", "document-number": f"D{suffix}"}


@dataclasses.dataclass
class Case:
    id: str
    car: Car
    has_part2: bool = False
    confirmed: bool = False
    over: bool = False
    shown: dict = dataclasses.field(default_factory=dict)  # what was overridden, as it was told

    def __getitem__(self, name):
        return getattr(self, name)


class Play:
    def __init__(self, world, seed):
        self.nl, self.de = world.union("NL", "DE")
        self.fr = world.standin("FR", self.nl)
        self.random, self.seen = random.Random(seed), collections.Counter()
        self.cars, self.cases, self.foreign, self.all_cars = [], [], [], []

    def pick(self, things):
        return self.random.choice(things) if things else None

    def store(self, car, twin, signals):
        key = car.vin + "-twin" * twin
        self.nl.put(car.fields(twin), key, signals=signals, part2_issued=car.part2_issued)
        car.signals[key] = signals
        car.ever_without_part2 |= not car.part2_issued

    # The former state.

    def add_car(self):
        car = Car(f"XXXEXAMPLE{len(self.all_cars):07}", self.random.random() < 0.5)
        self.store(car, False, [])
        self.all_cars.append(car)
        self.cars = self.all_cars[-4:]

    def change_register(self):
        car = self.pick(self.cars)
        car.part2_issued ^= self.random.random() < 0.1
        self.store(car, False, self.random.sample(SIGNALS, self.pick([0, 0, 1, 2])))
        if self.random.random() < 0.3 or car.vin + "-twin" in car.signals:
            self.store(car, True, self.random.sample(SIGNALS, self.pick([0, 1])))

    def decide(self):
        pending = self.nl.items("/v1/cases", state="open", confirmation="pending")
        ours = {case.id: case for case in self.cases + self.foreign}
        for shown in pending[-3:]:
            case, action = ours[shown["id"]], self.pick(["confirm", "confirm", "refuse"])
            assert set().union(*case.car.signals.values()) <= set(shown["holds"])
            if self.nl.attempt(case, action, reason="r").status == 200:
                case.confirmed = action == "confirm"
                self.seen[action] += 1
            granted = self.nl.items("/v1/cases", vin=case.car.vin, confirmation="granted")
            assert len({c["peer"] for c in granted if c["state"] == "open"}) <= 1

    def send_foreign_message(self):
        case = self.pick([case for case in self.foreign if not case.over] + [None])
        if case is None:
            self.foreign.append(case := Case(str(uuid.uuid4()), self.pick(self.cars)))
        vin, plate, document = case.car.fields().values()
        identity = elements(vin=vin, plate=plate, document=document, reason="r")
        kind = self.pick(["confirmation-request"] * 3 + ["rejection-notice", "withdrawal-notice"])
        case.over = kind != "confirmation-request"
        if kind != "withdrawal-notice":
            self.fr.send(kind, identity + ("" if case.over else paper_part(vin)), case.id)
            return
        claim = self.pick(["missing", "not-issued", "presented"])
        self.fr.send(kind, notice_body(vin, plate, document, part2=claim), case.id)
        holds = self.nl.case(case)["holds"]
        assert set().union(*case.car.signals.values()) <= set(holds)
        assert case.confirmed or not case.car.part2_issued or "part2-unaccounted" in holds
        self.seen["foreign notice"] += 1

    def stop(self):
        self.nl.stop()

    # The new state.

    def open(self):
        car = self.pick(self.cars)
        fields = {key: text for key, text in car.fields().items() if key != self.pick("ABC")}
        fields["E"] = self.pick([car.vin, car.vin.lower(), car.vin.replace("0", "O")])
        self.cases.append(Case(self.de.open_paper(fields)["id"], car))

    def open_one(self):
        return self.pick([case for case in self.cases if not case.over][-5:])

    def present(self, case):
        vin = self.pick([case.car.vin, case.car.vin, "XXXEXAMPLE9999999"])
        if self.de.attempt(case, "present-part2", part2_fields={"E": vin}).status == 200:
            case.has_part2 = vin == case.car.vin

    def ask(self, case):
        self.de.attempt(case, "request-confirmation", reason="lost")

    def check(self, case):
        self.de.act(case, "check-status")

    def reject(self, case):
        case.over = bool(self.de.act(case, "reject", reasons="r"))

    def override(self, case):
        told = self.de.case(case)["hold_reasons"]
        chosen = {hold: text for hold, text in told.items() if self.random.random() < 0.9}
        if self.de.attempt(case, "override", reason="r", holds=list(chosen)).status == 200:
            case.shown.update(chosen)

    def withdraw(self, case):
        answer = self.de.attempt(case, "withdraw")
        if answer.status != 200:
            self.seen[answer.json["code"]] += 1
            return
        car, case.over = case.car, True
        if self.nl.process is None:
            assert answer.json["history"][-2]["what"] == "status-unanswered"
            self.seen["withdrawn unanswered"] += 1
        elif answer.json["history"][-2]["what"] != "status-unanswered":
            self.check_signals_were_seen(case)
        else:  # just started, and not waited for
            assert (
                self.de.items("/v1/exchanges", case=case.id, status="failed")[-1]["failure"]
                == "not-awaited"
            )
        for earlier in car.withdrawals:
            assert f"{earlier} withdrew it" in case.shown.get("duplicate-case", "")
            self.seen["withdrawn again"] += 1
        assert case.has_part2 or case.confirmed or car.ever_without_part2
        car.withdrawals.append(case.id)
        self.seen["withdrawn"] += 1

    def check_signals_were_seen(self, case):
        for key, signals in case.car.signals.items():
            for signal in signals:
                told = case.shown[signal]
                if key.endswith("-twin"):
                    assert case.car.fields(twin=True)["A"] in told
                else:
                    assert "The signal is on another" not in told
                self.seen["signal overridden"] += 1
        assert case.has_part2 or case.confirmed or not case.car.part2_issued

    def step(self):
        former = {self.add_car: 4, self.change_register: 10, self.decide: 6, self.stop: 0.8}
        former[self.send_foreign_message] = 4
        on_case = {self.present: 8, self.ask: 6, self.check: 2, self.reject: 1}
        on_case.update({self.override: 22, self.withdraw: 26})
        moves = {**(former if self.nl.process else {self.nl.start: 8}), **on_case, self.open: 9}
        (move,) = self.random.choices(list(moves), list(moves.values()))
        if move not in on_case:
            move()
        elif case := self.open_one():
            move(case)

    def check_the_former_states_story(self):
        until(lambda: self.de.sql("TABLE outbox") == [], 60)
        for car in self.all_cars:
            noticed = [c for c in self.nl.items("/v1/cases", vin=car.vin) if c["withdrawn_on"]]
            assert {c["id"] for c in noticed if c["peer"] == "DE"} == set(car.withdrawals)
            assert sum("claimed-twice" not in c["holds"] for c in noticed) <= 1


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_wrong_passes_in_silence(seed, world):
    play = Play(world, seed)
    play.add_car()
    for _ in range(STEPS):
        play.step()
    if play.nl.process is None:
        play.nl.start()
    play.check_the_former_states_story()
    print(play.seen)
    for met in "withdrawn", "signal overridden", "holds", "part2-missing", "confirm":
        assert play.seen[met] > 0
