"""Other people's sizes and matrices, read as they stand."""

import numpy as np
import pytest
from support import outside

from seirc import InputError, read_population

FIVES = list(range(0, 80, 5))
PREM = ["home", "school", "work", "community"]
WEIGHTS = {"household": 4.11, "school": 11.41, "work": 8.07, "community": 2.79}
MEMILIO_AGES = [0, 5, 15, 35, 60, 80]
YEARS, BANDS = "epydemix/age_distribution.csv", "other-layouts/uk-population-16.csv"
LONG, LABELLED = "other-layouts/prem-long-uk.csv", "other-layouts/socialmixr-uk.csv"
MISTRY = "mistry/United-Kingdom_country_level_{}_18.csv"
MISTRY_SIZES, MISTRY_ALL = MISTRY.format("age_distribution"), MISTRY.format("M_overall_contact_matrix")


def shared(name):
    return outside(f"contacts/{name}")


def numbers(name, **options):
    return np.loadtxt(shared(name), delimiter=",", **options)


def prem(settings=PREM):
    return {name: shared(f"epydemix/contacts_matrix_{name}.csv") for name in settings}


def by_year():
    return numbers(YEARS, skiprows=1, usecols=1)


def test_bare_matrices_take_the_names_of_the_sizes():
    uk = read_population(shared(BANDS), prem())
    assert (uk.groups[0], uk.groups[-1], list(uk.contacts)) == ("0 to 4", "75+", PREM)
    assert uk.sizes.tolist() == numbers(BANDS, skiprows=1, usecols=1).tolist()
    assert uk.contacts["home"][1, 0] == 0.48082
    assert uk.matrix == pytest.approx(numbers("epydemix/contacts_matrix_all.csv"))


@pytest.mark.parametrize("sizes", [BANDS, YEARS])
def test_the_long_table_equals_the_bare_matrices(sizes):
    long, bare = read_population(shared(sizes), shared(LONG)), read_population(shared(sizes), prem(), ages=FIVES)
    assert set(long.contacts) == {"home", "school", "work", "others"}
    assert long.sizes.tolist() == bare.sizes.tolist()
    for name, matrix in bare.contacts.items():
        assert long.contacts[name.replace("community", "others")] == pytest.approx(matrix, abs=1e-12)


def test_single_years():
    uk = read_population(shared(YEARS), shared("epydemix/mistry_85_all.csv"))
    assert uk.sizes.tolist() == by_year().tolist()
    assert uk.matrix.tolist() == numbers("epydemix/mistry_85_all.csv").tolist()
    assert uk.regroup([0, 20, 65]).groups == ("0-19", "20-64", "65+")


def test_single_years_are_added_up_to_labelled_bands():
    uk = read_population(shared(YEARS), shared(LABELLED))
    assert uk.groups == ("[0,1)", "[1,5)", "[5,15)", "15+")
    assert uk.sizes.tolist() == np.add.reduceat(by_year(), [0, 1, 5, 15]).tolist()
    assert uk.matrix[0].tolist() == [0.4, 0.8, 1.266667, 5.933333]


def test_single_years_need_the_ages_of_a_bare_matrix():
    with pytest.raises(InputError, match=r"age_distribution.csv gives 85 groups, and .*home.csv has 16.*ages=\[0, 5"):
        read_population(shared(YEARS), prem())
    assert (
        read_population(shared(YEARS), prem(), ages=FIVES).sizes.tolist() == np.add.reduceat(by_year(), FIVES).tolist()
    )


def test_mistrys_weighted_settings_give_the_overall_matrix():
    files = {name: shared(MISTRY.format(f"F_{name}_setting")) for name in WEIGHTS}
    uk = read_population(shared(MISTRY_SIZES), files, weights=WEIGHTS, ages=range(0, 90, 5))
    assert uk.groups[:2] == ("0-4", "5-9") and uk.sizes.tolist() == numbers(MISTRY_SIZES)[:, 1].tolist()
    assert uk.matrix == pytest.approx(numbers(MISTRY_ALL), abs=0.003)
    with pytest.warns(UserWarning, match="'M' is the sum of the others"):
        read_population(shared(MISTRY_SIZES), files | {"M": shared(MISTRY_ALL)}, weights=WEIGHTS | {"M": 1})


def test_mistrys_first_column_is_not_ages():
    assert read_population(shared(MISTRY_SIZES), shared(MISTRY_ALL)).groups == tuple(map(str, range(18)))
    with pytest.raises(InputError, match="does not label with ages"):
        read_population(shared(MISTRY_SIZES), ages=[0, 5, 15])


def test_matrices_with_spaces():
    files = {path.stem: path for path in shared("memilio").iterdir()}
    read = read_population([4, 8, 19, 29, 18, 6], files, ages=MEMILIO_AGES)
    assert read.groups == ("0-4", "5-14", "15-34", "35-59", "60-79", "80+") and len(read.contacts) == 4
    for name, path in files.items():
        assert read.contacts[name].tolist() == np.loadtxt(path).tolist()


def test_the_sum_among_a_users_files_is_refused():
    with pytest.raises(InputError, match="matrix_all.csv: 'all' is the sum"):
        read_population(shared(BANDS), prem([*PREM, "all"]))


@pytest.mark.parametrize(
    ("sizes", "contacts", "ages"),
    [
        (YEARS, LABELLED, None),
        (YEARS, "epydemix/mistry_85_all.csv", None),
        (MISTRY_SIZES, MISTRY_ALL, None),
        *((MISTRY_SIZES, MISTRY.format(f"F_{name}_setting"), None) for name in WEIGHTS),
        *((YEARS, f"memilio/baseline_{name}.txt", MEMILIO_AGES) for name in ("home", "work", "other")),
    ],
)
def test_only_the_wrong_way_round_gives_a_warning(sizes, contacts, ages):
    right = read_population(shared(sizes), shared(contacts), ages=ages)
    with pytest.warns(UserWarning, match="wrong way round once transposed.*drop transpose="):
        wrong = read_population(shared(sizes), shared(contacts), ages=ages, transpose=True)
    assert wrong.matrix.tolist() == right.matrix.T.tolist()
