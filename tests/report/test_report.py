"""The HTML report."""

import base64
import html
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import cavityfield as cf

HOSTILE = '_<script>x</script> $a^$ "&'


class Page(HTMLParser):
    def __init__(self, assessment, path):
        super().__init__()
        self.tags, self.sources, self.text = set(), [], ""
        cf.write_report(assessment, path)
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.sources += [value for name, value in attrs if name in ("src", "href", "srcset", "data")]

    def handle_data(self, data):
        self.text += data

    def pictures(self):
        return [
            base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"), validate=True)
            for source in self.sources
        ]


@pytest.mark.usefixtures("quiet")
def test_the_report_has_its_parts_in_order_and_loads_nothing(tmp_path):
    page = Page(cf.example("patrol-car").assess(), tmp_path / "report.html")
    parts = ["UNDECIDED", "give its burst", "What to do next", "only under these conditions", "20 cm"]
    parts += ["Compliance distance", "screening estimate", "Quotients", "Uncertainty budget", "burst-unknown"]
    parts += ["Rules", "(Table 5)", "not tested: ", "electrically small", "Assumptions", "28.2 V/m"]
    parts += ["Whole-body SAR", "Where the power goes", "4 ohm sheet", "ITU-R P.2040", "Method"]
    parts += ["The power balance gave the field of 'TETRA'", f"cavityfield {cf.__version__}"]
    position = 0
    for part in parts:
        position = page.text.index(part, position)
    assert len(page.pictures()) == 1
    assert (
        not page.tags & {"script", "link", "iframe"}
        and "url(" not in page.text
        and "@import" not in page.text
    )


def test_users_text_stays_text_in_the_page_and_its_plots(tmp_path):
    scenario = cf.example("car-seats")
    hostile = replace(
        scenario,
        title=HOSTILE,
        sources=[replace(scenario.sources[0], name=HOSTILE, power=9)],
        zones=[replace(zone, name=HOSTILE + zone.name[-1]) for zone in scenario.zones[::2]],
    )
    page = Page(hostile.assess(cell=0.25, rays=20_000), tmp_path / "report.html")
    assert "script" not in page.tags and page.text.count(HOSTILE) > 5 and "FAIL" in page.text
    vehicle, bars, field_map = (ElementTree.fromstring(picture) for picture in page.pictures())
    assert HOSTILE in [text.strip("\u200b") for text in vehicle.itertext()]
    assert any(HOSTILE in text for text in bars.itertext())
    assert not [element for element in field_map.iter() if element.tag.endswith("script")]


@pytest.mark.usefixtures("quiet")
def test_the_first_page_has_the_verdict_its_conditions_and_the_vehicle(tmp_path):
    assessment = cf.example("saloon").assess()
    vehicle, _ = Page(assessment, tmp_path / "report.html").pictures()
    first = html.unescape((tmp_path / "report.html").read_text("utf-8").partition("</header>")[0])
    assert assessment.verdict.upper() in first and first.count("<img") == 1
    assert assessment.conditions and all(one.text[1:] in first for one in assessment.conditions)
    assert {"whip", "front left"} <= set(ElementTree.fromstring(vehicle).itertext())


@pytest.mark.usefixtures("quiet")
def test_the_inputs_show_each_key_with_its_unit(tmp_path):
    (cabin,) = cf.example("saloon").cavities
    boot = cf.Cavity("0.5 m3", [cf.Absorber("luggage", 0.1)], name="boot", occupied=False)
    link = cf.Source("link", 2e9, 0.1, gain="8 dBi", direction=[1, 0, 0], cavity="boot")
    sources = [
        replace(link, separation="35 cm", beamwidth=["65 deg", "40 deg"]),
        replace(cf.example("saloon").sources[0], length="48 cm", cavity="cabin"),
    ]
    text = Page(cf.Scenario([replace(cabin, gap="5 mm"), boot], sources).assess(), tmp_path / "a.html").text
    expected = [
        "separation 350 mm",
        "beamwidth 65 deg, 40 deg",
        "length 480 mm",
        "occupied false",
        "gap 5 mm",
    ]
    expected += ["omit wheels", "up z", "ground 0 m", "posture seated", "facing (-1, 0, 0)"]
    assert [part for part in expected if part not in text] == []


@pytest.mark.usefixtures("quiet")
def test_a_wave_solution_is_named_and_shows_no_figure_of_the_power_balance(tmp_path):
    window = cf.Aperture("window", corners=[[0, 0.2, 0.3], [0, 1.0, 0.9]])
    cab = cf.Cavity(box=[1.5, 1.2, 1], losses=[window])
    source = cf.Source("radio", "200 MHz", "1 W", position=[0.8, 0.6, 0.5], dipole=[0, 0, 1])
    page = Page(cf.Scenario(cab, [source]).assess(wave=True), tmp_path / "report.html")
    assert "A full-wave solution gave the electric and magnetic fields of 'radio'" in page.text
    assert "by power balance" not in page.text and len(page.pictures()) == 3
