"""Where a text of the commands names a command or an option, the page names its own button or field."""

from __future__ import annotations

from calcbook.messages import Language, Message, Verbatim

IN_PLACE_OF = {
    "folder on another disk with -o": Message("Free some space on the disk."),
    "With -o, give a folder": Message("Start calcbook in a folder that you may write to."),
    "give another file with -o": Message("Close the file, and sign again."),
    "give --force": Message("Choose another name."),
    "See calcbook list": Message("Choose from the list first."),
    "“calcbook list” shows": Message("Type the kind in this cell. “New workbook” lists the kinds."),
    "template with “calcbook new”": Message("Choose “New workbook”, or add calcbook's sheets to this workbook."),
    "with “calcbook import”": Message("Choose “New workbook”, and then “Survey or EPANET file”."),
    "Run “calcbook inspect”": Message(
        "{cells}: the stored value is not what the formula gives. A spreadsheet program may replace the stored value "
        "when it opens the copy. To see both values, choose “Look for faults” with the original."
    ),
    ".pfx file, or make one": Message("Choose a .p12 or .pfx file, or choose “I have no key yet”."),
    "new one with “calcbook key new”": Message("Renew the key, or choose “I have no key yet”."),
    "sign with --timestamp": Message(
        "The key expires on {date}. After that date, “Verify” can no longer confirm who signed this report. "
        "A timestamp prevents this, but the page cannot add one."
    ),
    "or give --trust": Message(
        "not checked: compare the key with the signer's key, or choose the signer's certificate"
    ),
    "--recalculate examines": Message(
        "The design and its figures were not examined. Choose “Calculate again” for that."
    ),
    "more rows (--all": Message("… and {count} more."),
    "{count} rows (--all": Message("{name}: changes in {count} rows"),
    "with --tab": Message("Under “Pipeline that takes the survey”, type one of these tabs: {tabs}."),
    "with --sheet": Message("Under “Sheet that contains the survey”, type one of these sheets: {tabs}."),
    "as in --encoding": Message("Save the file as CSV in UTF-8, or fill in “Encoding of the text”."),
    "give --encoding": Message(
        "Warning: a letter cannot be read in the lines {numbers}, and is shown as “{mark}”. Correct those names, or "
        "fill in “Encoding of the text”."
    ),
    "as in --columns": Message("Fill in “Columns”, such as name,chainage,level or PENZD. The words are: {words}."),
    "--columns needs": Message("“Columns” needs a chainage, or an easting and a northing, and a level."),
    "--columns does not know": Message("“Columns” does not know “{word}”."),
    "--columns names": Message("“Columns” names “{word}” twice."),
    "misread, give --columns": Message(
        "Correct the line, or delete it. If the columns are misread, fill in “Columns”."
    ),
    "Give --decimal-mark": Message("Choose the “Decimal mark”."),
    "Give --chainage-unit": Message(
        "Choose the “Unit of the chainage”, or fill in “Columns”. Coordinates must be in metres."
    ),
    "Give --reverse": Message(
        "Choose “Start from the last point of the survey”. If that column is not a chainage, fill in “Columns”."
    ),
    "centre line, or give --columns": Message(
        "Many points share a chainage. Keep only the centre line, or fill in “Columns”."
    ),
}
"""By a part of the English text of the commands."""


class PageLanguage(Language):
    def __call__(self, wording: str | Message, /, **values: object) -> str:
        if isinstance(wording, str) and not isinstance(wording, Verbatim):
            text = wording
            wording = next((ours.text for part, ours in IN_PLACE_OF.items() if part in text), text)
        return super().__call__(wording, **values)
