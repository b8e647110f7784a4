"""A miss in the catalog holds its fact and its advice apart."""

import copy
import pickle

import pytest
from support import FORMAT_1

from spacefill import Catalog, NotInCatalog


def pickled(error):
    return pickle.loads(pickle.dumps(error))


@pytest.mark.parametrize("travel", [copy.copy, pickled])
def test_a_miss_keeps_its_message_and_takes_other_advice(travel):
    with pytest.raises(NotInCatalog) as caught:
        Catalog(FORMAT_1).lookup(13, 3, "maxpro")
    miss = travel(caught.value)
    assert miss.args == (str(caught.value),)
    fact, advice = str(miss).split(" To search for it: ")
    assert advice.startswith("spacefill.Space(3).plan(13")
    assert str(travel(miss.advising("ask"))) == f"{fact} To search for it: ask"


@pytest.mark.parametrize("text", ["No such id.", "No design has the id 'To search for it: x'."])
def test_a_miss_without_advice_gets_none_whatever_its_text(text):
    assert str(pickled(NotInCatalog(text)).advising("ask")) == text


@pytest.mark.parametrize("arguments", [(), ("No such size.", 7)])
def test_a_miss_takes_any_arguments_as_other_errors_do(arguments):
    assert NotInCatalog(*arguments).args == arguments
