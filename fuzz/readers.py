"""Fuzzes a reader with atheris: `python fuzz/readers.py series -max_total_time=60`.

The others are scenario, expression, rate, population and edges. Any input must be read, or refused with an InputError.
The corpus stays in a temporary folder, seirc-fuzz-*, as libFuzzer ends the process without returning.
"""

import contextlib
import functools
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import atheris

with atheris.instrument_imports(include=["seirc"], enable_loader_override=False):
    import seirc
    import seirc.files.series.extraction
    import seirc.models.declared.notation
    import seirc.scenario.assembly
    from seirc.scenario.expressions import Calculator

EXAMPLES = Path(seirc.__file__).parent / "examples"
SEEDS = {
    "scenario": [
        *(path.read_text("utf-8") for path in EXAMPLES.glob("*.yaml")),
        "meta: {t0: 5, tmax: 9, steps: 2, start: 2020/1/1, engine: agents, samples: 2}\nparameters: &p {c: 2}\n"
        "interventions:\n- {condition: 'x[IU] - uniform(1, 2)', direction: 0, once: no, after: 6, parameters: *p}\n"
        "- {time: 'uniform(5, 7)', parameters: {<<: *p}}",
        "meta: {model: SEIRT}\ninitial: {N: 9}\nmodel: {stages: V, shapes: {E: 2}, without: [{source: M, target: R}],\n"
        " flows: [{source: S_u, target: V, rate: 'min(1, N / I)', total: d,\n"
        " trace: [{source: u, target: t, infector: 1}]}]}",
        "!!python/object/apply:collections.OrderedDict [[[meta, {model: !!python/name:ptti.a.SEIRODE '', "
        "tmax: !!python/object/apply:numpy.core.multiarray.scalar [!!python/object/apply:numpy.dtype "
        "{args: [i8], state: !!python/tuple [3, <]}, !!binary KAEAAAAAAAA=]}]]]",
    ],
    "expression": [
        "1/normal(5.1, 0.3) ** -2",
        "2 * (x[IU] + x['ID']) / N - 4e4",
        "triangular(0, 1_0, beta(1, 2) + 11)",
    ],
    "rate": ["0.1 * min(1, beds / I) + max(a, 2, -a) ** 2", "exp(-infections / N) * sqrt(log(1 + a)) ^ 1e-1"],
    "series": [
        "Province/State,Country/Region,Lat,Long,1/22/20,1/23/20\n,A,1,2,0,3\nB,A,,,1,2\n",
        "date,state,cases,deaths\n2020-03-01,A,1,0\n2020-03-02,A,5,2\n2020-03-02,B,5,2\n",
        'Title\n\nlocation;date;new_deaths;total_deaths\nA;13.03.2020;"1.234";5\nA;14.03.2020;(2);\nSource: x\n',
        "day\tcount\n31 Dec\t1,000\n1st January\t2\n",
        "Date,new\n43900,1\n43901,2\n",
        "year,week,state,age,total\n2021,1,A,0-9,1\n2021,1,A,10+,2\n2021,1,A,all,3\n2021,3,A,all,5\n2021,3,B,,5\n",
        "as of,start,end,A,B\n2021-06-01,2021-05-01,2021-05-07,1,2\n2021-06-01,2021-05-08,2021-05-14,3,1\n",
        "month,source,new\n2021-01,x,1\n2021-01,y,1\n2021-03,x,4\n",
    ],
    "population": [
        "1,2\n3,4\n",
        "0,5 1,5\n2 3e-1\n",
        '"","[0,5)","5+"\n"5+",1,2\n"[0,5)",3,4\nSource: x\n',
        '"V1" "V2"\n"1" 1 2\n"2" 3 4\n',
        "# x\niso,setting,from,to,value\nA,home,0-4,0-4,1\nA,work,5+,5+,1\nA,all,0-4,0-4,1\nA,all,5+,5+,1\n",
        'Title\n\niso;age;men;population\nA;0;1;"1.234"\nA;1 to 4;2;5\nA;5+;3;6\nA;Total;6;1245\n',
        "iso\tAll ages\t0-4\t5+\nA\t3\t1\t2\nB\t7\t3\t4\n",
        "from,to,contacts\n0.0,0.0,1\n0.0,5.0,2\n5.0,0.0,3\n5.0,5.0,4\n",
        "0.0,10.0\n1.0,20.0\n",
    ],
    "edges": [
        "i,j,weight\n1,2,0.5\n2,3,1\n",
        "# x\n0 1 {'weight': 2}\n1 2 {}\n",
        'Title\n\n"";"from";"to"\n"1";"a";"b"\n"2";"b";"007"\nSource: x\n',
        "1 2\t0,5 \n 2 3 1\n",
        "(1, 2)\n(2, 1)\n",
        "home\n1\n1\n-1\n",
    ],
}
POPULATION_OPTIONS = [{}, {"ages": [0, 5], "symmetrise": True}, {"select": {"iso": "A"}, "sparse": True}]
SERIES_OPTIONS = [{}, {"region": "A"}, {"cumulative": True, "dayfirst": False}, {"year": 2019, "cumulative": False}]
SERIES_OPTIONS += [{"region": "all", "gaps": "zero"}, {"region": ["A", "B"], "gaps": "carried", "dated": "start"}]
SERIES_OPTIONS += [{"line_list": True}]
POPULATION_OPTIONS += [{"commuting": 0.3}]


