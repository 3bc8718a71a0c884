"""Self-contained HTML pages: a session's report, and the pages that readings give."""

from evenbolt.records.report.customer import write_customer_sheet
from evenbolt.records.report.pages import write_report
from evenbolt.records.report.wording import LANGUAGES

__all__ = ["LANGUAGES", "write_customer_sheet", "write_report"]
