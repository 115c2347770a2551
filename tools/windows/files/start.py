"""What a double click on "Start calcbook" runs. The page's workers import this file too."""

import sys
from pathlib import Path

INCOMPLETE = """\
Some files of calcbook are missing, or the path of its folder is too long for Windows.
Unpack the ZIP file again, into a folder with a short path such as C:\\calcbook. Wait until the unpacking ends.

Disa skedarë të calcbook mungojnë, ose shtegu i dosjes është tepër i gjatë për Windows.
Shpaketoni përsëri skedarin ZIP në një dosje me shteg të shkurtër, si C:\\calcbook. Prisni derisa të mbarojë."""


def is_whole(folder: Path) -> bool:
    """landmarks.txt is the last file in the ZIP. It names the longest path, and a file of each package."""
    try:
        names = (folder / "landmarks.txt").read_text(encoding="utf-8").splitlines()
        return all((folder / name).is_file() for name in names)
    except OSError:
        return False


def app_arguments(arguments: list[str], documents: Path) -> list[str]:
    """A folder or a file may be dropped on the launcher. Work never goes into the program's folder by default."""
    if not arguments or arguments[0].startswith("-"):
        return [str(documents / "calcbook"), *arguments]
    dropped = Path(arguments[0])
    options = [each for each in arguments[1:] if not Path(each).is_absolute()]  # Of several files, the first counts.
    return [str(dropped.parent if dropped.is_file() else dropped), *options]


if __name__ == "__main__":
    if not is_whole(Path(__file__).parent):
        sys.exit(INCOMPLETE)

    from platformdirs import user_documents_path

    from calcbook.cli import main

    sys.argv[1:] = ["app", *app_arguments(sys.argv[1:], user_documents_path())]
    main()
