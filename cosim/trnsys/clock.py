"""The start, stop and time step that a coupled deck must use, and the checks on them."""

from dataclasses import dataclass

from cosim.errors import InputError

# Simulation Studio rounds a step of 1/6 h to single precision, and TIME drifts with it.
_STEP_TOLERANCE = 1e-4  # relative
_TIME_TOLERANCE_STEPS = 0.05


@dataclass(frozen=True)
class DeckClock:
    """A deck's times, as TRNSYS counts them: in hours from 1 January, continuing past New Year."""

    start_h: int
    """The start of the lead-in [h]."""
    period_start_h: int
    """The start of the simulation period, and so of the results [h]."""
    stop_h: int
    steps_per_hour: int

    @property
    def steps(self) -> int:
        """The number of time steps, including the lead-in."""
        return (self.stop_h - self.start_h) * self.steps_per_hour

    def time_h(self, steps_taken: int) -> float:
        """The time after this number of steps [h]."""
        return self.start_h + steps_taken / self.steps_per_hour

    def is_at(self, time_h: float, steps_taken: int) -> bool:
        """Whether `time_h` [h] is the time after this number of steps, apart from rounding."""
        difference_h = abs(time_h - self.time_h(steps_taken))
        return difference_h * self.steps_per_hour <= _TIME_TOLERANCE_STEPS

    def check_start(self, time_h: float) -> None:
        """Refuse a deck that starts at another time [h]."""
        if not self.is_at(time_h, 0):
            raise InputError(
                f"The deck starts at hour {time_h:g}, and the model at hour {self.start_h}, with "
                f"{(self.period_start_h - self.start_h) // 24} days of lead-in. {self._hint}"
            )

    def check_step(self, step_h: float) -> None:
        """Refuse a deck with another time step [h]."""
        if not abs(step_h * self.steps_per_hour - 1) <= _STEP_TOLERANCE:
            raise self.step_size_error(step_h)

    def check_length(self, steps: int) -> None:
        """Refuse a deck that takes more steps than the model has."""
        if steps > self.steps:
            raise InputError(
                f"The deck runs past hour {self.stop_h}, where the model's period ends. "
                f"{self._hint}"
            )

    def step_size_error(self, step_h: float) -> InputError:
        """The error for a deck whose time step is `step_h` [h]."""
        return InputError(
            f"The deck takes a step of {60 * step_h:g} minutes, and the model needs "
            f"{60 // self.steps_per_hour}. {self._hint}"
        )

    @property
    def _hint(self) -> str:
        return (
            f"Run the deck from hour {self.start_h} to {self.stop_h} in steps of "
            f"1/{self.steps_per_hour} h, or export again with other values in [simulation]."
        )
