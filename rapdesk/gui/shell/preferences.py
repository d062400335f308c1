"""What is remembered between starts, and where."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import Field

from rapdesk.core.errors import RapDeskError
from rapdesk.core.value import Text, Value
from rapdesk.files.disk import parse_json, read_bytes, same_file, write_atomically

MOST_RECENT = 8


class Preferences(Value):
    """`layout` holds Qt's own saved states, in hexadecimal."""

    theme: Literal["system", "light", "dark"] = "system"
    recent: tuple[Text, ...] = ()
    layout: dict[Text, Text] = Field(default={})


@dataclass(frozen=True)
class Home:
    """The user's folders. Preferences are read afresh each time, so that two windows can share them."""

    config: Path
    state: Path

    @classmethod
    def usual(cls) -> "Home":
        return cls(
            platformdirs.user_config_path("RapDesk", False), platformdirs.user_state_path("RapDesk", False)
        )

    @property
    def log(self) -> Path:
        return self.state / "rapdesk.log"

    @property
    def recovery(self) -> Path:
        return self.state / "recovery"

    @property
    def preferences(self) -> Preferences:
        """The defaults if the file is missing or damaged."""
        try:
            return Preferences.from_data(parse_json(read_bytes(self.config / "preferences.json")))
        except RapDeskError:
            return Preferences()

    def remember(self, **changes: object) -> None:
        # Nothing here is worth interrupting the user for.
        with suppress(RapDeskError, OSError):
            self.config.mkdir(parents=True, exist_ok=True)
            write_atomically(
                self.config / "preferences.json",
                json.dumps(self.preferences.changed(**changes).to_data()).encode(),
            )

    def remember_file(self, path: Path) -> None:
        others = [name for name in self.preferences.recent if not same_file(Path(name), path)]
        self.remember(recent=[str(path.absolute()), *others][:MOST_RECENT])
