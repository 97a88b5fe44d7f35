"""The step in time of the library, against exact solutions."""

import heat_reference as reference
import numpy as np
import pytest
import scipy.integrate
from python_support import condnet


class Bed:
    """A shaken lattice, with a few loose particles and capacities that differ a thousandfold."""

    def __init__(self, cells=7):
        chance = np.random.default_rng(1)
        sites = np.indices((cells,) * 3).reshape(3, -1).T + 0.5
        self.x = sites + chance.uniform(-0.04, 0.04, sites.shape)
        self.r = chance.uniform(0.48, 0.58, len(sites))
        self.r[::37] = 0.3
        self.capacity = 10 ** chance.uniform(-2, 1, len(sites))
        self.start = 300 + 100 * (chance.random(len(sites)) < 0.3)
        self.start = self.start.astype(float)
        self.held = (sites[:, 2] < 1) * 1 + (sites[:, 2] > cells - 1) * 2
        self.frame = condnet.Frame(self.x, self.r, cell=np.eye(3) * cells, periodic=(1, 1, 0))
        self.laplacian = reference.hertz_laplacian(self.x, self.r, cells, (1, 1, 0))


BED = Bed()


@pytest.mark.parametrize("keywords", ["", "tol 0.1", "solver cholmod"])
@pytest.mark.parametrize("is_held", [False, True])
def test_any_step_is_exact_balanced_and_in_range(keywords, is_held):
    if "cholmod" in keywords and "cholmod" not in condnet.backends():
        pytest.skip("this build has no CHOLMOD")
    held = BED.held * is_held
    exact = reference.exact(BED.laplacian, BED.capacity, BED.start, held > 0)
    heat = condnet.Heat("law hertz 1 " + keywords)
    for duration in 10.0 ** np.array([-4, -2, -1, 0, 1, 2, 4, 7]):
        temperature = BED.start
        for count in (1, 2):
            state = heat.advance(BED.frame, temperature, duration, capacity=BED.capacity, held=held)
            gained = BED.capacity @ (state.temperature - temperature)
            temperature = state.temperature
            assert np.abs(temperature - exact(count * duration)).max() < 1e-3 * 100
            assert temperature.min() >= 300 and temperature.max() <= 400
            size = state.stored_heat + (duration * 100 * np.trace(BED.laplacian) if is_held else 0)
            assert abs(gained - duration * state.flow.sum()) < 1e-14 * size
    assert state.builds == 1


@pytest.mark.parametrize("duration", [1e-3, 1, 1e3])
def test_sources_and_walls(duration):
    source = np.sin(np.arange(len(BED.r))) + 0.5
    g = reference.hertz_wall(BED.x[:, 2], BED.r)
    exact = reference.exact(
        BED.laplacian + np.diag(g), BED.capacity, BED.start, BED.held < 0, source + 500 * g
    )(duration)
    state = condnet.Heat("law hertz 1 boundary walls z 0 7").advance(
        BED.frame,
        BED.start,
        duration,
        capacity=BED.capacity,
        source=source,
        wall_temperature=(500, None),
    )
    assert np.abs(state.temperature - exact).max() < 1e-3 * 200
    gained = BED.capacity @ (state.temperature - BED.start)
    assert state.flow[1] == 0
    assert gained == pytest.approx(duration * (state.flow[0] + source.sum()), rel=1e-10)


def test_threads_agree():
    sites = np.indices((26,) * 3).reshape(3, -1).T + 0.5
    frame = condnet.Frame(sites, np.full(len(sites), 0.51), cell=np.eye(3) * 26, periodic=True)
    wave = np.cos(2 * np.pi * sites[:, 0] / 26)
    state = condnet.Heat(threads=2).advance(frame, 300 + wave, 20, capacity=1)
    decay = np.exp(-20 * (2 - 2 * np.cos(2 * np.pi / 26)))
    assert state.temperature == pytest.approx(300 + decay * wave, abs=1e-4)


