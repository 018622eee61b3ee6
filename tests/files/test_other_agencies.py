"""Made-up tables with other agencies' spellings: each is read rightly, or with a warning that names the remedy."""

import pandas as pd
import pytest

from seirc import InputError, Network, read_population, read_series


@pytest.fixture
def text(write):
    return lambda lines, name="file.txt": write(lines.replace("|", "\n"), name)


@pytest.mark.parametrize("names", [["column_1", "column_2", "column_3"], ["V1", "V2", "V3"]])
def test_names_that_a_library_made_up_are_no_header(names):
    log = pd.DataFrame([[120, 1, 2], [140, 2, 3], [160, 3, 4], [200, 4, 1]], columns=names)
    with pytest.warns(UserWarning, match="taken for times"):
        assert "4 edges among 4 people" in repr(Network(log, share=0.5))


def test_the_top_of_a_log_of_contacts(text):
    with pytest.warns(UserWarning, match="taken for times"):
        assert "among 6 people" in repr(Network(text("1385982020 4 6|1385982020 1 9|1385982020 8 2"), share=0.5))
    with pytest.warns(UserWarning, match="give columns="):
        Network(text("28820 492 938|28860 267 272|29300 181 826"), share=0.5)


@pytest.mark.parametrize("name", ["when", "sent", "created_at"])
def test_rising_times_are_no_weights_under_any_name(text, name):
    rows = ",sender,recipient|20,1,2|900,2,3|64000,3,4|2100000,4,1"
    with pytest.warns(UserWarning, match="a time is no weight"):
        Network(text(name + rows), share=0.5, weights=True)
    assert "weighted" in repr(Network(text("duration" + rows), share=0.5, weights=True))


def test_a_bipartite_list_numbers_each_side_from_1(text):
    with pytest.warns(UserWarning, match="bipartite"):
        Network(text("% bip unweighted|1 2|2 3|1 3"), share=0.5)


def test_a_form_feed_is_a_cell_to_pandas(text):
    with pytest.raises(InputError, match="line 1 has more cells"):
        Network(text("\f a 3 1"), share=0.5)
