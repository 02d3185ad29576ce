"""The callback that tells a person of a task that failed, or of what the daily DAG found.

Who is told comes from the workers' environment alone, since `NETBILL_NOTIFIER` names code to run.
"""

import html
import os
from pkgutil import resolve_name

from airflow.sdk import Context

from netbill.model.progress import log


def notify(context: Context) -> None:
    """Log the notice, email it to `NETBILL_NOTIFY_EMAIL`, and pass it to the callback that `NETBILL_NOTIFIER` names."""
    task = context["ti"]
    if error := context.get("exception"):
        subject, lines = f"{task.dag_id}: {task.task_id} failed", str(error).splitlines()
    else:
        subject, lines = f"{task.dag_id}: needs a person", task.xcom_pull(task_ids=task.task_id) or []
    message = "\n".join(lines)
    log.warning("%s\n%s", subject, message)
    try:
        if addresses := os.environ.get("NETBILL_NOTIFY_EMAIL"):
            _email(addresses, subject, message)
    finally:  # a mail server that is down must not silence the other
        if name := os.environ.get("NETBILL_NOTIFIER"):
            resolve_name(name)({**context, "netbill_subject": subject, "netbill_message": message})


def _email(addresses: str, subject: str, message: str) -> None:
    from airflow.providers.smtp.hooks.smtp import SmtpHook

    # Not SmtpNotifier, which would render a file's name in the message as a template.
    with SmtpHook() as smtp:
        smtp.send_email_smtp(to=addresses, subject=subject, html_content=f"<pre>{html.escape(message)}</pre>")
