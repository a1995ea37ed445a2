import re

from django.apps.registry import Apps
from django.db import migrations

# Code and citations are literal already. So is ^[a]^, which is still a power.
_NEW_SIGNS = re.compile(
    r"(?P<kept>(?P<ticks>`+|~{3,}).*?(?P=ticks)|\{\{[^{}\n]*\}\}|\\.|<https?://[^>\s]*>"
    r"|\^[^\s^]{1,40}\^|~[^\s~]{1,40}~)|\$|\^(?=\[)|(?<=\[)@",
    re.DOTALL,
)


def as_typed(text: str) -> str:
    return _NEW_SIGNS.sub(lambda found: found["kept"] or f"\\{found[0]}", text)


def keep_as_typed(apps: Apps, schema_editor: object) -> None:
    """These signs had no meaning when the text was written. They now begin equations, footnotes
    and references."""
    passages = apps.get_model("reports", "Passage").objects.exclude(key="authors")
    for key, text in list(passages.values_list("pk", "text")):
        if as_typed(text) != text:
            passages.filter(pk=key).update(text=as_typed(text))


class Migration(migrations.Migration):
    dependencies = [("reports", "0003_slides")]

    operations = [migrations.RunPython(keep_as_typed, migrations.RunPython.noop)]
