"""The life of a charge."""

from msgspec.structs import replace

from htcp_engine.model.project import Project


def carry_over(project: Project, current: Project) -> Project:
    """`project` is about to replace `current`, by an edit, undo, redo or a backup: keep what can't be taken back."""
    if current.last_number <= project.last_number:
        return project
    return replace(project, last_number=current.last_number)
