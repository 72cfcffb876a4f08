"""From carriers and an amplifier to lines, and from lines to each carrier's C/IM."""

from __future__ import annotations

import math

import numpy as np

from satenlace.core.arrays import Array, known
from satenlace.core.errors import InputError, Warnings, refuse
from satenlace.core.figure import Series
from satenlace.core.result import Rows
from satenlace.rf import fifth_order, intermod
from satenlace.rf.amplifier import Amplifier, Taylor, amplitude_v
from satenlace.rf.decibels import from_db, to_db
from satenlace.rf.drive import fit_polynomial
from satenlace.studies.intermod.inputs import Carriers, StudyInputs
from satenlace.studies.intermod.result import CarrierRow, IntermodResult, LineRow
from satenlace.studies.parts.amplifier import curves, has_absolute_levels

MOST_COLLISIONS = 20


def _frequencies_hz(given: Carriers) -> Array:
    if given.frequencies_mhz is None:
        steps_hz = np.arange(known(given.count)) * known(given.spacing_khz) * 1e3
        found: Array = known(given.first_frequency_mhz) * 1e6 + steps_hz
    else:
        found = np.array(given.frequencies_mhz) * 1e6
    refuse(len(found) < 2, "carriers.frequencies_mhz holds one carrier, but needs two or more.")
    ordered = np.sort(found)
    refuse(
        np.diff(ordered) <= 4 * intermod.tolerance_hz(found),
        "carriers has two on the same frequency, {:.10g} MHz. Give each its own.",
        ordered[1:] / 1e6,
    )
    return found


def _amplitudes_v(given: Carriers, count: int, model: Amplifier) -> Array:
    name = "amplitude_v" if given.amplitude_v else "power_dbm" if given.power_dbm else "relative_db"
    values = np.array(getattr(given, name) or [0.0])
    message = "carriers.{} has {} values for {} carriers. Give one for all, or one for each."
    refuse(len(values) not in (1, count), message, name, len(values), count)
    values = np.broadcast_to(values, count)
    if name != "relative_db":
        return values if name == "amplitude_v" else np.asarray(amplitude_v(values))
    powers = np.asarray(from_db(values))
    total = model.saturation_input_v**2 * from_db(-known(given.input_backoff_db))
    return np.asarray(np.sqrt(total * powers / powers.sum()))


def _envelope_terms(
    model: Amplifier, amplitudes_v: Array, order: int, warnings: Warnings
) -> tuple[complex, complex, complex]:
    if not isinstance(model, Taylor):
        fit = fit_polynomial(model, amplitudes_v, order)
        warnings.when(
            fit.missed > 0.1,
            "At this drive, orders above {} hold {:.0f} % of the distortion power, and are left "
            'out. For the total, use study = "amplifier".',
            *(order, 100 * fit.missed),
        )
        return fit.envelope_terms
    c1, c3, c5 = model.envelope_terms
    refuse(
        c3 == 0 and (order == 3 or c5 == 0), "amplifier.k3 is 0, so there are no products. Give k3."
    )
    refuse(
        order == 5 and c5 == 0,
        "order is 5, but this amplifier has no fifth-order term. Give amplifier.k5.",
    )
    warnings.when(order == 3 and c5 != 0, "amplifier.k5 is left out at order 3. Set order = 5.")
    rms_v = math.sqrt(np.sum(amplitudes_v**2))
    if model.peak_v:
        refuse(
            rms_v > model.peak_v * (1 + 1e-9),
            "The carriers' amplitudes come to {:.4g} V, past the {:.4g} V at which the amplifier "
            "saturates, where its polynomial means nothing. Lower them.",
            *(rms_v, model.peak_v),
        )
        # Three times the RMS envelope is passed 0.01 % of the time.
        warnings.when(
            min(amplitudes_v.sum(), 3 * rms_v) > model.peak_v,
            "The carriers' peaks pass saturation ({:.4g} V), where the polynomial folds back and "
            "a real amplifier does not. The levels are rough.",
            model.peak_v,
        )
    return c1, c3, c5 if order == 5 else 0


def _name(product: intermod.Product) -> str:
    """Such as 2f1−f3, with carriers counted from 1."""
    adding = len(product) // 2 + 1
    plus, minus = (
        [f"{part.count(i) if part.count(i) > 1 else ''}f{i + 1}" for i in dict.fromkeys(part)]
        for part in (product[:adding], product[adding:])
    )
    return "−".join(["+".join(plus), *minus])


def _within(lines_hz: Array, centres_hz: Array, reach_hz: float) -> list[slice]:
    starts = np.searchsorted(lines_hz, centres_hz - reach_hz)
    ends = np.searchsorted(lines_hz, centres_hz + reach_hz, "right")
    return list(map(slice, starts.tolist(), ends.tolist()))


