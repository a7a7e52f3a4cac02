"""Opening files and maps. The library itself reads only bytes."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ._laneplan import MAX_MAP_SIZE, MAX_YAML_SIZE, Error, Map

_PROJECTOR = "map_projector_info.yaml"
_BLOCK_SIZE = 1 << 20


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Puts `path` before the message of an `Error`."""
    try:
        yield
    except Error as error:
        error.args = (f"{path}: {error}",)
        raise


def read(path: Path, limit: int) -> bytes:
    """Refuses a file that is too large before reading it, and one with no known size while reading it."""
    blocks: list[bytes] = []
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        count = 0
        while max(size, count) <= limit:
            block = file.read(max(size - count, _BLOCK_SIZE))
            if not block:
                return b"".join(blocks)
            blocks.append(block)
            count += len(block)
    raise Error(f"{path}: the file is larger than the limit of {limit >> 20} MiB")


@dataclass(frozen=True)
class MapFiles:
    """The content of a map's files."""

    path: Path
    tiles: list[bytes]
    projector: bytes | None

    def load(self) -> Map:
        with naming(self.path):
            return Map(self.tiles, self.projector)

    def digest(self) -> bytes:
        digest = hashlib.sha256(self.projector or b"")
        for tile in self.tiles:
            digest.update(tile)
        return digest.digest()


def read_map(path: Path) -> MapFiles:
    tiles = [path]
    if path.is_dir():
        tiles = sorted(tile for tile in path.glob("*.[oO][sS][mM]") if not tile.name.startswith("."))
    if not tiles:
        raise Error(f"{path}: the folder has no .osm file")
    if len(tiles) > 1 and sum(tile.stat().st_size for tile in tiles) > MAX_MAP_SIZE:
        raise Error(f"{path}: the tiles together are larger than the limit of {MAX_MAP_SIZE >> 20} MiB")
    projectors = (folder / _PROJECTOR for folder in (path, path.absolute().parent))
    projector = next((read(file, MAX_YAML_SIZE) for file in projectors if file.is_file()), None)
    return MapFiles(path, [read(tile, MAX_MAP_SIZE) for tile in tiles], projector)


def load_map(path: str | os.PathLike[str]) -> Map:
    """Reads a Lanelet2 OSM file or a folder of tiles, in the frame of the projector file in or beside it."""
    return read_map(Path(path)).load()
