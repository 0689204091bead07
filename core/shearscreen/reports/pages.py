"""Renders the templates as self-contained pages."""

import base64
import functools
import hashlib
from importlib.resources import files
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from markupsafe import Markup

from shearscreen import words
from shearscreen.acceleration.disk_cache import keep, read_kept
from shearscreen.build import build_id

_TEMPLATES = files(__package__) / "templates"


def asset(name: str) -> str:
    return (_TEMPLATES / name).read_text(encoding="utf-8")


class _KeptOnDisk(jinja2.BytecodeCache):
    """Compiling a template takes longer than filling it."""

    def _name(self, bucket: Bucket) -> str:
        return f"{build_id()}-{jinja2.__version__}-{bucket.checksum}"

    def load_bytecode(self, bucket: Bucket) -> None:
        bucket.bytecode_from_string(read_kept(self._name(bucket)) or b"")

    def dump_bytecode(self, bucket: Bucket) -> None:
        keep(self._name(bucket), bucket.bytecode_to_string())


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        bytecode_cache=_KeptOnDisk(),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters["thousands"] = "{:,}".format
    for function in (words.counted, words.fixed, words.from_to, words.run_time, words.spaced):
        environment.filters[function.__name__] = function
    return environment


def render(template: str, script: str = "", policy: str = "", **values: Any) -> str:
    """`template` is a template's text. The page may run `script` and load nothing, or as `policy` says."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = policy or f"script-src 'sha256-{digest}'"
    page = jinja2.DictLoader({"page": template}).load(_environment(), "page", _environment().globals)
    return page.render(values, style=Markup(asset("style.css")), script=Markup(script), policy=policy)
