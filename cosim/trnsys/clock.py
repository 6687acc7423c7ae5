"""The time steps that a coupled deck must take."""

from dataclasses import dataclass

from cosim.errors import InputError

# Simulation Studio rounds a step of 1/6 h to single precision, and TIME drifts with it.
_STEP_TOLERANCE = 1e-4  # relative
_TIME_TOLERANCE_STEPS = 0.05


@dataclass(frozen=True)
class Clock:
    """Times are TRNSYS's: hours from 1 January, which go on past New Year."""

    start_h: int
    """Where the lead-in begins."""
    period_start_h: int
    """Where the results begin."""
    stop_h: int
    steps_per_hour: int

    @property
    def steps(self) -> int:
        return (self.stop_h - self.start_h) * self.steps_per_hour

    def time_h(self, steps_taken: int) -> float:
        return self.start_h + steps_taken / self.steps_per_hour

    def is_at(self, time_h: float, steps_taken: int) -> bool:
        """Whether TRNSYS's time is the end of so many steps."""
        off_h = abs(time_h - self.time_h(steps_taken))
        return off_h * self.steps_per_hour <= _TIME_TOLERANCE_STEPS

    def check_start(self, time_h: float) -> None:
        if not self.is_at(time_h, 0):
            raise InputError(
                f"The deck starts at hour {time_h:g}, and the model at hour {self.start_h}, with "
                f"{(self.period_start_h - self.start_h) // 24} days of lead-in. {self._cure}"
            )

    def check_step(self, step_h: float) -> None:
        if not abs(step_h * self.steps_per_hour - 1) <= _STEP_TOLERANCE:
            raise self.wrong_step(step_h)

    def check_length(self, steps: int) -> None:
        if steps > self.steps:
            raise InputError(
                f"The deck runs past hour {self.stop_h}, where the model's period ends. "
                f"{self._cure}"
            )

    def wrong_step(self, step_h: float) -> InputError:
        return InputError(
            f"The deck takes a step of {60 * step_h:g} minutes, and the model needs "
            f"{60 // self.steps_per_hour}. {self._cure}"
        )

    @property
    def _cure(self) -> str:
        return (
            f"Run the deck from hour {self.start_h} to {self.stop_h} in steps of "
            f"1/{self.steps_per_hour} h, or export again with other values in [simulation]."
        )
