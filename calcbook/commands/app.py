"""calcbook app"""

from __future__ import annotations

from pathlib import Path

import click

from calcbook.commands._language import language_option, terminal_language


@click.command("app")
@click.argument("folder", required=False, type=click.Path(path_type=Path))
@click.option(
    "--port", type=click.IntRange(0, 65535), default=0, help="If no port is given, or with 0, a free port is used."
)
@click.option("--no-browser", is_flag=True, help="Only print the address of the page.")
@language_option
def command(folder: Path | None, port: int, no_browser: bool) -> None:
    """Work on a page in the browser, with no more commands.

    The page uses only the files in FOLDER. With no FOLDER, it uses the current folder if that contains a workbook,
    and otherwise the folder calcbook in your documents.
    """
    import threading
    import webbrowser

    from calcbook.app.folder import Folder, default_folder
    from calcbook.app.server import Server
    from calcbook.commands._terminal import say

    language = terminal_language()
    server = Server(Folder(folder or default_folder()), port, language.code)
    say(server.address)
    say(language("The page works on the folder {folder}.", folder=str(server.folder.root)))
    say(language("Keep this window open. To end, choose Quit on the page."))
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.address,), daemon=True).start()
    server.run()
