"""Reading and keeping a recorder's files, as jobs for a worker."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.files.recorder.originals import keep_original, original_of, read_original
from htcp_engine.model.chart import Original
from htcp_engine.model.record import Record
from htcp_engine.model.recorder_log import RecorderLog
from htcp_engine.model.settings import Settings


@dataclass(frozen=True)
class Files:
    contents: Mapping[Original, bytes]
    log: RecorderLog


def read_files(
    paths: Sequence[Path], record: Record, settings: Settings, project_path: Path | None, stop: Event
) -> Files:
    """With no paths, the originals of the record's chart."""
    from htcp_engine.files.recorder.reading import contents_of, read_log  # pandas is slow to import

    kept = record.recording.originals if record.recording else ()
    if paths:
        contents = contents_of(paths)
        originals = {original_of(path, content): content for path, content in contents.items()}
        hashes = {original.sha256: content for original, content in originals.items()}
        for original in (one for one in kept if one.sha256 in hashes):  # this mends a lost copy
            keep_original(original, hashes[original.sha256], project_path)
    else:
        originals = {original: read_original(original, project_path) for original in kept}
        contents = {Path(str(place), one.name): content for place, (one, content) in enumerate(originals.items())}
    assumed = "F" if settings.shop.units == "imperial" else "C"
    with stopped_by(stop):
        return Files(originals, read_log(contents, settings.planning.time_zone, record.charge.start, assumed))


def keep_files(files: Files, project_path: Path | None) -> None:
    for original, content in files.contents.items():
        keep_original(original, content, project_path)
