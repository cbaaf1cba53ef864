import pytest

from vtmodel.geo.gazetteer import distinct, exact_ports, find_ports, likeliest


@pytest.mark.parametrize("text", ["Hamburg", " hamburg ", "DEHAM", "de ham", "Port of Hamburg", "Hambur", "Hambrug"])
def test_a_port_is_found_by_name_code_beginning_or_near_spelling(text):
    port = find_ports(text)[0]
    assert (port.name, port.code, port.country) == ("Hamburg", "DEHAM", "Germany")
    assert (port.latitude, port.longitude) == pytest.approx((53.5, 10.0), abs=0.15)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Köln", "Koln"),
        ("Göteborg", "Gothenburg"),
        ("青岛港", "Qingdao"),
        ("CNTSN", "Tianjin"),
        ("Antwerp", "Antwerpen"),
        ("Anvers", "Antwerpen"),
        ("Zeebrugge", "Zeebrugge"),
        ("Bâle", "Basel"),
        ("Mannheim", "Mannheim"),
        ("南京", "Nanjing"),
        ("宜昌", "Yichang"),
        ("鹿特丹", "Rotterdam"),
    ],
)
def test_accents_other_names_and_other_codes_are_exact_matches(text, name):
    assert [port.name for port in distinct(exact_ports(text))] == [name]


def test_ports_that_share_a_name_are_all_offered():
    assert {port.code[:2] for port in exact_ports("Portland")} >= {"AU", "GB", "US"}


def test_a_guess_is_never_an_exact_match():
    assert find_ports("Rotterd")
    assert exact_ports("Rotterd") == []


@pytest.mark.parametrize("text", ["", "  ", "?!", "xqzzxqzz"])
def test_nonsense_finds_nothing(text):
    assert find_ports(text) == []


@pytest.mark.parametrize(("near", "country"), [((50.9, -1.4), "GB"), ((42.4, -71.0), "US"), ((-37.8, 144.9), "AU")])
def test_the_likeliest_namesake_is_the_one_nearest_the_other_ports(near, country):
    assert likeliest(exact_ports("Portland"), [near]).code[:2] == country
