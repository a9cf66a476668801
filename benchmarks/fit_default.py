"""Fit the default decoder's network to the public recordings: python -m benchmarks.fit_default"""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import numpy as np
import typer
from joblib import Parallel, delayed
from rich.progress import track

import decoding.default
from benchmarks.fitting import held_out
from benchmarks.fitting.examples import Examples, sitting
from benchmarks.fitting.people import HELD_BACK, Person, public_people
from benchmarks.fitting.training import Recipe, fit_network
from configs.errors import SpellerError
from configs.folders import public_data_folder
from decoding.default.network import Network

_FOLDS = 6
_CREDIT = (
    "Fitted by benchmarks/fit_default.py to MAMEM SSVEP dataset III (CERTH; Oikonomou et al. 2016, "
    "arXiv:1602.00904; ODC-By 1.0) and the SSVEP exoskeleton data of Kalunga, Chevallier and "
    "Barthelemy 2016 (CC0)."
)


def main(
    sittings: Annotated[int, typer.Option(min=1, help="Variations of each person.")] = 48,
    jobs: Annotated[int, typer.Option(min=1, help="Processes that play them.")] = 2,
    cache: Annotated[
        Path | None, typer.Option(help="Keep the features here; empty it when they change.")
    ] = None,
) -> None:
    """Rewrite the shipped weights, and the networks that each leave some people out."""
    people = [one for one in public_people(public_data_folder()) if one.dataset != HELD_BACK]
    seeds = [(one, 1000 * index + n) for n in range(sittings) for index, one in enumerate(people)]
    playing = Parallel(jobs, return_as="generator")(
        delayed(_examples)(person, seed, cache) for person, seed in seeds
    )
    examples: list[Examples] = list(track(playing, "Playing", len(seeds)))
    shipped = Path(decoding.default.__file__).with_name("weights.json")
    _save(fit_network(examples, Recipe()), shipped, [])
    held_out.FOLDER.mkdir(exist_ok=True)
    for fold in track(range(_FOLDS), "Leaving people out"):
        left_out = people[fold::_FOLDS]
        names = {person.name for person in left_out}
        network = fit_network([each for each in examples if each.person not in names], Recipe())
        _save(network, held_out.FOLDER / f"fold-{fold + 1}.json", left_out)
    print(f"Fitted to {sum(len(each.labels) for each in examples):,} steps; wrote {shipped}.")


def _examples(person: Person, seed: int, cache: Path | None) -> Examples:
    if cache is None:
        return sitting(person, seed)
    path = cache / f"{person.name}-{seed}.npz"
    if not path.exists():
        cache.mkdir(parents=True, exist_ok=True)
        made = sitting(person, seed)
        np.savez(path, features=made.features, labels=made.labels)
    with np.load(path) as stored:
        return Examples(person.name, stored["features"], stored["labels"])


def _save(network: Network, path: Path, left_out: Sequence[Person]) -> None:
    about = {"credit": _CREDIT, "left_out": [[one.dataset, one.name] for one in left_out]}
    weights = {name: np.round(value, 4).tolist() for name, value in asdict(network).items()}
    path.write_text(json.dumps(about | weights, separators=(",", ":")) + "\n", encoding="utf-8")


if __name__ == "__main__":
    try:
        typer.run(main)
    except SpellerError as error:
        sys.exit(str(error))