def run_with_rate(text: str) -> None:
    """What the parser lets through must be safe in both engines."""
    flows = [seirc.Infection("S", "I", {"I": "a"}), seirc.Flow("I", "S", text)]
    model = seirc.define("Fuzzed", stages=["S", "I"], parameters={"a": 0.5, "beds": 3}, flows=flows)
    model._repr_latex_()
    for run in (seirc.solve, seirc.simulate):
        with contextlib.suppress(seirc.InputError, seirc.SolverError):
            assert abs(run(model, population=20, initial={"I": 5}, days=0.01)["S"][-1] - 10) < 10.001


def read_as_series(file: Path, options: dict[str, Any]) -> None:
    with contextlib.suppress(seirc.InputError):
        seirc.Follow("d_q", file, **{key: options[key] for key in options.keys() & {"region", "dayfirst", "year"}})
    seirc.read_series(file, **options)


def read_as_population(file: Path) -> None:
    """As the sizes, as the contacts, and as both."""
    labelled = EXAMPLES / "made-up-contacts.csv"
    for given in ((file,), (file, labelled), ([1, 2], file), ({"0-4": 1, "5+": 2}, file), (file, file)):
        for options in POPULATION_OPTIONS:
            with contextlib.suppress(seirc.InputError):
                seirc.read_population(*given, **options)


def read_as_network(file: Path) -> None:
    """Whatever is read must be safe in the agents."""
    makers = [functools.partial(seirc.Network, weights=weights) for weights in (None, True, "rows")]
    for make in (*makers, seirc.Network.cliques, functools.partial(seirc.Network.cliques, column="to")):
        with contextlib.suppress(seirc.InputError):
            people = seirc.Population([3], networks={"read": make(file, share=0.5, traced=0.5)})
            assert len(seirc.simulate(seirc.SEIRC(), population=people, initial={"I": 2}, line_list=True).line_list)


def main(reader: str, folder: Path) -> None:
    file, corpus = folder / "input", folder / "corpus"
    corpus.mkdir()
    for number, text in enumerate(SEEDS[reader]):
        (corpus / str(number)).write_text(text, "utf-8")

    def read(data: bytes) -> None:
        file.write_bytes(data)
        for options in SERIES_OPTIONS if reader == "series" else [{}]:
            with contextlib.suppress(seirc.InputError):
                if reader == "series":
                    read_as_series(file, options)
                elif reader == "population":
                    read_as_population(file)
                elif reader == "edges":
                    read_as_network(file)
                elif reader == "scenario":
                    seirc.load_scenario(file)
                elif reader == "rate":
                    run_with_rate(data.decode(errors="replace"))
                else:
                    calculator = Calculator(1, 2)
                    calculator.names["N"] = 1e3
                    calculator.value(data.decode(errors="replace"), ["IU", "ID"])

    warnings.simplefilter("error")
    warnings.simplefilter("ignore", UserWarning)
    atheris.Setup([sys.argv[0], str(corpus), "-timeout=10", *sys.argv[2:]], read)
    atheris.Fuzz()


if __name__ == "__main__":
    main(sys.argv[1], Path(tempfile.mkdtemp(prefix="seirc-fuzz-")))
