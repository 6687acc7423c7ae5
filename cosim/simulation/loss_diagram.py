"""The terms of an array's loss diagram, from the horizontal irradiation to the meter."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from cosim.scenario import Scenario
from cosim.simulation.result_row import is_known, zero_if_unknown
from cosim.simulation.summary import CaseSummary


class LossTerm(Enum):
    """A total, or a gain or loss between two totals.

    A term that joins two others stands for both in results that don't tell them apart.
    """

    HORIZONTAL_IRRADIATION = auto()
    TRANSPOSITION = auto()
    SHADING = auto()
    TRANSPOSITION_AND_SHADING = auto()
    PLANE_OF_ARRAY_IRRADIATION = auto()
    SOILING = auto()
    SNOW = auto()
    REFLECTION = auto()
    REAR_IRRADIATION = auto()
    EFFECTIVE_IRRADIATION = auto()
    NOMINAL_ENERGY = auto()
    LOW_IRRADIANCE = auto()
    OPTICS_AND_LOW_IRRADIANCE = auto()
    TEMPERATURE = auto()
    MISMATCH = auto()
    DC_LOSSES = auto()
    DC_LOSSES_AND_SOILING = auto()
    DC_ENERGY = auto()
    CLIPPING = auto()
    INVERTER = auto()
    PUMPS = auto()
    CURTAILMENT = auto()
    METERED_ENERGY = auto()


@dataclass(frozen=True)
class LossStep:
    """One step of the loss diagram."""

    term: LossTerm
    kwh: float
    """The energy after this step [kWh]. Irradiation counts as the energy that it gives at STC."""
    total_unit: Literal["kWh/m²", "kWh", ""] = ""
    """The unit in which a total is shown. A gain or a loss has none."""
    change_pct: float = 0.0
    """The change from the step before [%]."""


@dataclass(frozen=True)
class LossDiagram:
    """An array's losses from the horizontal irradiation to the meter, as PVsyst shows them."""

    steps: tuple[LossStep, ...]
    """The steps in order. Each starts where the one before it ends."""
    incident_kwh: float
    """The irradiation on the whole front of the array."""

    @property
    def system_efficiency_pct(self) -> float:
        """The share of the incident energy that reaches the meter."""
        return 100 * self.steps[-1].kwh / self.incident_kwh


def loss_diagram(summary: CaseSummary, scenario: Scenario, curtailed_kwh: float = 0) -> LossDiagram:
    """Return the loss diagram of a case that generates DC energy.

    `curtailed_kwh` is the energy that is lost to the export limit [kWh].
    """
    irradiation = _irradiation_steps(summary)
    nominal = LossStep(LossTerm.NOMINAL_ENERGY, irradiation[-1].kwh, "kWh")
    steps = [*irradiation, nominal, *_electrical_steps(summary, scenario, curtailed_kwh)]
    with_changes = tuple(
        LossStep(step.term, step.kwh, step.total_unit, _change_pct(before.kwh, step.kwh))
        for before, step in zip([steps[0], *steps], steps, strict=False)
    )
    return LossDiagram(with_changes, summary.poa_kwh_m2 * summary.array_area_m2)


def _irradiation_steps(summary: CaseSummary) -> list[LossStep]:
    rating_kw = summary.rating_kw
    poa_kwh = summary.poa_kwh_m2 * rating_kw
    steps = [LossStep(LossTerm.HORIZONTAL_IRRADIATION, summary.ghi_kwh_m2 * rating_kw, "kWh/m²")]
    if is_known(summary.shade_loss_pct) and (unshaded := _share_left(summary.shade_loss_pct)):
        steps.append(LossStep(LossTerm.TRANSPOSITION, poa_kwh / unshaded))
        steps.append(LossStep(LossTerm.SHADING, poa_kwh))
    else:
        steps.append(LossStep(LossTerm.TRANSPOSITION_AND_SHADING, poa_kwh))
    soiled_kwh = poa_kwh * _share_left(summary.soiling_loss_pct)
    steps += [
        LossStep(LossTerm.PLANE_OF_ARRAY_IRRADIATION, poa_kwh, "kWh/m²"),
        LossStep(LossTerm.SOILING, soiled_kwh),
        LossStep(LossTerm.SNOW, soiled_kwh * _share_left(summary.snow_loss_pct)),
    ]
    if is_known(summary.poa_effective_kwh_m2):
        front_kwh = summary.poa_effective_kwh_m2 * rating_kw
        both_sides_kwh = front_kwh + summary.poa_back_effective_kwh_m2 * rating_kw
        steps += [
            LossStep(LossTerm.REFLECTION, front_kwh),
            LossStep(LossTerm.REAR_IRRADIATION, both_sides_kwh),
            LossStep(LossTerm.EFFECTIVE_IRRADIATION, both_sides_kwh, "kWh/m²"),
        ]
    return steps


def _electrical_steps(
    summary: CaseSummary, scenario: Scenario, curtailed_kwh: float
) -> list[LossStep]:
    array, dc_kwh = scenario.array, summary.dc_kwh
    before_dc_losses_kwh = dc_kwh / _share_left(array.losses_pct)
    before_mismatch_kwh = before_dc_losses_kwh / (_share_left(summary.mismatch_loss_pct) or 1)
    has_optics = is_known(summary.poa_effective_kwh_m2)
    steps = [
        LossStep(
            LossTerm.LOW_IRRADIANCE if has_optics else LossTerm.OPTICS_AND_LOW_IRRADIANCE,
            before_mismatch_kwh * summary.dc_at_25c_kwh / dc_kwh,
        ),
        LossStep(LossTerm.TEMPERATURE, before_mismatch_kwh),
        LossStep(LossTerm.MISMATCH, before_dc_losses_kwh),
        LossStep(
            LossTerm.DC_LOSSES if array.soiling_pct else LossTerm.DC_LOSSES_AND_SOILING, dc_kwh
        ),
        LossStep(LossTerm.DC_ENERGY, dc_kwh, "kWh"),
        LossStep(LossTerm.CLIPPING, dc_kwh * _share_left(summary.clipping_loss_pct)),
        LossStep(LossTerm.INVERTER, summary.ac_kwh),
    ]
    deductions = {LossTerm.PUMPS: summary.pump_kwh, LossTerm.CURTAILMENT: curtailed_kwh}
    for term, lost_kwh in deductions.items():
        if lost_kwh > 0:
            steps.append(LossStep(term, steps[-1].kwh - lost_kwh))
    return [*steps, LossStep(LossTerm.METERED_ENERGY, steps[-1].kwh, "kWh")]


def _share_left(loss_pct: float) -> float:
    return 1 - zero_if_unknown(loss_pct) / 100


def _change_pct(before_kwh: float, after_kwh: float) -> float:
    return 100 * (after_kwh / before_kwh - 1) if before_kwh > 0 else 0.0
