"""The saved jobs, recent ones first."""

from boltcore.formats.job import Job
from wrench import work
from wrench.screens.widgets import Menu, Message, question
from wrench.store import jobs as stored
from wrench.store.files import StoreFull

TYPE_CHECKING = False
if TYPE_CHECKING:
    from wrench.screens.widgets import Action
    from wrench.ui import Ui


def describe(ui: "Ui", job: Job) -> str:
    if len(job.joints) != 1:
        return ui.text("job_mixed", job.bolt_count, len(job.joints))
    joint = job.joints[0]
    torque = ui.torque_text(joint.manual_torque_mnm)
    return f"{job.bolt_count} × {joint.thread}  {joint.grade}\n{torque}"


def begin(ui: "Ui", job: Job, on_unfit: "Action") -> None:
    """Move the job to the top of the list, and hand over to its guide."""
    from boltcore.formats.jobcheck import check_job

    if check_job(job, ui.device.gauge.max_mnm):
        work.start_job(ui, job, on_unfit)  # which says why not
        return
    try:
        stored.save_job(ui.device.store, job)
    except StoreFull:
        pass  # the log's own notice says what to do
    from wrench.screens.home import unload_menus

    unload_menus()
    ui.hand_over(work.start_job, job)


class JobList(Menu):
    def __init__(self, ui: "Ui", names: "list[str]", selected: int) -> None:
        super().__init__(ui, ui.text("jobs"), names, self._open, ui.home, selected)
        self._received = ui.device.link.jobs_received

    def on_rest(self) -> None:
        if self._received != self.ui.device.link.jobs_received:
            start(self.ui)

    def _open(self, index: int) -> None:
        ui, store = self.ui, self.ui.device.store
        # A job from the PC may shift the list at any time, so the name is what counts.
        name = self.items[index]

        def back() -> None:
            start(ui, index)

        def delete() -> None:
            names = stored.job_names(store)
            if name in names:
                stored.delete_job(store, names.index(name))
            back()

        def pick(choice: int) -> None:
            if choice:
                note = ui.canvas.fit(name, 128)
                ui.show(question(ui, ui.text("job_delete_question"), note, delete, back))
            else:
                begin(ui, job, back)

        job = stored.load_job(store, index)
        items = [ui.text("job_start"), ui.text("job_delete")]
        page = Menu(ui, job.name, items, pick, back, note=describe(ui, job))
        if ui.canvas.small.width(name) > 128:
            # Two long names may differ only in what the list cuts off.
            ui.show(Message(ui, self.title, name, lambda: ui.show(page), back))
        else:
            ui.show(page)


def start(ui: "Ui", selected: int = 0) -> None:
    names = stored.job_names(ui.device.store)
    if names:
        ui.show(JobList(ui, names, min(selected, len(names) - 1)))
    else:
        ui.show(Message(ui, ui.text("jobs"), ui.text("jobs_none"), ui.home))
