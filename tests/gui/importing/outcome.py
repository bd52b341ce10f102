"""What an import asked, and what it brought in."""


def asked(dialog):
    """But for the cautions, which nearly every small file gets."""
    cautions = [caution.text for caution in dialog.session.reading.cautions]
    return [line.text for line in dialog.file_page.questions.lines if line.text not in cautions]


def held(document, name):
    return [row.cells.get(name) for row in document.project.rows]
