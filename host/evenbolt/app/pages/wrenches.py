"""The wrenches: finding, pairing and syncing them, and the virtual one."""

import sys
from dataclasses import dataclass

import flask

from evenbolt.app.context import Page, database, go_to, page, wording, workplace
from evenbolt.app.station import Target
from evenbolt.app.troubles import FieldError, form_problems
from evenbolt.records.database.wrenches import WrenchState

blueprint = flask.Blueprint("wrenches", __name__)

_PASSKEY_DIGITS = 6
_SYSTEM = "windows" if sys.platform == "win32" else "system"  # who asks for the passkey


@dataclass
class Card:
    name: str
    simulated: bool
    state: WrenchState | None  # None before its first sync
    target: Target | None = None  # None while it is out of range


def _cards(targets: list[Target]) -> list[Card]:
    """Those in range first. Of virtual wrenches that have stopped, only the latest."""
    with database() as db:
        states = db.wrench_states()
    cards = []
    for target in targets:
        if target.heard:
            same = (target.name, target.heard.simulated)
            state = next((each for each in states if (each.name, each.simulated) == same), None)
            cards.append(Card(*same, state, target))
    for state in states:
        shown = any(c.state is state or (c.simulated and state.simulated) for c in cards)
        if not shown:
            cards.append(Card(state.name, state.simulated, state))
    return cards


def _page(**values: object) -> str:
    targets = workplace().station.targets()
    cables = [target for target in targets if not target.heard]
    return page("wrenches.html", cards=_cards(targets), cables=cables, system=_SYSTEM, **values)


@blueprint.get("/")
def home() -> Page:
    with database() as db:
        return go_to("sessions.index" if db.count_sessions() else "wrenches.index")


@blueprint.get("/wrenches")
def index() -> Page:
    return _page()


@blueprint.get("/status")
def status() -> Page:
    return page("status.html")


@blueprint.post("/status")
def dismiss() -> Page:
    workplace().station.status.tell(None)
    return "", 204


@blueprint.get("/revision")
def revision() -> Page:
    """Changes whenever an open page should look again."""
    status = workplace().station.status
    return flask.jsonify([status.revision, bool(status.notice)])


@blueprint.post("/wrenches/<any(sync, pair):action>")
def act(action: str) -> Page:
    station = workplace().station
    (station.sync if action == "sync" else station.pair)(flask.request.form.get("wrench", ""))
    return go_to("wrenches.index")


@blueprint.post("/wrenches")
def passkey() -> Page:
    digits = flask.request.form.get("passkey", "").replace(" ", "")
    if not (len(digits) == _PASSKEY_DIGITS and digits.isdecimal()):
        return _page(**form_problems(FieldError("passkey", "bad_passkey"), wording())), 422
    if passkeys := workplace().station.passkeys:
        passkeys.put(int(digits))
    return go_to("wrenches.index")


@blueprint.post("/virtual/<any(start, work, stop):action>")
def virtual(action: str) -> Page:
    station = workplace().station
    actions = {"start": station.start_virtual, "work": station.work_virtual}
    if not any(each.key.startswith("virtual_") for each in station.status.activities):
        actions.get(action, station.stop_virtual)()
    return go_to("wrenches.index")
