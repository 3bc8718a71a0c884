"""Gathers the calculator's commands under `evenbolt calc`."""

from evenbolt.cli.calc import friction, joint, locking, methods, nut, table
from evenbolt.cli.common import example, new_app

app = new_app("Joint calculations: targets, friction, locking, nut load.")


@app.callback(epilog=example("evenbolt calc joint --thread M14x2 --class 8.8"))
def calc() -> None:
    pass


for _module in (joint, friction, locking, methods, nut, table):
    app.command(_module.__name__.rpartition(".")[2], epilog=example(*_module.EXAMPLES))(_module.run)