def compute(inputs: StudyInputs) -> IntermodResult:
    warnings, given = Warnings(), inputs.carriers
    model = curves(inputs.amplifier, warnings)
    if (
        inputs.amplifier.points
        and given.input_backoff_db is None
        and not has_absolute_levels(inputs.amplifier)
    ):
        raise InputError(
            "The amplifier's table is not in dBm, so set the drive with carriers.input_backoff_db."
        )
    carriers_hz = _frequencies_hz(given)
    amplitudes_v = _amplitudes_v(given, len(carriers_hz), model)
    warnings.when(
        carriers_hz.max() >= 2 * carriers_hz.min(),
        "The carriers span an octave or more, so harmonics and sums such as A+B+C fall among "
        "them. Those are not counted.",
    )
    c1, c3, c5 = _envelope_terms(model, amplitudes_v, inputs.order, warnings)
    fifths = None
    if inputs.order == 5:
        most = fifth_order.MAX_CARRIERS
        message = "order is 5, which takes up to {} carriers, and there are {}. Set order = 3."
        refuse(len(carriers_hz) > most, message, most, len(carriers_hz))
        lines, fifths = fifth_order.fifth_order_spectrum(carriers_hz, amplitudes_v, c3, c5)
    else:
        lines = intermod.third_order_spectrum(carriers_hz, amplitudes_v)
        lines = lines._replace(
            amplitude=lines.amplitude * abs(c3), power=lines.power * abs(c3) ** 2
        )
    # A product can cancel exactly between its third- and fifth-order parts.
    power = np.maximum(lines.power, 1e-290)

    outputs_v = abs(intermod.carrier_amplitudes(amplitudes_v, c1, c3, c5))
    faint_v = np.array([1e-9 * amplitudes_v.min()])
    small_signal_gain = abs(model.output(faint_v)[0]) / faint_v[0]
    compression_db = np.asarray(2 * to_db(small_signal_gain * amplitudes_v / outputs_v))
    strongest_db = 2 * to_db(outputs_v.max())
    levels_dbc = np.asarray(to_db(power) - strongest_db)

    close_hz = intermod.tolerance_hz(carriers_hz)
    bands = _within(lines.frequency_hz, carriers_hz, given.bandwidth_khz * 500 + close_hz)
    harm = np.array([power[band].sum() for band in bands])
    c_im_db = np.where(harm > 0, to_db(outputs_v**2) - to_db(np.where(harm > 0, harm, 1)), np.inf)
    on_carrier = np.zeros(len(power), int)
    for number, band in enumerate(_within(lines.frequency_hz, carriers_hz, close_hz), 1):
        on_carrier[band] = number
    third = lines.two_tone + lines.triple_beat
    collisions = np.flatnonzero((third > 1) | ((third > 0) & (on_carrier > 0)))
    # To the digits that mean something, so that 1.1 + 1.3 - 1.2 reads 1.2.
    digits = -math.floor(math.log10(close_hz / 1e6)) - 1

    def carrier_row(index: int) -> CarrierRow:
        return CarrierRow(
            number=index + 1,
            frequency_mhz=round(float(carriers_hz[index]) / 1e6, digits),
            output_v=outputs_v[index],
            compression_db=compression_db[index],
            c_im_db=c_im_db[index] if harm[index] else None,
            two_tone_products=int(lines.two_tone[bands[index]].sum()),
            triple_beat_products=int(lines.triple_beat[bands[index]].sum()),
            fifth_order_products=None if fifths is None else int(fifths[bands[index]].sum()),
        )

    def line_row(index: int) -> LineRow:
        return LineRow(
            frequency_mhz=round(float(lines.frequency_hz[index]) / 1e6, digits),
            amplitude_v=lines.amplitude[index],
            level_dbc=levels_dbc[index],
            two_tone_products=int(lines.two_tone[index]),
            triple_beat_products=int(lines.triple_beat[index]),
            fifth_order_products=None if fifths is None else int(fifths[index]),
            on_carrier=int(on_carrier[index]) or None,
            origins=tuple(map(_name, lines.origins(index))),
        )

    worst = int(np.argmin(c_im_db))
    return IntermodResult(
        product_count=int(third.sum() + (0 if fifths is None else fifths.sum())),
        compression_db=compression_db.max(),
        carrier_to_largest_line_db=2 * float(to_db(outputs_v.min() / lines.amplitude.max())),
        worst_c_im_db=c_im_db[worst] if harm.any() else None,
        worst_carrier=worst + 1 if harm.any() else None,
        meets_lemma=not len(collisions),
        collision_count=len(collisions),
        carriers=Rows(len(carriers_hz), carrier_row),
        collisions=Rows(min(len(collisions), MOST_COLLISIONS), lambda i: line_row(collisions[i])),
        lines=Rows(len(power), line_row),
        _spectrum=(
            Series(
                "carriers",
                carriers_hz / 1e6,
                np.asarray(2 * to_db(outputs_v) - strongest_db),
                "stems",
            ),
            Series("products", lines.frequency_hz / 1e6, levels_dbc, "stems"),
        ),
        warnings=tuple(warnings),
    )
