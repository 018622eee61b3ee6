"""Names of files that promise another format than the saved one."""

from __future__ import annotations

from pathlib import Path

from ..base import checks

_REMEDIES = {
    "csv txt dat": "For a table, use .to_pandas().to_csv(path).",
    "tsv tab": "For a table, use .to_pandas().to_csv(path, sep='\\t').",
    "xlsx xlsm xls ods": "For a workbook, use .to_pandas().to_excel(path).",
    "json jsonl parquet pq feather arrow orc h5 hdf hdf5 nc nc4 cdf zarr dta sav rds rda rdata mat npy db sqlite "
    "sql xml html htm md tex doc docx": "For other programs, start from the table of .to_pandas().",
    "png jpg jpeg gif tif tiff webp svg pdf eps ps": "For a picture, use .plot().figure.savefig(path).",
    "pkl pickle joblib": "For a pickle, use pickle.dump.",
    "yaml yml toml": "For a scenario file, use a fit's to_scenario(path).",
    "gz bz2 xz zst tar tgz 7z": "It is compressed already.",
}
_BY_ENDING = {f".{ending}": remedy for endings, remedy in _REMEDIES.items() for ending in endings.split()}


def warn_of_misleading_ending(path: Path) -> None:
    """An ending that names no format, as in run.v2, misleads nobody. But r.csv.zip promises a table inside."""
    endings = [ending.lower() for ending in path.suffixes[-2:]]
    if endings and endings[-1] not in (".zip", ".gz", ".bz2", ".xz", ".zst"):
        endings = endings[-1:]
    if promised := next((ending for ending in endings if ending in _BY_ENDING), None):
        checks.warn(
            f"{path.name} will not be a {promised} file: save writes a zip archive for seirc.load, whatever the name. "
            f"End the name in .seirc. {_BY_ENDING[promised]}"
        )
