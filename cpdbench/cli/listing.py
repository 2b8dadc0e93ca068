import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from cpdbench.errors import InputError, unknown

if TYPE_CHECKING:
    from cpdbench.parameters import Parameters


@click.command("list")
@click.argument("topic", required=False)
@click.option("--schema", is_flag=True, help="Print the JSON Schema of configs, for an editor.")
def command(topic: str | None, schema: bool) -> None:
    """List methods, filters, processes and metrics.

    Each comes with its parameters and their defaults. TOPIC is one of those four words, or the
    name of one thing.

    \b
    Example:
      cpdbench list cusum
      cpdbench list --schema > cpdbench.schema.json
    """
    if schema:
        from cpdbench.config.schema import config_schema

        click.echo(json.dumps(config_schema(), indent=1))
        return

    from cpdbench.detectors import METHODS
    from cpdbench.filters import FILTERS
    from cpdbench.metrics.catalogue import METRICS
    from cpdbench.processes import PROCESSES

    sections: dict[str, Any] = {
        "methods": METHODS,
        "filters": FILTERS,
        "processes": PROCESSES,
        "metrics": METRICS,
    }
    topics = {*sections, *(name for section in sections.values() for name in section)}
    if topic is not None and topic not in topics:
        raise InputError(unknown("topic", topic, topics))
    page = click.HelpFormatter(max_width=100)
    for title, section in sections.items():
        if names := [name for name in section if topic in (None, title, name)]:
            with page.section(title.capitalize()):
                if section is METRICS:
                    page.write_dl([(name, METRICS[name].meaning) for name in names])
                    continue
                for name in names:
                    _describe(page, name, section[name])
    click.echo(page.getvalue().rstrip())


def _describe(page: click.HelpFormatter, name: str, model: "type[Parameters]") -> None:
    summary = (model.__doc__ or "").strip().partition("\n")[0]
    page.write_text(f"{name}: {summary}")
    if rows := list(_parameters(model)):
        page.current_indent += 4
        page.write_dl(rows)
        page.current_indent -= 4
    page.write_paragraph()


def _parameters(model: "type[Parameters]") -> Iterator[tuple[str, str]]:
    from typing import Literal, get_args, get_origin

    for name, field in model.model_fields.items():
        if name == "label":
            continue
        text = field.description or ""
        if get_origin(field.annotation) is Literal:
            text += f" ({', '.join(map(str, get_args(field.annotation)))})"
        if field.is_required():
            yield f"{name} (required)", text
        elif isinstance(field.default, int | float | str):
            default = f"{field.default:.6g}" if type(field.default) is float else field.default
            yield f"{name} = {str(default).lower()}", text
        else:
            yield name, text
