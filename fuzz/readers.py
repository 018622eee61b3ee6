"""Fuzzes a reader with atheris: `python fuzz/readers.py scenario|expression|series -max_total_time=60`.

Any input must be read, or refused with an InputError.
"""

import contextlib
import shutil
import sys
import tempfile
import warnings
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["seirc"], enable_loader_override=False):
    import seirc
    import seirc.scenario.assembly
    import seirc.series.increments
    import seirc.series.selection
    from seirc.scenario.expressions import Calculator

EXAMPLES = Path(seirc.__file__).parent / "examples"
SEEDS = {
    "scenario": [
        *(path.read_text() for path in EXAMPLES.glob("*.yaml")),
        "meta: {t0: 5, tmax: 9, steps: 2, start: 2020/1/1, engine: agents, samples: 2}\nparameters: &p {c: 2}\n"
        "interventions:\n- {condition: 'x[IU] - uniform(1, 2)', direction: 0, once: no, after: 6, parameters: *p}\n"
        "- {time: 'uniform(5, 7)', parameters: {<<: *p}}",
    ],
    "expression": [
        "1/normal(5.1, 0.3) ** -2",
        "2 * (x[IU] + x['ID']) / N - 4e4",
        "triangular(0, 1_0, beta(1, 2) + 11)",
    ],
    "series": [
        "Province/State,Country/Region,Lat,Long,1/22/20,1/23/20\n,A,1,2,0,3\nB,A,,,1,2\n",
        "date,state,cases,deaths\n2020-03-01,A,1,0\n2020-03-02,A,5,2\n2020-03-02,B,5,2\n",
        'Title\n\nlocation;date;new_deaths;total_deaths\nA;13.03.2020;"1.234";5\nA;14.03.2020;(2);\nSource: x\n',
        "day\tcount\n31 Dec\t1,000\n1st January\t2\n",
        "Date,new\n43900,1\n43901,2\n",
    ],
}
SERIES_OPTIONS = [{}, {"region": "A"}, {"cumulative": True, "dayfirst": False}, {"year": 2019, "cumulative": False}]


def main(reader: str, folder: Path) -> None:
    file, corpus = folder / "input", folder / "corpus"
    corpus.mkdir()
    for number, text in enumerate(SEEDS[reader]):
        (corpus / str(number)).write_text(text)

    def read(data: bytes) -> None:
        file.write_bytes(data)
        for options in SERIES_OPTIONS if reader == "series" else [{}]:
            with contextlib.suppress(seirc.InputError):
                if reader == "series":
                    seirc.read_series(file, **options)
                elif reader == "scenario":
                    seirc.load_scenario(file)
                else:
                    calculator = Calculator(1, 2)
                    calculator.names["N"] = 1e3
                    calculator.value(data.decode(errors="replace"), ["IU", "ID"])

    warnings.simplefilter("error")
    warnings.simplefilter("ignore", UserWarning)
    atheris.Setup([sys.argv[0], str(corpus), "-timeout=10", *sys.argv[2:]], read)
    atheris.Fuzz()


if __name__ == "__main__":
    scratch = Path(tempfile.mkdtemp())
    try:
        main(sys.argv[1], scratch)
    finally:
        shutil.rmtree(scratch)
