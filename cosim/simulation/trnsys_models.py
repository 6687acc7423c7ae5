"""A case's array and its building as two models that TRNSYS steps, in the place of our master.

Both take their weather from the case. The deck carries all that passes between them: each roof's
temperature and convection one way, and its heat flux and shade the other. Exported decks wire by
position, so the order of the inputs must stay, and so must the outputs' names.
"""

import math
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Self

import numpy as np

from cosim.building.interface import OUTPUTS, SUN, Variable
from cosim.errors import EngineError
from cosim.native.run import array_step
from cosim.physics.jit import bind
from cosim.physics.roofs import CONVECTION, FLUX, TEMP, step_roofs
from cosim.scenario import load_scenario
from cosim.simulation.case import Case, assemble
from cosim.simulation.shade import RISEN_ZENITH, SUN_TOLERANCE, Shade
from cosim.trnsys.clock import Clock
from cosim.trnsys.coupled import Port

_FLUX = Port("roof_heat_flux", "W/m2", "Heat added to the outside face", (-1e4, 1e4))
_SHADE = Port("roof_shade", "1", "Share of the sun that is kept off", (0, 1))
_TEMP = Port("temp_roof", "degC", "Temperature of the outside face", (-100, 200))
# Rain gives a roof a coefficient of 1000 W/(m² K) in EnergyPlus.
_CONVECTION = Port("roof_convection", "W/m2", "Heat gained from the outdoor air", (-1e6, 1e6))
_SUN = Port(SUN.name, "W/m2", "Sunlight that would fall with no shade of ours")
_TIME = Port("time", "h", "End of the step that these outputs are for")

_ARRAY_OUTPUTS = (  # the first five are those of the standalone array
    Port("temp_cell", "degC", "Cell temperature; the air's if there are no modules"),
    Port("p_dc", "W", "DC power after losses"),
    Port("p_ac", "W", "AC power"),
    Port("melt_fraction", "1", "Molten share of the PCM"),
    Port("roof_heat_flux", "W/m2", "Mean heat added to the roofs, less the sun that is kept off"),
    Port("poa_global", "W/m2", "Irradiance in the modules' plane"),
)
_COOLING_OUTPUTS = (
    Port("p_pump", "W", "The pump's electricity"),
    Port("water_mains", "L/h", "Mains water for the spray"),
    Port("heat_useful", "W", "The hot water's demand, less the auxiliary heat"),
    Port("temp_tank", "degC", "Mean temperature of the tank"),
)


def clock_of(case: Case) -> Clock:
    timeline = case.timeline
    start_h = 24 * (int(timeline.day_of_year[0]) - 1)
    return Clock(
        start_h,
        start_h + 24 * timeline.lead_in_days,
        start_h + 24 * len(timeline.days),
        timeline.steps_per_hour,
    )


class _CaseModel:
    """What the two models share. Both must agree on how a share of shade becomes heat."""

    def __init__(self, case: Case) -> None:
        self._case, self._shade = case, Shade(case)
        self.clock, self.roofs = clock_of(case), tuple(case.array.light.roofs.names)
        self._temp_air = case.timeline.air["temp_air"]
        self._absorptance = 1 - case.building.roof.solar_reflectance
        self._sun, by_obstacles, by_modules = case.array.light.on_roofs(case.timeline.engine_sky)
        self._sun_lost = by_obstacles + by_modules * (not case.scenario.published.roof_as_air)
        self.engine_shades = bool(self._shade.shares.any())
        """If not, the building takes shade as a heat flux, by the scene's sun."""

    @classmethod
    def from_file(cls, scenario: Path) -> Self:
        return cls(assemble(load_scenario(scenario)))

    def _for_each_roof(self, *ports: Port) -> tuple[Port, ...]:
        return tuple(
            port._replace(name=f"{port.name}_{n}", description=f"{port.description}, roof {n}")
            for port in ports
            for n in range(1, len(self.roofs) + 1)
        )


