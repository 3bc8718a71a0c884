"""The everyday modes: asks for what each needs, then hands over to its guide."""

from boltcore.formats.job import RULE_GIVEN
from boltcore.formats.records import MODE_AUDIT, MODE_ONE_BOLT, MODE_TORQUE, MODE_TORQUE_ANGLE
from wrench import work
from wrench.screens.inputs import BOLT, Inputs
from wrench.screens.widgets import Menu, Message

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.ui import Ui

_MODES = (
    ("menu_torque", MODE_TORQUE, ("torque",)),
    ("menu_one_bolt", MODE_ONE_BOLT, BOLT + ("manual_torque", "preload")),
    ("menu_torque_angle", MODE_TORQUE_ANGLE, ("snug_torque", "angle")),
    ("menu_live", work.MODE_LIVE, ()),
    ("menu_audit", MODE_AUDIT, BOLT + ("manual_torque",)),
)


def _ask(ui: "Ui", index: int) -> None:
    key, mode, pages = _MODES[index]

    def back() -> None:
        start(ui, index)

    def begin() -> None:
        from wrench.screens.home import unload_menus

        joint = inputs.joint
        if joint.preload_n:
            joint.rule = RULE_GIVEN
        angle_mdeg = inputs.angle_deg * 1000 if mode == MODE_TORQUE_ANGLE else 0
        unload_menus()
        work.start_mode(ui, mode, joint if pages else None, angle_mdeg, inputs.back)

    if mode == MODE_TORQUE_ANGLE and not ui.device.has_angle():
        ui.show(Message(ui, ui.text(key), ui.text("needs_gyro"), back))
    else:
        inputs = Inputs(ui, pages, begin, back)
        inputs.forward()


def start(ui: "Ui", selected: int = 0) -> None:
    items = [ui.text(key) for key, _, _ in _MODES]
    ui.show(Menu(ui, ui.text("modes"), items, lambda index: _ask(ui, index), ui.home, selected))
