"""Published field data, fetched on request."""

import os
from dataclasses import dataclass
from pathlib import Path

from .._errors import InversionError, Note


@dataclass(frozen=True)
class Published:
    name: str
    url: str
    sha256: str


ARRENAES = Published(
    "AM13_data.eas",
    "https://raw.githubusercontent.com/cultpenguin/sippi/c7193957cda362d53785eadbe29f6194b05a4c62/data/crosshole/AM13_data.eas",
    "900a22e5a48fd46dadacdf40ca3c0c1f9ad67d0edee92c7361e0acb4b890bc41",
)


def fetch_arrenaes(folder: str | os.PathLike[str] | None = None) -> Path:
    """The path of the Arrenæs crosshole radar survey (metres and nanoseconds), downloaded once and checked by its hash.

    The data are from Looms et al. (2010), doi:10.1190/1.3496001, as distributed with SIPPI under the MIT licence.

    Parameters
    ----------
    folder
        Where the file is kept. By default, the folder that INVERSION_LAB_CACHE names, else the user's cache.

    Examples
    --------
    >>> def field_survey():
    ...     from inversion import read_survey
    ...     return read_survey(fetch_arrenaes())  # the first call needs the network
    """
    import pooch  # slow to import, and only needed here

    if not isinstance(folder, str | os.PathLike | None):
        raise InversionError("folder must be a path, not {type}.", kind="not_a_file", type=type(folder).__name__)
    folder = folder or os.environ.get("INVERSION_LAB_CACHE") or pooch.os_cache("inversion-lab")
    asked = downloaded = False

    def download(url: str, file: str, owner: object) -> None:
        nonlocal asked, downloaded
        asked = True
        pooch.HTTPDownloader(timeout=15)(url, file, owner)
        downloaded = True

    try:
        return Path(
            pooch.retrieve(ARRENAES.url, f"sha256:{ARRENAES.sha256}", ARRENAES.name, folder, downloader=download)
        )
    except (OSError, ValueError) as error:
        if downloaded and isinstance(error, ValueError):
            raise InversionError(
                "The download does not match its published checksum, and was discarded. Try again later.",
                kind="checksum",
            ) from error
        if isinstance(error, ValueError) and asked:
            cause = Note("The field data could not be fetched: a proxy setting or the address is wrong.", kind="proxy")
        elif isinstance(error, ValueError):
            cause = Note("The field data could not be fetched: the cache folder's name is not valid.", kind="cache")
        elif hasattr(error, "request"):  # the errors of the HTTP library are OSErrors too, and carry their request
            cause = Note(
                "The field data could not be fetched: the network or the server did not answer.", kind="offline"
            )
        else:
            cause = Note("The field data could not be fetched: the cache folder is not writable.", kind="cache")
        raise InversionError(
            "{cause} To work offline, put {name} in the cache folder (the setting INVERSION_LAB_CACHE), "
            "or upload it. It is at {url}",
            kind="not_fetched",
            cause=cause,
            name=ARRENAES.name,
            url=ARRENAES.url,
        ) from error