class ArrayModel(_CaseModel):
    """The array as a run has it, with the shade of the whole scene."""

    common_inputs = 0

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        has = case.array.measure.outputs.dtype.names or ()
        self._of_cooling = tuple(port for port in _COOLING_OUTPUTS if port.name in has)
        self.inputs = self._for_each_roof(_TEMP, _CONVECTION)
        self.outputs = (*_ARRAY_OUTPUTS, *self._of_cooling, *self._for_each_roof(_FLUX, _SHADE))

    def start(self) -> np.ndarray:
        case, array = self._case, self._case.array
        self._drive, self._states = array.drive(case.timeline), array.states()
        weather = self._drive.weather
        self._out = array.measure.outputs.table(weather.size).reshape(weather.shape)
        self._blank = _as_bytes(array.measure.outputs.table(1))
        self._committed = _as_bytes(self._states).copy()
        self._roof_states = np.zeros((3, len(self.roofs)))
        self._shares, fixed_flux = self._shade_and_flux()
        kernel, links = array_step(case.scenario.array.cooling), array.links(case.building)
        self._arguments = kernel, self._states, weather, links, fixed_flux
        self._step_roofs = bind(step_roofs, *self._arguments, 0, self._roof_states, self._out)
        outputs = np.zeros(len(self.outputs))
        outputs[0] = self._temp_air[0]
        return outputs

    def try_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        array, roofs = self._case.array, self._roof_states
        roofs[TEMP], roofs[CONVECTION] = inputs.reshape(2, -1)
        if step == 0:  # the building has yet to find one
            roofs[CONVECTION] = math.nan
        _as_bytes(self._states)[:] = self._committed
        _as_bytes(self._out)[:, step] = self._blank
        self._step_roofs(*self._arguments, step, roofs, self._out)

        out, shares = self._out[:, step], self._shares[step]
        p_dc = array.p_dc(np.array([array.shares @ (out["power"] * self._drive.mismatch[:, step])]))
        net_flux = roofs[FLUX] - self._absorptance * shares * self._sun[step]
        return np.array([
            array.shares @ out["temp_cell"] if array.area_m2 else self._temp_air[step],
            p_dc[0],
            array.inverters.p_ac(p_dc)[0],
            array.shares @ out["melt_fraction"],
            self._shade.areas @ net_flux,
            self._drive.light["poa_global"][step],
            *(array.shares @ out[port.name] for port in self._of_cooling),
            *roofs[FLUX],
            *shares,
        ])  # fmt: skip

    def take_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        outputs = self.try_step(step, inputs)
        if not np.isfinite(outputs).all():
            raise EngineError(
                f"The module's heat balance diverged at hour {self.clock.time_h(step + 1):g}."
            )
        self._committed[:] = _as_bytes(self._states)
        return outputs

    def close(self) -> None:
        """There is nothing to release."""

    def _shade_and_flux(self) -> tuple[np.ndarray, np.ndarray]:
        """For each step and roof: the share of its sun that is kept off, and the rest of the flux
        that is known beforehand [W/m²].

        Where a run gives the shade as a flux, it is taken out of that again. The building can then
        combine it with the shade of the user's components, and never loses more sun than it has.
        """
        if self.engine_shades:
            return self._shade.shares, self._shade.flux
        shares = np.divide(
            self._sun_lost, self._sun, out=np.zeros_like(self._sun), where=self._sun > 0
        ).clip(0, 1)
        return shares, self._shade.flux + self._absorptance * shares * self._sun


class BuildingModel(_CaseModel):
    """The building, with no array and no added obstacle: those come through its inputs."""

    common_inputs = 2

    def __init__(self, case: Case) -> None:
        super().__init__(case)
        model = case.building
        common: tuple[Variable, ...] = model.outputs[: len(model.outputs) - len(model.roof_outputs)]
        of_roofs = model.roof_outputs or (*OUTPUTS[:2], SUN)
        self.inputs = (
            _FLUX._replace(description="Your own heat, added to every roof's outside face"),
            _SHADE._replace(
                description="Your own shade: a share of the sun that each roof has left"
            ),
            *self._for_each_roof(_FLUX, _SHADE),
        )
        self.outputs = (
            *(Port(*variable) for variable in common),
            _TIME,
            *self._for_each_roof(_TEMP, _CONVECTION, _SUN),
        )
        self._common, self._occupied = len(common), [v.name for v in common].index("occupied")
        self._roof_places = [model.outputs.index(variable) for variable in of_roofs]
        self._running = ExitStack()

    def start(self) -> np.ndarray:
        scratch = tempfile.TemporaryDirectory(prefix="cosim-", ignore_cleanup_errors=True)
        folder = Path(self._running.enter_context(scratch))
        self._building = self._running.enter_context(closing(self._case.building.start(folder)))
        at_start = {"degC": self._temp_air[0], "h": self.clock.start_h}
        self._latest = np.array([at_start.get(port.unit, 0.0) for port in self.outputs], float)
        return self._latest

    def try_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        """The building as the last step left it, which is also what the array meets in a run."""
        return self._latest

    def take_step(self, step: int, inputs: np.ndarray) -> np.ndarray:
        (own_flux, own_shade), (flux, shade) = inputs[:2], inputs[2:].reshape(2, -1)
        flux, shade = flux + own_flux, np.minimum(shade + own_shade * (1 - shade), 1)
        sun_lost = np.zeros_like(shade)
        if not self.engine_shades:
            sun_lost, shade = shade * self._sun[step], sun_lost
            flux -= self._absorptance * sun_lost
        common = () if len(self.roofs) == 1 else (0.0, 0.0)
        outputs = np.array(self._building.step(*common, *flux.tolist(), *shade.tolist()))
        outputs[self._occupied] = outputs[self._occupied] > 0  # NaN if a zone never has people
        of_roofs = outputs[self._roof_places]
        self._check_sun(step, sun_lost, of_roofs[-len(self.roofs) :])
        time_h = self.clock.time_h(step + 1)
        self._latest = np.concatenate([outputs[: self._common], [time_h], of_roofs])
        return self._latest

    def close(self) -> None:
        self._running.close()

    def _check_sun(self, step: int, sun_lost: np.ndarray, sun: np.ndarray) -> None:
        """Refuse shade, given as a flux, that took more than the engine's own sun [W/m²]."""
        excess = sun_lost - sun
        if (
            excess.max() > SUN_TOLERANCE
            and self._case.timeline.engine_sky.zenith[step] < RISEN_ZENITH
        ):
            at = int(excess.argmax())
            raise EngineError(
                f"At hour {self.clock.time_h(step + 1):g} the shade took {sun_lost[at]:.0f} W/m² "
                f"of sun from roof {at + 1}, which had {sun[at]:.0f} W/m². Export your own model "
                "with at least one module, so that EnergyPlus takes the shade from its own sun."
            )


def _as_bytes(records: np.ndarray) -> np.ndarray:
    """A view with a last axis of bytes. numpy copies records field by field, which is slow."""
    return records.view(np.uint8).reshape(*records.shape, -1)
