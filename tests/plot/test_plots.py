"""Each helper draws the right numbers on the axes that it is given."""

import io

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import cavityfield as cf
from cavityfield import plot
from physics import close

BAND = np.array([2e9, 1e9, 1.5e9])


@pytest.fixture
def ax():
    return Figure().subplots()


def test_curves_are_sorted_and_in_their_labelled_units(car):
    field, pane = car.field(BAND), cf.Stack([cf.Layer("glass", 0.004)])
    cases = [
        (plot.field, [field], "V/m", field.e_rms),
        (plot.field, [field, "H"], "mA/m", 1e3 * field.h_rms),
        (plot.q, [field], "Q", field.q),
        (plot.max_power, [car, BAND, "fcc"], "(W)", cf.max_power(car, BAND, "fcc")),
        (plot.transmittance, [pane, BAND], "transmittance", pane.diffuse(BAND).transmitted),
        (plot.aperture_transmission, [BAND, 1, 0.5], "coefficient", cf.rectangle_transmission(BAND, 1, 0.5)),
    ]
    for helper, arguments, title, values in cases:
        ax = Figure().subplots()
        assert helper(*arguments, ax=ax, label="_first", color="red") is ax
        assert ax.lines[0].get_xydata() == close(np.column_stack([[1, 1.5, 2], values[[1, 2, 0]]]))
        assert title in ax.get_ylabel() and "first" in ax.get_legend().texts[0].get_text()


def test_a_helper_makes_its_own_axes(car):
    assert plot.field(car.field(1e9)).figure is pyplot.gcf()
    pyplot.close("all")


def test_a_density_of_h_is_per_milliampere(ax):
    samples = stats.chi(6, scale=0.02).rvs(50_000, random_state=0)
    plot.distribution(cf.FieldDistribution(0.02 * 6**0.5), samples, quantity="H", ax=ax)
    x, y = ax.lines[0].get_data()
    assert y == close(stats.chi.pdf(x, 6, scale=20))
    assert ax.patches[0].get_data().values.max() == close(y.max(), 0.1)


def test_the_budget_fills_the_plot_however_many_losses_there_are(ax):
    plot.budget(cf.Cavity(losses=[cf.Absorber(f"loss {n}", n) for n in range(1, 20)]).field(BAND), ax=ax)
    assert max(band.get_paths()[0].vertices[:, 1].max() for band in ax.collections) == close(100)
    assert ax.get_legend().texts[0].get_text() == "12 others"


def test_a_slice_shows_the_chosen_layer(ax):
    field_map = cf.example("car-seats").map(cell=0.25, rays=20_000)
    plot.map_slice(field_map, "y", at="1.3 m", ax=ax)
    assert np.array_equal(ax.images[0].get_array(), field_map.e_rms[:, 5].T)
    assert ax.images[0].get_extent() == pytest.approx([0, 2, 0, 1])
    with pytest.raises(cf.InputError, match="outside the map"):
        plot.map_slice(field_map, "z", at=2, ax=ax)


@pytest.mark.usefixtures("quiet")
@pytest.mark.parametrize("frequency", [[4e8], [4e8, 1e9, 3e10]])
def test_a_figure_shows_its_warning_and_takes_any_title(frequency):
    figure = plot.figure(cf.example("nested-chambers").sweep(frequency), title=r"$\nonsense$")
    figure.savefig(io.BytesIO())
    assert "electrically small" in figure.get_supxlabel()


@pytest.mark.usefixtures("quiet")
def test_quotients_are_in_decibels_with_the_deciding_check_first(ax):
    assessment = cf.example("patrol-car").assess()
    plot.quotients(assessment, ax=ax)
    checks = sorted(assessment.checks, key=lambda check: -check.quotient_high)
    best, cautious = (np.array([bar.get_x() + bar.get_width() for bar in bars]) for bars in ax.containers)
    assert 10 ** (best / 10) == close([check.quotient for check in checks])
    assert 10 ** (cautious / 10) == close([check.quotient_high for check in checks])
    assert ax.get_xlim()[0] < best.min() and cautious.max() < ax.get_xlim()[1]
