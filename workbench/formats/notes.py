"""What the user should know about a file that was read or written all the same."""

from workbench.corpus.wording import counted


class Notes:
    """Collects remarks. One that is made many times is given once, with a count."""

    def __init__(self, file: str = "", *, brief: bool = False) -> None:
        self._file = file
        self._brief = brief
        self._remarks: dict[str, tuple[str, int]] = {}

    def add(self, remark: str, example: str = "") -> None:
        """`example` says where or to what it applies. Only the first is kept."""
        first, count = self._remarks.get(remark, (example, 0))
        self._remarks[remark] = first, count + 1

    def on_line(self, line: int, remark: str) -> None:
        self.add(remark, f"on line {line}")

    def minor(self, remark: str) -> None:
        """A remark on something other than tokens and tags, which brief notes leave out."""
        if not self._brief:
            self.add(remark)

    def as_list(self) -> list[str]:
        lines = []
        for remark, (example, count) in self._remarks.items():
            if example and count > 1:
                example = f"{counted(count, 'time')}, first {example}"
            line = f"{remark} ({example})." if example else f"{remark}."
            lines.append(f"{self._file}: {line}" if self._file else line)
        return lines