def test_a_body_has_one_temperature():
    x = np.array([[1.0, 1, 1], [1.9, 1, 1], [2.8, 1, 1]])
    frame = condnet.Frame(x, np.full(3, 0.5), cell=np.eye(3) * 9, molecules=[1, 1, 2])
    state = condnet.Heat("bodies molecule").advance(frame, [0, 4, 0], 0.7, capacity=[1, 3, 4])
    half = 1.5 * np.exp(-0.7 / 2)
    assert state.temperature == pytest.approx([1.5 + half, 1.5 + half, 1.5 - half], abs=1e-4)


@pytest.mark.parametrize("by_wall", [False, True])
def test_radiation_goes_as_the_fourth_power(by_wall):
    """A sphere at 500 K faces a wall or a sphere at 700 K."""
    x = np.array([[0.01, 0.01, 0.01], [0.01, 0.01, 0.022]])[: 1 if by_wall else 2]
    frame = condnet.Frame(x, np.full(len(x), 0.005), cell=np.eye(3) * 0.03, dim=3)
    walls = " boundary walls z 0 0.03" if by_wall else ""
    heat = condnet.Heat("law hertz 1e9 radiation 1 length_unit 1" + walls)
    start = [500.0, 700][: len(x)]
    keywords = {"capacity": 1, "held": [0, 1][: len(x)], "wall_temperature": (700, None)}
    factor = heat.advance(frame, start, 0, **keywords).flow[0] / (700**4 - 500**4)
    duration = 0.05 / (factor * 700**3)
    exact = scipy.integrate.solve_ivp(
        lambda _, now: factor * (700**4 - now**4), (0, duration), [500], rtol=1e-9
    ).y[0, -1]
    state = heat.advance(frame, start, duration, **keywords)
    assert exact > 520 and state.substeps > 1
    assert state.temperature[0] == pytest.approx(exact, abs=1e-3 * 200)
    assert state.temperature[0] - 500 == pytest.approx(duration * state.flow[0], rel=1e-11)


def test_a_gas_follows_the_temperatures():
    bed = Bed(3)
    frame = condnet.Frame(bed.x * 0.01, bed.r * 0.008, cell=np.eye(3) * 0.03, periodic=(1, 1, 0))
    heat = condnet.Heat("law continuum 40 air length_unit 1")
    start, held = np.where(bed.held == 1, 700.0, 500), bed.held == 1
    keywords = {"capacity": 1, "held": held}

    def rate(_, temperature):
        return (heat.advance(frame, temperature, 1e-5, **keywords).temperature - temperature) / 1e-5

    duration = 200 / rate(0, start).max()
    exact = scipy.integrate.solve_ivp(rate, (0, duration), start, rtol=1e-5).y[:, -1]
    state = heat.advance(frame, start, duration, **keywords)
    assert np.abs(state.temperature - exact).max() < 1e-3 * 200
    assert state.substeps > 1
    assert (state.temperature - start).sum() == pytest.approx(duration * state.flow[0], rel=1e-11)


def test_continuum_conducts_as_its_k():
    sites = np.indices((6,) * 3).reshape(3, -1).T + 0.5
    frame = condnet.Frame(sites, np.full(len(sites), 0.501), cell=np.eye(3) * 6, periodic=True)
    wave = np.cos(np.pi * sites[:, 0] / 3)
    state = condnet.Heat("law continuum 100 1").advance(frame, wave, 0.1, capacity=1)
    conductivity = condnet.evaluate(frame, law="continuum 100 1").scalar
    assert state.temperature == pytest.approx(np.exp(-0.1 * conductivity) * wave, abs=1e-3)


@pytest.mark.parametrize(
    ("line", "change", "message"),
    [
        ("", {"capacity": 0}, "heat capacity of 0"),
        ("", {"source": np.nan}, "source of particle 1"),
        ("", {"duration": -1}, "duration"),
        ("", {"duration": 1e20}, "too long"),
        ("radiation 0.8 length_unit 1", {"temperature": -5}, "kelvin"),
        ("law continuum 1 5", {}, "one temperature for each particle"),
        ("law continuum 5 1 resolution 4", {}, "no resolution"),
        ("boundary plates z", {}, "no boundary but walls"),
    ],
)
def test_refusals(line, change, message):
    with pytest.raises(ValueError, match=message):
        condnet.Heat(line).advance(
            BED.frame, **{"temperature": 300, "duration": 1, "capacity": 1, **change}
        )
